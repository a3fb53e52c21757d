//! Monitoring: new data against the development counts that the card carries.

mod assessment;
mod findings;
mod from_counts;
mod from_rows;
mod groups;
mod observed;
mod reading;
mod request;
mod verdict;

pub use assessment::Assessment;
pub use findings::{Findings, Overrides};
pub use from_counts::{COUNT_COLUMNS, EXPECTED_COLUMN, card_stamp};
pub use observed::Observed;
pub use request::Monitoring;
pub use verdict::{Stability, Thresholds, Verdict};
