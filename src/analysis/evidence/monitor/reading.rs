//! Opens the file to monitor, and tells which of the two forms it has.

use super::from_counts::COUNT_COLUMNS;
use super::observed::Observed;
use super::request::Monitoring;
use crate::card::Card;
use crate::data::{Reader, Source};
use crate::error::{Result, input};
use crate::progress::Progress;

impl Observed {
    /// Reads rows to score, or the counts that the aggregate query made of them.
    pub fn read(card: &Card, monitoring: &Monitoring, progress: &Progress) -> Result<Self> {
        let source = Source::open(&monitoring.path)?;
        let is_counts = Reader::open(&source, &monitoring.reading).is_ok_and(|reader| {
            reader.names.iter().any(|name| name.eq_ignore_ascii_case(COUNT_COLUMNS[0]))
        });
        let observed = if is_counts {
            Self::of_counts(card, &source, monitoring, progress)
        } else {
            Self::of_rows(card, &source, monitoring, progress)
        };
        let observed = observed.and_then(|observed| {
            if observed.groups.is_empty() {
                Err(input!("the file has a header but no rows"))
            } else {
                Ok(observed)
            }
        });
        observed.map_err(|error| error.at(monitoring.path.display()))
    }
}
