//! The measures of ranking and calibration: in each sample, and in each segment of one.

use std::collections::BTreeMap;

use statrs::statistics::Statistics;

use crate::analysis::evidence::validation::band_tests::calibrations;
use crate::analysis::evidence::validation::{BANDS, Calibration, deciles};
use crate::analysis::model::resampling::Fold;
use crate::analysis::sample::population::Population;
use crate::analysis::scale::groups::Groups;
use crate::analysis::scale::points::Points;
use crate::stats::measure::significance::Z_95;
use crate::stats::measure::significance::stability_index;
use crate::stats::{Counts, ScoreDistribution, observed_pdo, ratio};

/// How the card does in one sample.
pub struct SampleMeasures<'a> {
    pub name: &'a str,
    pub distribution: ScoreDistribution,
    pub calibration: Calibration,
    pub mean_pd: Option<f64>,
    /// The points that in fact double the odds.
    pub observed_pdo: Option<f64>,
    /// Against the training rows, over their deciles.
    pub psi: Option<f64>,
}

impl<'a> SampleMeasures<'a> {
    /// For each sample that has rows. The training rows come first.
    pub fn all(points: &Points, population: &'a Population) -> Vec<Self> {
        let distributions: Vec<_> =
            population.filled_samples().map(|(sample, _)| points.distribution_of(sample)).collect();
        let cuts = distributions[0].equal_cuts(BANDS);
        let trained = band_weights(&distributions[0], &cuts);

        let mut all = Vec::new();
        let calibrations = calibrations(points, population);
        for (distribution, (name, calibration)) in distributions.into_iter().zip(calibrations) {
            let expected_bads = calibration.bands.iter().map(|(_, expected)| expected).sum();
            all.push(Self {
                name,
                mean_pd: ratio(expected_bads, distribution.total.total()),
                observed_pdo: pdo_over_deciles(&distribution),
                psi: stability_index(&trained, &band_weights(&distribution, &cuts)),
                distribution,
                calibration,
            });
        }
        all
    }
}

fn band_weights(distribution: &ScoreDistribution, cuts: &[f64]) -> Vec<f64> {
    distribution.bands(cuts).iter().map(|band| band.counts.total()).collect()
}

pub fn pdo_over_deciles(distribution: &ScoreDistribution) -> Option<f64> {
    observed_pdo(&deciles(distribution))
}

/// The rows of one group in one sample.
pub struct Segment {
    pub group: usize,
    pub sample: usize,
    pub distribution: ScoreDistribution,
    pub mean_pd: Option<f64>,
}

impl Segment {
    /// Those that have rows, by group and then by sample.
    pub fn all(groups: &Groups, points: &Points, population: &Population) -> Vec<Self> {
        let mut members = BTreeMap::<_, Vec<_>>::new();
        for (sample, _) in population.filled_samples() {
            for row in population.rows_in(sample) {
                members.entry((groups.of_row[row], usize::from(sample))).or_default().push(row);
            }
        }

        let pds = points.card.probabilities(&points.scored);
        let expected_of = |&row: &usize| Counts::of(pds[row], population.known.rows[row].total());
        let mut segments = Vec::new();
        for ((group, sample), rows) in members {
            let distribution = population.distribution(&points.scored.scores, rows.iter().copied());
            let expected: Counts = rows.iter().map(expected_of).sum();
            segments.push(Self { group, sample, distribution, mean_pd: expected.bad_rate() });
        }
        segments
    }
}

/// The 95% interval of a Gini that need not be the distribution's own, such as a mean over folds.
pub fn interval_around(gini: f64, distribution: &ScoreDistribution) -> Option<(f64, f64)> {
    // The Gini moves twice as far as the AUC.
    let margin = 2.0 * Z_95 * distribution.auc_error()?;
    Some((gini - margin, (gini + margin).min(1.0)))
}

/// How far the Gini of the held-out rows differs from fold to fold.
pub struct FoldSpread {
    pub mean: f64,
    pub standard_deviation: f64,
}

impl FoldSpread {
    pub fn of(folds: &[Fold]) -> Option<Self> {
        let ginis: Vec<_> = folds.iter().filter_map(|fold| fold.held_out.gini()).collect();
        if ginis.len() < 2 {
            return None;
        }
        Some(Self { mean: (&ginis).mean(), standard_deviation: (&ginis).std_dev() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::evidence::validation::gini_interval;
    use crate::stats::Counts;

    #[test]
    fn an_interval_that_is_cut_off_at_1_keeps_its_low_end() {
        let scores = [(1.0, Counts::new(1.0, 19.0)), (2.0, Counts::new(19.0, 1.0))];
        let distribution: ScoreDistribution = scores.into_iter().collect();
        let (low, high) = interval_around(0.9, &distribution).unwrap();
        assert_eq!(high, 1.0);
        assert!((low - gini_interval(&distribution).unwrap().0).abs() < 1e-12);
    }
}
