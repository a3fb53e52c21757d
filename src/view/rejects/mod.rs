//! Step 6: reject inference.

pub mod inference;
