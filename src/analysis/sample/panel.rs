//! An account-by-month file, as each account's months in order.

use std::path::PathBuf;

use crate::data::{Categories, Column, Loaded, Values, date, number};
use crate::error::{Result, input};
use crate::text::{natural_order, plural, some_of};

const MOST_MONTHS: i64 = 1200;

#[derive(Clone, Debug, PartialEq)]
pub struct PanelColumns {
    pub path: PathBuf,
    pub id: String,
    pub month: String,
    pub status: String,
}

/// A status is listed as itself, or among numbers as `90+` or `30-89`.
#[derive(Clone, Debug, PartialEq)]
pub struct BadDefinition {
    pub bad: Vec<String>,
    pub indeterminate: Vec<String>,
    /// The months on book that count, from month 0.
    pub horizon: usize,
    /// A closed account is otherwise good.
    pub is_closed_indeterminate: bool,
}

#[derive(Clone, Copy)]
pub struct Record {
    pub account: u32,
    pub month: i32,
    /// A level of the statuses.
    pub status: Option<usize>,
    pub row: usize,
}

pub struct Panel {
    pub ids: Vec<String>,
    pub statuses: Vec<String>,
    /// Of each status.
    pub is_bad: Vec<bool>,
    pub is_indeterminate: Vec<bool>,
    pub is_calendar: bool,
    pub last_month: i32,
    pub notes: Vec<String>,
    records: Vec<Record>,
}

pub fn is_listed(status: &str, list: &[String]) -> bool {
    let fits = |entry: &String| {
        let value = number::finite(status)?;
        let (low, high) =
            match (entry.strip_suffix('+'), entry.get(1..).and_then(|rest| rest.find('-'))) {
                (Some(low), _) => (number::finite(low)?, f64::MAX),
                (_, Some(dash)) => {
                    (number::finite(&entry[..=dash])?, number::finite(&entry[dash + 2..])?)
                }
                _ => (number::finite(entry)?, number::finite(entry)?),
            };
        Some((low..=high).contains(&value))
    };
    list.iter().any(|entry| entry.eq_ignore_ascii_case(status) || fits(entry) == Some(true))
}

/// Months as whole numbers, and whether they are calendar months.
fn months(column: &Column) -> Result<(Vec<Option<i32>>, bool)> {
    let filled = |numbers: &crate::data::Numbers, test: fn(f64) -> bool| numbers.filled().all(test);
    match &*column.values {
        Values::Dates(days) => Ok((days.iter().map(date::month_index).collect(), true)),
        Values::Numbers(numbers) if filled(numbers, |number| date::compact(number).is_some()) => {
            Ok((
                numbers.iter().map(|number| date::month_index(date::compact(number)?)).collect(),
                true,
            ))
        }
        Values::Numbers(numbers)
            if filled(numbers, |number| number.fract() == 0.0 && number.abs() < 1e5) =>
        {
            Ok((
                numbers.iter().map(|number| (!number.is_nan()).then_some(number as i32)).collect(),
                false,
            ))
        }
        _ => Err(input!(
            "the month column {} must hold dates or whole numbers of months",
            column.name
        )),
    }
}

pub fn month_name(month: i32, is_calendar: bool) -> String {
    if is_calendar { date::format_month(month) } else { month.to_string() }
}

impl Panel {
    pub fn of(loaded: &Loaded, columns: &PanelColumns, definition: &BadDefinition) -> Result<Self> {
        let table = &loaded.table;
        let (ids, status) = (
            table.find(&columns.id)?.values.categories(),
            table.find(&columns.status)?.values.categories(),
        );
        let (months, is_calendar) = months(table.find(&columns.month)?)?;
        let listed = |list: &[String]| {
            status.levels.iter().map(|level| is_listed(level, list)).collect::<Vec<_>>()
        };
        let (is_bad, is_indeterminate) =
            (listed(&definition.bad), listed(&definition.indeterminate));
        let level = |text: &Categories, row: usize| text.get(row).map(|_| text.codes.at(row));
        let record = |row: usize| {
            Some(Record {
                account: level(&ids, row)?,
                month: months[row]?,
                status: level(&status, row).map(|code| code as usize),
                row,
            })
        };
        let mut records: Vec<_> = (0..table.rows).filter_map(record).collect();
        let mut notes = loaded.import.notes.clone();
        let mut note = |rows: usize, what: &str| {
            notes.extend((rows > 0).then(|| format!("{} {what}", plural(rows, "panel row"))));
        };
        note(table.rows - records.len(), "without an account or a month left out");
        note(
            records.iter().filter(|record| record.status.is_none()).count(),
            "without a status taken as not bad",
        );

        let mut by_severity: Vec<_> = (0..status.levels.len()).collect();
        by_severity.sort_by(|&a, &b| {
            (is_bad[a], is_indeterminate[a])
                .cmp(&(is_bad[b], is_indeterminate[b]))
                .then(natural_order(&status.levels[a], &status.levels[b]))
        });
        let mut severity = vec![0; by_severity.len()];
        for (place, level) in by_severity.into_iter().enumerate() {
            severity[level] = place;
        }
        records.sort_unstable_by_key(|record| {
            (
                record.account,
                record.month,
                std::cmp::Reverse(record.status.map(|status| severity[status])),
                record.row,
            )
        });
        let with_repeats = records.len();
        records.dedup_by_key(|record| (record.account, record.month));
        note(
            with_repeats - records.len(),
            "repeating an account's month; the worst status is taken",
        );

        let last_month = records
            .iter()
            .map(|record| record.month)
            .max()
            .ok_or_else(|| input!("the panel has no usable row"))?;
        if records
            .iter()
            .any(|record| i64::from(last_month) - i64::from(record.month) > MOST_MONTHS)
        {
            return Err(input!("the months in {} span over a hundred years", columns.month));
        }
        Ok(Self {
            ids: ids.levels.clone(),
            statuses: status.levels.clone(),
            is_bad,
            is_indeterminate,
            is_calendar,
            last_month,
            notes,
            records,
        })
    }

    /// A definition that no status meets is a slip of the finger.
    pub fn require_bads(&self, columns: &PanelColumns, definition: &BadDefinition) -> Result<()> {
        if self.is_bad.contains(&true) {
            return Ok(());
        }
        Err(input!(
            "no {} is {}; it has {}",
            columns.status,
            definition.bad.join(" or "),
            some_of(&self.statuses, 12)
        ))
    }

    pub fn histories(&self) -> impl Iterator<Item = &[Record]> {
        self.records.chunk_by(|a, b| a.account == b.account)
    }
}
