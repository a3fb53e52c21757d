//! The method, in the order of a development: `sample`, `model`, `scale` and `evidence`.
//! Each uses only those before it. Any of them may report a `finding`.

pub mod evidence;
pub mod finding;
pub mod model;
pub mod sample;
pub mod scale;
