//! SQL that scores, that checks itself, that counts for monitoring, and that samples for
//! development.

mod check;
mod dates;
mod dialect;
mod expression;
mod functions;
mod guards;
mod layers;
mod links;
mod literals;
mod policy;
mod reading;
mod scoring;
mod warehouse;

pub use check::check;
pub use dialect::Dialect;
pub use scoring::scoring;
pub use warehouse::{counts, sample};
