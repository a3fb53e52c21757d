//! The linked rows of some applications, as they stood on each one's day.

use std::ops::Range;
use std::sync::Arc;

use chrono::Months;

use super::{Index, Link, Matches};
use crate::data::{Categories, Column, Table, Values, date};

/// A row that several of the applications know is there once for each.
pub struct Known {
    pub table: Table,
    /// The day of each row.
    pub(super) days: Vec<i32>,
    /// Each application's rows, the earliest first.
    pub(super) spans: Vec<Range<usize>>,
    pub(super) application_days: Vec<f64>,
    /// By column, how many dates were still to come, and so are blank.
    pub hidden: Vec<usize>,
}

impl Known {
    /// `columns` are those of the linked table that are wanted.
    pub fn of(
        link: &Link,
        columns: &[&Column],
        (index, matches): (&Index, &Matches),
        applications: impl Iterator<Item = usize>,
    ) -> Self {
        let mut known = Self {
            table: Table::default(),
            days: Vec::new(),
            spans: Vec::new(),
            application_days: Vec::new(),
            hidden: Vec::new(),
        };
        let mut rows = Vec::new();
        for application in applications {
            let entries = matches.known_entries(index, application);
            known.spans.push(rows.len()..rows.len() + entries.len());
            known.application_days.push(matches.days[application].floor());
            for entry in entries {
                known.days.push(entry.day);
                rows.push(entry.row as usize);
            }
        }
        known.table.rows = rows.len();
        for column in columns {
            known.add(link, column, &rows);
        }
        known
    }

    fn add(&mut self, link: &Link, column: &Column, rows: &[usize]) {
        let dating = link.dating.as_ref();
        let mut hidden = 0;
        let values = match &*column.values {
            Values::Dates(dates)
                if dating.is_some_and(|dating| dating.hides_later(&column.name, column.kind())) =>
            {
                let mut dates = dates.of_rows(rows);
                for (span, &day) in self.spans.iter().zip(&self.application_days) {
                    for date in &mut dates[span.clone()] {
                        let is_later = *date >= day + 1.0;
                        hidden += usize::from(is_later);
                        *date = if is_later { f64::NAN } else { *date };
                    }
                }
                Values::Dates(dates.into())
            }
            // A copy of all the levels would cost more than the rows.
            Values::Text(text) if text.levels.len() > rows.len() => {
                let codes = rows.iter().map(|&row| text.codes.at(row));
                let level = |code: u32| text.levels.get(code as usize).cloned();
                Values::Text(Categories::from_keys(codes, level))
            }
            values => values.of_rows(rows),
        };
        self.table.columns.push(Column::sharing(&column.name, Arc::new(values)));
        self.hidden.push(hidden);
    }

    /// Each application's rows from so many months before it.
    pub fn spans_within(&self, months: u32) -> Vec<Range<usize>> {
        let within = |(span, &day): (&Range<usize>, &f64)| {
            let first =
                date::calendar(day).and_then(|day| day.checked_sub_months(Months::new(months)));
            let first = first.map_or(i32::MIN, |first| first.to_epoch_days());
            span.start + self.days[span.clone()].partition_point(|&day| day < first)..span.end
        };
        self.spans.iter().zip(&self.application_days).map(within).collect()
    }
}
