//! Estimates the coefficients of a model whose variables are settled. Some may be held.

use super::fitted::{Estimate, Member, Model};
use crate::error::{Result, input};
use crate::progress::Progress;
use crate::stats::fit::ridge::{self, Prior};
use crate::stats::kernel::matrix;
use crate::stats::{Dense, Design, Moments, Outcomes};

/// Fitted values are safer when higher, like WOE, so a multiplier of 1 is a coefficient of -1.
const NEAR_ONE: Prior = Prior::Near { centre: -1.0, strength: MULTIPLIER_RIDGE };
pub const MULTIPLIER_RIDGE: f64 = 2.0;

fn prior(member: &Member) -> Prior {
    if member.is_held {
        Prior::Held(member.estimate.value)
    } else if member.variable.curve.is_some() {
        NEAR_ONE
    } else {
        Prior::FREE
    }
}

/// The variance inflation factor of each of so many terms. All are 1 if that cannot be told.
pub(super) fn inflations(moments: &Moments, terms: usize) -> Vec<f64> {
    match matrix::inverse(&moments.correlations()) {
        Some(inverse) => (0..terms).map(|term| inverse[(term, term)]).collect(),
        None => vec![1.0; terms],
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
    let vifs = inflations(&moments, model.members.len());

    for (term, member) in model.members.iter_mut().enumerate() {
        member.estimate = Estimate::of(&fit, term + 1);
        if member.is_held {
            member.estimate.std_error = None;
        }
        member.vif = vifs[term];
    }
    model.intercept = Estimate::of(&fit, 0);
    model.log_likelihood = fit.log_likelihood;
    model.total = outcomes.total;
    Ok(())
}
