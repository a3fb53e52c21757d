//! The variables that are still in the running, with their rows ready for a fit.

use std::ops::Range;
use std::sync::Arc;

use super::pool::{Pool, Pruned};
use super::pruning::Pruning;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::variables::{Binned, Variables};
use crate::error::{Error, input};
use crate::stats::{Dense, Design, Moments, Outcomes};

/// A candidate is named by its term: its position among those that remain.
pub struct Candidates<'a> {
    pub variables: Variables,
    pub pruned: Pruned,
    rows: Dense<'a>,
    /// Each term's position in the pool.
    remaining: Vec<usize>,
}

impl<'a> Candidates<'a> {
    pub fn of(variables: &'a Variables, outcomes: &'a Outcomes, pruning: &'a Pruning) -> Self {
        let pool = Pool::of(variables, pruning);
        let rows = Dense::of(&Design { terms: pool.terms(), outcomes });
        let pruned = pool.prune(rows.design().moments(), outcomes);
        Self { remaining: pruned.survivors.clone(), variables: variables.clone(), pruned, rows }
    }

    pub fn terms(&self) -> Range<usize> {
        0..self.remaining.len()
    }

    pub fn variable(&self, term: usize) -> &Arc<Binned> {
        &self.variables[self.pruned.pool[self.remaining[term]]]
    }

    pub fn design(&self) -> Design<'_> {
        self.rows.design().subset(&self.remaining)
    }

    pub fn moments(&self) -> Moments {
        self.pruned.moments.subset(&self.remaining)
    }

    /// For each term, whether the analyst wants it in.
    pub fn forced(&self, pruning: &Pruning) -> Vec<bool> {
        self.terms().map(|term| pruning.is_forced(self.variable(term))).collect()
    }

    /// Later terms move up, so several are excluded from the last to the first.
    pub fn exclude(&mut self, term: usize, exclusion: Exclusion) {
        let at = self.remaining.remove(term);
        self.pruned.exclusions[self.pruned.pool[at]] = Some(exclusion);
    }

    pub fn exclude_those_within_chance(&mut self, pruning: &Pruning) {
        for term in self.terms().rev() {
            let variable = self.variable(term);
            if variable.is_within_chance() && !pruning.is_forced(variable) {
                self.exclude(term, Exclusion::WithinChance(variable.chance()));
            }
        }
    }

    /// The fault of a term that must stay, and has no finite coefficient.
    pub fn cannot_keep(&self, term: usize) -> Error {
        let name =
            if self.terms().contains(&term) { &self.variable(term).name } else { "a variable" };
        input!("{name} {}; drop it, or merge its bins", Exclusion::Separates)
    }
}
