//! Step 5: the model, and how it was reached.

pub mod alternatives;
pub mod coefficients;
pub mod fits;
pub mod trail;
