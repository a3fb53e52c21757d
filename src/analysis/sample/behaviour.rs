//! A behaviour sample: a row for each account and observation month, with variables from that month and earlier ones.

use super::panel::{BadDefinition, Panel, PanelColumns, Record, month_name};
use super::past::{ON_BOOK, Past, SINCE_ARREARS, STATUS_NOW, WINDOWS, of_amounts, of_statuses};
use crate::data::{Categories, Column, Kind, Loaded, Table, Values, date};
use crate::error::{Result, input, usage};
use crate::text::plural;

pub const AS_OF: &str = "as_of";
pub const OUTCOME: &str = "bad";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Observing {
    /// As typed. Without any, the panel's last.
    pub months: Vec<String>,
    /// The statuses that are arrears, beside the bad and indeterminate ones. Without any, all numbers above 0.
    pub arrears: Vec<String>,
    /// There is no outcome, and every account that is seen in the month has a row.
    pub is_for_scoring: bool,
}

/// How the accounts of one observation month come to be rows.
pub struct Observation {
    pub month: String,
    pub seen: usize,
    pub already_bad: usize,
    pub not_seen_later: usize,
    pub bads: usize,
}

pub struct Behaviour {
    pub table: Table,
    pub observations: Vec<Observation>,
    pub notes: Vec<String>,
}

impl Observation {
    pub fn rows(&self) -> usize {
        self.seen - self.already_bad - self.not_seen_later
    }
}

/// The column of accounts, if the table is a behaviour sample. Its rows of one account must stay together.
pub fn accounts_in(table: &Table) -> Option<&String> {
    let [accounts, month, on_book, ..] = &table.columns[..] else { return None };
    (month.name == AS_OF && on_book.name == ON_BOOK && table.get(SINCE_ARREARS).is_some())
        .then_some(&accounts.name)
}

/// Whether it is a variable of a behaviour sample, which cannot know the outcome however strong it is.
pub fn is_of_the_past(table: &Table, name: &str) -> bool {
    let is_over_a_window = WINDOWS.iter().any(|months| name.ends_with(&format!("_{months}m")));
    accounts_in(table).is_some()
        && (is_over_a_window || [ON_BOOK, SINCE_ARREARS, STATUS_NOW].contains(&name))
}

fn find_month(typed: &str, panel: &Panel) -> Result<i32> {
    let whole = typed.parse::<i32>().ok();
    let month = match whole {
        _ if !panel.is_calendar => whole,
        Some(back @ ..=0) => panel.last_month.checked_add(back),
        _ => whole
            .and_then(|whole| date::compact(whole.into()))
            .or_else(|| date::parse(typed, true))
            .and_then(date::month_index),
    };
    month.ok_or_else(|| {
        usage!(
            "\"{typed}\" is not a month of this panel, whose last is {}",
            month_name(panel.last_month, panel.is_calendar)
        )
    })
}

/// 1 for bad, 0 for good, and NaN for neither.
fn outcome(future: &[Record], until: i32, panel: &Panel, definition: &BadDefinition) -> f64 {
    let has = |listed: &[bool]| {
        future
            .iter()
            .take_while(|record| record.month <= until)
            .any(|record| record.status.is_some_and(|status| listed[status]))
    };
    let has_left = future.last().is_some_and(|last| last.month < until);
    if has(&panel.is_bad) {
        1.0
    } else if has(&panel.is_indeterminate) || has_left && definition.is_closed_indeterminate {
        f64::NAN
    } else {
        0.0
    }
}

impl Behaviour {
    pub fn of(
        loaded: &Loaded,
        columns: &PanelColumns,
        definition: &BadDefinition,
        observing: &Observing,
    ) -> Result<Self> {
        let panel = Panel::of(loaded, columns, definition)?;
        if !observing.is_for_scoring {
            panel.require_bads(columns, definition)?;
        }
        let mut months: Vec<_> = observing
            .months
            .iter()
            .map(|typed| find_month(typed, &panel))
            .collect::<Result<_>>()?;
        months.extend(months.is_empty().then(|| {
            panel.last_month - if observing.is_for_scoring { 0 } else { definition.horizon as i32 }
        }));
        months.sort_unstable();
        months.dedup();
        let (mut pasts, mut outcomes, mut observations) = (Vec::new(), Vec::new(), Vec::new());
        for month in months {
            let (name, until) = (
                month_name(month, panel.is_calendar),
                month.saturating_add(definition.horizon as i32),
            );
            if !observing.is_for_scoring && until > panel.last_month {
                let latest =
                    month_name(panel.last_month - definition.horizon as i32, panel.is_calendar);
                return Err(input!(
                    "the panel ends before the {} after {name} are over; the latest month to observe is {latest}",
                    plural(definition.horizon, "month")
                ));
            }
            let mut counted =
                Observation { month: name, seen: 0, already_bad: 0, not_seen_later: 0, bads: 0 };
            for history in panel.histories() {
                let Ok(now) = history.binary_search_by_key(&month, |record| record.month) else {
                    continue;
                };
                let (past, future) = history.split_at(now + 1);
                counted.seen += 1;
                if observing.is_for_scoring {
                    pasts.push(Past(past));
                } else if history[now].status.is_some_and(|status| panel.is_bad[status]) {
                    counted.already_bad += 1;
                } else if future.is_empty() {
                    counted.not_seen_later += 1;
                } else {
                    pasts.push(Past(past));
                    outcomes.push(outcome(future, until, &panel, definition));
                    counted.bads += usize::from(outcomes.last() == Some(&1.0));
                }
            }
            if counted.rows() == 0 {
                let horizon = if observing.is_for_scoring {
                    String::new()
                } else {
                    format!(" and followed for {}", plural(definition.horizon, "month"))
                };
                let first =
                    panel.histories().map(|history| history[0].month).min().unwrap_or(month);
                let [first, last] =
                    [first, panel.last_month].map(|month| month_name(month, panel.is_calendar));
                return Err(input!(
                    "no account can be observed in {}{horizon}; the panel runs from {first} to {last}",
                    counted.month
                ));
            }
            observations.push(counted);
        }
        let ids = Categories::from_keys(pasts.iter().map(|past| past.now().account), |account| {
            Some(panel.ids[account as usize].clone())
        });
        let observed = Categories::from_keys(pasts.iter().map(|past| past.now().month), |month| {
            Some(month_name(month, panel.is_calendar))
        });
        let mut made = vec![
            Column::new(&columns.id, Values::Text(ids)),
            Column::new(AS_OF, Values::Text(observed)),
        ];
        made.extend(of_statuses(&pasts, &panel, &observing.arrears));
        let is_amount = |column: &&Column| {
            column.kind() == Kind::Numeric
                && ![&columns.id, &columns.month, &columns.status]
                    .iter()
                    .any(|name| name.eq_ignore_ascii_case(&column.name))
        };
        made.extend(
            loaded
                .table
                .columns
                .iter()
                .filter(is_amount)
                .flat_map(|column| of_amounts(&pasts, column)),
        );
        made.extend(
            (!observing.is_for_scoring)
                .then(|| Column::new(OUTCOME, Values::Numbers(outcomes.into()))),
        );
        if made[1..].iter().any(|column| column.name.eq_ignore_ascii_case(&columns.id)) {
            return Err(input!(
                "the accounts' column may not be called {}, since the sample has one of that name",
                columns.id
            ));
        }
        Ok(Self {
            table: Table { rows: pasts.len(), columns: made },
            observations,
            notes: panel.notes.clone(),
        })
    }
}
