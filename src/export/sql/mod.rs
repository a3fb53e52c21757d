//! SQL that scores, that counts for monitoring, and that samples for development.

mod dialect;
mod expression;
mod layers;
mod reading;
mod scoring;
mod warehouse;

pub use dialect::Dialect;
pub use scoring::scoring;
pub use warehouse::{counts, sample};
