//! A fitted model: its variables, their estimates, and why the others are out.

use std::sync::Arc;

use super::exclusion::Exclusion;
use super::selection::pruning::Pruned;
use super::variables::{Binned, Variables};
use crate::stats::logit::Fit;
use crate::stats::penalised::PathPoint;
use crate::stats::significance::two_sided_p;
use crate::stats::stepwise::Move;
use crate::stats::{Counts, Design, Outcomes};

pub struct Model {
    pub variables: Variables,
    pub pruned: Pruned,
    pub members: Vec<Member>,
    pub intercept: Estimate,
    pub log_likelihood: f64,
    pub total: Counts,
    pub steps: Vec<Step>,
    pub shrinkage: Option<Shrinkage>,
}

/// One move of a selection.
pub struct Step {
    pub variable: Arc<Binned>,
    pub action: Move,
    /// The other variables in the model at that time.
    pub beside: Vec<Arc<Binned>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Estimate {
    pub value: f64,
    /// Absent for a penalised fit.
    pub std_error: Option<f64>,
}

impl Estimate {
    pub fn of(fit: &Fit, index: usize) -> Self {
        Self {
            value: fit.coefficients[index],
            std_error: fit.std_errors.as_ref().map(|errors| errors[index]),
        }
    }

    pub fn z(self) -> Option<f64> {
        self.std_error.map(|error| self.value / error)
    }

    pub fn p_value(self) -> Option<f64> {
        self.z().map(two_sided_p)
    }
}

/// A variable in the model.
#[derive(Clone)]
pub struct Member {
    pub variable: Arc<Binned>,
    /// Of its WOE. Under dummy coding, this is from the fit that selected it.
    pub estimate: Estimate,
    pub vif: f64,
    /// Under dummy coding, each slot's coefficient against the reference slot.
    pub dummies: Option<Dummies>,
}

pub struct Shrinkage {
    pub lambda: f64,
    pub names: Vec<String>,
    pub path: Vec<PathPoint>,
}

#[derive(Clone)]
pub struct Dummies {
    pub reference: usize,
    /// Absent for the reference, for a slot without rows, and for one that other dummies determine.
    pub estimates: Vec<Option<Estimate>>,
    /// The mean coefficient over the training rows, which stands in for WOE 0.
    pub mean: f64,
}

impl Dummies {
    fn centred(&self, variable: &Binned) -> Vec<f64> {
        let centred = |slot: usize| {
            let slot = variable.bins.fallback.filter(|_| slot == variable.bins.unseen()).unwrap_or(slot);
            let has_rows = variable.evidence.counts[slot].total() > 0.0;
            if has_rows { self.estimates[slot].unwrap_or_default().value - self.mean } else { 0.0 }
        };
        (0..variable.bins.slots()).map(centred).collect()
    }
}

impl Model {
    pub fn in_pool(&self, at: usize) -> &Arc<Binned> {
        &self.variables[self.pruned.pool[at]]
    }

    /// Each variable, with why it is out.
    pub fn verdicts(&self) -> impl Iterator<Item = (&Arc<Binned>, Option<&Exclusion>)> {
        self.variables.iter().zip(self.pruned.exclusions.iter().map(Option::as_ref))
    }

    pub fn exclusion_of(&self, name: &str) -> Option<&Exclusion> {
        self.verdicts().find(|(variable, _)| variable.name == name)?.1
    }

    pub fn has_dummies(&self) -> bool {
        self.members.iter().any(|member| member.dummies.is_some())
    }

    pub fn member(&self, name: &str) -> Option<&Member> {
        self.members.iter().find(|member| member.variable.name == name)
    }

    pub fn parameters(&self) -> usize {
        let count = |member: &Member| {
            member.dummies.as_ref().map_or(1, |dummies| dummies.estimates.iter().flatten().count())
        };
        1 + self.members.iter().map(count).sum::<usize>()
    }

    pub fn aic(&self) -> f64 {
        2.0 * (self.parameters() as f64 - self.log_likelihood)
    }

    pub fn bic(&self) -> f64 {
        self.parameters() as f64 * self.total.total().ln() - 2.0 * self.log_likelihood
    }

    /// The log-odds of bad where every variable is neutral.
    pub fn neutral_log_odds(&self) -> f64 {
        self.intercept.value
            + self.members.iter().filter_map(|member| Some(member.dummies.as_ref()?.mean)).sum::<f64>()
    }

    /// The log-odds of bad of every row.
    pub fn predict(&self, outcomes: &Outcomes) -> Vec<f64> {
        let terms = self
            .members
            .iter()
            .map(|member| crate::stats::Term { codes: &member.variable.codes, values: member.log_odds() });
        let coefficients = [vec![self.neutral_log_odds()], vec![1.0; self.members.len()]].concat();
        Design { terms: terms.collect(), outcomes }.predict(&coefficients)
    }
}

impl Member {
    /// Each slot's part of the log-odds of bad, beyond the model's neutral log-odds.
    pub fn log_odds(&self) -> Vec<f64> {
        match &self.dummies {
            Some(dummies) => dummies.centred(&self.variable),
            None => self.variable.woe.iter().map(|woe| woe * self.estimate.value + 0.0).collect(),
        }
    }

    /// Whether a safer bin gets fewer points than a riskier one.
    pub fn has_wrong_sign(&self) -> bool {
        let slots: Vec<_> =
            self.variable.woe.iter().zip(self.log_odds()).take(self.variable.bins.unseen()).collect();
        slots.iter().any(|safer| slots.iter().any(|riskier| safer.0 > riskier.0 && safer.1 > riskier.1))
    }
}
