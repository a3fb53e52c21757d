//! Step 6: reject inference.

pub mod bands;
pub mod changes;
pub mod inference;
pub mod sensitivity;
