//! The measures of one group of new data against development.

use super::groups::{Group, Mass, Side};
use super::verdict::Verdict;
use crate::card::{Card, Profile};
use crate::stats::measure::significance::{
    binomial_p, chi_square_p, likelihood_ratio, stability_index, two_sided_p,
};
use crate::stats::{Band, Counts, ScoreDistribution, observed_pdo, ratio};

/// Below this, an index is mostly noise.
const FEW_ROWS: f64 = 100.0;

pub struct Findings {
    pub rows: f64,
    /// The weight in each band and slot: of the booked, and of all applicants.
    pub booked: Profile,
    pub applicants: Profile,
    pub psi: Option<f64>,
    pub tpsi: Option<f64>,
    pub mean_score: Option<f64>,
    pub variables: Vec<Drift>,
    /// The booked whose outcome is known.
    pub known: ScoreDistribution,
    pub bands: Vec<Band>,
    /// In each band, the sum of the card's PDs.
    pub expected_bads: Vec<f64>,
    pub overrides: Option<Overrides>,
    /// The weight that is worth one observation in a test of outcomes.
    pub unit: f64,
    /// How often the same population would give as large a PSI, and TPSI.
    pub shift_p: [f64; 2],
    /// These three are filled in by an assessment.
    pub verdict: Verdict,
    /// Each with the verdict that it calls for, worst first.
    pub grounds: Vec<(Verdict, String)>,
    /// The p-value below which one of the stability indices counts.
    pub stability_level: f64,
}

pub struct Drift {
    pub csi: Option<f64>,
    pub p_value: f64,
    /// Each slot's part of the change in mean score, measured from the development mean, so that
    /// growth in a bin with few points is negative.
    pub shifts: Vec<f64>,
    pub score_shift: f64,
    pub unseen: f64,
}

/// Decisions against the cut-off. Each part is a weight of applicants.
pub struct Overrides {
    pub below: f64,
    pub approved_below: f64,
    pub above: f64,
    pub declined_above: f64,
    pub outcomes_below: Counts,
    pub outcomes_above: Counts,
}

fn by_weight(mass: &Mass) -> Counts {
    Counts::new(mass.weight, 0.0)
}

fn profile(card: &Card, side: &Side) -> Profile {
    let bands = side.distribution(card, by_weight).bands(&card.reference.cuts);
    Profile {
        bands: bands.iter().map(|band| band.counts.total()).collect(),
        slots: side.slots.clone(),
    }
}

fn shares(weights: &[f64]) -> impl Iterator<Item = Option<f64>> + '_ {
    let total = weights.iter().sum();
    weights.iter().map(move |&weight| ratio(weight, total))
}

