//! Other kinds of model, to set beside a card.
//!
//! Each learns from the first rows, which have outcomes and are in random order, and returns a risk
//! for every row.

mod descent;
pub mod linear;
pub mod network;
pub mod trees;

use super::{Counts, probability};
use crate::math::{exp, ln, ln_1p};

/// One row in so many is kept back, to stop early or to choose a penalty.
const KEPT_BACK: usize = 5;

/// Each row's inputs that are not zero.
pub struct Sparse {
    pub rows: Vec<Vec<(u32, f32)>>,
    pub width: usize,
}

fn is_kept_back(row: usize) -> bool {
    row.is_multiple_of(KEPT_BACK)
}

/// The rows that are kept back in this turn, and the others.
fn kept_back_and_others(rows: usize, turn: usize) -> (Vec<usize>, Vec<usize>) {
    (0..rows).partition(|row| row % KEPT_BACK == turn)
}

/// What a risk costs for one row, and the slope of that cost in the risk.
struct Loss {
    value: f64,
    slope: f64,
}

/// Minus the log-likelihood.
fn logistic_loss(log_odds: f64, counts: Counts) -> Loss {
    let softplus = log_odds.max(0.0) + ln_1p(exp(-log_odds.abs()));
    Loss {
        value: counts.total() * softplus - counts.bads * log_odds,
        slope: counts.total() * probability(log_odds) - counts.bads,
    }
}

fn overall_log_odds(outcomes: &[Counts]) -> f64 {
    let total: Counts = outcomes.iter().copied().sum();
    ln(total.bads / total.goods)
}
