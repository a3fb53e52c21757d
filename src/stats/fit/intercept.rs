//! The intercept at which the mean PD is the bad rate, with everything else held.

use crate::stats::kernel::likelihood::{information_of, into_residuals};
use crate::stats::kernel::stretches::{BLOCK_ROWS, blocks, over_stretches};
use crate::stats::{Counts, Predictor, ScoreDistribution, probability, ratio};

const MOST_STEPS: usize = 100;
/// Newton's method squares its error, so the step after one this short would not show.
const LAST_STEP: f64 = 1e-5;
/// From far away, a whole step can overshoot.
const LONGEST_STEP: f64 = 1.0;
/// In log-odds. A shift this far takes every probability to 0 or 1.
const FURTHEST_SHIFT: f64 = 40.0;
const BISECTIONS: usize = 50;

pub struct Intercept {
    pub value: f64,
    pub log_likelihood: f64,
}

/// The log-likelihood, its slope, and minus its curvature.
#[derive(Default)]
struct Sums {
    log_likelihood: f64,
    slope: f64,
    information: f64,
}

/// Starts from the predictor's own intercept.
pub fn fit(predictor: &Predictor, outcomes: &[Counts]) -> Intercept {
    let log_odds = predictor.all(outcomes.len());
    let mut shift = 0.0;
    let mut log_likelihood = 0.0;
    for _ in 0..MOST_STEPS {
        let here = sums_at(shift, &log_odds, outcomes);
        let step = (here.slope / here.information).clamp(-LONGEST_STEP, LONGEST_STEP);
        shift += step;
        log_likelihood = here.log_likelihood + here.slope * step / 2.0;
        if step.abs() < LAST_STEP {
            break;
        }
    }
    Intercept { value: predictor.intercept + shift, log_likelihood }
}

fn sums_at(shift: f64, log_odds: &[f64], outcomes: &[Counts]) -> Sums {
    let parts = over_stretches(outcomes.len(), |stretch| {
        let mut sums = Sums::default();
        let mut cells = [0.0; BLOCK_ROWS];
        for rows in blocks(stretch) {
            let cells = &mut cells[..rows.len()];
            for (cell, log_odds) in cells.iter_mut().zip(&log_odds[rows.clone()]) {
                *cell = log_odds + shift;
            }
            sums.log_likelihood += into_residuals(cells, &outcomes[rows.clone()]);
            for (&residual, &counts) in cells.iter().zip(&outcomes[rows]) {
                sums.slope += residual;
                sums.information += information_of(residual, counts);
            }
        }
        sums
    });
    Sums {
        log_likelihood: parts.iter().map(|part| part.log_likelihood).sum(),
        slope: parts.iter().map(|part| part.slope).sum(),
        information: parts.iter().map(|part| part.information).sum(),
    }
}

/// What to add to every log-odds for the mean probability to be `rate`, by bisection.
pub fn shift_to_rate(log_odds: &[f64], outcomes: &[Counts], rate: f64) -> f64 {
    let distinct = ScoreDistribution::of(log_odds, outcomes);
    let mean_at = |shift: f64| {
        let bads = distinct
            .scores
            .iter()
            .map(|(log_odds, counts)| counts.total() * probability(log_odds + shift));
        ratio(bads.sum(), distinct.total.total()).unwrap_or(rate)
    };
    let (mut low, mut high) = (-FURTHEST_SHIFT, FURTHEST_SHIFT);
    for _ in 0..BISECTIONS {
        let middle = low.midpoint(high);
        if mean_at(middle) < rate { low = middle } else { high = middle }
    }
    low.midpoint(high)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::lookup;

    #[test]
    fn the_expected_bads_are_the_real_ones_also_from_far_away() {
        let outcomes = [Counts::new(80.0, 20.0), Counts::default(), Counts::new(30.0, 45.0)];
        let terms = vec![(&[0, 0, 1][..], lookup([0.0, 0.5].into_iter()))];
        let found = fit(&Predictor { intercept: 9.0, terms }, &outcomes);
        let [first, second] = [0.0, 0.5].map(|part| probability(found.value + part));
        assert!((100.0 * first + 75.0 * second - 65.0).abs() < 1e-7);
        let by_hand = 20.0 * first.ln()
            + 80.0 * (1.0 - first).ln()
            + 45.0 * second.ln()
            + 30.0 * (1.0 - second).ln();
        assert!((found.log_likelihood - by_hand).abs() < 1e-8);
    }
}