impl Findings {
    pub fn of(card: &Card, [declined, booked]: &Group, has_decisions: bool) -> Self {
        let reference = &card.reference;
        let mut everyone = booked.clone();
        everyone.append(declined);
        let (now, applicants) = (profile(card, booked), profile(card, &everyone));
        let [share_unit, unit] =
            reference.units(ratio(applicants.bands.iter().sum(), everyone.rows()).unwrap_or(1.0));
        let [former_unit, _] = reference
            .units(reference.certainty.as_ref().map_or(1.0, |certainty| certainty.mean_weight));
        let shift_p = |before: &[f64], now: &[f64]| {
            let pairs: Vec<_> = before
                .iter()
                .zip(now)
                .map(|(before, now)| Counts::new(before / former_unit, now / share_unit))
                .collect();
            chi_square_p(
                likelihood_ratio(&pairs),
                (pairs.iter().filter(|pair| pair.total() > 0.0).count() as f64 - 1.0).max(1.0),
            )
        };
        let drift = |(index, variable): (usize, &crate::card::Variable)| {
            let (before, now) = (&reference.booked.slots[index], &now.slots[index]);
            let changes = shares(before)
                .zip(shares(now))
                .map(|(before, now)| now.zip(before).map_or(0.0, |(now, before)| now - before));
            let mean = variable.mean_points(before).unwrap_or_default();
            let shifts: Vec<_> = changes
                .zip(variable.points())
                .map(|(change, points)| change * (points - mean) + 0.0)
                .collect();
            Drift {
                csi: stability_index(before, now),
                p_value: shift_p(before, now),
                score_shift: shifts.iter().sum(),
                shifts,
                unseen: now[variable.bins.unseen()],
            }
        };
        let known = booked.distribution(card, |mass| mass.known);
        let bands = known.bands(&reference.cuts);
        let expected = booked
            .distribution(card, |mass| Counts::new(0.0, mass.expected_bads))
            .bands(&reference.cuts);
        let overrides = card.cutoff.filter(|_| has_decisions).map(|cutoff| {
            let split = |distribution: ScoreDistribution| {
                [0, 1].map(|side| distribution.bands(&[cutoff.approve])[side].counts)
            };
            let ([approved_below, _], [_, declined_above]) = (
                split(booked.distribution(card, by_weight)),
                split(declined.distribution(card, by_weight)),
            );
            let ([below, above], [outcomes_below, outcomes_above]) =
                (split(everyone.distribution(card, by_weight)), split(known.clone()));
            Overrides {
                below: below.total(),
                approved_below: approved_below.total(),
                above: above.total(),
                declined_above: declined_above.total(),
                outcomes_below,
                outcomes_above,
            }
        });
        Self {
            rows: everyone.rows(),
            psi: stability_index(&reference.booked.bands, &now.bands),
            tpsi: stability_index(&reference.applicants.bands, &applicants.bands),
            mean_score: booked.distribution(card, by_weight).mean(),
            variables: card.variables.iter().enumerate().map(drift).collect(),
            expected_bads: expected.iter().map(|band| band.counts.bads).collect(),
            unit,
            shift_p: [
                shift_p(&reference.booked.bands, &now.bands),
                shift_p(&reference.applicants.bands, &applicants.bands),
            ],
            verdict: Verdict::Stable,
            grounds: Vec::new(),
            stability_level: 0.0,
            booked: now,
            applicants,
            known,
            bands,
            overrides,
        }
    }

    pub fn is_tiny(&self) -> bool {
        self.rows < FEW_ROWS
    }

    pub fn observed_pdo(&self) -> Option<f64> {
        observed_pdo(&self.bands)
    }

    pub fn actual_to_expected(&self) -> Option<f64> {
        ratio(self.known.total.bads, self.expected_bads.iter().sum())
    }

    /// The known outcomes, counted as the evidence that they are.
    pub fn observations(&self) -> Counts {
        self.known.total.scaled(1.0 / self.unit)
    }

    /// How often the bads would be as far from the card's PDs, which were themselves learned from a sample.
    pub fn bad_rate_p_value(&self, card: &Card) -> Option<f64> {
        let (observed, rate) = (
            self.observations(),
            ratio(self.expected_bads.iter().sum(), self.known.total.total())?,
        );
        let training = card.reference.certainty.as_ref().map_or_else(
            || card.reference.outcomes.iter().copied().sum(),
            |certainty| certainty.training,
        );
        let own = observed.total() * rate * (1.0 - rate);
        let variance = own + ratio(own * own, training.information()).unwrap_or_default();
        Some(
            binomial_p(observed, rate)?
                .max(two_sided_p((observed.bads - observed.total() * rate) / variance.sqrt())),
        )
    }

    pub fn gini_error(&self) -> Option<f64> {
        Some(2.0 * self.known.scaled(1.0 / self.unit).auc_error()?)
    }

    /// The stability index of the actual bads over the bands, against the expected.
    pub fn bads_index(&self) -> Option<f64> {
        stability_index(
            &self.expected_bads,
            &self.bands.iter().map(|band| band.counts.bads).collect::<Vec<_>>(),
        )
    }
}
