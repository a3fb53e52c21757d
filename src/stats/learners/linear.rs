//! Models whose risk is a weighted sum of their inputs.

use std::ops::Range;

use rayon::prelude::*;

use super::descent::minimise;
use super::{Sparse, is_kept_back, logistic_loss, overall_log_odds};
use crate::error::{Result, input};
use crate::progress::Progress;
use crate::stats::Counts;
use crate::stats::kernel::matrix::{self, Columns, Matrix};

/// Only enough to part inputs that repeat each other.
const RIDGE: f64 = 1.0;
/// The usual C of 0.1.
const SVM_RIDGE: f64 = 5.0;
const ROUGHNESS_PENALTIES: [f64; 3] = [2.0, 12.0, 72.0];

fn weighted_sum(row: &[(u32, f32)], weights: &[f64]) -> f64 {
    row.iter().map(|&(input, value)| weights[input as usize] * f64::from(value)).sum()
}

fn risks(inputs: &Sparse, weights: &[f64]) -> Vec<f64> {
    inputs.rows.iter().map(|row| weighted_sum(row, weights)).collect()
}

/// The sums of products about zero, and each input's sum over the goods and over the bads.
fn moments(inputs: &Sparse, outcomes: &[Counts]) -> (Matrix, Vec<Counts>) {
    let (mut products, mut sums) =
        (Matrix::zeros(inputs.width, inputs.width), vec![Counts::default(); inputs.width]);
    for (row, counts) in inputs.rows.iter().zip(outcomes) {
        for (place, &(input, value)) in row.iter().enumerate() {
            sums[input as usize] += counts.scaled(value.into());
            let (column, weighted) =
                (products.column_slice_mut(input as usize), counts.total() * f64::from(value));
            for &(other, value) in &row[place..] {
                column[other as usize] += weighted * f64::from(value);
            }
        }
    }
    (products, sums)
}

/// Solves for the gap between the means of bads and goods. `centre` is what two inputs' sums take from their product.
fn along_the_gap(
    inputs: &Sparse,
    outcomes: &[Counts],
    centre: fn(Counts, Counts, Counts) -> f64,
) -> Result<Vec<f64>> {
    let ((products, sums), total) =
        (moments(inputs, outcomes), outcomes.iter().copied().sum::<Counts>());
    let scatter = Matrix::from_fn(inputs.width, inputs.width, |a, b| {
        products[(a.max(b), a.min(b))] - centre(sums[a], sums[b], total)
            + if a == b { RIDGE } else { 0.0 }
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
    loss: fn(f64, Counts) -> (f64, f64),
    penalty: impl Fn(&[f64], &mut [f64]) -> f64,
    start: Vec<f64>,
    progress: &Progress,
) -> Result<Vec<f64>> {
    let objective = |weights: &[f64]| {
        let mut gradient = vec![0.0; weights.len()];
        let mut value = penalty(&weights[..inputs.width], &mut gradient);
        for (row, &counts) in
            inputs.rows.iter().zip(outcomes).filter(|(_, counts)| counts.total() > 0.0)
        {
            let (loss, slope) = loss(weighted_sum(row, weights) + weights[inputs.width], counts);
            value += loss;
            gradient[inputs.width] += slope;
            for &(input, value) in row {
                gradient[input as usize] += slope * f64::from(value);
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

/// With the squared hinge loss.
pub fn svm(inputs: &Sparse, outcomes: &[Counts], progress: &Progress) -> Result<Vec<f64>> {
    let hinge = |risk: f64, Counts { goods, bads }| {
        let (over, short) = ((1.0 + risk).max(0.0), (1.0 - risk).max(0.0));
        (goods * over * over + bads * short * short, 2.0 * (goods * over - bads * short))
    };
    let ridge = |weights: &[f64], gradient: &mut [f64]| {
        (0..weights.len())
            .map(|input| penalise(&[(input, 1.0)], SVM_RIDGE, weights, gradient))
            .sum()
    };
    Ok(risks(inputs, &fit(inputs, outcomes, hinge, ridge, vec![0.0; inputs.width + 1], progress)?))
}

/// Logistic regression in which the inputs of each of `curves` are the knots of a line that is kept from bending.
pub fn additive(
    inputs: &Sparse,
    curves: &[Range<usize>],
    outcomes: &[Counts],
    progress: &Progress,
) -> Result<Vec<f64>> {
    let fitted = |outcomes: &[Counts], strength: f64, start: Vec<f64>| {
        let roughness = |weights: &[f64], gradient: &mut [f64]| {
            let mut value = 0.0;
            for input in 0..weights.len() {
                value += penalise(&[(input, 1.0)], strength / 10.0, weights, gradient);
            }
            for knot in curves.iter().flat_map(|knots| knots.start + 2..knots.end) {
                value += penalise(
                    &[(knot - 2, 1.0), (knot - 1, -2.0), (knot, 1.0)],
                    2.0 * strength,
                    weights,
                    gradient,
                );
            }
            value
        };
        fit(inputs, outcomes, logistic_loss, roughness, start, progress)
    };
    let fewer: Vec<_> = outcomes
        .iter()
        .enumerate()
        .map(|(row, &counts)| if is_kept_back(row) { Counts::default() } else { counts })
        .collect();
    let trial = |&strength: &f64| {
        let weights = fitted(
            &fewer,
            strength,
            [vec![0.0; inputs.width], vec![overall_log_odds(outcomes)]].concat(),
        )?;
        let loss = |row: usize| {
            logistic_loss(
                weighted_sum(&inputs.rows[row], &weights) + weights[inputs.width],
                outcomes[row],
            )
            .0
        };
        Ok((
            (0..outcomes.len()).filter(|&row| is_kept_back(row)).map(loss).sum::<f64>(),
            strength,
            weights,
        ))
    };
    let mut trials: Vec<_> = ROUGHNESS_PENALTIES.par_iter().map(trial).collect::<Result<_>>()?;
    trials.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (_, strength, start) = trials.swap_remove(0);
    Ok(risks(inputs, &fitted(outcomes, strength, start)?))
}
