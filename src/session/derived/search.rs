//! The results that look beyond the card: challengers, smaller cards, new variables and rules.

use std::sync::Arc;

use super::Derived;
use crate::analysis::evidence::challengers::Challenge;
use crate::analysis::model::discovery::Discovery;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitted::Model;
use crate::analysis::model::frontier::{Frontier, SmallerCard};
use crate::analysis::model::variables::Binned;
use crate::analysis::sample::cleaning::CleaningStep;
use crate::analysis::scale::lending::Lending;
use crate::analysis::scale::lending::search::RuleSearch;
use crate::error::{Result, usage};
use crate::ordering::ShortSort;
use crate::session::plan::Plan;
use crate::session::stages::search::{
    Discover, FindAlternatives, FindFrontier, FitChallengers, SearchRules,
};
use crate::session::stages::{Kept, Memo, Same, SameVariables};

#[derive(Clone, Default)]
pub struct Cache {
    unfiltered: Memo<Plan, Model>,
    frontier: Kept<FindFrontier>,
    alternatives: Kept<FindAlternatives>,
    challenge: Kept<FitChallengers>,
    discovery: Kept<Discover>,
    rules: Kept<SearchRules>,
}

impl Derived<'_> {
    /// The predictors that are neither set aside nor dropped, the strongest first.
    pub(super) fn usable_variables(&self) -> Result<Vec<Arc<Binned>>> {
        let pruning = &self.plan.card.fitting.pruning;
        let mut variables = self.variables()?.to_vec();
        variables.retain(|variable| {
            let passes = variable.flaw.is_none() || pruning.is_kept(&variable.name);
            variable.has_bins() && passes && !pruning.is_dropped(&variable.name)
        });
        variables.order_by(|a, b| a.by_strength(b));
        Ok(variables)
    }

    /// The model that the selection would reach without the IV filter and correlation pruning.
    pub fn unfiltered_model(&self) -> Result<Arc<Model>> {
        let model = self.model()?;
        let mut exclusions = model.verdicts().filter_map(|(_, exclusion)| exclusion);
        if !exclusions.any(Exclusion::is_by_filter) {
            return Ok(model.clone());
        }
        let mut plan = self.plan.points_part();
        plan.card.fitting.pruning.min_iv = 0.0;
        plan.card.fitting.pruning.max_corr = 1.0;
        let fit = |plan: &Plan| self.under(plan, |unfiltered| unfiltered.model());
        self.cache.search.unfiltered.get_or_make(plan, self.epoch, fit)
    }

    /// On the accepts. It outlasts the choice of one of its cards.
    pub fn frontier(&self) -> Result<Arc<Frontier>> {
        let mut judged_by = self.cross_validation("the frontier")?;
        if self.plan.card.is_imported() {
            return Err(usage!("an imported points table has no smaller cards"));
        }
        judged_by.fitting.pruning.only = None;
        self.cache.search.frontier.get(FindFrontier { judged_by }, self.asking())
    }

    /// To the frontier's card in this place.
    pub fn alternatives(&self, place: usize) -> Result<Arc<Vec<SmallerCard>>> {
        let stage = FindAlternatives { frontier: Same(self.frontier()?), place };
        self.cache.search.alternatives.get(stage, self.asking())
    }

    pub fn challenge(&self) -> Result<Arc<Challenge>> {
        let points = self.points()?;
        let population = self.population()?;
        population.require_two_outcomes("a challenge")?;
        let stage = FitChallengers {
            points: Same(points),
            variables: SameVariables(self.usable_variables()?.into()),
            outcomes: Same(self.training()?),
            population: Same(population),
            seed: self.plan.card.fitting.seed,
        };
        self.cache.search.challenge.get(stage, self.asking())
    }

    pub fn discovery(&self) -> Result<Arc<Discovery>> {
        let model = self.model()?;
        let population = self.population()?;
        population.require_two_outcomes("the search for variables")?;
        // Formulas of formulas are hard to read, and to explain to an applicant.
        let discovered = &self.plan.paperwork.discovered;
        let mut variables = self.usable_variables()?;
        variables.retain(|variable| !discovered.contains(&variable.name) && !variable.is_offset());
        let stage = Discover {
            model: Same(model),
            variables: SameVariables(variables.into()),
            population: Same(population),
            seed: self.plan.card.fitting.seed,
        };
        self.cache.search.discovery.get(stage, self.asking())
    }

    /// A predictor that was dropped from the card takes part, since it may still make a rule.
    pub fn rule_search(&self) -> Result<Arc<RuleSearch>> {
        let points = self.points()?;
        self.population()?.require_two_outcomes("the search for rules")?;
        let mut variables = self.classic_variables()?.to_vec();
        variables.order_by(|a, b| a.by_strength(b));
        let stage = SearchRules {
            checking: self.checking(&Lending::default())?,
            points: Same(points),
            ruled: Same(self.ruled()?),
            cutoff: self.plan.policy.cutoff.map(|cutoff| cutoff.approve),
            variables: SameVariables(variables.into()),
        };
        self.cache.search.rules.get(stage, self.asking())
    }

    /// The discovered variables that are still derived, each with its expression.
    pub fn discovered(&self) -> Vec<(&String, String)> {
        let mut found = Vec::new();
        for step in &self.plan.data.steps {
            if let CleaningStep::Derive { name, expression } = step
                && self.plan.paperwork.discovered.contains(name)
            {
                found.push((name, expression.to_string()));
            }
        }
        found
    }
}
