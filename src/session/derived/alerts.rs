//! A card's alerts, and which of them the analyst's acceptances still cover.

use std::collections::HashSet;
use std::sync::Arc;

use super::Derived;
use crate::analysis::evidence::alerts::of_held_out::{self, PdsMeantFor};
use crate::analysis::evidence::alerts::{Alert, of_fairness, of_points, of_samples};
use crate::analysis::evidence::validation::grade_tests::{GradeTests, by_grade};
use crate::analysis::evidence::validation::held_out::HeldOut;
use crate::analysis::sample::roles::Purpose;
use crate::analysis::sample::samples::VALIDATION;
use crate::analysis::scale::own_points::Departure;
use crate::data::Values;
use crate::error::{Result, optional};
use crate::session::plan::{Acceptance, CalibrationGoal};
use crate::session::stages::alerts::{
    CutoffInUse, InspectFairness, InspectModel, InspectRows, TestHeldOut,
};
use crate::session::stages::{Kept, Same};

#[derive(Clone, Default)]
pub struct Cache {
    of_rows: Kept<InspectRows>,
    of_model: Kept<InspectModel>,
    of_fairness: Kept<InspectFairness>,
    held_out: Kept<TestHeldOut>,
}

impl Derived<'_> {
    pub fn alerts(&self) -> Result<Vec<Alert>> {
        let mut alerts = self.raised_alerts()?;
        for alert in &mut alerts {
            let Some(acceptances) = self.plan.paperwork.accepted.get(&alert.id) else { continue };
            for acceptance in acceptances.iter().rev() {
                if self.covers(acceptance, alert)? {
                    alert.accepted = Some(acceptance.reason.clone());
                    break;
                }
            }
            if alert.accepted.is_none() {
                alert.text = format!("Changed since it was accepted. {}", alert.text);
            }
        }
        Ok(alerts)
    }

    fn covers(&self, acceptance: &Acceptance, alert: &Alert) -> Result<bool> {
        if let Some(accepted) = &acceptance.extent {
            return Ok(alert.extent.is_within(accepted));
        }
        if *acceptance.given_under == self.plan.snapshot() {
            return Ok(true);
        }
        // After a relink, the decisions of that time may give no card, or not this alert.
        let then = optional(self.alerts_of(&acceptance.given_under))?.unwrap_or_default();
        let accepted = then.iter().find(|then| then.id == alert.id);
        Ok(accepted.is_none_or(|accepted| alert.extent.is_within(&accepted.extent)))
    }

    pub(super) fn raised_alerts(&self) -> Result<Vec<Alert>> {
        let population = self.population()?;
        let mut found = Vec::new();
        if self.plan.card.is_fitted() {
            found.extend_from_slice(&self.model_alerts()?);
        } else {
            let roles = &self.plan.data.roles;
            found.extend(of_fairness::protected(&*self.points()?, &population, roles));
        }
        found.extend(self.plan.data.links.iter().filter_map(of_samples::undated_link));
        found.extend(of_samples::doubtful_goods(&population));
        found.extend(of_points::all(
            &*self.points()?,
            &self.departures()?,
            self.plan.policy.cutoff,
        ));
        found.extend(self.stale_alerts()?);
        found.extend(self.lost_to_rejects()?);
        let of_rows = InspectRows { population: Same(population), roles: self.roles()? };
        found.extend_from_slice(&self.cache.alerts.of_rows.get(of_rows, self.asking())?);
        found.extend(self.held_out_alerts()?);
        found.extend_from_slice(&self.fairness_alerts()?);
        found.extend(self.rule_alerts()?);

        // A variable may be unstable in several samples, or stand in for several attributes.
        let mut met = HashSet::new();
        found.retain(|alert| met.insert(alert.id.clone()));
        Ok(found)
    }

    fn model_alerts(&self) -> Result<Arc<Vec<Alert>>> {
        let stage = InspectModel {
            model: Same(self.model()?),
            population: Same(self.population()?),
            lasting: Same(self.lasting()?),
        };
        self.cache.alerts.of_model.get(stage, self.asking())
    }

    pub fn held_out(&self) -> Result<Arc<Vec<HeldOut>>> {
        let stage =
            TestHeldOut { points: Same(self.points()?), population: Same(self.population()?) };
        self.cache.alerts.held_out.get(stage, self.asking())
    }

    fn held_out_alerts(&self) -> Result<Vec<Alert>> {
        let samples = self.held_out()?;
        let mut found = Vec::new();
        for sample in samples.iter() {
            if sample.is_later() {
                found.extend(of_held_out::fallen(sample, &*self.power()?));
            }
            found.extend(of_held_out::reversed(sample));
            found.extend(of_held_out::shifted(sample));
        }
        found.extend(self.miscalibrated(&samples)?);
        found.extend(optional(self.duel())?.flatten().and_then(|duel| of_held_out::beaten(&duel)));
        Ok(found)
    }

    fn miscalibrated(&self, samples: &[HeldOut]) -> Result<Option<Alert>> {
        let meant_for = self.pds_meant_for()?;
        let is_for_these_rows =
            matches!(meant_for, PdsMeantFor::Development | PdsMeantFor::AllApplicants);
        let validation = samples.iter().find(|held_out| held_out.sample == VALIDATION);
        if self.plan.policy.has_grades()
            && is_for_these_rows
            && let Some(HeldOut { distribution, .. }) = validation
            && let Some(card) = optional(self.scoring_card())?
        {
            let correlation = self.plan.review.asset_correlation;
            let grades =
                GradeTests::of(&by_grade(&card, distribution)?, distribution.unit(), correlation);
            return Ok(of_held_out::miscalibrated(samples, &meant_for, Some(&grades)));
        }
        Ok(of_held_out::miscalibrated(samples, &meant_for, None))
    }

    pub(super) fn pds_meant_for(&self) -> Result<PdsMeantFor> {
        let population = self.population()?;
        let points = &self.plan.card.points;
        if population.grades.is_some() {
            return Ok(PdsMeantFor::Grades);
        }
        if let Some(rate) = points.aligned_bad_rate {
            return Ok(PdsMeantFor::Rate(rate));
        }
        Ok(match self.plan.origins.calibration_goal() {
            Some(CalibrationGoal::Sample(name)) => {
                let sample = population.filled_samples().find(|(_, other)| other == name);
                sample.map_or(PdsMeantFor::Unknown, |(sample, _)| PdsMeantFor::Sample(sample))
            }
            Some(CalibrationGoal::File { .. }) => PdsMeantFor::File,
            None if points.is_calibrated() => PdsMeantFor::Unknown,
            None if self.plan.card.inference.method.changes_rows() => PdsMeantFor::AllApplicants,
            None => PdsMeantFor::Development,
        })
    }

    /// Those of the protected and the assessed columns that the data still has.
    pub fn fairness_attributes(&self) -> Result<Vec<(String, Arc<Values>)>> {
        let table = self.columns()?;
        let columns =
            self.plan.data.fairness_attributes().into_iter().filter_map(|name| table.get(name));
        Ok(columns.map(|column| (column.name.clone(), column.values.clone())).collect())
    }

    /// As the fairness view has it. `None` without a cut-off, if none can be suggested.
    pub(super) fn cutoff_in_use(&self) -> Result<Option<CutoffInUse>> {
        if let Some(cutoff) = self.plan.policy.cutoff {
            return Ok(Some(CutoffInUse::Set(cutoff.approve)));
        }
        if self.plan.policy.lending.has_rules_on() {
            return Ok(Some(CutoffInUse::None));
        }
        Ok(optional(self.cutoff_or_suggestion())?.map(CutoffInUse::Suggested))
    }

    fn fairness_alerts(&self) -> Result<Arc<Vec<Alert>>> {
        let attributes: Vec<_> =
            self.fairness_attributes()?.into_iter().map(|(name, _)| name).collect();
        let cutoff = if attributes.is_empty() { None } else { self.cutoff_in_use()? };
        let stage = InspectFairness {
            points: Same(self.points()?),
            population: Same(self.population()?),
            reject_rate: self.plan.card.inference.reject_rate,
            policy: match cutoff {
                Some(cutoff) => Some((cutoff, Same(self.ruled()?))),
                None => None,
            },
            attributes,
        };
        self.cache.alerts.of_fairness.get(stage, self.asking())
    }

    /// Of each bin of the card that has the analyst's own points.
    fn departures(&self) -> Result<Vec<Departure>> {
        let own_points = &self.plan.card.points.own_points;
        if own_points.is_empty() {
            return Ok(Vec::new());
        }
        let fitted = self.fitted_card_of(self.plan)?;
        Ok(own_points.iter().filter_map(|own| Departure::of(own, &fitted)).collect())
    }

    fn lost_to_rejects(&self) -> Result<Option<Alert>> {
        if self.plan.card.is_imported() {
            return Ok(None);
        }
        let roles = self.roles()?;
        let applications = self.applications()?;
        let is_lost = |name: &&String| {
            roles.of(name) == Some(&Purpose::Unshared) && !self.plan.data.roles.contains_key(*name)
        };
        let lost: Vec<_> = applications.lacking_in_rejects.iter().filter(is_lost).collect();
        Ok(of_samples::lost_to_rejects(&lost))
    }
}
