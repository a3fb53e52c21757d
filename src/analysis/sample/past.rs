//! The variables of a behaviour sample, from each account's months up to the one observed.

use rayon::prelude::*;

use super::panel::{Panel, Record, is_listed};
use crate::data::{Categories, Column, Numbers, Values, number};
use crate::stats::ratio;
use crate::text::significant;

pub(super) const ON_BOOK: &str = "months_on_book";
pub(super) const SINCE_ARREARS: &str = "months_since_arrears";
pub(super) const STATUS_NOW: &str = "status_now";
pub(super) const WINDOWS: [i32; 3] = [3, 6, 12];

/// An account's months up to the observation month, which is the last. Variables can see no others.
#[derive(Clone, Copy)]
pub(super) struct Past<'a>(pub &'a [Record]);

impl<'a> Past<'a> {
    pub fn now(self) -> Record {
        self.0[self.0.len() - 1]
    }

    fn last(self, months: i32) -> &'a [Record] {
        &self.0[self.0.partition_point(|record| record.month <= self.now().month - months)..]
    }
}

fn numbers(name: String, pasts: &[Past], measure: impl Fn(Past) -> Option<f64> + Sync) -> Column {
    Column::new(
        name,
        Values::Numbers(
            pasts
                .par_iter()
                .map(|&past| measure(past).unwrap_or(f64::NAN))
                .collect::<Vec<_>>()
                .into(),
        ),
    )
}

pub(super) fn of_statuses(pasts: &[Past], panel: &Panel, arrears: &[String]) -> Vec<Column> {
    let figures: Vec<_> = panel.statuses.iter().map(|status| number::finite(status)).collect();
    let is_late = |status: usize| {
        let is_stated = if arrears.is_empty() {
            figures[status] > Some(0.0)
        } else {
            is_listed(&panel.statuses[status], arrears)
        };
        is_stated || panel.is_bad[status] || panel.is_indeterminate[status]
    };
    let is_late: Vec<_> = (0..figures.len()).map(is_late).collect();
    let is_in_arrears = |record: &&Record| record.status.is_some_and(|status| is_late[status]);
    let severity = |status: usize| {
        (
            (panel.is_bad[status], panel.is_indeterminate[status], is_late[status]),
            figures[status],
            &panel.statuses[status],
        )
    };
    let worst = |records: &[Record]| {
        records
            .iter()
            .filter_map(|record| record.status)
            .reduce(|a, b| if severity(b) > severity(a) { b } else { a })
    };
    let status_column = |name: String, months: i32| {
        let statuses: Vec<_> = pasts.par_iter().map(|past| worst(past.last(months))).collect();
        let values = if statuses.iter().flatten().all(|&status| figures[status].is_some()) {
            Values::Numbers(
                statuses
                    .iter()
                    .map(|status| status.and_then(|status| figures[status]).unwrap_or(f64::NAN))
                    .collect::<Vec<_>>()
                    .into(),
            )
        } else {
            Values::Text(Categories::from_keys(statuses.into_iter(), |status| {
                Some(panel.statuses[status?].clone())
            }))
        };
        Column::new(name, values)
    };
    let mut columns = vec![
        numbers(ON_BOOK.into(), pasts, |past| Some((past.now().month - past.0[0].month).into())),
        numbers(SINCE_ARREARS.into(), pasts, |past| {
            Some((past.now().month - past.0.iter().rfind(is_in_arrears)?.month).into())
        }),
        status_column(STATUS_NOW.into(), 1),
    ];
    for months in WINDOWS {
        columns.push(status_column(format!("worst_status_{months}m"), months));
        columns.push(numbers(format!("months_in_arrears_{months}m"), pasts, |past| {
            Some(past.last(months).iter().filter(is_in_arrears).count() as f64)
        }));
    }
    columns
}

/// The least-squares change from one month to the next.
fn trend(points: &[(f64, f64)]) -> Option<f64> {
    let middle = ratio(points.iter().map(|(month, _)| month).sum(), points.len() as f64)?;
    let rises = points.iter().map(|(month, value)| (month - middle) * (value - points[0].1)).sum();
    ratio(rises, points.iter().map(|(month, _)| (month - middle).powi(2)).sum())
}

pub(super) fn of_amounts(pasts: &[Past], column: &Column) -> Vec<Column> {
    type Measure = fn(&[(f64, f64)]) -> Option<f64>;
    const MEASURES: [(&str, Measure); 3] = [
        ("mean", |points| ratio(points.iter().map(|(_, value)| value).sum(), points.len() as f64)),
        ("max", |points| points.iter().map(|&(_, value)| value).reduce(f64::max)),
        ("trend", trend),
    ];
    let amounts = column.values.numbers().map(Numbers::to_vec).unwrap_or_default();
    let of = |months: i32, (name, measure): (&str, Measure)| {
        numbers(format!("{}_{name}_{months}m", column.name), pasts, |past| {
            let points = past
                .last(months)
                .iter()
                .map(|record| (f64::from(record.month - past.now().month), amounts[record.row]));
            measure(&points.filter(|(_, amount)| !amount.is_nan()).collect::<Vec<_>>())
                .map(|figure| significant(figure, 12) + 0.0)
                .filter(|figure| figure.is_finite())
        })
    };
    WINDOWS.into_iter().flat_map(|months| MEASURES.map(|measure| of(months, measure))).collect()
}
