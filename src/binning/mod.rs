//! Bins: their one definition, their weights of evidence, and the ways to find them.

mod amounts;
pub mod arrears;
mod bins;
mod classes;
pub mod coarse;
mod codes;
mod counting;
mod design;
mod gaps;
mod methods;
mod notation;
mod optimal;
mod options;
mod order;
mod partition;
mod rare;
mod rounding;
mod runs;
pub mod sound_steps;
pub mod steps;
mod trend;
mod woe;

pub use bins::{Bin, BinRef, Bins, MOST_BINS, Range};
pub use classes::{Classes, Members};
pub use codes::likely_codes_in;
pub use design::{Manual, design};
pub use methods::{Method, best_split};
pub use notation::Notation;
pub use options::BinningOptions;
pub use order::evident_order;
pub use rounding::round_cut;
pub use runs::Grain;
pub use trend::Trend;
pub use woe::{WoeTable, strength};
