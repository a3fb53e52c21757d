//! The model that a sound card is.

use std::sync::Arc;

use super::card::SoundCard;
use super::programme::Solution;
use crate::analysis::model::constraints::Pin;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitted::{Estimate, FitKind, Member, Model};
use crate::error::Result;
use crate::stats::fit::intercept;
use crate::stats::{Outcomes, Predictor, lookup};

impl SoundCard {
    pub fn model(self: &Arc<Self>, outcomes: &Outcomes) -> Model {
        let curves = &self.draft.curves;
        let mut pruned = curves.pruned.clone();
        let mut removals = curves.named_removals();
        let mut members = Vec::new();
        for index in curves.selected() {
            let variable = &self.variables[index];
            if self.has(&variable.name) {
                members.push(Member::new(variable.clone()));
                continue;
            }
            pruned.exclusions[index] = Some(self.why_flat(&variable.name));
            if let Some(curve) = &curves.curves[index] {
                removals.push((variable.name.clone(), curve.support));
            }
        }
        let kind = FitKind::Sound { removals, card: self.clone() };
        let mut model =
            Model::unestimated(self.variables.clone(), pruned, members, kind, outcomes.total);
        finish(&mut model, &self.solution, outcomes);
        model
    }

    /// An edit is to blame only if the variable had a step before it.
    fn why_flat(&self, name: &str) -> Exclusion {
        if self.is_edited(name) && self.draft.part_of(name).is_some() {
            Exclusion::Level
        } else {
            Exclusion::NoSoundStep
        }
    }

    /// Fits the model again with more bins held. `pins` are for each member in turn.
    pub fn refit(&self, model: &mut Model, pins: Vec<Vec<Pin>>, outcomes: &Outcomes) -> Result<()> {
        let mut programme = self.programme.clone();
        let solution = programme.settle(pins)?;
        for (member, variable) in model.members.iter_mut().zip(programme.variables(&solution)) {
            member.variable = variable;
        }
        finish(model, &solution, outcomes);
        Ok(())
    }
}

/// Gives the model its inflation factors, and the intercept at which its mean PD is the bad rate.
fn finish(model: &mut Model, solution: &Solution, outcomes: &Outcomes) {
    for (member, inflation) in model.members.iter_mut().zip(solution.inflations()) {
        member.vif = inflation;
    }
    let mut terms = Vec::new();
    for member in &model.members {
        terms.push((&member.variable.codes[..], lookup(member.log_odds().into_iter())));
    }
    let start = if model.members.is_empty() { 0.0 } else { solution.intercept() };
    let found = intercept::fit(&Predictor { intercept: start, terms }, &outcomes.rows);
    model.intercept = Estimate { value: found.value, std_error: None };
    model.log_likelihood = found.log_likelihood;
}
