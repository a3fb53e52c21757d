//! Variable reduction before the fit: the IV filter, correlation, collinearity and VIF.

use std::sync::Arc;

use super::pruning::{Correlation, Pruning};
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::variables::Binned;
use crate::ordering::ShortSort;
use crate::stats::kernel::matrix::{COLLINEAR, Matrix, Sweep};
use crate::stats::measure::summary::mid_ranks;
use crate::stats::{Design, Moments, Outcomes, Term};

/// A term is a combination of others if they leave less than this share of its variance.
pub const LEAST_OWN_VARIANCE: f64 = 100.0 * COLLINEAR;
/// VIFs are compared in millionths, so that rounding does not decide between two that are equal.
const VIF_RESOLUTION: f64 = 1e6;

/// The variables that pass the filters which judge each by itself.
pub struct Pool<'a> {
    variables: &'a [Arc<Binned>],
    pruning: &'a Pruning,
    /// Their places among the variables, best first.
    order: Vec<usize>,
    /// For each variable, why it is out.
    exclusions: Vec<Option<Exclusion>>,
}

#[derive(Clone)]
pub struct Pruned {
    /// The variables that passed the IV filter, best first.
    pub pool: Vec<usize>,
    /// Between the pool's variables, by the chosen measure.
    pub correlations: Matrix,
    pub moments: Moments,
    /// The positions in the pool that go on to the fit.
    pub survivors: Vec<usize>,
    /// For each variable, why it is out.
    pub exclusions: Vec<Option<Exclusion>>,
}

impl Pruned {
    /// The variables that nothing has taken out, best first.
    pub fn remaining(&self) -> impl Iterator<Item = usize> {
        self.pool.iter().copied().filter(|&index| self.exclusions[index].is_none())
    }
}

impl<'a> Pool<'a> {
    pub fn of(variables: &'a [Arc<Binned>], pruning: &'a Pruning) -> Self {
        let exclusions: Vec<_> =
            variables.iter().map(|variable| screen(variable, pruning)).collect();
        let passed = (0..variables.len()).filter(|&index| exclusions[index].is_none());
        let order = ranked(variables, passed, pruning);
        Self { variables, pruning, order, exclusions }
    }

    pub fn terms(&self) -> Vec<Term<'a>> {
        self.members().map(Binned::term).collect()
    }

    fn members(&self) -> impl Iterator<Item = &'a Binned> {
        (0..self.order.len()).map(|at| self.member(at))
    }

    fn member(&self, at: usize) -> &'a Binned {
        &self.variables[self.order[at]]
    }

    /// Takes the pool in order, and turns away each variable that repeats those already taken.
    /// `moments` are those of its terms.
    pub fn prune(mut self, moments: Moments, outcomes: &Outcomes) -> Pruned {
        let correlations = match self.pruning.correlation {
            Correlation::Pearson => moments.correlations(),
            Correlation::Spearman => self.rank_correlations(outcomes),
        };
        let mut sweep = Sweep::new(moments.correlations());
        let mut survivors = Vec::new();
        for at in 0..self.order.len() {
            match self.repetition(at, &survivors, &correlations, &sweep) {
                Some(exclusion) => self.exclusions[self.order[at]] = Some(exclusion),
                None => {
                    sweep.toggle(at);
                    survivors.push(at);
                }
            }
        }

        while let Some(most) = self.pruning.max_vif
            && let Some((at, vif)) = self.most_inflated(&survivors, &sweep)
            && vif > most
        {
            self.exclusions[self.order[at]] = Some(Exclusion::HighVif { vif, most });
            sweep.toggle(at);
            survivors.retain(|&other| other != at);
        }
        Pruned { pool: self.order, correlations, moments, survivors, exclusions: self.exclusions }
    }

    fn rank_correlations(&self, outcomes: &Outcomes) -> Matrix {
        let terms = self.members().map(|variable| Term {
            codes: &variable.codes,
            values: mid_ranks(variable.scores(), &variable.woe_table.weights()),
        });
        Design { terms: terms.collect(), outcomes }.moments().correlations()
    }

    /// How a variable repeats the survivors, if it does. They are swept in.
    fn repetition(
        &self,
        at: usize,
        survivors: &[usize],
        correlations: &Matrix,
        sweep: &Sweep,
    ) -> Option<Exclusion> {
        let size = |other: usize| correlations[(at, other)].abs();
        // Of several that are as near, the best is named.
        let nearest = *survivors.iter().rev().max_by(|&&a, &&b| size(a).total_cmp(&size(b)))?;
        let (variable, other) = (self.member(at), self.member(nearest));

        if size(nearest) > 1.0 - COLLINEAR {
            Some(Exclusion::Identical(other.name.clone()))
        } else if size(nearest) > self.pruning.max_corr && !self.pruning.is_forced(variable) {
            Some(self.correlated(variable, other, correlations[(at, nearest)]))
        } else if sweep.diagonal(at) < LEAST_OWN_VARIANCE {
            Some(Exclusion::Combination(other.name.clone()))
        } else {
            None
        }
    }

    fn correlated(&self, leaves: &Binned, stays: &Binned, correlation: f64) -> Exclusion {
        let Pruning { max_corr, rank_by, .. } = *self.pruning;
        let where_filled = correlation_where_filled(leaves, stays);
        Exclusion::Correlated {
            with: stays.name.clone(),
            correlation,
            where_filled: where_filled.filter(|filled| filled.abs() <= max_corr),
            is_ousted: self.pruning.is_forced(stays) && rank_by.of(stays) < rank_by.of(leaves),
        }
    }

    /// The survivor with the highest VIF, of those that may leave. Two variables alone share one
    /// VIF, and then the lower in rank must go.
    fn most_inflated(&self, survivors: &[usize], sweep: &Sweep) -> Option<(usize, f64)> {
        let free = survivors.iter().filter(|&&at| !self.pruning.is_forced(self.member(at)));
        let vifs = free.map(|&at| (at, -sweep.diagonal(at)));
        vifs.max_by_key(|(_, vif)| (vif * VIF_RESOLUTION).round() as i64)
    }
}

