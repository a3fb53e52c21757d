//! Step 9: the card in use.

pub mod monitoring;
pub mod then_and_now;
pub mod verification;
