//! Whether a card can be trusted: at development, and in use.

pub mod alerts;
pub mod challengers;
pub mod monitor;
pub mod validation;
pub mod warnings;
