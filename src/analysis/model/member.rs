//! One variable of a fitted model, and its part of the log-odds.

use std::sync::Arc;

use super::estimate::Estimate;
use super::variables::Binned;
use crate::stats::Term;
use crate::stats::fit::additive::Support;
use crate::stats::measure::significance::chi_square_p;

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
pub struct Dummies {
    pub reference: usize,
    /// Absent for the reference, for a slot without rows, and for one that others determine.
    pub estimates: Vec<Option<Estimate>>,
    /// The mean coefficient over the training rows, which stands in for WOE 0.
    pub mean: f64,
}

impl Dummies {
    fn centred(&self, variable: &Binned) -> Vec<f64> {
        let centred = |slot: usize| {
            let slot = match variable.bins.fallback {
                Some(fallback) if slot == variable.bins.unseen() => fallback,
                _ => slot,
            };
            let has_rows = variable.woe_table.counts[slot].total() > 0.0;
            if has_rows { self.estimates[slot].unwrap_or_default().value - self.mean } else { 0.0 }
        };
        (0..variable.bins.slots()).map(centred).collect()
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
        if let Some(dummies) = &self.dummies {
            return dummies.centred(&self.variable);
        }
        // Adding zero takes the sign off a negative zero.
        self.variable.scores().iter().map(|score| score * self.estimate.value + 0.0).collect()
    }

    /// Its part of the log-odds, as a term whose coefficient is 1.
    pub fn term(&self) -> Term<'_> {
        Term { codes: &self.variable.codes, values: self.log_odds() }
    }

    /// Its one coefficient, or under dummy coding that of each slot that has one.
    pub fn terms(&self) -> Vec<(Option<usize>, Estimate)> {
        let Some(dummies) = &self.dummies else { return vec![(None, self.estimate)] };
        let slots = dummies.estimates.iter().enumerate();
        slots.filter_map(|(slot, &estimate)| Some((Some(slot), estimate?))).collect()
    }

    /// Fitted values are safer when higher, so a multiplier of 1 is a coefficient of -1.
    pub fn multiplier(&self) -> Estimate {
        Estimate { value: -self.estimate.value, ..self.estimate }
    }

    pub fn support(&self) -> Option<Support> {
        Some(self.variable.curve.as_ref()?.support)
    }

    /// A curve is tested as a whole, since its multiplier was bound to come out near 1. A WOE
    /// coefficient is tested on the degrees of freedom that its binning took.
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

    /// Says how a safer bin gets fewer points than a riskier one. Fitted values may differ from WOE
    /// by chance, so they are judged as a whole, and pair by pair only where it matters.
    pub fn wrong_sign(&self) -> Option<String> {
        const IN_GENERAL: &str = "a safer bin gets fewer points";
        let Binned { woe, woe_table, bins, fitted, .. } = &*self.variable;
        let log_odds = self.log_odds();
        if fitted.is_none() {
            let slots = || 0..bins.unseen();
            let is_reversed = |a: usize, b: usize| woe[a] > woe[b] && log_odds[a] > log_odds[b];
            let has_reversal = slots().any(|a| slots().any(|b| is_reversed(a, b)));
            return has_reversal.then(|| IN_GENERAL.into());
        }
        if self.estimate.value > 0.0 || woe_table.covariance(&log_odds, woe) > 0.0 {
            return Some(IN_GENERAL.into());
        }
        // An offset's line is the analyst's own.
        if self.variable.is_offset() {
            return None;
        }
        let safety: Vec<_> = log_odds.iter().map(|log_odds| -log_odds).collect();
        self.variable.material_reversal(&safety)
    }

    /// How many it adds to the model. A curve counts for its effective degrees of freedom.
    pub(super) fn parameters(&self) -> f64 {
        match &self.dummies {
            Some(dummies) => dummies.estimates.iter().flatten().count() as f64,
            None => self.support().map_or(1.0, |support| support.freedom),
        }
    }
}
