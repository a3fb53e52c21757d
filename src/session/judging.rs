//! The derived results that judge: the data checks, a card's alerts, its power on unseen rows, and what a cut-off is weighed on.

use std::sync::Arc;

use super::derived::Derived;
use super::memo::Same;
use crate::analysis::evidence::alerts::{self, Alert, Cause};
use crate::analysis::evidence::warnings;
use crate::analysis::finding::{Finding, Kind};
use crate::analysis::model::lasting::{Lasting, LastingByName};
use crate::analysis::model::resampling::{self, Fold, Folding};
use crate::analysis::model::training::Training;
use crate::analysis::sample::behaviour::is_of_the_past;
use crate::analysis::sample::checks;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::roles::Purpose;
use crate::analysis::sample::samples::VALIDATION;
use crate::analysis::scale::points::Power;
use crate::analysis::scale::strategy;
use crate::card::verification::Verification;
use crate::data::Source;
use crate::error::{Result, optional, usage};
use crate::stats::ScoreDistribution;

/// With more of the rarer outcome, a card fits its training rows hardly better than others.
const MOST_TO_CROSS_VALIDATE: f64 = 3000.0;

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
            plan.data.sampling.units(&population.table)?.as_deref(),
        ));
        for alert in &mut found {
            alert.accepted = plan.paperwork.accepted.get(&alert.id).cloned();
        }
        Ok(found)
    }

    /// For each variable of the card. Empty without an application date, or with too few.
    pub fn lasting(&self) -> Result<Arc<LastingByName>> {
        let (model, training) = (self.model()?, Training::of(&*self.population()?));
        if training.days.is_none() {
            return Ok(Arc::default());
        }
        self.cache.lasting.get((Same(model.clone()), training.clone()), self.epoch, |_| {
            self.begin_slow_work()?;
            Ok(Arc::new(Lasting::of_model(&model, &training)))
        })
    }

    /// The data checks, without those that a decision has answered.
    pub fn findings(&self) -> Result<Vec<Finding>> {
        let (population, roles, plan) = (self.population()?, self.roles()?, self.plan);
        let variables = optional(self.classic_variables())?;
        let inspects_values = plan.card.binning.heuristics.inspects_values;
        let key = (
            Same(population.clone()),
            variables.clone().map(Same),
            roles.clone(),
            plan.data.specials.clone(),
            inspects_values,
        );
        let found = self.cache.findings.get(key, self.epoch, |_| {
            self.begin_slow_work()?;
            let screened: Vec<_> = variables
                .iter()
                .flat_map(|all| all.iter())
                .map(|variable| variable.screened())
                .collect();
            Ok(Arc::new(checks::findings(
                &population,
                &roles,
                &plan.data.specials,
                &screened,
                inspects_values,
            )))
        })?;
        let is_open = |finding: &&Finding| {
            let is_dropped = plan.card.fitting.pruning.is_dropped(finding.column());
            let cannot_leak = finding.kind == Kind::Leak
                && !finding.is_set_aside()
                && is_of_the_past(&population.table, finding.column());
            !is_dropped
                && !cannot_leak
                && (finding.kind != Kind::DuplicateIdentifier
                    || plan.data.sampling.customer_in(&population.table).is_none())
        };
        Ok(found.iter().filter(is_open).cloned().collect())
    }

    pub fn verification(&self) -> Result<Arc<Verification>> {
        let path =
            self.plan.review.verified.as_ref().ok_or_else(|| {
                usage!("there are no other scores yet; add them with: verify FILE")
            })?;
        let card = self.deployed_card()?;
        self.cache.verification.get((Same(card.clone()), path.clone()), self.epoch, |_| {
            self.begin_slow_work()?;
            Verification::read(
                &card,
                &Source::open(&self.files.find(path))?,
                &Default::default(),
                self.progress,
            )
            .map(Arc::new)
        })
    }

    pub fn model_warnings(&self) -> Result<Vec<Finding>> {
        Ok(warnings::warnings(&*self.model()?, |name| self.plan.card.choices(name).expected))
    }

    pub(super) fn folding<'p>(&self, population: &'p Population) -> Result<Folding<'p>> {
        let units = self.plan.data.sampling.units(&population.table)?;
        Ok(Folding::new(
            population,
            self.plan.card.folds,
            self.plan.card.fitting.seed,
            units.as_deref(),
        ))
    }

    pub fn folds(&self) -> Result<Arc<Vec<Fold>>> {
        let (population, variables, plan) =
            (self.population()?, self.classic_variables()?, self.plan);
        population.require_two_outcomes("cross-validation of the Gini")?;
        self.cache.folds.get(
            (Same(variables.clone()), plan.card.fitting.clone(), plan.card.folds),
            self.epoch,
            |_| {
                self.begin_slow_work()?;
                resampling::cross_validate(
                    &variables,
                    &self.folding(&population)?,
                    &plan.card.fitting,
                    self.progress,
                )
                .map(Arc::new)
            },
        )
    }

    /// On the hold-out, or else by cross-validation.
    pub fn power(&self) -> Result<Power> {
        let (points, sample) = (self.points()?, self.population()?.judging_sample().0);
        let distribution = points.distribution_of(sample);
        let as_it_is =
            |rows| Power { rows, gini: distribution.gini(), distribution: distribution.clone() };
        if sample == VALIDATION {
            return Ok(as_it_is("validation rows"));
        }
        if self.plan.card.is_imported()
            || distribution.effective().bads.min(distribution.effective().goods)
                > MOST_TO_CROSS_VALIDATE
        {
            return Ok(as_it_is("training rows"));
        }
        let folds = optional(self.folds())?.unwrap_or_default();
        let Some(gini) = resampling::mean_gini(&folds) else {
            return Ok(as_it_is("training rows"));
        };
        let scores = folds
            .iter()
            .flat_map(|fold| &fold.held_out.scores)
            .map(|&(safety, counts)| (points.card.scale.score(-safety), counts));
        Ok(Power { rows: "cross-validation", gini: Some(gini), distribution: scores.collect() })
    }

    pub fn applicant_weights(&self) -> Result<Vec<f64>> {
        Ok(self.population()?.applicant_weights(self.plan.card.inference.reject_rate))
    }

    /// The rows that a cut-off is weighed on, and what they are.
    pub fn strategy_distribution(&self) -> Result<(ScoreDistribution, String)> {
        let (points, population) = (self.points()?, self.population()?);
        population.require_outcomes()?;
        population.require_two_outcomes("a cut-off's effect on bads")?;
        let (sample, name) = population.judging_sample();
        let (outcomes, rows) = match self.inferred()? {
            Some(inferred) => {
                (inferred.outcomes.clone(), "training rows with inferred rejects".into())
            }
            None => (Arc::new(population.sample(sample)), format!("{name} rows")),
        };
        Ok(if self.plan.card.points.is_calibrated() {
            (
                points.expected_distribution(&outcomes).scaled(outcomes.unit),
                rows + ", by the card's PDs",
            )
        } else {
            (points.distribution(&outcomes).scaled(outcomes.unit), rows)
        })
    }

    /// The cut-off, or until there is one the most profitable.
    pub fn cutoff_or_suggestion(&self) -> Result<f64> {
        let suggested = || {
            Ok(strategy::for_best_profit(
                &self.strategy_distribution()?.0,
                self.plan.review.payoffs,
            )
            .unwrap_or_default())
        };
        self.plan.policy.cutoff.map_or_else(suggested, |cutoff| Ok(cutoff.approve))
    }
}
