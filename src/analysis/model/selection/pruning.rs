//! Variable reduction before the fit: the IV filter, correlation, collinearity and VIF.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::variables::Binned;
use crate::stats::kernel::matrix::{COLLINEAR, Matrix, Sweep};
use crate::stats::measure::summary::mid_ranks;
use crate::stats::{Dense, Design, Moments, Outcomes, Term};
use crate::text::named;

named! {
    Merit as "measure" {
        Iv = "iv",
        Gini = "gini",
        Ks = "ks",
    }
}

named! {
    Correlation as "correlation" {
        Pearson = "pearson",
        Spearman = "spearman",
    }
}

/// The analyst's ruling on a variable.
#[derive(Clone, Debug, PartialEq)]
pub struct ManualSelection {
    pub is_in: bool,
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pruning {
    pub min_iv: f64,
    pub max_corr: f64,
    pub max_vif: Option<f64>,
    pub correlation: Correlation,
    pub rank_by: Merit,
    pub manual_selections: BTreeMap<String, ManualSelection>,
    /// If the analyst has chosen the card's variables, they are these. A ruling outranks it.
    pub only: Option<BTreeSet<String>>,
    /// The variables that an earlier round of the same fit has taken out.
    pub barred: BTreeMap<String, Exclusion>,
    /// Of each pair, the first stays if the two are correlated.
    pub preferences: Vec<(String, String)>,
}

impl Default for Pruning {
    fn default() -> Self {
        Self {
            min_iv: 0.02,
            max_corr: 0.85,
            max_vif: None,
            correlation: Correlation::Pearson,
            rank_by: Merit::Iv,
            manual_selections: BTreeMap::new(),
            only: None,
            barred: BTreeMap::new(),
            preferences: Vec::new(),
        }
    }
}

impl Merit {
    pub fn of(self, variable: &Binned) -> f64 {
        match self {
            Self::Iv => variable.woe_table.iv,
            Self::Gini => variable.woe_table.distribution().gini().unwrap_or_default(),
            Self::Ks => variable.woe_table.distribution().ks().unwrap_or_default(),
        }
    }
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

impl ManualSelection {
    pub fn describe(&self) -> String {
        let verb = if self.is_in { "kept" } else { "dropped" };
        format!(
            "{verb} by the analyst{}{}",
            if self.reason.is_empty() { "" } else { ": " },
            self.reason
        )
    }
}

impl Pruning {
    /// By the analyst.
    pub fn is_kept(&self, name: &str) -> bool {
        self.manual_selections.get(name).is_some_and(|selection| selection.is_in)
    }

    /// By the analyst.
    pub fn is_dropped(&self, name: &str) -> bool {
        self.manual_selections.get(name).is_some_and(|selection| !selection.is_in)
    }

    pub fn is_forced(&self, variable: &Binned) -> bool {
        let is_chosen = self.only.as_ref().is_some_and(|only| only.contains(&variable.name));
        variable.is_offset()
            || self
                .manual_selections
                .get(&variable.name)
                .map_or(is_chosen, |selection| selection.is_in)
    }

    /// Also returns the pool's rows, ready for the fit.
    pub fn run<'a>(
        &self,
        variables: &'a [Arc<Binned>],
        outcomes: &'a Outcomes,
    ) -> (Pruned, Dense<'a>) {
        let exclusions: Vec<_> = variables.iter().map(|variable| self.screen(variable)).collect();
        let pool = self
            .ranked(variables, (0..variables.len()).filter(|&index| exclusions[index].is_none()));
        let design = |term: fn(&Binned) -> Term| Design {
            terms: pool.iter().map(|&index| term(&variables[index])).collect(),
            outcomes,
        };
        let rows = Dense::of(&design(Binned::term));
        let moments = rows.design().moments();
        let correlations = match self.correlation {
            Correlation::Pearson => moments.correlations(),
            Correlation::Spearman => design(|variable| Term {
                codes: &variable.codes,
                values: mid_ranks(variable.scores(), &variable.woe_table.weights()),
            })
            .moments()
            .correlations(),
        };
        let mut pruned = Pruned { pool, correlations, moments, survivors: Vec::new(), exclusions };
        self.thin(variables, &mut pruned);
        (pruned, rows)
    }

