//! The results that judge: the data checks, a card's alerts, and the card against other files.

use std::sync::Arc;

use super::Derived;
use crate::analysis::evidence::alerts::{self, Alert, Cause};
use crate::analysis::evidence::monitor::{Monitoring, Observed};
use crate::analysis::evidence::warnings;
use crate::analysis::finding::{Finding, Kind};
use crate::analysis::model::lasting::LastingByName;
use crate::analysis::model::resampling::Fold;
use crate::analysis::model::training::Training;
use crate::analysis::sample::behaviour::is_of_the_past;
use crate::analysis::sample::roles::Purpose;
use crate::card::Card;
use crate::card::verification::Verification;
use crate::error::{Result, optional, usage};
use crate::session::stages::evidence::{CheckData, CrossValidate, FollowOverTime, Observe, Verify};
use crate::session::stages::{Kept, Same};

#[derive(Clone, Default)]
pub struct Cache {
    findings: Kept<CheckData>,
    lasting: Kept<FollowOverTime>,
    folds: Kept<CrossValidate>,
    verification: Kept<Verify>,
    observed: Kept<Observe>,
}

impl Derived<'_> {
    pub fn alerts(&self) -> Result<Vec<Alert>> {
        let (plan, population, roles) = (self.plan, self.population()?, self.roles()?);
        let mut found =
            if plan.card.is_fitted() { alerts::of_model(&*self.model()?) } else { Vec::new() };
        found.retain(
            |alert| !matches!(&alert.cause, Cause::Leak(name) if is_of_the_past(&population.table, name)),
        );
        if plan.card.is_fitted() {
            for member in &self.model()?.members {
                found.extend(alerts::of_fragile(member, &population)?);
            }
            found.extend(
                self.lasting()?
                    .iter()
                    .filter_map(|(name, lasting)| alerts::of_lasting(name, lasting)),
            );
        }
        found.extend(alerts::of_target(&population));
        found.extend(alerts::of_points(&*self.points()?, plan.policy.cutoff));
        found.extend(plan.stale_scores().into_iter().map(alerts::of_stale));
        let is_lost = |name: &&String| {
            plan.card.is_fitted()
                && roles.of(name) == Some(&Purpose::Unshared)
                && !plan.data.roles.contains_key(*name)
        };
        found.extend(alerts::of_lost(
            &population.applications.lacking_in_rejects.iter().filter(is_lost).collect::<Vec<_>>(),
        ));
        found.extend(alerts::of_samples(
            &population,
            &plan.data.sampling,
            population.units()?.as_deref(),
        ));
        for alert in &mut found {
            alert.accepted = plan.paperwork.accepted.get(&alert.id).cloned();
        }
        Ok(found)
    }

    /// For each variable of the card. Empty without an application date, or with too few.
    pub fn lasting(&self) -> Result<Arc<LastingByName>> {
        let model = self.model()?;
        let training = Training::of(&*self.population()?);
        if training.days.is_none() {
            return Ok(Arc::default());
        }
        self.cache
            .evidence
            .lasting
            .get(FollowOverTime { model: Same(model), training }, self.asking())
    }

    /// The data checks, without those that a decision has answered.
    pub fn findings(&self) -> Result<Vec<Finding>> {
        let population = self.population()?;
        let stage = CheckData {
            population: Same(population.clone()),
            roles: self.roles()?,
            variables: optional(self.classic_variables())?.map(Same),
            specials: self.plan.data.specials.clone(),
            inspects_values: self.plan.card.binning.heuristics.inspects_values,
        };
        let found = self.cache.evidence.findings.get(stage, self.asking())?;

        let has_customers = population.sampling.customer_in(&population.table).is_some();
        let is_answered = |finding: &Finding| {
            let cannot_leak = finding.kind == Kind::Leak
                && !finding.is_set_aside()
                && is_of_the_past(&population.table, finding.column());
            cannot_leak
                || self.plan.card.fitting.pruning.is_dropped(finding.column())
                || (finding.kind == Kind::DuplicateIdentifier && has_customers)
        };
        Ok(found.iter().filter(|finding| !is_answered(finding)).cloned().collect())
    }

    pub fn model_warnings(&self) -> Result<Vec<Finding>> {
        let model = self.model()?;
        Ok(warnings::warnings(&model, |name| self.plan.card.choices(name).expected))
    }

    /// `what` is refused by that name on an ordinal target.
    pub(super) fn cross_validation(&self, what: &str) -> Result<CrossValidate> {
        let population = self.population()?;
        let classic = self.classic_variables()?;
        population.require_two_outcomes(what)?;
        Ok(CrossValidate {
            population: Same(population),
            classic: Same(classic),
            fitting: self.plan.card.fitting.clone(),
            folds: self.plan.card.folds,
        })
    }

    pub fn folds(&self) -> Result<Arc<Vec<Fold>>> {
        let stage = self.cross_validation("cross-validation of the Gini")?;
        self.cache.evidence.folds.get(stage, self.asking())
    }

    pub fn verification(&self) -> Result<Arc<Verification>> {
        let Some(path) = &self.plan.review.verified else {
            return Err(usage!("there are no other scores yet; add them with: verify FILE"));
        };
        let stage = Verify { card: Same(self.deployed_card()?), file: self.files.version(path) };
        self.cache.evidence.verification.get(stage, self.asking())
    }

    /// The monitored data.
    pub fn observed(&self) -> Result<Arc<Observed>> {
        let Some(monitoring) = &self.plan.review.monitoring else {
            return Err(usage!("there is no new data yet; add it with: monitor FILE [by COLUMN]"));
        };
        self.cache
            .evidence
            .observed
            .get(self.observing(self.deployed_card()?, monitoring), self.asking())
    }

    pub(super) fn observing(&self, card: Arc<Card>, monitoring: &Monitoring) -> Observe {
        Observe {
            card: Same(card),
            file: self.files.version(&monitoring.path),
            monitoring: monitoring.clone(),
        }
    }
}
