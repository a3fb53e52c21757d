//! From points to the finished card: its grades, its reasons, and the counts for monitoring.

use std::collections::BTreeMap;

use super::grading::{self, MasterGrade};
use super::lending::Lending;
use super::points::Points;
use super::power::Power;
use crate::analysis::sample::population::Population;
use crate::card::{Baseline, Card, Cutoff, Grade, Profile, Reference};
use crate::error::{Result, input, usage};
use crate::stats::{Counts, probability};

/// The analyst's decisions on how scores are used.
#[derive(Clone, Debug, PartialEq)]
pub struct Policy {
    pub cutoff: Option<Cutoff>,
    pub grades: Vec<Grade>,
    /// If there is one, the grades follow from it.
    pub master_scale: Vec<MasterGrade>,
    pub baseline: Baseline,
    pub most_reasons: usize,
    /// By the name of a variable or a rule.
    pub wordings: BTreeMap<String, String>,
    pub lending: Lending,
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
            lending: Lending::default(),
        }
    }
}

impl Policy {
    pub fn has_grades(&self) -> bool {
        !self.grades.is_empty() || !self.master_scale.is_empty()
    }

    /// On a card that has only its points. The grades of an ordinal card are those of its outcome.
    pub fn grades_of(&self, card: &Card) -> Vec<Grade> {
        if card.is_ordinal {
            card.grades.clone()
        } else if self.master_scale.is_empty() {
            self.grades.clone()
        } else {
            grading::on_scale(&self.master_scale, card.scale)
        }
    }

    /// Whether it turns anyone away.
    pub fn decides(&self) -> bool {
        self.cutoff.is_some() || self.lending.has_rules_on()
    }
}

impl Points {
    pub fn finish(
        &self,
        population: &Population,
        policy: &Policy,
        reject_rate: Option<f64>,
        power: &Power,
    ) -> Result<Card> {
        let booked = population.booked_weights();
        let applicants = population.applicant_weights(reject_rate);
        let mut card = Card {
            cutoff: policy.cutoff,
            most_reasons: policy.most_reasons,
            reference: Reference {
                inputs: self.input_profiles(population, &applicants),
                ..self.counts(population, &booked, &applicants, power, policy.cutoff)
            },
            ..self.card.clone()
        };
        self.give_reasons(&mut card, population, policy)?;
        card.grades = policy.grades_of(&self.card);
        if !card.is_ordinal {
            self.give_grades_their_pds(&mut card, &booked);
        }
        Ok(card)
    }

    fn give_reasons(
        &self,
        card: &mut Card,
        population: &Population,
        policy: &Policy,
    ) -> Result<()> {
        let peers = match policy.baseline {
            Baseline::Cutoff => self.just_above_cutoff(card, population)?,
            _ => card.reference.applicants.clone(),
        };
        for (variable, weights) in card.variables.iter_mut().zip(&peers.slots) {
            variable.baseline = match policy.baseline {
                Baseline::Neutral => variable.baseline,
                Baseline::Maximum => variable.most_points(),
                Baseline::Mean | Baseline::Cutoff => {
                    variable.mean_points(weights).ok_or_else(|| {
                        input!(
                            "no applicant scores within one PDO above the cut-off, so it gives no \
                         baseline"
                        )
                    })?
                }
            };
            let own = policy.wordings.get(&variable.name).cloned();
            variable.reason = own.unwrap_or_else(|| self.card.usual_reason(&variable.name));
        }
        Ok(())
    }

    /// Of the applicants within one PDO above it.
    fn just_above_cutoff(&self, card: &Card, population: &Population) -> Result<Profile> {
        let Some(Cutoff { approve, .. }) = card.cutoff else {
            return Err(usage!("the cutoff baseline needs a cut-off; set one first"));
        };
        let near = approve..approve + card.scale.pdo();
        let mut weights = population.applicant_weights(None);
        for (weight, score) in weights.iter_mut().zip(&self.scored.scores) {
            if !near.contains(score) {
                *weight = 0.0;
            }
        }
        Ok(self.profile(&card.reference, &weights))
    }

    /// The stated PD, or else the mean of the grade's booked rows, or that of its lowest score.
    fn give_grades_their_pds(&self, card: &mut Card, booked: &[f64]) {
        if card.grades.is_empty() {
            return;
        }
        let pds = card.probabilities(&self.scored);
        let mut expected = vec![Counts::default(); card.grades.len()];
        for (row, &score) in self.scored.scores.iter().enumerate() {
            if let Some(grade) = card.grade_of(score) {
                expected[grade] += Counts::of(pds[row], booked[row]);
            }
        }
        for (grade, expected) in card.grades.iter_mut().zip(expected) {
            let of_scale = grade.from.map(|from| probability(card.scale.log_odds_of_bad(from)));
            grade.pd = grade.pd.or(expected.bad_rate()).or(of_scale);
        }
    }
}
