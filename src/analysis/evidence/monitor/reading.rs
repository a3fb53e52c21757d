//! Opens the file to monitor, and tells which of the two forms it has.

use super::from_counts::are_counts;
use super::observed::Observed;
use super::request::Monitoring;
use crate::card::Card;
use crate::data::Source;
use crate::error::{Result, input};
use crate::progress::Progress;

impl Observed {
    /// Reads rows to score, or the counts that the aggregate query made of them.
    pub fn read(card: &Card, monitoring: &Monitoring, progress: &Progress) -> Result<Self> {
        let source = Source::open(&monitoring.path)?;
        let observed = if are_counts(&source, &monitoring.reading) {
            Self::of_counts(card, &source, monitoring, progress)
        } else {
            Self::of_rows(card, &source, monitoring, progress)
        };
        observed.and_then(Self::unless_empty).map_err(|error| error.at(monitoring.path.display()))
    }

    fn unless_empty(self) -> Result<Self> {
        if self.groups.is_empty() {
            return Err(input!("the file has a header but no rows"));
        }
        Ok(self)
    }
}
