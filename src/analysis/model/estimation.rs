//! Estimates the coefficients of a model whose variables are settled. Some may be held.

use super::fitted::{Estimate, Member, Model};
use crate::error::{Result, input};
use crate::progress::Progress;
use crate::stats::fit::ridge::{self, Prior};
use crate::stats::kernel::matrix;
use crate::stats::{Dense, Design, Outcomes};

/// Fitted values are safer when higher, like WOE, so a multiplier of 1 is a coefficient of -1.
const NEAR_ONE: Prior = Prior::Near { centre: -1.0, strength: MULTIPLIER_RIDGE };
pub const MULTIPLIER_RIDGE: f64 = 2.0;

fn prior(member: &Member) -> Prior {
    match member.variable.curve {
        _ if member.is_held => Prior::Held(member.estimate.value),
        Some(_) => NEAR_ONE,
        None => Prior::FREE,
    }
}

pub fn estimate(model: &mut Model, outcomes: &Outcomes, progress: &Progress) -> Result<()> {
    let terms = model.members.iter().map(|member| member.variable.term()).collect();
    let rows = Dense::of(&Design { terms, outcomes });
    let priors: Vec<_> = model.members.iter().map(prior).collect();
    // Side by side, so that neither leaves a core idle between its passes.
    let design = rows.design();
    let (fit, moments) =
        rayon::join(|| ridge::fit(&design, &priors, progress), || design.moments());
    let fit = fit?.ok_or_else(|| input!("the coefficients do not converge"))?;
    let inflation = matrix::inverse(&moments.correlations());
    for (term, member) in model.members.iter_mut().enumerate() {
        member.estimate = Estimate::of(&fit, term + 1);
        member.estimate.std_error.take_if(|_| member.is_held);
        member.vif = inflation.as_ref().map_or(1.0, |inflation| inflation[(term, term)]);
    }
    (model.intercept, model.log_likelihood, model.total) =
        (Estimate::of(&fit, 0), fit.log_likelihood, outcomes.total);
    Ok(())
}
