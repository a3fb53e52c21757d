//! The passes over the rows and the matrix algebra, where the fits spend their time.

pub mod crossing;
pub mod design;
pub mod exponential;
pub mod likelihood;
pub mod matrix;
pub mod moments;
pub mod packed;
pub mod predictor;
pub mod stretches;
pub mod weighted;
