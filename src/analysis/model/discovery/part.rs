//! A variable as a part of a ratio, a difference or a crossing.

use super::gain::Classed;
use crate::analysis::model::variables::Binned;
use crate::card::expression::{Expr, Op};
use crate::data::Values;
use crate::stats::Counts;
use crate::stats::measure::significance::likelihood_ratio;
use crate::stats::measure::summary::Distribution;

const CLASSES: usize = 16;
/// The cuts of the classes are placed on so many rows.
const ROWS_FOR_CUTS: usize = 1000;
const MOST_CUTS_CROSSED: usize = 3;
const MOST_CATEGORIES_CROSSED: usize = 7;

pub struct Part {
    pub name: String,
    /// Missing for a special code, and empty for categories.
    pub numbers: Vec<f64>,
    /// Its part of each row's log-odds in the model.
    pub term: Vec<f64>,
    /// A few classes, and the expression that gives them.
    pub coarse: Option<(Classed, Expr)>,
    /// The median size of its values that are not zero.
    pub size: f64,
    /// The share of its values that are no use to divide by.
    pub not_positive: f64,
    pub is_flag: bool,
}

/// Equal classes, and one for missing values. The rows are in random order.
pub fn in_classes(numbers: &[f64]) -> Classed {
    in_classes_of(numbers, numbers)
}

/// In the classes that other numbers have.
pub fn in_classes_of(numbers: &[f64], others: &[f64]) -> Classed {
    let some = others
        .iter()
        .filter(|number| number.is_finite())
        .take(ROWS_FOR_CUTS)
        .map(|&number| (number, 1.0));
    let cuts = Distribution::of(some).map_or_else(Vec::new, |spread| spread.equal_cuts(CLASSES));
    let class = |number: &f64| match number.is_finite() {
        true => cuts.iter().filter(|cut| *cut < number).count() as u8,
        false => cuts.len() as u8 + 1,
    };
    Classed {
        of_row: numbers.iter().map(class).collect(),
        classes: cuts.len() + 2,
        ordered: cuts.len() + 1,
    }
}

/// Those of the variable's own cuts that part goods from bads best.
fn strongest_cuts(variable: &Binned) -> Vec<f64> {
    let (mut cuts, mut counts) =
        (variable.bins.cuts(), variable.woe_table.counts[..variable.bins.ranges()].to_vec());
    while cuts.len() > MOST_CUTS_CROSSED {
        let worth = |cut: &usize| likelihood_ratio(&counts[*cut..=cut + 1]);
        let weakest =
            (0..cuts.len()).min_by(|a, b| worth(a).total_cmp(&worth(b))).unwrap_or_default();
        let above: Counts = counts.remove(weakest + 1);
        counts[weakest] += above;
        cuts.remove(weakest);
    }
    cuts
}

impl Part {
    pub fn of(variable: &Binned, log_odds: Option<Vec<f64>>, rows: &[usize]) -> Self {
        let (column, codes) = (Expr::Column(variable.name.clone()), variable.classes.codes());
        let regular = |number: f64| if codes.contains(&number) { f64::NAN } else { number };
        let numbers: Vec<_> = variable
            .values
            .numbers()
            .map_or_else(Vec::new, |all| rows.iter().map(|&row| regular(all.at(row))).collect());
        let unordered = |of_row, classes| Classed { of_row, classes, ordered: 0 };
        let coarse = match &*variable.values {
            Values::Text(text) if text.levels.len() <= MOST_CATEGORIES_CROSSED => {
                let of_row = rows.iter().map(|&row| (text.codes.at(row) as usize).min(text.levels.len()) as u8).collect();
                Some((unordered(of_row, text.levels.len() + 1), column))
            }
            Values::Text(_) => None,
            _ => Some(strongest_cuts(variable)).filter(|cuts| !cuts.is_empty()).map(|cuts| {
                let class = |number: &f64| if number.is_nan() { cuts.len() + 1 } else { cuts.partition_point(|cut| cut <= number) } as u8;
                let banded = Expr::Call(Op::Band, std::iter::once(column).chain(cuts.iter().copied().map(Expr::Number)).collect());
                (unordered(numbers.iter().map(class).collect(), cuts.len() + 2), banded)
            }),
        };
        let present = || numbers.iter().copied().filter(|number| !number.is_nan());
        let sizes = Distribution::of(
            present()
                .filter(|&number| number != 0.0)
                .take(ROWS_FOR_CUTS)
                .map(|number| (number.abs(), 1.0)),
        );
        Self {
            name: variable.name.clone(),
            term: rows
                .iter()
                .map(|&row| {
                    log_odds
                        .as_ref()
                        .map_or(0.0, |of_slot| of_slot[usize::from(variable.codes[row])])
                })
                .collect(),
            size: sizes.map_or(0.0, |sizes| sizes.quantile(0.5)),
            not_positive: present().filter(|&number| number <= 0.0).count() as f64
                / present().count().max(1) as f64,
            is_flag: variable.classes.ordered.len() <= 2,
            coarse,
            numbers,
        }
    }

    pub fn is_amount(&self) -> bool {
        !self.numbers.is_empty() && !self.is_flag
    }
}
