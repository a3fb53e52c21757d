//! Figures that describe the samples and their columns.

use crate::analysis::sample::population::Population;
use crate::analysis::sample::samples::{Period, TRAIN};
use crate::data::Numbers;
use crate::stats::WeightKind;
use crate::stats::measure::summary::Distribution;

/// Frequency weights that add up to less than this share of the rows are likely of another kind.
const LIGHT_SHARE: f64 = 0.5;

/// From the first of these dates to the last, without the blanks.
pub fn period_of(days: impl Iterator<Item = f64>) -> Option<Period> {
    let mut days = days.filter(|day| !day.is_nan());
    let first = days.next()?;
    let mut period = Period { from: first, to: first };
    for day in days {
        period.from = period.from.min(day);
        period.to = period.to.max(day);
    }
    Some(period)
}

/// Whether the weights count as frequencies, and make the training rows worth far fewer.
pub fn has_light_weights(population: &Population) -> bool {
    let weight = population.training.total.total();
    let rows = population.rows_in(TRAIN).count() as f64;
    weight < LIGHT_SHARE * rows
        && population.outcome.is_some()
        && population.weight_kind == WeightKind::Frequency
}

/// The weighted spread of a numeric column, without its special codes.
pub struct NumberProfile {
    pub mean: f64,
    /// The least, the 1st, 25th, 50th, 75th and 99th percentiles, and the greatest.
    pub quantiles: [f64; 7],
}

impl NumberProfile {
    pub fn of(numbers: &Numbers, weights: &[f64], specials: &[f64]) -> Option<Self> {
        let weighted = numbers.iter().zip(weights.iter().copied());
        let spread = Distribution::of(weighted.filter(|(number, _)| !specials.contains(number)))?;
        let shares = [0.0, 0.01, 0.25, 0.5, 0.75, 0.99, 1.0];
        Some(Self { mean: spread.mean(), quantiles: shares.map(|share| spread.quantile(share)) })
    }
}
