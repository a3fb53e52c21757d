//! Outcomes in grades, from 0 for the best: the proportional-odds logit, and Somers' D.

use super::line_search::{moved, step_shares};
use crate::error::Result;
use crate::math::ln;
use crate::progress::Progress;
use crate::stats::kernel::matrix::{self, Columns, Matrix};
use crate::stats::{probability, ratio};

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

fn slopes(terms: Terms, rows: &[Graded], at: &[f64]) -> Slopes {
    let thresholds = at.len() - terms.count;
    let mut sums = Slopes {
        log_likelihood: 0.0,
        gradient: vec![0.0; at.len()],
        information: Matrix::zeros(at.len(), at.len()),
    };
    for &Graded { row, grade, weight } in rows {
        let values = (terms.of_row)(row);
        let risk = matrix::dot(&values, &at[thresholds..]);
        // The grade's two ends, each with its threshold if it has one.
        let ends = [Some(grade).filter(|&grade| grade < thresholds), grade.checked_sub(1)];
        let [upper, lower] = [(0, 1.0), (1, 0.0)].map(|(end, open)| {
            ends[end].map_or(open, |threshold| probability(at[threshold] - risk))
        });
        let chance = upper - lower;
        let first = [upper * (1.0 - upper) / chance, -lower * (1.0 - lower) / chance];
        let second = |a: usize, b: usize| {
            first[a] * first[b]
                - if a == b { first[a] * (1.0 - 2.0 * [upper, lower][a]) } else { 0.0 }
        };
        let with_risk = |end: usize| -second(end, 0) - second(end, 1);
        sums.log_likelihood += weight * ln(chance);
        for (end, threshold) in
            ends.iter().enumerate().filter_map(|(end, threshold)| Some((end, (*threshold)?)))
        {
            sums.gradient[threshold] += weight * first[end];
            for (other_end, other) in
                ends.iter().enumerate().filter_map(|(end, threshold)| Some((end, (*threshold)?)))
            {
                sums.information[(other, threshold)] += weight * second(end, other_end);
            }
            for (term, value) in (thresholds..).zip(&values) {
                sums.information[(term, threshold)] += weight * with_risk(end) * value;
                sums.information[(threshold, term)] += weight * with_risk(end) * value;
            }
        }
        for (term, value) in (thresholds..).zip(&values) {
            sums.gradient[term] -= weight * (first[0] + first[1]) * value;
            let factor = -weight * (with_risk(0) + with_risk(1)) * value;
            for (sum, other) in
                sums.information.column_slice_mut(term)[thresholds..].iter_mut().zip(&values)
            {
                *sum += factor * other;
            }
        }
    }
    sums
}

/// By Newton's method. Every grade must have rows. `None` if some estimate has no finite best value.
pub fn fit(
    terms: Terms,
    rows: &[Graded],
    grades: usize,
    progress: &Progress,
) -> Result<Option<Fit>> {
    let weight_where = |test: &dyn Fn(usize) -> bool| {
        rows.iter().filter(|row| test(row.grade)).map(|row| row.weight).sum::<f64>()
    };
    let start = |last: usize| {
        ln(weight_where(&|grade| grade <= last) / weight_where(&|grade| grade > last))
    };
    let mut at: Vec<_> = (0..grades - 1).map(start).chain(vec![0.0; terms.count]).collect();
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

/// Of the pairs whose grades differ, the share in which the better has the higher score, less the share in which it has the lower.
pub fn somers_d(scores: &[f64], rows: &[Graded]) -> Option<f64> {
    let mut rows = rows.to_vec();
    rows.sort_by(|a, b| scores[a.row].total_cmp(&scores[b.row]));
    let (mut below, mut agreeing) = (vec![0.0; rows.iter().map(|row| row.grade).max()? + 1], 0.0);
    for tied in rows.chunk_by(|a, b| scores[a.row] == scores[b.row]) {
        for row in tied {
            agreeing += row.weight
                * (below[row.grade + 1..].iter().sum::<f64>()
                    - below[..row.grade].iter().sum::<f64>());
        }
        for row in tied {
            below[row.grade] += row.weight;
        }
    }
    ratio(
        agreeing,
        (0..below.len()).map(|grade| below[grade] * below[..grade].iter().sum::<f64>()).sum(),
    )
}
