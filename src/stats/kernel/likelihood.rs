//! The logistic likelihood of a block of rows, and its curvature over a whole design.

use std::ops::{Add, Mul};

use super::design::Design;
use super::exponential::{decay, ln_of_likely};
use super::matrix::Matrix;
use super::stretches::BLOCK_ROWS;
use super::weighted::Weights;
use crate::math::ln;
use crate::stats::{Counts, in_lanes};
use crate::vectors::vectorised;

/// For each row, the odds of the rarer outcome.
fn odds_of_rarer(log_odds: &[f64]) -> [f64; BLOCK_ROWS] {
    let mut odds = [0.0; BLOCK_ROWS];
    vectorised!({
        for (odds, log_odds) in odds.iter_mut().zip(log_odds) {
            *odds = decay(-log_odds.abs());
        }
    });
    odds
}

/// The probabilities of bad and of good, each accurate even where the other rounds to 1.
#[inline(always)]
fn chances(log_odds: f64, odds_of_rarer: f64) -> (f64, f64) {
    let likelier = 1.0 / (1.0 + odds_of_rarer);
    if log_odds > 0.0 {
        (likelier, odds_of_rarer * likelier)
    } else {
        (odds_of_rarer * likelier, likelier)
    }
}

/// Replaces the log-odds that `block` has as its weights by each row's information. The responses
/// become the residuals.
pub fn into_curvature(block: Weights, outcomes: &[Counts]) {
    let odds = odds_of_rarer(block.weights);
    vectorised!({
        for (((cell, response), counts), &odds) in
            block.weights.iter_mut().zip(block.responses).zip(outcomes).zip(&odds)
        {
            let (bad, good) = chances(*cell, odds);
            *cell = counts.total() * bad * good;
            *response = counts.bads * good - counts.goods * bad;
        }
    });
}

/// Turns log-odds into residuals, and returns the rows' log-likelihood.
pub fn into_residuals(log_odds: &mut [f64], outcomes: &[Counts]) -> f64 {
    // A row's likelihood is that of its likelier outcome, less a loss where it had the other.
    let mut likelier = odds_of_rarer(log_odds);
    let mut losses = [0.0; BLOCK_ROWS];
    let likelier = &mut likelier[..outcomes.len()];
    let are_ones = vectorised!({
        let mut others = 0u64;
        for (((cell, counts), likelier), loss) in
            log_odds.iter_mut().zip(outcomes).zip(&mut *likelier).zip(&mut losses)
        {
            let (bad, good) = chances(*cell, *likelier);
            let chance = if *cell > 0.0 { bad } else { good };
            *likelier = if counts.total() > 0.0 { chance } else { 1.0 };
            *loss = cell.max(0.0) * counts.goods - cell.min(0.0) * counts.bads;
            *cell = counts.bads * good - counts.goods * bad;
            others += u64::from((counts.total() != 1.0) & (counts.total() != 0.0));
        }
        others == 0
    });

    // Rows of weight 1 share one logarithm. Each factor is at least a half, so a block cannot
    // underflow.
    let log_likelihood = if are_ones {
        ln(in_lanes(likelier, 1.0, f64::mul))
    } else {
        vectorised!({
            for (cell, counts) in likelier.iter_mut().zip(outcomes) {
                *cell = counts.total() * ln_of_likely(*cell);
            }
        });
        in_lanes(likelier, 0.0, f64::add)
    };
    log_likelihood - in_lanes(&losses, 0.0, f64::add)
}

/// A row's weight times p(1 - p), from its residual. It is zero for a row that takes no part.
#[inline(always)]
pub fn information_of(residual: f64, counts: Counts) -> f64 {
    ((counts.bads - residual) * (counts.goods + residual) / counts.total()).max(0.0)
}

impl Design<'_> {
    /// Minus the Hessian of the log-likelihood, and the gradient.
    pub fn curvature(&self, coefficients: &[f64]) -> (Matrix, Vec<f64>) {
        let predictor = self.predictor(coefficients);
        let sums = self.weighted(|rows, block| {
            predictor.fill(rows.clone(), block.weights);
            into_curvature(block, &self.outcomes.rows[rows]);
        });
        (sums.products, sums.with_responses)
    }

    /// The sum of the outer products of the rows' gradients: the filling of the sandwich estimator.
    pub fn scatter(&self, coefficients: &[f64]) -> Matrix {
        let predictor = self.predictor(coefficients);
        let sums = self.weighted(|rows, Weights { weights, responses }| {
            predictor.fill(rows.clone(), weights);
            into_curvature(Weights { weights, responses }, &self.outcomes.rows[rows]);
            for (weight, residual) in weights.iter_mut().zip(responses) {
                *weight = residual.powi(2);
            }
        });
        sums.products
    }
}
