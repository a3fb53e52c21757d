//! From a fitted model to a card.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::calibration::Calibration;
use super::grading::{self, MasterGrade};
use super::power::Power;
use crate::analysis::model::fitted::Model;
use crate::analysis::model::variables::Binned;
use crate::analysis::sample::population::Population;
use crate::binning::BinRef;
use crate::card::scaling::Scaling;
use crate::card::{Baseline, Card, Cutoff, Grade, Input, Profile, Scored, Slot, Variable};
use crate::error::{Result, input, usage};
use crate::stats::{Counts, Outcomes, ScoreDistribution, shift_to_rate};
use crate::text::some_of;

/// The analyst's decisions on points.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PointsSettings {
    pub scaling: Scaling,
    /// The portfolio's bad rate, which the training rows' mean PD is moved to.
    pub aligned_bad_rate: Option<f64>,
    pub calibration: Calibration,
    pub own_points: Vec<(String, BinRef, f64)>,
    /// Own points are constraints of the fit. Otherwise they replace the fitted ones, and move
    /// nothing else.
    pub refits_own_points: bool,
}

impl PointsSettings {
    /// Whether both ask for the same line between scores and odds.
    pub fn means_the_same_scores(&self, other: &Self) -> bool {
        let line = |scaling: &Scaling| (scaling.scale().factor, scaling.scale().offset);
        match (self.scaling.range, other.scaling.range) {
            (None, None) => line(&self.scaling) == line(&other.scaling),
            (range, other) => range == other,
        }
    }

    /// Whether the PDs are meant for other outcomes than the development rows had.
    pub fn is_calibrated(&self) -> bool {
        self.aligned_bad_rate.is_some() || self.calibration != Calibration::default()
    }
}

/// The analyst's decisions on how scores are used.
#[derive(Clone, Debug, PartialEq)]
pub struct Policy {
    pub cutoff: Option<Cutoff>,
    pub grades: Vec<Grade>,
    /// If there is one, the grades follow from it.
    pub master_scale: Vec<MasterGrade>,
    pub baseline: Baseline,
    pub most_reasons: usize,
    pub wordings: BTreeMap<String, String>,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            cutoff: None,
            grades: Vec::new(),
            master_scale: Vec::new(),
            baseline: Baseline::Mean,
            most_reasons: 4,
            wordings: BTreeMap::new(),
        }
    }
}

/// A card with its points but no policy yet, and the development rows' scores.
pub struct Points {
    pub card: Card,
    pub scored: Scored,
    /// Of each sample's known outcomes.
    distributions: Vec<ScoreDistribution>,
}

impl Points {
    pub(super) fn new(card: Card, scored: Scored, population: &Population) -> Self {
        let distribution = |sample: usize| {
            population.distribution(&scored.scores, population.rows_in(sample as u8))
        };
        let distributions =
            (0..population.sample_names.len()).into_par_iter().map(distribution).collect();
        Self { card, scored, distributions }
    }

    pub fn of_model(
        model: &Model,
        population: &Population,
        points_settings: &PointsSettings,
    ) -> Result<Self> {
        if model.members.is_empty() {
            let mut verdicts: Vec<_> = model.verdicts().collect();
            verdicts.sort_by(|a, b| b.0.woe_table.iv.total_cmp(&a.0.woe_table.iv));
            let reasons: Vec<_> = verdicts
                .iter()
                .map(|(variable, reason)| {
                    format!(
                        "{} ({})",
                        variable.name,
                        reason.map(ToString::to_string).unwrap_or_default()
                    )
                })
                .collect();
            let more = some_of(verdicts.iter().skip(3).map(|(variable, _)| &variable.name), 3);
            let listed: Vec<_> =
                reasons.into_iter().take(3).chain((!more.is_empty()).then_some(more)).collect();
            return Err(input!(
                "no variable is left for a model: {}",
                if listed.is_empty() { "there is no predictor".into() } else { listed.join("; ") }
            ));
        }
        let mut card = scaled_card(model, population, points_settings);
        set_own_points(&mut card, points_settings);
        let scored = card.score_slots(
            model.members.iter().map(|member| member.variable.codes.clone()).collect(),
        );
        Ok(Self::new(card, scored, population))
    }

    pub fn distribution(&self, outcomes: &Outcomes) -> ScoreDistribution {
        ScoreDistribution::of(&self.scored.scores, &outcomes.rows)
    }

    /// The rows with the outcomes that the card's own PDs expect.
    pub fn expected_distribution(&self, outcomes: &Outcomes) -> ScoreDistribution {
        let pds = self.card.probabilities(&self.scored);
        outcomes
            .weights()
            .map(|(row, weight)| (self.scored.scores[row], Counts::of(pds[row], weight)))
            .collect()
    }

    pub fn distribution_of(&self, sample: u8) -> ScoreDistribution {
        self.distributions[usize::from(sample)].clone()
    }

