//! The variables of a behaviour sample, from each account's months up to the one observed.

use rayon::prelude::*;

use super::panel::{Panel, Record};
use super::severity::Severities;
use crate::binning::arrears::figure_of;
use crate::data::{Categories, Column, Numbers, Table, Values};
use crate::stats::measure::totals::Totals;
use crate::stats::ratio;
use crate::text::significant;

pub(super) const ON_BOOK: &str = "months_on_book";
pub(super) const SINCE_ARREARS: &str = "months_since_arrears";
const STATUS_NOW: &str = "status_now";
/// In months.
pub(super) const WINDOWS: [i32; 3] = [3, 6, 12];
/// A measure of amounts keeps so many digits, which leaves out the noise of binary arithmetic.
const DIGITS: usize = 12;

/// An account's months up to the observation month, which is the last. Variables can see no others.
#[derive(Clone, Copy)]
pub(super) struct Past<'a>(pub &'a [Record]);

impl<'a> Past<'a> {
    pub fn now(self) -> Record {
        self.0[self.0.len() - 1]
    }

    fn last(self, months: i32) -> &'a [Record] {
        let before = self.now().month - months;
        &self.0[self.0.partition_point(|record| record.month <= before)..]
    }

    fn months_since(self, record: &Record) -> f64 {
        (self.now().month - record.month).into()
    }
}

/// A numeric column, which is missing where the measure gives nothing.
fn numbers(name: String, pasts: &[Past], measure: impl Fn(Past) -> Option<f64> + Sync) -> Column {
    let figures: Vec<_> = pasts.par_iter().map(|&past| measure(past).unwrap_or(f64::NAN)).collect();
    Column::new(name, Values::Numbers(figures.into()))
}

/// A panel's statuses, by level.
struct Statuses<'a> {
    names: &'a [String],
    severities: &'a Severities,
}

impl Statuses<'_> {
    fn is_in_arrears(&self, record: &Record) -> bool {
        record.status.is_some_and(|status| self.severities.is_late[status])
    }

    fn worst(&self, records: &[Record]) -> Option<usize> {
        let statuses = records.iter().filter_map(|record| record.status);
        statuses.max_by_key(|&status| self.severities.ranks[status])
    }

    /// The worst status of the last so many months: as numbers if all are, and otherwise as text.
    fn worst_column(&self, name: String, pasts: &[Past], months: i32) -> Column {
        let worst: Vec<_> = pasts.par_iter().map(|past| self.worst(past.last(months))).collect();
        let figures: Vec<_> = self.names.iter().map(|name| figure_of(name)).collect();
        let figure = |status: usize| figures[status];
        if worst.iter().flatten().all(|&status| figure(status).is_some()) {
            let figures = worst.iter().map(|status| status.and_then(figure).unwrap_or(f64::NAN));
            return Column::new(name, Values::Numbers(figures.collect::<Vec<_>>().into()));
        }
        let text = |status: Option<usize>| Some(self.names[status?].clone());
        Column::new(name, Values::Text(Categories::from_keys(worst.into_iter(), text)))
    }
}

pub(super) fn of_statuses(pasts: &[Past], panel: &Panel, severities: &Severities) -> Vec<Column> {
    let statuses = Statuses { names: &panel.statuses, severities };
    let is_in_arrears = |record: &&Record| statuses.is_in_arrears(record);
    let mut columns = vec![
        numbers(ON_BOOK.into(), pasts, |past| Some(past.months_since(&past.0[0]))),
        numbers(SINCE_ARREARS.into(), pasts, |past| {
            let latest = past.0.iter().rfind(is_in_arrears)?;
            Some(past.months_since(latest))
        }),
        statuses.worst_column(STATUS_NOW.into(), pasts, 1),
    ];
    for months in WINDOWS {
        columns.push(statuses.worst_column(format!("worst_status_{months}m"), pasts, months));
        columns.push(numbers(format!("months_in_arrears_{months}m"), pasts, |past| {
            Some(past.last(months).iter().filter(is_in_arrears).count() as f64)
        }));
    }
    columns
}

/// An amount, and its month as counted from the one observed.
struct Point {
    month: f64,
    amount: f64,
}

/// The amounts of the last so many months that are not missing.
fn points(past: Past, months: i32, amounts: &[f64]) -> Vec<Point> {
    let point = |record: &Record| Point {
        month: (record.month - past.now().month).into(),
        amount: amounts[record.row],
    };
    past.last(months).iter().map(point).filter(|point| !point.amount.is_nan()).collect()
}

fn totals(points: &[Point]) -> Totals {
    Totals::of(points.iter().map(|point| point.amount))
}

/// The least-squares change from one month to the next.
fn trend(points: &[Point]) -> Option<f64> {
    let middle = ratio(points.iter().map(|point| point.month).sum(), points.len() as f64)?;
    let rise = |point: &Point| (point.month - middle) * (point.amount - points[0].amount);
    let spread = points.iter().map(|point| (point.month - middle).powi(2)).sum();
    ratio(points.iter().map(rise).sum(), spread)
}

type Measure = fn(&[Point]) -> Option<f64>;
const MEASURES: [(&str, Measure); 3] = [
    ("mean", |points| totals(points).mean()),
    ("max", |points| totals(points).greatest()),
    ("trend", trend),
];

/// Whether it is one of the variables that are made here. Those of an amount come as a full set,
/// which a column that merely ends alike does not have.
pub(super) fn is_made_here(table: &Table, name: &str) -> bool {
    let of_statuses = |months: &i32| {
        name == format!("worst_status_{months}m") || name == format!("months_in_arrears_{months}m")
    };
    if [ON_BOOK, SINCE_ARREARS, STATUS_NOW].contains(&name) || WINDOWS.iter().any(of_statuses) {
        return true;
    }
    let endings =
        WINDOWS.map(|months| MEASURES.map(|(measure, _)| format!("_{measure}_{months}m")));
    let endings = endings.as_flattened();
    let Some(amount) = endings.iter().find_map(|ending| name.strip_suffix(ending)) else {
        return false;
    };
    endings.iter().all(|ending| table.get(&format!("{amount}{ending}")).is_some())
}

pub(super) fn of_amounts(pasts: &[Past], column: &Column) -> Vec<Column> {
    let amounts = column.values.numbers().map(Numbers::to_vec).unwrap_or_default();
    let mut columns = Vec::new();
    for months in WINDOWS {
        for (name, measure) in MEASURES {
            columns.push(numbers(format!("{}_{name}_{months}m", column.name), pasts, |past| {
                let figure = measure(&points(past, months, &amounts))?;
                // Adding zero turns -0 into 0.
                let figure = significant(figure, DIGITS) + 0.0;
                figure.is_finite().then_some(figure)
            }));
        }
    }
    columns
}
