//! Freezes what the development rows looked like, for monitoring.

use rayon::prelude::*;

use super::points::Points;
use super::power::Power;
use crate::analysis::sample::population::Population;
use crate::card::{Certainty, Profile, Reference};
use crate::stats::{Counts, ScoreDistribution, observed_pdo, ratio};

const MONITORING_BANDS: usize = 10;
const CURVE_BANDS: usize = 50;

impl Points {
    pub(super) fn reference(
        &self,
        population: &Population,
        booked: &[f64],
        applicants: &[f64],
        power: &Power,
    ) -> Reference {
        let scores = || self.scored.scores.iter().copied().zip(booked.iter().copied());
        let spread = || -> ScoreDistribution {
            scores().map(|(score, weight)| (score, Counts::new(weight, 0.0))).collect()
        };
        // Excluded rows count too: monitoring takes every row, and like must meet like.
        let target = population.target();
        let known = || -> ScoreDistribution {
            let labels = target.map_or_else(Vec::new, |(rule, values)| rule.labels(values));
            scores()
                .zip(labels)
                .map(|((score, weight), label)| (score, label.counts(weight)))
                .collect()
        };
        let outcome = || target.map(|(rule, values)| rule.closed_over(values));
        let (known, (spread, outcome)) = rayon::join(known, || (spread(), outcome()));
        let cuts = spread.equal_cuts(MONITORING_BANDS);
        let bands = known.bands(&cuts);
        let mut reference = Reference {
            outcome,
            weight: population.weight.clone(),
            decision: population.decision.clone(),
            outcomes: bands.iter().map(|band| band.counts).collect(),
            gini: power.gini,
            certainty: Some(certainty(population, booked, power)),
            observed_pdo: observed_pdo(&bands),
            cuts,
            ..Reference::default()
        };
        reference.booked = self.profile(&reference, booked);
        reference.applicants = if booked == applicants {
            reference.booked.clone()
        } else {
            self.profile(&reference, applicants)
        };
        reference
    }

    pub(super) fn profile(&self, reference: &Reference, weights: &[f64]) -> Profile {
        let mut bands = vec![0.0; reference.cuts.len() + 1];
        for (&score, weight) in self.scored.scores.iter().zip(weights) {
            bands[reference.band_of(score)] += weight;
        }
        let slots =
            self.card.variables.par_iter().zip(&self.scored.slots).map(|(variable, slots)| {
                let mut sums = [0.0; 256];
                for (&slot, weight) in slots.iter().zip(weights) {
                    sums[usize::from(slot)] += weight;
                }
                sums[..variable.slots.len()].to_vec()
            });
        Profile { bands, slots: slots.collect() }
    }
}

fn certainty(population: &Population, booked: &[f64], power: &Power) -> Certainty {
    let (sum, rows) =
        (booked.iter().sum::<f64>(), booked.iter().filter(|&&weight| weight > 0.0).count() as f64);
    let known = &population.known;
    let per_row = |unit: Option<f64>| unit.and_then(|unit| ratio(unit * rows, sum)).unwrap_or(1.0);
    let design_effects = population.is_sampled.then(|| {
        [
            per_row(ratio(booked.iter().map(|weight| weight * weight).sum(), sum)),
            per_row(ratio(known.total.information(), known.effective().information())),
        ]
    });
    let training = &population.training;
    let curve = power.distribution.bands(&power.distribution.equal_cuts(CURVE_BANDS));
    Certainty {
        gini_on: power.rows.into(),
        gini_error: power.distribution.auc_error().map(|error| 2.0 * error),
        curve: curve.iter().filter_map(|band| Some((band.mean_score?, band.counts))).collect(),
        training: if population.is_sampled { training.effective() } else { training.total },
        mean_weight: ratio(sum, rows).unwrap_or(1.0),
        design_effects,
    }
}
