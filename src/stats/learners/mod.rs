//! Other kinds of model, to set beside a card.
//!
//! Each learns from the first rows, which have outcomes and are in random order, and returns a risk for every row.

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

/// Minus the log-likelihood, and its slope in the log-odds.
fn logistic_loss(log_odds: f64, counts: Counts) -> (f64, f64) {
    let softplus = log_odds.max(0.0) + ln_1p(exp(-log_odds.abs()));
    (
        counts.total() * softplus - counts.bads * log_odds,
        counts.total() * probability(log_odds) - counts.bads,
    )
}

fn overall_log_odds(outcomes: &[Counts]) -> f64 {
    let total: Counts = outcomes.iter().copied().sum();
    ln(total.bads / total.goods)
}
