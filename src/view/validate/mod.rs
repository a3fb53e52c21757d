//! Step 8: the evidence for the card.

pub mod alerts;
pub mod challengers;
pub mod comparison;
pub mod ordinal;
pub mod validation;
