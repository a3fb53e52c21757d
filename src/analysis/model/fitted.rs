//! A fitted model: its variables, their estimates, and why the others are out.

use std::sync::Arc;

use super::exclusion::Exclusion;
use super::fitting::Fit;
use super::selection::pruning::Pruned;
use super::sound::card::SoundCard;
use super::variables::{Binned, Variables};
use crate::math::ln;
use crate::stats::fit::additive::Support;
use crate::stats::fit::logit;
use crate::stats::fit::penalised::PathPoint;
use crate::stats::fit::stepwise::Move;
use crate::stats::measure::significance::{Z_95, chi_square_p, two_sided_p};
use crate::stats::{Counts, Design, Outcomes};

#[derive(Clone)]
pub struct Model {
    pub variables: Variables,
    pub pruned: Pruned,
    pub members: Vec<Member>,
    pub intercept: Estimate,
    pub log_likelihood: f64,
    pub total: Counts,
    pub steps: Vec<SelectionStep>,
    pub shrinkage: Option<Shrinkage>,
    /// Only of a smooth fit: the variables that it took out, in order, with what spoke for each then.
    pub removals: Option<Vec<(String, Support)>>,
    /// Only of a smooth fit whose points keep the rules of a sound card.
    pub sound: Option<Arc<SoundCard>>,
    /// Only of an ordinal outcome, best first.
    pub thresholds: Vec<Threshold>,
}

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

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Estimate {
    pub value: f64,
    /// Absent for a penalised fit.
    pub std_error: Option<f64>,
}

impl Estimate {
    pub fn of(fit: &logit::Fit, index: usize) -> Self {
        Self {
            value: fit.coefficients[index],
            std_error: fit.std_errors.as_ref().map(|errors| errors[index]),
        }
    }

    pub fn interval(self) -> [Option<f64>; 2] {
        [-Z_95, Z_95].map(|z| self.std_error.map(|error| self.value + z * error))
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
    /// Its coefficient is given, and not estimated.
    pub is_held: bool,
    /// Under dummy coding, each slot's coefficient against the reference slot.
    pub dummies: Option<Dummies>,
}

#[derive(Clone)]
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
            let slot =
                variable.bins.fallback.filter(|_| slot == variable.bins.unseen()).unwrap_or(slot);
            let has_rows = variable.woe_table.counts[slot].total() > 0.0;
            if has_rows { self.estimates[slot].unwrap_or_default().value - self.mean } else { 0.0 }
        };
        (0..variable.bins.slots()).map(centred).collect()
    }
}

impl Model {
    /// A smooth fit, before its intercept and any multipliers are estimated.
    pub fn smooth(
        variables: Variables,
        pruned: Pruned,
        members: Vec<Member>,
        removals: Vec<(String, Support)>,
        total: Counts,
    ) -> Self {
        Self {
            variables,
            pruned,
            members,
            intercept: Estimate::default(),
            log_likelihood: 0.0,
            total,
            steps: Vec::new(),
            shrinkage: None,
            removals: Some(removals),
            sound: None,
            thresholds: Vec::new(),
        }
    }

    pub fn fit(&self) -> Fit {
        if self.removals.is_some() { Fit::Smooth } else { Fit::Woe }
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
        let removal = self.removals.iter().flatten().find(|(other, _)| other == name);
        removal.map(|(_, support)| *support).or_else(|| self.member(name)?.support())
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
        for (variable, exclusion) in other.verdicts().filter(|(_, exclusion)| exclusion.is_some()) {
            variables.push(variable.clone());
            self.pruned.exclusions.push(exclusion.cloned());
        }
        self.variables = Arc::new(variables);
    }

