//! How many of some applicants would have been accepted, going by their other columns.

use super::Decided;
use crate::data::Values;
use crate::math::ln;
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::fit::ridge::{self, Prior};
use crate::stats::measure::summary::Distribution;
use crate::stats::{Counts, Design, Outcomes, Term, probability};

const CLASSES_OF_NUMBERS: usize = 20;
/// The last class holds the blanks, and the categories that have no room.
const CLASSES: usize = 100;
/// Each class starts with so many average rows, so that a small one says little.
const PRIOR_ROWS: f64 = 5.0;
/// Keeps the fit finite where columns repeat each other, or decide alone.
const WEAK_RIDGE: Prior = Prior::Near { centre: 0.0, strength: 0.1 };

pub struct OtherColumns<'a> {
    decisions: &'a Outcomes,
    /// For each column, each row's class.
    classes: Vec<Vec<u8>>,
}

impl<'a> OtherColumns<'a> {
    pub(super) fn of(rows: &'a Decided) -> Self {
        let classes = rows.table.columns.iter().map_in_parallel(|column| classes(&column.values));
        Self { decisions: &rows.decisions, classes }
    }

    /// Among the rows that are `chosen`, by a logistic regression of the decision on all columns
    /// but one. It learns from the other rows, so a twin of that column cannot explain them away.
    pub fn expected_accepts(&self, left_out: usize, chosen: &[bool]) -> Option<f64> {
        let outcomes = self.decisions.only(|row| !chosen[row]);
        let chosen_rows = (0..chosen.len()).filter(|&row| chosen[row]);
        if !outcomes.total.has_both() {
            let acceptance = 1.0 - outcomes.total.bad_rate()?;
            return Some(acceptance * chosen_rows.count() as f64);
        }

        let prior = outcomes.total.scaled(PRIOR_ROWS / outcomes.total.total());
        let log_odds = |counts: Counts| ln((counts + prior).bads / (counts + prior).goods);
        let mut terms = Vec::new();
        for (_, codes) in self.classes.iter().enumerate().filter(|&(at, _)| at != left_out) {
            let counts = outcomes.by_code(codes, CLASSES);
            let values = counts.into_iter().map(|counts| log_odds(counts) - log_odds(prior));
            terms.push(Term { codes, values: values.collect() });
        }
        let priors = vec![WEAK_RIDGE; terms.len()];
        let design = Design { terms, outcomes: &outcomes };
        let fit = ridge::fit(&design, &priors, &Progress::default()).ok()??;
        let log_odds_of_decline = design.predict(&fit.coefficients);
        Some(chosen_rows.map(|row| probability(-log_odds_of_decline[row])).sum())
    }
}

fn classes(values: &Values) -> Vec<u8> {
    let last = CLASSES - 1;
    match values {
        Values::Text(text) => text.codes.iter().map(|code| last.min(code as usize) as u8).collect(),
        Values::Numbers(numbers) | Values::Dates(numbers) => {
            let spread = Distribution::of(numbers.filled().map(|number| (number, 1.0)));
            let cuts = spread.map_or(Vec::new(), |spread| spread.equal_cuts(CLASSES_OF_NUMBERS));
            let class = |number: f64| {
                if number.is_nan() { last } else { cuts.partition_point(|&cut| cut <= number) }
            };
            numbers.iter().map(|number| class(number) as u8).collect()
        }
    }
}
