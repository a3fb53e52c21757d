//! Whether each band of scores has as many bads as the card's PDs lead one to expect.

use crate::analysis::evidence::monitor::Findings;
use crate::analysis::evidence::validation::Calibration;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::samples::TRAIN;
use crate::analysis::scale::points::Points;
use crate::parallel::InParallel;
use crate::stats::measure::significance::binomial_p;
use crate::stats::{Band, ratio};

/// A band is off if chance would take its bads so far from the expected less often than this.
const OFF_LEVEL: f64 = 0.01;

/// The calibration in each sample that has rows, with the sample's name.
pub fn calibrations<'a>(
    points: &Points,
    population: &'a Population,
) -> Vec<(&'a str, Calibration)> {
    let scores = &points.scored.scores;
    let pds = points.card.probabilities(&points.scored);
    let of = |sample: u8| {
        let was_fitted = sample == TRAIN;
        let unit = points.distribution_of(sample).unit();
        Calibration::of(scores, &pds, &population.sample(sample), was_fitted, unit)
    };
    population.filled_samples().map_in_parallel(|(sample, name)| (name, of(sample)))
}

pub struct BandTest {
    pub band: Band,
    pub expected_bads: f64,
    /// Of the binomial test.
    pub p_value: Option<f64>,
}

impl BandTest {
    pub fn in_sample(calibration: &Calibration) -> Vec<Self> {
        let bands = calibration.bands.iter();
        bands.map(|&(band, expected)| Self::of(band, expected, calibration.unit)).collect()
    }

    pub fn in_monitoring(now: &Findings) -> Vec<Self> {
        let bands = now.bands.iter().zip(&now.expected_bads);
        // The booked may rightly fall short of PDs that allow for the rejects.
        let test = |(&band, &expected_bads): (&Band, &f64)| {
            let due = band.counts.bads.max(now.share_due * expected_bads).min(expected_bads);
            Self { expected_bads, ..Self::of(band, due, now.unit) }
        };
        bands.map(test).collect()
    }

    /// `unit` is the weight that is worth one observation.
    pub fn of(band: Band, expected_bads: f64, unit: f64) -> Self {
        let observed = band.counts.scaled(1.0 / unit);
        let expected_rate = ratio(expected_bads, band.counts.total());
        let p_value = expected_rate.and_then(|rate| binomial_p(observed, rate));
        Self { band, expected_bads, p_value }
    }

    pub fn is_off(&self) -> bool {
        self.p_value.is_some_and(|p| p < OFF_LEVEL)
    }
}
