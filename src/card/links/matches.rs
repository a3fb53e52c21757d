//! Which linked rows each application could know of. Every later step sees only these.

use std::ops::Range;

use rayon::prelude::*;

use super::Link;
use super::index::{Entry, Index, NEVER, NO_GROUP};
use crate::data::{Numbers, Values};

pub struct Matches {
    groups: Vec<u32>,
    /// How many rows of its group each application knows. They are the earliest.
    known: Vec<u32>,
    /// Each application's day. Under a link without dates, all have day 0.
    pub(super) days: Vec<f64>,
}

/// What became of a linked table's rows.
#[derive(Clone, Copy, Default)]
pub struct RowCounts {
    /// Their key is that of an application.
    pub matched: usize,
    /// Of those, the ones that came after every application of their key.
    pub too_late: usize,
    pub undated: usize,
    /// Of a joined table.
    pub repeats: usize,
}

impl Matches {
    /// `keys` and `days` are the applications'.
    pub fn of(link: &Link, index: &Index, keys: &Values, days: Option<&Values>) -> Self {
        let groups = index.groups_of(keys);
        let days = days.and_then(Values::numbers).map_or(vec![0.0; groups.len()], Numbers::to_vec);
        let takes_same_day = link.dating.as_ref().is_none_or(|dating| dating.takes_same_day);
        let known = |(&group, &day): (&u32, &f64)| {
            let first_unknown = day.floor() + f64::from(u8::from(takes_same_day));
            let entries = &index.entries[index.span_of(group)];
            let known = entries.partition_point(|entry| f64::from(entry.day) < first_unknown);
            (if link.is_joined { known.min(1) } else { known }) as u32
        };
        let known = groups.par_iter().zip(&days).map(known).collect();
        Self { groups, known, days }
    }

    pub fn applications(&self) -> usize {
        self.groups.len()
    }

    /// For applications whose file has no key or no date.
    pub fn know_nothing_from(&mut self, first: usize) {
        self.known[first..].fill(0);
        self.days[first..].fill(f64::NAN);
    }

    /// A number that is equal for applications with one key.
    pub fn group(&self, application: usize) -> u32 {
        self.groups[application]
    }

    /// Whether the table has its key, at any date.
    pub fn is_matched(&self, application: usize) -> bool {
        self.groups[application] != NO_GROUP
    }

    /// Nothing can then be said of what it knew.
    pub fn lacks_day(&self, application: usize) -> bool {
        self.days[application].is_nan()
    }

    /// The applications that were made after this day.
    pub fn count_after(&self, day: f64) -> usize {
        self.days.iter().filter(|&&own| own > day).count()
    }

    pub fn known_count(&self, application: usize) -> usize {
        self.known[application] as usize
    }

    pub fn count(&self, holds: impl Fn(&Self, usize) -> bool) -> usize {
        (0..self.applications()).filter(|&application| holds(self, application)).count()
    }

    pub fn has_rows(&self, application: usize) -> bool {
        self.known[application] > 0
    }

    /// Summed over the applications.
    pub fn known_total(&self) -> usize {
        self.known.iter().map(|&known| known as usize).sum()
    }

    pub(super) fn known_entries<'a>(&self, index: &'a Index, application: usize) -> &'a [Entry] {
        &index.entries[index.span_of(self.groups[application])][..self.known_count(application)]
    }

    /// All the table's rows with the application's key, the earliest first.
    pub fn rows_of(&self, index: &Index, application: usize) -> Vec<usize> {
        let entries = &index.entries[index.span_of(self.groups[application])];
        entries.iter().map(|entry| entry.row as usize).collect()
    }

    /// Runs of applications, each with few enough rows to be worked on in the cache.
    pub fn batches(&self) -> Vec<Range<usize>> {
        const MOST_ROWS: usize = 1 << 15;
        const MOST_APPLICATIONS: usize = 1 << 12;
        let mut batches = Vec::new();
        let (mut start, mut rows) = (0, 0);
        for end in 1..=self.applications() {
            rows += self.known_count(end - 1);
            let is_full = rows >= MOST_ROWS || end - start == MOST_APPLICATIONS;
            if is_full || end == self.applications() {
                batches.push(start..end);
                (start, rows) = (end, 0);
            }
        }
        batches
    }

    pub fn row_counts(&self, link: &Link, index: &Index) -> RowCounts {
        let mut most_known = vec![None; index.key_count()];
        for (&group, &known) in self.groups.iter().zip(&self.known) {
            if let Some(most) = most_known.get_mut(group as usize) {
                *most = Some(known as usize).max(*most);
            }
        }

        let mut counts = RowCounts::default();
        for (known, group) in most_known.into_iter().zip(0..) {
            let mut entries = &index.entries[index.span_of(group)];
            if link.is_joined && !entries.is_empty() {
                counts.repeats += entries.len() - 1;
                entries = &entries[..1];
            }
            let Some(known) = known else { continue };
            let dated = entries.partition_point(|entry| entry.day != NEVER);
            counts.matched += entries.len();
            counts.undated += entries.len() - dated;
            counts.too_late += dated - known;
        }
        counts
    }
}
