//! Monitoring: new data against the development counts that the card carries.

mod assessment;
mod findings;
mod observed;
mod verdict;

pub use assessment::Assessment;
pub use findings::{Findings, Overrides};
pub use observed::{COUNT_COLUMNS, EXPECTED_COLUMN, Monitoring, Observed, card_stamp};
pub use verdict::{Stability, Thresholds, Verdict};