/// Why a variable is out whatever the others are.
pub fn screen(variable: &Binned, pruning: &Pruning) -> Option<Exclusion> {
    if let Some(selection) = pruning.manual_selections.get(&variable.name)
        && !selection.is_in
    {
        return Some(Exclusion::Dropped(selection.reason.clone()));
    }
    if let Some(flaw) = &variable.flaw {
        return Some(Exclusion::Flawed(flaw.clone()));
    }
    if !pruning.is_forced(variable) {
        if pruning.only.is_some() {
            return Some(Exclusion::NotChosen);
        }
        if let Some(exclusion) = pruning.barred.get(&variable.name) {
            return Some(exclusion.clone());
        }
        let iv = variable.woe_table.iv;
        if iv < pruning.min_iv {
            return Some(Exclusion::LowIv { iv, least: pruning.min_iv });
        }
    }
    variable.is_level().then_some(Exclusion::Flat)
}

/// Those that the analyst wants in come first. Then merit decides, unless a preference does.
fn ranked(
    variables: &[Arc<Binned>],
    passed: impl Iterator<Item = usize>,
    pruning: &Pruning,
) -> Vec<usize> {
    let mut merits: Vec<_> =
        passed.map(|index| (index, pruning.rank_by.of(&variables[index]))).collect();
    merits.order_by(|a, b| b.1.total_cmp(&a.1));
    let mut order: Vec<_> = merits.into_iter().map(|(index, _)| index).collect();

    for (preferred, other) in &pruning.preferences {
        let place = |name: &str| order.iter().position(|&index| variables[index].name == name);
        if let (Some(stays), Some(yields)) = (place(preferred), place(other))
            && stays > yields
        {
            order[yields..=stays].rotate_right(1);
        }
    }
    order.order_by_key(|&index| !pruning.is_forced(&variables[index]));
    order
}

/// Pearson's, without the rows that are blank in either. `None` unless both have blanks.
fn correlation_where_filled(first: &Binned, second: &Binned) -> Option<f64> {
    let has_blanks = |variable: &Binned| variable.bins.missing_slot() != variable.bins.unseen();
    if !has_blanks(first) || !has_blanks(second) {
        return None;
    }
    let is_filled = |row| !first.values.is_missing(row) && !second.values.is_missing(row);
    let filled = first.outcomes.only(is_filled);
    let design = Design { terms: vec![first.term(), second.term()], outcomes: &filled };
    (filled.total.total() > 0.0).then(|| design.moments().correlations()[(0, 1)])
}
