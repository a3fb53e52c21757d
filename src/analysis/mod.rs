//! The method, in the order of a development: `sample`, `model`, `scale` and `evidence`.
//! Each uses only those before it.

pub mod evidence;
pub mod model;
pub mod sample;
pub mod scale;
