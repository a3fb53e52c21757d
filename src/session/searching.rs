//! The derived results that look beyond the card: challengers, smaller cards, and variables to discover.

use std::sync::Arc;

use super::derived::Derived;
use super::memo::Same;
use crate::analysis::evidence::challengers::Challenge;
use crate::analysis::model::discovery::Discovery;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitted::Model;
use crate::analysis::model::frontier::{Frontier, SmallerCard};
use crate::analysis::model::variables::Binned;
use crate::analysis::sample::cleaning::CleaningStep;
use crate::error::{Result, usage};

impl Derived<'_> {
    /// The predictors that are neither set aside nor dropped, the strongest first. A protected attribute is no predictor.
    fn usable_variables(&self) -> Result<Vec<Arc<Binned>>> {
        let is_usable = |variable: &&Arc<Binned>| {
            let selection = self.plan.card.fitting.pruning.manual_selections.get(&variable.name);
            variable.has_bins()
                && selection.map_or(variable.flaw.is_none(), |selection| selection.is_in)
        };
        let mut variables: Vec<_> = self.variables()?.iter().filter(is_usable).cloned().collect();
        variables.sort_by(|a, b| a.by_strength(b));
        Ok(variables)
    }

    /// The model that the selection would reach without the IV filter and correlation pruning.
    pub fn unfiltered_model(&self) -> Result<Arc<Model>> {
        let model = self.model()?;
        if !model.verdicts().any(|(_, exclusion)| exclusion.is_some_and(Exclusion::is_by_filter)) {
            return Ok(model);
        }
        self.cache.unfiltered.get(Same(model), self.epoch, |_| {
            let mut plan = self.plan.clone();
            plan.card.fitting.pruning.min_iv = 0.0;
            plan.card.fitting.pruning.max_corr = 1.0;
            self.under(&plan, |unfiltered| unfiltered.model())
        })
    }

    /// On the accepts. It outlasts the choice of one of its cards.
    pub fn frontier(&self) -> Result<Arc<Frontier>> {
        let (population, classic) = (self.population()?, self.classic_variables()?);
        population.require_two_outcomes("the frontier")?;
        if self.plan.card.is_imported() {
            return Err(usage!("an imported points table has no smaller cards"));
        }
        let mut fitting = self.plan.card.fitting.clone();
        fitting.pruning.only = None;
        self.cache.frontier.get(
            (Same(classic.clone()), fitting.clone(), self.plan.card.folds),
            self.epoch,
            |_| {
                self.begin_slow_work()?;
                Frontier::of(classic, &self.folding(&population)?, &fitting, self.progress)
                    .map(Arc::new)
            },
        )
    }

    /// To the frontier's card in this place.
    pub fn alternatives(&self, place: usize) -> Result<Arc<Vec<SmallerCard>>> {
        let frontier = self.frontier()?;
        self.cache.alternatives.get((Same(frontier.clone()), place), self.epoch, |_| {
            self.begin_slow_work()?;
            frontier.alternatives_to(&frontier.cards[place], self.progress).map(Arc::new)
        })
    }

    pub fn challenge(&self) -> Result<Arc<Challenge>> {
        let (points, population, seed) =
            (self.points()?, self.population()?, self.plan.card.fitting.seed);
        population.require_two_outcomes("a challenge")?;
        self.cache.challenge.get(
            (Same(points.clone()), self.plan.card.fitting.clone()),
            self.epoch,
            |_| {
                self.begin_slow_work()?;
                Challenge::run(
                    &self.usable_variables()?,
                    &*self.training()?,
                    &population,
                    &points.scored.scores,
                    seed,
                    self.progress,
                )
                .map(Arc::new)
            },
        )
    }

    pub fn discovery(&self) -> Result<Arc<Discovery>> {
        let (model, population) = (self.model()?, self.population()?);
        population.require_two_outcomes("the search for variables")?;
        self.cache.discovery.get(
            (Same(model.clone()), Same(population.clone())),
            self.epoch,
            |_| {
                self.begin_slow_work()?;
                let (mut variables, units) =
                    (self.usable_variables()?, self.plan.data.sampling.units(&population.table)?);
                // Formulas of formulas are hard to read, and to explain to an applicant.
                variables.retain(|variable| {
                    !self.plan.paperwork.discovered.contains(&variable.name)
                        && !variable.is_offset()
                });
                let mut discovery = Discovery::run(
                    &model,
                    &variables,
                    &population.training,
                    units.as_deref(),
                    self.plan.card.fitting.seed,
                    self.progress,
                )?;
                discovery.offers.retain(|offer| {
                    population.table.names().all(|name| !name.eq_ignore_ascii_case(&offer.name))
                });
                Ok(Arc::new(discovery))
            },
        )
    }

    /// The discovered variables that are still derived, each with its expression.
    pub fn discovered(&self) -> Vec<(&String, String)> {
        let derived = self.plan.data.steps.iter().filter_map(|step| {
            if let CleaningStep::Derive { name, expression } = step {
                Some((name, expression.to_string()))
            } else {
                None
            }
        });
        derived.filter(|(name, _)| self.plan.paperwork.discovered.contains(*name)).collect()
    }
}
