//! Small calculations that all the rest builds on.

use crate::math::exp;

pub fn probability(log_odds: f64) -> f64 {
    1.0 / (1.0 + exp(-log_odds))
}

/// A quotient, where there is one.
pub fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}

/// Combines the values in eight independent lanes, which need not wait for each other.
pub fn in_lanes(values: &[f64], neutral: f64, combine: impl Fn(f64, f64) -> f64) -> f64 {
    let (eights, rest) = values.as_chunks::<8>();
    let mut lanes = [neutral; 8];
    for eight in eights {
        for lane in 0..8 {
            lanes[lane] = combine(lanes[lane], eight[lane]);
        }
    }
    lanes.iter().chain(rest).copied().fold(neutral, combine)
}
