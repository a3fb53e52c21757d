//! An ordinal outcome: each row's grade, and the grades as the goods and bads that binning works on.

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

impl Grades {
    /// A split weighs as much as the training rows of the two grades beside it, so a rare grade adds little noise.
    pub fn new(names: &[String], bad: &[String], values: &Values, training: &Outcomes) -> Self {
        let text = values.categories();
        let find = |level: &String| {
            names.iter().position(|name| name == level).or_else(|| {
                names.iter().position(|name| name.to_lowercase() == level.to_lowercase())
            })
        };
        let of_level: Vec<_> =
            text.levels.iter().map(|level| find(level).map(|grade| grade as u8)).collect();
        let of_row = text.codes.iter().map(|code| *of_level.get(code as usize)?).collect();
        let first_bad = names.iter().position(|name| bad.contains(name)).unwrap_or(names.len() - 1);
        let mut grades = Self { names: names.into(), first_bad, of_row, bad_shares: vec![0.0] };
        let weights = grades.weights(training);
        // A split with no row on one side is none.
        let has_rows = |side: &[f64]| side.iter().any(|&weight| weight > 0.0);
        let split = |at: usize| {
            if has_rows(&weights[..at]) && has_rows(&weights[at..]) {
                weights[at - 1] + weights[at]
            } else {
                0.0
            }
        };
        let splits: Vec<_> = (1..weights.len()).map(split).collect();
        for at in 1..=splits.len() {
            grades
                .bad_shares
                .push(ratio(splits[..at].iter().sum(), splits.iter().sum()).unwrap_or(0.0));
        }
        grades
    }

    pub fn rows(&self, outcomes: &Outcomes) -> Vec<Graded> {
        outcomes
            .weights()
            .filter_map(|(row, weight)| {
                Some(Graded { row, grade: self.of_row[row]?.into(), weight })
            })
            .collect()
    }

    pub fn weights(&self, outcomes: &Outcomes) -> Vec<f64> {
        let mut weights = vec![0.0; self.names.len()];
        for row in self.rows(outcomes) {
            weights[row.grade] += row.weight;
        }
        weights
    }

    /// Each row as partly good and partly bad, so that a WOE is pooled over all splits of the order.
    pub fn pooled(&self, outcomes: &Outcomes) -> Outcomes {
        let pooled = |(counts, grade): (&Counts, &Option<u8>)| {
            grade.map_or_else(Counts::default, |grade| {
                Counts::of(self.bad_shares[usize::from(grade)], counts.total())
            })
        };
        Outcomes {
            unit: outcomes.unit,
            ..outcomes.rows.iter().zip(&self.of_row).map(pooled).collect()
        }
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
        pooled.as_evidence(
            pooled.total.scaled(ratio(pooled.total.information(), squares).unwrap_or(1.0)),
        )
    }
}
