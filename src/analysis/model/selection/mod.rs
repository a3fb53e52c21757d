//! Which variables enter the model.

pub mod pruning;
