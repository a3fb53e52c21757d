//! Freezes what the development rows looked like, for monitoring.

use super::live_counts::Weights;
use super::points::Points;
use super::power::Power;
use crate::analysis::sample::population::Population;
use crate::binning::Notation;
use crate::card::{Certainty, Cutoff, Profile, Reference, Variable};
use crate::parallel::InParallel;
use crate::stats::{Counts, ScoreDistribution, WeightKind, observed_pdo, ratio};

const MONITORING_BANDS: usize = 10;
const CURVE_BANDS: usize = 50;

impl Points {
    /// All but the profiles of the inputs.
    pub(super) fn counts(
        &self,
        population: &Population,
        booked: &[f64],
        applicants: &[f64],
        power: &Power,
        cutoff: Option<Cutoff>,
    ) -> Reference {
        let (known, spread) =
            rayon::join(|| self.known_outcomes(population, booked), || self.spread(booked));
        let cuts = spread.equal_cuts(MONITORING_BANDS);
        let bands = known.bands(&cuts);
        let weights = Weights { booked, applicants };
        let mut reference = Reference {
            outcome: population.target().map(|(rule, values)| rule.closed_over(values)),
            weight: population.weight.clone(),
            decision: population.decision.clone(),
            outcomes: bands.iter().map(|band| band.counts).collect(),
            gini: power.gini,
            certainty: Some(certainty(population, booked, power)),
            observed_pdo: observed_pdo(&bands),
            by_score: Some(self.by_score(population, weights, &spread, &cuts, cutoff)),
            notations: self.notations(population),
            cuts,
            ..Reference::default()
        };
        reference.booked = self.profile(&reference, booked);
        reference.applicants = if booked == applicants {
            reference.booked.clone()
        } else {
            self.profile(&reference, applicants)
        };
        reference.calibrated = self.card.reference.calibrated.filter(|_| reference.has_rejects());
        reference
    }

    fn notations(&self, population: &Population) -> Vec<Notation> {
        let notation = |variable: &Variable| {
            let column = population.table.get(&variable.name);
            column.map(|column| variable.bins.notation(&column.values)).unwrap_or_default()
        };
        self.card.variables.iter().map_in_parallel(notation)
    }

    fn spread(&self, weights: &[f64]) -> ScoreDistribution {
        let rows = self.scored.scores.iter().zip(weights);
        rows.map(|(&score, &weight)| (score, Counts::new(weight, 0.0))).collect()
    }

    /// Excluded rows count too: monitoring takes every row, and like must meet like.
    fn known_outcomes(&self, population: &Population, weights: &[f64]) -> ScoreDistribution {
        let labels = if population.outcome.is_some() { &population.labels[..] } else { &[] };
        let rows = self.scored.scores.iter().zip(weights).zip(labels);
        rows.map(|((&score, &weight), label)| (score, label.counts(weight))).collect()
    }

    pub(super) fn profile(&self, reference: &Reference, weights: &[f64]) -> Profile {
        let mut bands = vec![0.0; reference.cuts.len() + 1];
        for (&score, weight) in self.scored.scores.iter().zip(weights) {
            bands[reference.band_of(score)] += weight;
        }
        let variables = self.card.variables.iter().zip(&self.scored.slots);
        let slots = variables.map_in_parallel(|(variable, slots)| {
            let mut sums = [0.0; 256];
            for (&slot, weight) in slots.iter().zip(weights) {
                sums[usize::from(slot)] += weight;
            }
            sums[..variable.slots.len()].to_vec()
        });
        Profile { bands, slots }
    }
}

fn certainty(population: &Population, booked: &[f64], power: &Power) -> Certainty {
    let sum: f64 = booked.iter().sum();
    let rows = booked.iter().filter(|&&weight| weight > 0.0).count() as f64;

    let mut training = population.training.total;
    let mut design_effects = None;
    if population.weight_kind == WeightKind::Sampling {
        // The weight that is worth one observation: in a share of the rows, and in a bad rate.
        let known = &population.known;
        let in_shares = ratio(booked.iter().map(|weight| weight * weight).sum(), sum);
        let in_rates = ratio(known.total.information(), known.effective().information());
        let over_mean_weight = |unit: Option<f64>| ratio(unit? * rows, sum);
        design_effects =
            Some([in_shares, in_rates].map(|unit| over_mean_weight(unit).unwrap_or(1.0)));
        training = population.training.effective();
    }

    let curve = power.distribution.bands(&power.distribution.equal_cuts(CURVE_BANDS));
    Certainty {
        gini_on: power.rows.into(),
        gini_error: power.distribution.auc_error().map(|error| 2.0 * error),
        curve: curve.iter().filter_map(|band| Some((band.mean_score?, band.counts))).collect(),
        training,
        mean_weight: ratio(sum, rows).unwrap_or(1.0),
        design_effects,
    }
}
