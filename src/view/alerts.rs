//! What is wrong with the card as a whole, which no single table shows.

use super::Context;
use crate::analysis::sample::checks::LEAKING_IV;
use crate::analysis::sample::samples::{TRAIN, VALIDATION};
use crate::analysis::scale::strategy::Outcome;
use crate::error::Result;
use crate::stats::significance::Z_95;
use crate::text::{exact, some_of};

/// A larger fall in Gini from training to validation is an overfit, if it is also beyond chance.
const WIDEST_GINI_GAP: f64 = 0.1;
/// A WOE coefficient is near -1. One this far beyond works only by cancelling another variable.
const STEEPEST_COEFFICIENT: f64 = -3.0;

impl Context<'_> {
    /// Their wording has no figure that each edit would move, so that a new one can be told from an old one.
    pub fn alerts(&self) -> Result<Vec<String>> {
        let points = self.points()?;
        let [train, validation] = [TRAIN, VALIDATION].map(|sample| points.tally_of(sample));
        let mut alerts = Vec::new();
        if let Some(cutoff) = self.plan.policy.cutoff {
            let rate =
                Outcome::at(&train, cutoff.approve).approval_rate().filter(|rate| [0.0, 1.0].contains(rate));
            alerts.extend(rate.map(|rate| {
                format!(
                    "The cut-off {} approves {}.",
                    exact(cutoff.approve),
                    if rate == 0.0 { "no one" } else { "everyone" }
                )
            }));
        }
        let gap = train.gini().zip(validation.gini()).map_or(0.0, |(train, validation)| train - validation);
        if gap > WIDEST_GINI_GAP && validation.auc_error().is_some_and(|error| gap > Z_95 * 2.0 * error) {
            alerts.push("The card overfits: validation Gini is far below training.".into());
        }
        if self.plan.expert.is_empty() {
            let model = self.model()?;
            let suspects = model.members.iter().filter(|member| {
                member.variable.evidence.iv > LEAKING_IV || member.estimate.value < STEEPEST_COEFFICIENT
            });
            let names = some_of(
                suspects.filter(|member| !member.variable.recipe.is_kept).map(|member| &member.variable.name),
                3,
            );
            alerts.extend((!names.is_empty()).then(|| {
                format!("Very strong, so perhaps leaking the outcome: {names}. Drop or keep each.")
            }));
        }
        Ok(alerts)
    }

    /// What needs the analyst's eye among the model's variables, and among those with typed bins.
    pub fn model_warnings(&self) -> Result<Vec<String>> {
        let model = self.model()?;
        let mut warnings = Vec::new();
        for (variable, reason) in model.verdicts() {
            let (expected, member) =
                (self.plan.choices(&variable.name).expected, model.member(&variable.name));
            let is_noted = member.is_some() || variable.recipe.manual.is_typed() || expected.is_some();
            let mut found = if is_noted { variable.warnings(expected) } else { Vec::new() };
            found.extend(
                member
                    .filter(|member| member.has_wrong_sign())
                    .map(|_| "wrong sign: a safer bin gets fewer points".into()),
            );
            found.extend(reason.filter(|reason| reason.is_suspect()).map(|reason| format!("out, {reason}")));
            warnings.extend(found.into_iter().map(|warning| format!("{}: {warning}", variable.name)));
        }
        Ok(warnings)
    }
}
