//! Models whose risk is a weighted sum of their inputs.

use std::ops::Range;

use super::descent::minimise;
use super::{Loss, Sparse, is_kept_back, logistic_loss, overall_log_odds};
use crate::error::{Result, input};
use crate::ordering::ShortSort;
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::Counts;
use crate::stats::kernel::matrix::{self, Columns, Matrix};

/// Only enough to part inputs that repeat each other.
const RIDGE: f64 = 1.0;
/// The usual C of 0.1.
const SVM_RIDGE: f64 = 5.0;
/// The rows that are kept back choose among these.
const ROUGHNESS_PENALTIES: [f64; 3] = [2.0, 12.0, 72.0];
/// A roughness penalty is multiplied by the first for a bend, and divided by the second for a size.
const BEND_FACTOR: f64 = 2.0;
const SIZE_DIVISOR: f64 = 10.0;

fn weighted_sum(row: &[(u32, f32)], weights: &[f64]) -> f64 {
    row.iter().map(|&(input, value)| weights[input as usize] * f64::from(value)).sum()
}

fn risks(inputs: &Sparse, weights: &[f64]) -> Vec<f64> {
    inputs.rows.iter().map(|row| weighted_sum(row, weights)).collect()
}

/// The sums of products about zero, and each input's sum over the goods and over the bads.
fn moments(inputs: &Sparse, outcomes: &[Counts]) -> (Matrix, Vec<Counts>) {
    let mut products = Matrix::zeros(inputs.width, inputs.width);
    let mut sums = vec![Counts::default(); inputs.width];
    for (row, counts) in inputs.rows.iter().zip(outcomes) {
        for (place, &(input, value)) in row.iter().enumerate() {
            sums[input as usize] += counts.scaled(value.into());
            let column = products.column_slice_mut(input as usize);
            let weighted = counts.total() * f64::from(value);
            for &(other, value) in &row[place..] {
                column[other as usize] += weighted * f64::from(value);
            }
        }
    }
    (products, sums)
}

/// Solves for the gap between the means of bads and goods. `centre` is what two inputs' sums take
/// from their product.
fn along_the_gap(
    inputs: &Sparse,
    outcomes: &[Counts],
    centre: fn(Counts, Counts, Counts) -> f64,
) -> Result<Vec<f64>> {
    let (products, sums) = moments(inputs, outcomes);
    let total: Counts = outcomes.iter().copied().sum();
    let scatter = Matrix::from_fn(inputs.width, inputs.width, |a, b| {
        let ridge = if a == b { RIDGE } else { 0.0 };
        products[(a.max(b), a.min(b))] - centre(sums[a], sums[b], total) + ridge
    });
    let gap: Vec<_> =
        sums.iter().map(|sum| sum.bads / total.bads - sum.goods / total.goods).collect();
    let inverse =
        matrix::inverse(&scatter).ok_or_else(|| input!("the inputs' covariance has no inverse"))?;
    Ok(risks(inputs, &matrix::times(&inverse, &gap)))
}

/// Least squares on a 0/1 outcome, up to its scale.
pub fn regression(inputs: &Sparse, outcomes: &[Counts]) -> Result<Vec<f64>> {
    along_the_gap(inputs, outcomes, |a, b, total| a.total() * b.total() / total.total())
}

/// Fisher's, with the covariance pooled within goods and bads.
pub fn discriminant(inputs: &Sparse, outcomes: &[Counts]) -> Result<Vec<f64>> {
    along_the_gap(inputs, outcomes, |a, b, total| {
        a.goods * b.goods / total.goods + a.bads * b.bads / total.bads
    })
}

/// The last weight is the intercept. `penalty` adds its gradient, and returns its value.
fn fit(
    inputs: &Sparse,
    outcomes: &[Counts],
    loss: fn(f64, Counts) -> Loss,
    penalty: impl Fn(&[f64], &mut [f64]) -> f64,
    start: Vec<f64>,
    progress: &Progress,
) -> Result<Vec<f64>> {
    let objective = |weights: &[f64]| {
        let mut gradient = vec![0.0; weights.len()];
        let mut value = penalty(&weights[..inputs.width], &mut gradient);
        let rows = inputs.rows.iter().zip(outcomes);
        for (row, &counts) in rows.filter(|(_, counts)| counts.total() > 0.0) {
            let loss = loss(weighted_sum(row, weights) + weights[inputs.width], counts);
            value += loss.value;
            gradient[inputs.width] += loss.slope;
            for &(input, value) in row {
                gradient[input as usize] += loss.slope * f64::from(value);
            }
        }
        (value, gradient)
    };
    minimise(start, objective, progress)
}

