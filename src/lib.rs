//! Builds credit scorecards, and scores with them.
//!
//! The library takes the same commands as the workbench and its scripts.
//!
//! ```
//! use scoredesk::Scorecard;
//!
//! let commands = [
//!     "edition 3",
//!     "target bad bad 1",
//!     "ignore old_score later_bureau_score",
//!     "cut age 25 35 60",
//! ];
//! let card = Scorecard::build("demo:applications", commands)?;
//!
//! let row = card.inputs().map(|name| (name, if name == "age" { "23" } else { "" }));
//! let result = card.score(row)?;
//! assert_eq!(result.score, result.points.iter().map(|(_, points)| points).sum::<f64>());
//! # Ok::<(), scoredesk::Error>(())
//! ```

#![warn(missing_docs)]

mod analysis;
mod binning;
mod card;
mod cli;
mod data;
mod error;
mod export;
mod folders;
mod math;
mod ordering;
mod parallel;
mod progress;
mod quoting;
mod scorecard;
mod session;
mod stats;
#[cfg(test)]
mod testing;
mod text;
mod tui;
mod vectors;
mod view;

#[doc(hidden)]
pub use cli::run as run_program;
pub use error::{Error, Result};
pub use scorecard::{Score, Scorecard};