    /// What a member is compared by between models: its coefficient. A sound card's are all alike, so there it is
    /// the spread, which is the standard deviation of its part of the log-odds.
    pub fn weight_of(&self, member: &Member) -> f64 {
        if self.sound.is_none() {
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

    /// A curve counts for its effective degrees of freedom.
    pub fn parameters(&self) -> f64 {
        let count = |member: &Member| match (&member.dummies, member.support()) {
            (Some(dummies), _) => dummies.estimates.iter().flatten().count() as f64,
            (_, Some(support)) => support.freedom,
            (None, None) => 1.0,
        };
        self.thresholds.len().max(1) as f64 + self.members.iter().map(count).sum::<f64>()
    }

    pub fn aic(&self) -> f64 {
        2.0 * (self.parameters() - self.log_likelihood)
    }

    pub fn bic(&self) -> f64 {
        self.parameters() * ln(self.total.total()) - 2.0 * self.log_likelihood
    }

    /// The log-odds of bad where every variable is neutral.
    pub fn neutral_log_odds(&self) -> f64 {
        self.intercept.value
            + self
                .members
                .iter()
                .filter_map(|member| Some(member.dummies.as_ref()?.mean))
                .sum::<f64>()
    }

    /// The log-odds of bad of every row.
    pub fn predict(&self, outcomes: &Outcomes) -> Vec<f64> {
        let terms = self.members.iter().map(|member| crate::stats::Term {
            codes: &member.variable.codes,
            values: member.log_odds(),
        });
        let coefficients = [vec![self.neutral_log_odds()], vec![1.0; self.members.len()]].concat();
        Design { terms: terms.collect(), outcomes }.predict(&coefficients)
    }
}

impl Member {
    /// Before the fit, with its values taken as they stand.
    pub fn new(variable: Arc<Binned>) -> Self {
        let estimate = Estimate { value: -1.0, std_error: None };
        Self { is_held: variable.is_offset(), variable, estimate, vif: 1.0, dummies: None }
    }

    /// Each slot's part of the log-odds of bad, beyond the model's neutral log-odds.
    pub fn log_odds(&self) -> Vec<f64> {
        match &self.dummies {
            Some(dummies) => dummies.centred(&self.variable),
            None => self
                .variable
                .scores()
                .iter()
                .map(|score| score * self.estimate.value + 0.0)
                .collect(),
        }
    }

    /// Its one coefficient, or under dummy coding that of each slot that has one.
    pub fn terms(&self) -> Vec<(Option<usize>, Estimate)> {
        let Some(dummies) = &self.dummies else { return vec![(None, self.estimate)] };
        dummies
            .estimates
            .iter()
            .enumerate()
            .filter_map(|(slot, estimate)| Some((Some(slot), (*estimate)?)))
            .collect()
    }

    /// Fitted values are safer when higher, so a multiplier of 1 is a coefficient of -1.
    pub fn multiplier(&self) -> Estimate {
        Estimate { value: -self.estimate.value, ..self.estimate }
    }

    pub fn support(&self) -> Option<Support> {
        Some(self.variable.curve.as_ref()?.support)
    }

    /// A curve is tested as a whole, since its multiplier was bound to come out near 1. A WOE coefficient is
    /// tested on the degrees of freedom that its binning took.
    pub fn p_value(&self) -> Option<f64> {
        if let Some(support) = self.support() {
            return Some(chi_square_p(support.chi_square, support.freedom.max(1.0)));
        }
        match self.variable.degrees_of_freedom() {
            1.0 => self.estimate.p_value(),
            degrees => self.estimate.z().map(|z| chi_square_p(z * z, degrees)),
        }
    }

    pub fn has_wrong_sign(&self) -> bool {
        self.wrong_sign().is_some()
    }

    /// Says how a safer bin gets fewer points than a riskier one. Fitted values may differ from WOE by
    /// chance, so they are judged as a whole, and pair by pair only where it matters.
    pub fn wrong_sign(&self) -> Option<String> {
        const IN_GENERAL: &str = "a safer bin gets fewer points";
        let Binned { woe, woe_table, bins, fitted, .. } = &*self.variable;
        let log_odds = self.log_odds();
        if fitted.is_none() {
            let slots: Vec<_> = woe.iter().zip(log_odds).take(bins.unseen()).collect();
            let is_reversed = |safer: &(&f64, f64)| {
                slots.iter().any(|riskier| safer.0 > riskier.0 && safer.1 > riskier.1)
            };
            return slots.iter().any(is_reversed).then(|| IN_GENERAL.into());
        }
        if self.estimate.value > 0.0 || woe_table.covariance(&log_odds, woe) > 0.0 {
            return Some(IN_GENERAL.into());
        }
        // An offset's line is the analyst's own.
        let safety: Vec<_> = log_odds.iter().map(|log_odds| -log_odds).collect();
        self.variable.material_reversal(&safety).filter(|_| !self.variable.is_offset())
    }
}