/// Adds the square of a sum of weights, each with its factor.
fn penalise(parts: &[(usize, f64)], strength: f64, weights: &[f64], gradient: &mut [f64]) -> f64 {
    let sum: f64 = parts.iter().map(|&(input, factor)| factor * weights[input]).sum();
    for &(input, factor) in parts {
        gradient[input] += 2.0 * strength * sum * factor;
    }
    strength * sum * sum
}

fn squared_hinge_loss(risk: f64, Counts { goods, bads }: Counts) -> Loss {
    let over = (1.0 + risk).max(0.0);
    let short = (1.0 - risk).max(0.0);
    Loss {
        value: goods * over * over + bads * short * short,
        slope: 2.0 * (goods * over - bads * short),
    }
}

pub fn svm(inputs: &Sparse, outcomes: &[Counts], progress: &Progress) -> Result<Vec<f64>> {
    let ridge = |weights: &[f64], gradient: &mut [f64]| {
        (0..weights.len())
            .map(|input| penalise(&[(input, 1.0)], SVM_RIDGE, weights, gradient))
            .sum()
    };
    let start = vec![0.0; inputs.width + 1];
    let weights = fit(inputs, outcomes, squared_hinge_loss, ridge, start, progress)?;
    Ok(risks(inputs, &weights))
}

/// Penalises the size of every weight, and each bend of the curves.
fn roughness(curves: &[Range<usize>], strength: f64, weights: &[f64], gradient: &mut [f64]) -> f64 {
    let mut value = 0.0;
    for input in 0..weights.len() {
        value += penalise(&[(input, 1.0)], strength / SIZE_DIVISOR, weights, gradient);
    }
    for knot in curves.iter().flat_map(|knots| knots.start + 2..knots.end) {
        let bend = [(knot - 2, 1.0), (knot - 1, -2.0), (knot, 1.0)];
        value += penalise(&bend, BEND_FACTOR * strength, weights, gradient);
    }
    value
}

fn kept_back_loss(inputs: &Sparse, outcomes: &[Counts], weights: &[f64]) -> f64 {
    let loss = |row: usize| {
        let log_odds = weighted_sum(&inputs.rows[row], weights) + weights[inputs.width];
        logistic_loss(log_odds, outcomes[row]).value
    };
    (0..outcomes.len()).filter(|&row| is_kept_back(row)).map(loss).sum()
}

/// A fit under one penalty, with its loss on the rows that were kept back from it.
struct Trial {
    strength: f64,
    weights: Vec<f64>,
    loss: f64,
}

/// Logistic regression in which the inputs of each of `curves` are the knots of a line that is kept
/// from bending.
pub fn additive(
    inputs: &Sparse,
    curves: &[Range<usize>],
    outcomes: &[Counts],
    progress: &Progress,
) -> Result<Vec<f64>> {
    let fitted = |outcomes: &[Counts], strength: f64, start: Vec<f64>| {
        let penalty =
            |weights: &[f64], gradient: &mut [f64]| roughness(curves, strength, weights, gradient);
        fit(inputs, outcomes, logistic_loss, penalty, start, progress)
    };

    let mut fewer = outcomes.to_vec();
    for row in (0..outcomes.len()).filter(|&row| is_kept_back(row)) {
        fewer[row] = Counts::default();
    }
    let mut start = vec![0.0; inputs.width];
    start.push(overall_log_odds(outcomes));
    let trial = |&strength: &f64| {
        let weights = fitted(&fewer, strength, start.clone())?;
        Ok(Trial { strength, loss: kept_back_loss(inputs, outcomes, &weights), weights })
    };
    let mut trials = ROUGHNESS_PENALTIES.iter().try_map_in_parallel(trial)?;
    trials.order_by(|a, b| a.loss.total_cmp(&b.loss));

    let best = trials.swap_remove(0);
    Ok(risks(inputs, &fitted(outcomes, best.strength, best.weights)?))
}
