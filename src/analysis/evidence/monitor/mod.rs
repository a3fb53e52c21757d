//! Monitoring: new data against the development counts that the card carries.

mod findings;
mod observed;
mod verdict;

pub use findings::{Findings, Overrides};
pub use observed::{COUNT_COLUMNS, Monitoring, Observed, card_stamp};
pub use verdict::{Stability, Thresholds, Verdict};