    fn screen(&self, variable: &Binned) -> Option<Exclusion> {
        let iv = variable.woe_table.iv;
        match (self.manual_selections.get(&variable.name), &variable.flaw) {
            (Some(selection), _) if !selection.is_in => {
                Some(Exclusion::Dropped(selection.reason.clone()))
            }
            (_, Some(flaw)) => Some(Exclusion::Flawed(flaw.clone())),
            _ if self.is_forced(variable) => variable.is_level().then_some(Exclusion::Flat),
            _ if self.only.is_some() => Some(Exclusion::NotChosen),
            _ if self.barred.contains_key(&variable.name) => {
                self.barred.get(&variable.name).cloned()
            }
            _ if iv < self.min_iv => Some(Exclusion::LowIv { iv, least: self.min_iv }),
            _ => variable.is_level().then_some(Exclusion::Flat),
        }
    }

    fn ranked(&self, variables: &[Arc<Binned>], passed: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut merits: Vec<_> =
            passed.map(|index| (index, self.rank_by.of(&variables[index]))).collect();
        merits.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut order: Vec<_> = merits.into_iter().map(|(index, _)| index).collect();
        for pair in &self.preferences {
            let place =
                |name: &String| order.iter().position(|&index| variables[index].name == *name);
            if let Some((stays, yields)) =
                place(&pair.0).zip(place(&pair.1)).filter(|(stays, yields)| stays > yields)
            {
                order[yields..=stays].rotate_right(1);
            }
        }
        order.sort_by_key(|&index| !self.is_forced(&variables[index]));
        order
    }

    fn correlated(&self, leaves: &Binned, stays: &Binned, correlation: f64) -> Exclusion {
        Exclusion::Correlated {
            with: stays.name.clone(),
            correlation,
            where_filled: correlation_where_filled(leaves, stays)
                .filter(|filled| filled.abs() <= self.max_corr),
            is_ousted: self.is_forced(stays) && self.rank_by.of(stays) < self.rank_by.of(leaves),
        }
    }

    /// Takes the pool in order, and turns away each variable that repeats those already taken.
    fn thin(&self, variables: &[Arc<Binned>], pruned: &mut Pruned) {
        let Pruned { pool, correlations, moments, survivors, exclusions } = pruned;
        let variable = |at: usize| &variables[pool[at]];
        let mut sweep = Sweep::new(moments.correlations());
        for at in 0..pool.len() {
            let nearest = survivors
                .iter()
                .map(|&other| (correlations[(at, other)], variable(other)))
                .rev()
                .max_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
            exclusions[pool[at]] = nearest.and_then(|(r, other)| match r.abs() {
                size if size > 1.0 - COLLINEAR => Some(Exclusion::Identical(other.name.clone())),
                size if size > self.max_corr && !self.is_forced(variable(at)) => {
                    Some(self.correlated(variable(at), other, r))
                }
                _ => (sweep.diagonal(at) < 100.0 * COLLINEAR)
                    .then(|| Exclusion::Combination(other.name.clone())),
            });
            if exclusions[pool[at]].is_none() {
                sweep.toggle(at);
                survivors.push(at);
            }
        }
        while let Some(limit) = self.max_vif {
            let free = survivors
                .iter()
                .filter(|&&at| !self.is_forced(variable(at)))
                .map(|&at| (at, -sweep.diagonal(at)));
            // Two variables alone share one VIF, and then the lower in rank must go.
            let Some((at, vif)) = free
                .max_by_key(|(_, vif)| (vif * 1e6).round() as i64)
                .filter(|(_, vif)| *vif > limit)
            else {
                break;
            };
            exclusions[pool[at]] = Some(Exclusion::HighVif { vif, most: limit });
            sweep.toggle(at);
            survivors.retain(|&other| other != at);
        }
    }
}

/// Pearson's, without the rows that are blank in either. `None` unless both have blanks.
fn correlation_where_filled(first: &Binned, second: &Binned) -> Option<f64> {
    if [first, second].iter().any(|variable| variable.bins.missing_slot() == variable.bins.unseen())
    {
        return None;
    }
    let filled =
        first.outcomes.only(|row| !first.values.is_missing(row) && !second.values.is_missing(row));
    let design = Design { terms: vec![first.term(), second.term()], outcomes: &filled };
    (filled.total.total() > 0.0).then(|| design.moments().correlations()[(0, 1)])
}
