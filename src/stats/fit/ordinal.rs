//! Outcomes in grades, from 0 for the best: the proportional-odds logit, and Somers' D.

use super::line_search::{moved, step_shares};
use crate::error::Result;
use crate::math::ln;
use crate::progress::Progress;
use crate::stats::kernel::matrix::{self, Columns, Matrix};
use crate::stats::{probability, ratio};
use crate::vectors::add_multiple;

const MOST_STEPS: usize = 100;
const MOST_TRIALS: i32 = 30;
const TOLERANCE: f64 = 1e-9;
/// A step may lose this share of the log-likelihood, which is a plain sum and so rounds coarsely.
const ROUNDING: f64 = 1e-10;

#[derive(Clone, Copy)]
pub struct Graded {
    pub row: usize,
    pub grade: usize,
    pub weight: f64,
}

/// The chance of a grade up to k is the logistic of threshold k less the sum of the terms.
pub struct Fit {
    /// The thresholds, then the terms' coefficients.
    pub estimates: Vec<f64>,
    pub std_errors: Vec<f64>,
    pub log_likelihood: f64,
}

/// What has a coefficient.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    pub count: usize,
    pub of_row: &'a dyn Fn(usize) -> Vec<f64>,
}

struct Slopes {
    log_likelihood: f64,
    gradient: Vec<f64>,
    information: Matrix,
}

/// A grade's chance is the cumulative chance at its upper end less that at its lower. The arrays
/// have the upper end first.
struct Ends {
    /// The worst grade has no threshold above it, and the best none below.
    thresholds: [Option<usize>; 2],
    cumulative: [f64; 2],
    chance: f64,
    /// Of the log of the chance, in each end's threshold.
    slopes: [f64; 2],
}

impl Ends {
    fn of(grade: usize, thresholds: &[f64], risk: f64) -> Self {
        let above = (grade < thresholds.len()).then_some(grade);
        let below = grade.checked_sub(1);
        let up_to = |threshold: usize| probability(thresholds[threshold] - risk);
        let (upper, lower) = (above.map_or(1.0, up_to), below.map_or(0.0, up_to));
        let chance = upper - lower;
        Self {
            thresholds: [above, below],
            cumulative: [upper, lower],
            chance,
            slopes: [upper * (1.0 - upper) / chance, -lower * (1.0 - lower) / chance],
        }
    }

    /// Each end that has a threshold, with that threshold.
    fn closed(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..2).filter_map(|end| Some((end, self.thresholds[end]?)))
    }

    /// Minus the second derivative of the log of the chance, in the thresholds of two ends.
    fn information(&self, a: usize, b: usize) -> f64 {
        let own = if a == b { self.slopes[a] * (1.0 - 2.0 * self.cumulative[a]) } else { 0.0 };
        self.slopes[a] * self.slopes[b] - own
    }

    /// The same, in one end's threshold and the risk, which moves both ends the other way.
    fn with_risk(&self, end: usize) -> f64 {
        -self.information(end, 0) - self.information(end, 1)
    }
}

impl Slopes {
    /// Adds a row whose terms have these values.
    fn add(&mut self, ends: &Ends, values: &[f64], weight: f64) {
        let first_term = self.gradient.len() - values.len();
        self.log_likelihood += weight * ln(ends.chance);

        for (end, threshold) in ends.closed() {
            self.gradient[threshold] += weight * ends.slopes[end];
            for (other_end, other) in ends.closed() {
                self.information[(other, threshold)] += weight * ends.information(end, other_end);
            }
            for (term, value) in (first_term..).zip(values) {
                let shared = weight * ends.with_risk(end) * value;
                self.information[(term, threshold)] += shared;
                self.information[(threshold, term)] += shared;
            }
        }

        for (term, value) in (first_term..).zip(values) {
            self.gradient[term] -= weight * (ends.slopes[0] + ends.slopes[1]) * value;
            let factor = -weight * (ends.with_risk(0) + ends.with_risk(1)) * value;
            let with_terms = &mut self.information.column_slice_mut(term)[first_term..];
            add_multiple(&mut with_terms[..values.len()], factor, values);
        }
    }
}

fn slopes(terms: Terms, rows: &[Graded], at: &[f64]) -> Slopes {
    let (thresholds, coefficients) = at.split_at(at.len() - terms.count);
    let mut sums = Slopes {
        log_likelihood: 0.0,
        gradient: vec![0.0; at.len()],
        information: Matrix::zeros(at.len(), at.len()),
    };
    for &Graded { row, grade, weight } in rows {
        let values = (terms.of_row)(row);
        let risk = matrix::dot(&values, coefficients);
        sums.add(&Ends::of(grade, thresholds, risk), &values, weight);
    }
    sums
}

/// The log-odds of a grade up to `last`, which is its threshold in a model without terms.
fn log_odds_up_to(last: usize, rows: &[Graded]) -> f64 {
    let up_to: f64 = rows.iter().filter(|row| row.grade <= last).map(|row| row.weight).sum();
    let beyond: f64 = rows.iter().filter(|row| row.grade > last).map(|row| row.weight).sum();
    ln(up_to / beyond)
}

/// By Newton's method. Every grade must have rows. `None` if some estimate has no finite best
/// value.
pub fn fit(
    terms: Terms,
    rows: &[Graded],
    grades: usize,
    progress: &Progress,
) -> Result<Option<Fit>> {
    let thresholds = (0..grades - 1).map(|last| log_odds_up_to(last, rows));
    let mut at: Vec<_> = thresholds.chain(vec![0.0; terms.count]).collect();
    let mut here = slopes(terms, rows, &at);
    for _ in 0..MOST_STEPS {
        progress.check()?;
        let Some(covariance) = matrix::inverse(&here.information) else { break };
        let step = matrix::times(&covariance, &here.gradient);
        if step.iter().all(|part| part.abs() < TOLERANCE) {
            let std_errors = (0..at.len()).map(|index| covariance[(index, index)].sqrt()).collect();
            return Ok(Some(Fit {
                estimates: at,
                std_errors,
                log_likelihood: here.log_likelihood,
            }));
        }

        let least = here.log_likelihood * (1.0 + ROUNDING);
        let uphill = step_shares(MOST_TRIALS).find_map(|share| {
            let next = moved(&at, share, &step);
            let there = slopes(terms, rows, &next);
            (there.log_likelihood >= least).then_some((next, there))
        });
        let Some(uphill) = uphill else { break };
        (at, here) = uphill;
    }
    Ok(None)
}

/// Of the pairs whose grades differ, the share in which the better has the higher score, less the
/// share in which it has the lower.
pub fn somers_d(scores: &[f64], rows: &[Graded]) -> Option<f64> {
    let worst_grade = rows.iter().map(|row| row.grade).max()?;
    let mut rows = rows.to_vec();
    rows.sort_by(|a, b| scores[a.row].total_cmp(&scores[b.row]));

    // The weight of each grade among the lower scores.
    let mut below = vec![0.0; worst_grade + 1];
    let mut agreeing = 0.0;
    for tied in rows.chunk_by(|a, b| scores[a.row] == scores[b.row]) {
        for row in tied {
            let worse: f64 = below[row.grade + 1..].iter().sum();
            let better: f64 = below[..row.grade].iter().sum();
            agreeing += row.weight * (worse - better);
        }
        for row in tied {
            below[row.grade] += row.weight;
        }
    }

    let pairs_with_better = |grade: usize| below[grade] * below[..grade].iter().sum::<f64>();
    ratio(agreeing, (0..below.len()).map(pairs_with_better).sum())
}
