//! A fitted model: its variables, their estimates, and why the others are out.

use std::sync::Arc;

use super::exclusion::Exclusion;
use super::fitting::Fit;
use super::selection::pool::Pruned;
use super::sound::card::SoundCard;
use super::variables::{Binned, Variables};
use crate::math::ln;
use crate::stats::fit::additive::Support;
use crate::stats::fit::penalised::PathPoint;
use crate::stats::fit::stepwise::Move;
use crate::stats::{Counts, Design, Outcomes};

pub use super::estimate::Estimate;
pub use super::member::{Dummies, Member};

#[derive(Clone)]
pub struct Model {
    pub variables: Variables,
    pub pruned: Pruned,
    pub members: Vec<Member>,
    pub intercept: Estimate,
    pub log_likelihood: f64,
    pub total: Counts,
    pub kind: FitKind,
    /// Of an ordinal outcome, best first. Any kind of fit may have them.
    pub thresholds: Vec<Threshold>,
}

/// How a model was fitted, with what only that kind of fit leaves behind.
#[derive(Clone)]
pub enum FitKind {
    /// A logistic regression on WOE values, or on dummies.
    Woe { steps: Vec<SelectionStep>, shrinkage: Option<Shrinkage> },
    /// A multiplier for each variable's curve.
    Smooth { removals: Removals },
    /// A smooth fit whose points keep the rules of a sound card.
    Sound { removals: Removals, card: Arc<SoundCard> },
}

/// The variables that a smooth fit took out, in order, with what spoke for each then.
pub type Removals = Vec<(String, Support)>;

/// Where the sum of the terms makes the grades on either side equally likely.
#[derive(Clone)]
pub struct Threshold {
    pub better: String,
    pub worse: String,
    pub estimate: Estimate,
}

/// One move of a selection.
#[derive(Clone)]
pub struct SelectionStep {
    pub variable: Arc<Binned>,
    pub action: Move,
    /// The other variables in the model at that time.
    pub beside: Vec<Arc<Binned>>,
}

#[derive(Clone)]
pub struct Shrinkage {
    pub lambda: f64,
    pub names: Vec<String>,
    pub path: Vec<PathPoint>,
}

impl Model {
    /// Before its intercept and any multipliers are estimated.
    pub fn unestimated(
        variables: Variables,
        pruned: Pruned,
        members: Vec<Member>,
        kind: FitKind,
        total: Counts,
    ) -> Self {
        Self {
            variables,
            pruned,
            members,
            intercept: Estimate::default(),
            log_likelihood: 0.0,
            total,
            kind,
            thresholds: Vec::new(),
        }
    }

    /// The setting that gives this kind of fit.
    pub fn fit(&self) -> Fit {
        match self.kind {
            FitKind::Woe { .. } => Fit::Woe,
            FitKind::Smooth { .. } | FitKind::Sound { .. } => Fit::Smooth,
        }
    }

    pub fn sound_card(&self) -> Option<&SoundCard> {
        match &self.kind {
            FitKind::Sound { card, .. } => Some(card),
            FitKind::Woe { .. } | FitKind::Smooth { .. } => None,
        }
    }

    pub fn is_sound(&self) -> bool {
        self.sound_card().is_some()
    }

    /// Of a penalised fit.
    pub fn shrinkage(&self) -> Option<&Shrinkage> {
        match &self.kind {
            FitKind::Woe { shrinkage, .. } => shrinkage.as_ref(),
            FitKind::Smooth { .. } | FitKind::Sound { .. } => None,
        }
    }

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

    /// What spoke for a variable in a smooth fit: at the end, or when it was taken out.
    pub fn support_of(&self, name: &str) -> Option<Support> {
        if let FitKind::Smooth { removals } | FitKind::Sound { removals, .. } = &self.kind
            && let Some((_, support)) = removals.iter().find(|(other, _)| other == name)
        {
            return Some(*support);
        }
        self.member(name)?.support()
    }

    /// Takes out a member. The others' estimates are then out of date.
    pub fn exclude(&mut self, member: usize, exclusion: Exclusion) {
        let name = &self.members.remove(member).variable.name;
        if let Some(index) = self.variables.iter().position(|other| other.name == *name) {
            self.pruned.exclusions[index] = Some(exclusion);
        }
    }

    /// Lists the variables that are out of another model too, with why.
    pub fn list_outsiders_of(&mut self, other: &Self) {
        let mut variables = self.variables.to_vec();
        for (variable, exclusion) in other.verdicts() {
            if exclusion.is_some() {
                variables.push(variable.clone());
                self.pruned.exclusions.push(exclusion.cloned());
            }
        }
        self.variables = Arc::new(variables);
    }

    /// What a member is compared by between models: its coefficient. A sound card's are all alike,
    /// so there it is the spread, which is the standard deviation of its part of the log-odds.
    pub fn weight_of(&self, member: &Member) -> f64 {
        if !self.is_sound() {
            return member.estimate.value;
        }
        let log_odds = member.log_odds();
        member.variable.woe_table.covariance(&log_odds, &log_odds).sqrt()
    }

    pub fn has_dummies(&self) -> bool {
        self.members.iter().any(|member| member.dummies.is_some())
    }

    pub fn member(&self, name: &str) -> Option<&Member> {
        self.members.iter().find(|member| member.variable.name == name)
    }

    pub fn parameters(&self) -> f64 {
        let intercepts = self.thresholds.len().max(1) as f64;
        intercepts + self.members.iter().map(Member::parameters).sum::<f64>()
    }

    pub fn aic(&self) -> f64 {
        2.0 * (self.parameters() - self.log_likelihood)
    }

    pub fn bic(&self) -> f64 {
        self.parameters() * ln(self.total.total()) - 2.0 * self.log_likelihood
    }

    /// The log-odds of bad where every variable is neutral.
    pub fn neutral_log_odds(&self) -> f64 {
        let dummies = self.members.iter().filter_map(|member| member.dummies.as_ref());
        self.intercept.value + dummies.map(|dummies| dummies.mean).sum::<f64>()
    }

    /// The log-odds of bad of every row.
    pub fn predict(&self, outcomes: &Outcomes) -> Vec<f64> {
        let terms = self.members.iter().map(Member::term).collect();
        Design { terms, outcomes }.sum_from(self.neutral_log_odds())
    }
}
