//! Bins: their one definition, their weights of evidence, and the ways to find them.

mod bins;
mod classes;
mod design;
mod methods;
mod optimal;
mod rounding;
mod runs;
mod woe;

pub use bins::{Anchor, Bin, Bins, MOST_BINS, Range};
pub use classes::{Classes, Members};
pub use design::{Limits, Manual, design};
pub use methods::{Method, best_split};
pub use optimal::Trend;
pub use runs::Grain;
pub use woe::{Evidence, strength};
