//! The last step of the smooth fit: one multiplier for each variable's fitted values.

use std::sync::Arc;

use super::curves::Curves;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitted::{Estimate, Member, Model};
use crate::analysis::model::variables::{Binned, Variables};
use crate::error::{Result, input};
use crate::progress::Progress;
use crate::stats::ridge::{self, Prior};
use crate::stats::{Dense, Design, Outcomes, matrix};

/// Fitted values are safer when higher, like WOE, so a multiplier of 1 is a coefficient of -1.
const NEAR_ONE: Prior = Prior::Near { centre: -1.0, strength: 2.0 };

/// `variables` have the bins that their curves gave them.
pub fn fit(variables: Variables, curves: &Curves, outcomes: &Outcomes, progress: &Progress) -> Result<Model> {
    let (mut pruned, mut members) = (curves.pruned.clone(), Vec::new());
    for &index in curves.pruned.pool.iter().filter(|&&index| curves.pruned.exclusions[index].is_none()) {
        if variables[index].is_level() {
            pruned.exclusions[index] = Some(Exclusion::Level);
        } else {
            members.push(variables[index].clone());
        }
    }
    let removals =
        curves.removals.iter().map(|&(index, support)| (variables[index].name.clone(), support)).collect();
    let mut model = Model {
        variables,
        pruned,
        members: Vec::new(),
        intercept: Estimate::default(),
        log_likelihood: 0.0,
        total: outcomes.total,
        steps: Vec::new(),
        shrinkage: None,
        removals: Some(removals),
    };
    estimate(&mut model, members, outcomes, progress)?;
    Ok(model)
}

/// Makes these variables the model's members, and estimates their multipliers.
pub fn estimate(
    model: &mut Model,
    variables: Vec<Arc<Binned>>,
    outcomes: &Outcomes,
    progress: &Progress,
) -> Result<()> {
    let rows =
        Dense::of(&Design { terms: variables.iter().map(|variable| variable.term()).collect(), outcomes });
    let priors = vec![NEAR_ONE; variables.len()];
    let fit = ridge::fit(&rows.design(), &priors, progress)?
        .ok_or_else(|| input!("the multipliers do not converge"))?;
    let inflation = matrix::inverse(&rows.design().moments().correlations());
    let member = |(term, variable): (usize, Arc<Binned>)| Member {
        variable,
        estimate: Estimate::of(&fit, term + 1),
        vif: inflation.as_ref().map_or(1.0, |inflation| inflation[(term, term)]),
        dummies: None,
    };
    model.members = variables.into_iter().enumerate().map(member).collect();
    (model.intercept, model.log_likelihood, model.total) =
        (Estimate::of(&fit, 0), fit.log_likelihood, outcomes.total);
    Ok(())
}
