//! An ordinal outcome: each row's grade, and the grades as goods and bads for binning to work on.

use crate::data::Values;
use crate::stats::fit::ordinal::Graded;
use crate::stats::{Counts, Outcomes, ratio};

pub struct Grades {
    /// Best first.
    pub names: Vec<String>,
    /// The first of them that counts as bad, where a measure needs two outcomes.
    pub first_bad: usize,
    of_row: Vec<Option<u8>>,
    /// For each grade, the weight of the splits at which it is on the worse side.
    bad_shares: Vec<f64>,
}

/// The grade of this name. Failing that, the one whose name differs only by case.
fn grade_named(level: &str, names: &[String]) -> Option<u8> {
    let exactly = names.iter().position(|name| name == level);
    let in_any_case = || names.iter().position(|name| name.to_lowercase() == level.to_lowercase());
    Some(exactly.or_else(in_any_case)? as u8)
}

/// Each row's place among the `names`.
pub fn grades_of_rows(values: &Values, names: &[String]) -> Vec<Option<u8>> {
    let text = values.categories();
    let of_level: Vec<_> = text.levels.iter().map(|level| grade_named(level, names)).collect();
    text.codes.look_up(&of_level, None)
}

/// From the grades' weights. A split weighs as much as the two grades beside it, so a rare grade
/// adds little noise.
fn bad_shares(weights: &[f64]) -> Vec<f64> {
    let has_rows = |side: &[f64]| side.iter().any(|&weight| weight > 0.0);
    let split = |at: usize| {
        // A split with no row on one side is none.
        let is_split = has_rows(&weights[..at]) && has_rows(&weights[at..]);
        if is_split { weights[at - 1] + weights[at] } else { 0.0 }
    };
    let splits: Vec<_> = (1..weights.len()).map(split).collect();

    let mut shares = vec![0.0];
    for at in 1..=splits.len() {
        shares.push(ratio(splits[..at].iter().sum(), splits.iter().sum()).unwrap_or(0.0));
    }
    shares
}

impl Grades {
    pub fn new(names: &[String], bad: &[String], values: &Values, training: &Outcomes) -> Self {
        let of_row = grades_of_rows(values, names);
        let first_bad = names.iter().position(|name| bad.contains(name)).unwrap_or(names.len() - 1);

        let mut grades = Self { names: names.into(), first_bad, of_row, bad_shares: Vec::new() };
        grades.bad_shares = bad_shares(&grades.weights(training));
        grades
    }

    pub fn rows(&self, outcomes: &Outcomes) -> Vec<Graded> {
        let graded = |(row, weight): (usize, f64)| {
            Some(Graded { row, grade: self.of_row[row]?.into(), weight })
        };
        outcomes.weights().filter_map(graded).collect()
    }

    pub fn weights(&self, outcomes: &Outcomes) -> Vec<f64> {
        let mut weights = vec![0.0; self.names.len()];
        for row in self.rows(outcomes) {
            weights[row.grade] += row.weight;
        }
        weights
    }

    /// Each row as partly good and partly bad, so that a WOE is pooled over all the splits.
    pub fn pooled(&self, outcomes: &Outcomes) -> Outcomes {
        let pooled = |(counts, grade): (&Counts, &Option<u8>)| match *grade {
            Some(grade) => Counts::of(self.bad_shares[usize::from(grade)], counts.total()),
            None => Counts::default(),
        };
        let rows = outcomes.rows.iter().zip(&self.of_row).map(pooled);
        Outcomes { unit: outcomes.unit, ..rows.collect() }
    }

    /// Such rows vary less than wholly good and bad ones, and so are worth more evidence.
    pub fn as_evidence(&self, training: &Outcomes) -> Outcomes {
        let pooled = self.pooled(training);
        let mean = pooled.total.bad_rate().unwrap_or_default();
        let squares = self
            .weights(training)
            .iter()
            .zip(&self.bad_shares)
            .map(|(weight, share)| weight * (share - mean).powi(2))
            .sum();
        let gain = ratio(pooled.total.information(), squares).unwrap_or(1.0);
        pooled.as_evidence(pooled.total.scaled(gain))
    }
}
