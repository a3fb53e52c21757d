//! The passes over the rows and the matrix algebra, where the fits spend their time.

pub mod crossing;
pub mod design;
pub mod exponential;
pub mod matrix;
pub mod packed;
pub mod weighted;
