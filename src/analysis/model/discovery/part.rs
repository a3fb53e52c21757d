//! A variable as a part of a ratio, a difference or a crossing.

use super::gain::{Classed, Standing};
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
    pub coarse: Option<Coarse>,
    /// The median size of its values that are not zero.
    pub size: f64,
    /// The share of its values that are no use to divide by.
    pub not_positive: f64,
    pub is_flag: bool,
}

/// The few classes that a variable has in a crossing.
pub struct Coarse {
    pub classed: Classed,
    /// What gives them.
    pub expression: Expr,
}

impl Coarse {
    /// `numbers` are its values in these rows. `None` with too many categories, or without cuts.
    fn of(variable: &Binned, numbers: &[f64], rows: &[usize]) -> Option<Self> {
        let column = Expr::Column(variable.name.clone());
        let Values::Text(text) = &*variable.values else {
            return Self::banded(column, numbers, &strongest_cuts(variable));
        };
        let levels = text.levels.len();
        if levels > MOST_CATEGORIES_CROSSED {
            return None;
        }
        // Missing values are the last class.
        let of_row = rows.iter().map(|&row| (text.codes.at(row) as usize).min(levels) as u8);
        let classed = Classed { of_row: of_row.collect(), classes: levels + 1, ordered: 0 };
        Some(Self { classed, expression: column })
    }

    fn banded(column: Expr, numbers: &[f64], cuts: &[f64]) -> Option<Self> {
        if cuts.is_empty() {
            return None;
        }
        let missing = cuts.len() + 1;
        let class = |number: &f64| {
            if number.is_nan() { missing } else { cuts.partition_point(|cut| cut <= number) }
        };
        let of_row = numbers.iter().map(|number| class(number) as u8).collect();
        let classed = Classed { of_row, classes: missing + 1, ordered: 0 };

        let mut arguments = vec![column];
        arguments.extend(cuts.iter().copied().map(Expr::Number));
        Some(Self { classed, expression: Expr::Call(Op::Band, arguments) })
    }
}

/// Equal classes, and one for missing values. The rows are in random order.
pub fn in_classes(numbers: &[f64]) -> Classed {
    in_classes_of(numbers, numbers)
}

/// In the classes that other numbers have.
pub fn in_classes_of(numbers: &[f64], others: &[f64]) -> Classed {
    let finite = others.iter().filter(|number| number.is_finite());
    let some = finite.take(ROWS_FOR_CUTS).map(|&number| (number, 1.0));
    let cuts = Distribution::of(some).map_or_else(Vec::new, |spread| spread.equal_cuts(CLASSES));
    let class = |number: &f64| {
        if number.is_finite() {
            cuts.iter().filter(|cut| *cut < number).count() as u8
        } else {
            cuts.len() as u8 + 1
        }
    };
    Classed {
        of_row: numbers.iter().map(class).collect(),
        classes: cuts.len() + 2,
        ordered: cuts.len() + 1,
    }
}

/// Those of the variable's own cuts that part goods from bads best.
fn strongest_cuts(variable: &Binned) -> Vec<f64> {
    let mut cuts = variable.bins.cuts();
    let mut counts = variable.woe_table.counts[..variable.bins.ranges()].to_vec();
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

fn ordinary_numbers(variable: &Binned, rows: &[usize]) -> Vec<f64> {
    let Some(all) = variable.values.numbers() else { return Vec::new() };
    let codes = variable.classes.codes();
    let ordinary = |number: f64| if codes.contains(&number) { f64::NAN } else { number };
    rows.iter().map(|&row| ordinary(all.at(row))).collect()
}

impl Part {
    /// `log_odds` are those of its slots, if it is in the model.
    pub fn of(variable: &Binned, log_odds: Option<Vec<f64>>, rows: &[usize]) -> Self {
        let numbers = ordinary_numbers(variable, rows);
        let term = match log_odds {
            Some(of_slot) => {
                rows.iter().map(|&row| of_slot[usize::from(variable.codes[row])]).collect()
            }
            None => vec![0.0; rows.len()],
        };
        let present = || numbers.iter().copied().filter(|number| !number.is_nan());
        let not_zero = present().filter(|&number| number != 0.0).take(ROWS_FOR_CUTS);
        let sizes = Distribution::of(not_zero.map(|number| (number.abs(), 1.0)));
        let not_positive = present().filter(|&number| number <= 0.0).count();
        Self {
            name: variable.name.clone(),
            term,
            coarse: Coarse::of(variable, &numbers, rows),
            size: sizes.map_or(0.0, |sizes| sizes.quantile(0.5)),
            not_positive: not_positive as f64 / present().count().max(1) as f64,
            is_flag: variable.classes.ordered.len() <= 2,
            numbers,
        }
    }

    /// What it would add to the model by itself, and never under nothing.
    pub fn gain_alone(&self, standing: &Standing) -> f64 {
        let terms = [&self.term[..]; 2];
        let gain = if !self.numbers.is_empty() {
            standing.gain(&in_classes(&self.numbers), terms)
        } else if let Some(coarse) = &self.coarse {
            standing.gain(&coarse.classed, terms)
        } else {
            0.0
        };
        gain.max(0.0)
    }

    pub fn is_amount(&self) -> bool {
        !self.numbers.is_empty() && !self.is_flag
    }
}
