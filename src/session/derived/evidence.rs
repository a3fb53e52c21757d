//! The results that judge: the data checks, cross-validation, and the card against other files.

use std::path::Path;
use std::sync::Arc;

use super::Derived;
use crate::analysis::evidence::monitor::{Assessment, Monitoring, Observed};
use crate::analysis::evidence::warnings;
use crate::analysis::finding::{Finding, Kind};
use crate::analysis::model::lasting::LastingByName;
use crate::analysis::model::resampling::Fold;
use crate::analysis::model::training::Training;
use crate::card::Card;
use crate::card::verification::Verification;
use crate::error::{Result, optional, usage};
use crate::quoting::word;
use crate::session::stages::evidence::{
    Assess, CheckData, CrossValidate, FollowOverTime, Observe, Verify,
};
use crate::session::stages::{Kept, Same};

#[derive(Clone, Default)]
pub struct Cache {
    findings: Kept<CheckData>,
    lasting: Kept<FollowOverTime>,
    folds: Kept<CrossValidate>,
    verification: Kept<Verify>,
    observed: Kept<Observe>,
    assessment: Kept<Assess>,
}

impl Derived<'_> {
    /// For each variable of the card. Empty without an application date, or with too few.
    pub fn lasting(&self) -> Result<Arc<LastingByName>> {
        let model = self.model()?;
        let training = Training::of(&*self.population()?);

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
            self.plan.card.fitting.pruning.is_dropped(finding.column())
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
        let stage = Verify {
            card: Same(self.deployed_card()?),
            file: self.files.version(path),
            linked: self.files.versions(&self.plan.review.other_scores.links),
            other: self.plan.review.other_scores.clone(),
        };
        self.cache.evidence.verification.get(stage, self.asking())
    }

    /// The monitored data.
    pub fn observed(&self) -> Result<Arc<Observed>> {
        let Some(monitoring) = &self.plan.review.monitoring else {
            return Err(usage!("there is no new data yet; add it with: monitor FILE [by COLUMN]"));
        };
        self.require_no_sealed_rows_in(&monitoring.path)?;
        self.cache
            .evidence
            .observed
            .get(self.observing(self.monitored_card()?, monitoring), self.asking())
    }

    /// The development file itself would show a sealed sample's outcomes.
    pub(super) fn require_no_sealed_rows_in(&self, path: &Path) -> Result<()> {
        match self.sealed.first() {
            Some(name) if self.files.find(path) == self.files.find(self.data_path()) => {
                Err(usage!(
                    "that file has the rows of the sealed sample {name}; first: unseal {}",
                    word(name)
                ))
            }
            _ => Ok(()),
        }
    }

    pub fn assessment(&self) -> Result<Arc<Assessment>> {
        let stage = Assess {
            observed: Same(self.observed()?),
            card: Same(self.monitored_card()?),
            thresholds: self.plan.review.thresholds.clone(),
        };
        self.cache.evidence.assessment.get(stage, self.asking())
    }

    pub(super) fn observing(&self, card: Arc<Card>, monitoring: &Monitoring) -> Observe {
        Observe {
            card: Same(card),
            file: self.files.version(&monitoring.path),
            linked: self.files.versions(&monitoring.links),
            monitoring: monitoring.clone(),
        }
    }
}
