//! Step 4: which variables enter the card.

pub mod discovery;
pub mod frontier;
pub mod reduction;
