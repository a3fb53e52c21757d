//! Standard errors from the rows that are evidence, where those are not simply the counts that were fitted.

use super::fitted::{Estimate, Model};
use crate::stats::kernel::matrix;
use crate::stats::{Design, Outcomes, Term};

/// Takes each error from `evidence` alone. If `is_sampled`, it is the sandwich estimator's.
pub fn restate(model: &mut Model, evidence: &Outcomes, is_sampled: bool) {
    let variables: Vec<_> = model.members.iter().map(|member| member.variable.clone()).collect();
    let mut estimates: Vec<(&mut Estimate, f64)> = vec![(&mut model.intercept, 0.0)];
    let mut terms = Vec::new();
    for (member, variable) in model.members.iter_mut().zip(&variables) {
        let Some(dummies) = &mut member.dummies else {
            terms.push(variable.term());
            estimates.push((
                &mut member.estimate,
                if variable.curve.is_some() { super::estimation::MULTIPLIER_RIDGE } else { 0.0 },
            ));
            continue;
        };
        for (slot, estimate) in dummies
            .estimates
            .iter_mut()
            .enumerate()
            .filter_map(|(slot, estimate)| Some((slot, estimate.as_mut()?)))
        {
            let values = (0..variable.bins.slots())
                .map(|other| f64::from(u8::from(other == slot)))
                .collect();
            terms.push(Term { codes: &variable.codes, values });
            estimates.push((estimate, 0.0));
        }
    }
    let coefficients: Vec<_> = estimates.iter().map(|(estimate, _)| estimate.value).collect();
    let free: Vec<_> =
        (0..estimates.len()).filter(|&index| estimates[index].0.std_error.is_some()).collect();
    let design = Design { terms, outcomes: evidence };
    let mut information = matrix::select(&design.curvature(&coefficients).0, &free);
    for (place, &index) in free.iter().enumerate() {
        information[(place, place)] += estimates[index].1;
    }
    let covariance = matrix::inverse(&information).map(|bread| {
        if is_sampled {
            &bread * matrix::select(&design.scatter(&coefficients), &free) * &bread
        } else {
            bread
        }
    });
    for (place, &index) in free.iter().enumerate() {
        estimates[index].0.std_error =
            covariance.as_ref().map(|covariance| covariance[(place, place)].sqrt());
    }
}