    /// The card with its policy, and with the development counts that monitoring compares with.
    pub fn finish(
        &self,
        population: &Population,
        policy: &Policy,
        reject_rate: Option<f64>,
        power: &Power,
    ) -> Result<Card> {
        let by_master = grading::on_scale(&policy.master_scale, self.card.scale);
        let mut card = Card {
            cutoff: policy.cutoff,
            grades: match (self.card.is_ordinal, by_master.is_empty()) {
                (true, _) => self.card.grades.clone(),
                (false, true) => policy.grades.clone(),
                (false, false) => by_master,
            },
            most_reasons: policy.most_reasons,
            ..self.card.clone()
        };
        let weights_where = |test: &dyn Fn(usize) -> bool| -> Vec<f64> {
            (0..population.table.rows)
                .map(|row| {
                    if population.is_in_window[row] && test(row) {
                        population.weights[row]
                    } else {
                        0.0
                    }
                })
                .collect()
        };
        let booked = population.booked_weights();
        card.reference =
            self.reference(population, &booked, &population.applicant_weights(reject_rate), power);

        let near_cutoff = match (policy.baseline, policy.cutoff) {
            (Baseline::Cutoff, None) => {
                return Err(usage!("the cutoff baseline needs a cut-off; set one first"));
            }
            (Baseline::Cutoff, Some(Cutoff { approve, .. })) => {
                let just_above = approve..approve + card.scale.pdo();
                Some(self.profile(
                    &card.reference,
                    &weights_where(&|row| just_above.contains(&self.scored.scores[row])),
                ))
            }
            _ => None,
        };
        for (index, variable) in card.variables.iter_mut().enumerate() {
            let mean = |profile: &Profile| variable.mean_points(&profile.slots[index]);
            variable.baseline = match policy.baseline {
                Baseline::Neutral => Some(variable.baseline),
                Baseline::Maximum => Some(variable.most_points()),
                Baseline::Mean | Baseline::Cutoff => {
                    mean(near_cutoff.as_ref().unwrap_or(&card.reference.applicants))
                }
            }
            .ok_or_else(|| {
                input!(
                    "no applicant scores within one PDO above the cut-off, so it gives no baseline"
                )
            })?;
            variable.reason = policy.wordings.get(&variable.name).unwrap_or(&variable.name).clone();
        }
        if !card.grades.is_empty() && !card.is_ordinal {
            let mut sums = vec![Counts::default(); card.grades.len()];
            for ((&score, pd), weight) in
                self.scored.scores.iter().zip(card.probabilities(&self.scored)).zip(booked)
            {
                if let Some(grade) = card.grade_of(score) {
                    sums[grade] += Counts::of(pd, weight);
                }
            }
            for (grade, sum) in card.grades.iter_mut().zip(sums) {
                let of_scale = grade
                    .from
                    .map(|from| crate::stats::probability(card.scale.log_odds_of_bad(from)));
                grade.pd = grade.pd.or(sum.bad_rate()).or(of_scale);
            }
        }
        Ok(card)
    }
}

/// The model in points, before any are replaced by the analyst's own.
pub(super) fn scaled_card(
    model: &Model,
    population: &Population,
    points_settings: &PointsSettings,
) -> Card {
    let variables = model.members.iter().map(|member| {
        let Binned { woe, fitted, .. } = &*member.variable;
        let slots = member.log_odds().into_iter().enumerate().map(|(slot, log_odds)| Slot {
            woe: woe[slot],
            fitted: fitted.as_ref().map(|fitted| fitted[slot]),
            log_odds,
            ..Slot::default()
        });
        let name = member.variable.name.clone();
        Variable {
            reason: name.clone(),
            name,
            baseline: 0.0,
            bins: member.variable.bins.clone(),
            slots: slots.collect(),
        }
    });
    let mut card = with_lineage(variables.collect(), population);
    card.intercept = model.neutral_log_odds();
    points_settings.calibration.apply(&mut card);
    if let Some(rate) = points_settings.aligned_bad_rate {
        let log_odds: Vec<_> = model
            .predict(&population.training)
            .into_iter()
            .map(|log_odds| points_settings.calibration.of(log_odds))
            .collect();
        card.intercept += shift_to_rate(&log_odds, &population.training.rows, rate);
    }
    points_settings.scaling.apply(&mut card);
    card.grades =
        grading::at_thresholds(&model.thresholds, &card, points_settings.calibration.slope);
    card.is_ordinal = !card.grades.is_empty();
    card
}

/// A card of these variables, with the inputs and formulas they need.
pub(super) fn with_lineage(variables: Vec<Variable>, population: &Population) -> Card {
    let (formulas, columns) =
        population.lineage(variables.iter().map(|variable| variable.name.as_str()));
    Card {
        inputs: columns.into_iter().map(Input::of).collect(),
        formulas,
        variables,
        ..Card::default()
    }
}

pub(super) fn set_own_points(card: &mut Card, points_settings: &PointsSettings) {
    for (name, anchor, points) in &points_settings.own_points {
        let Some(variable) = card.variables.iter_mut().find(|variable| variable.name == *name)
        else {
            continue;
        };
        let Some(slot) = variable.bins.find(anchor) else { continue };
        let unseen = (variable.bins.fallback == Some(slot)).then_some(variable.bins.unseen());
        for slot in unseen.into_iter().chain([slot]) {
            variable.slots[slot] =
                Slot { points: card.scale.round(*points), is_own: true, ..variable.slots[slot] };
        }
    }
}
