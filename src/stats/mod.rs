//! Pure numerics on slices. Every count is a sum of weights.

mod design;
pub mod factors;
pub mod logit;
pub mod matrix;
mod outcomes;
mod packed;
pub mod penalised;
pub mod random;
mod ranking;
pub mod significance;
pub mod stepwise;
pub mod summary;

pub use design::{Dense, Design, Moments, Predictor, Term, lookup};
pub use outcomes::{Counts, Outcomes};
pub use ranking::{Band, Tally, observed_pdo, paired_auc_test};

pub fn probability(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

/// A quotient, where there is one.
pub fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}
