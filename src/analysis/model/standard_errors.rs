//! Standard errors from the rows that are evidence, where those are not the counts that were
//! fitted.

use std::sync::Arc;

use super::estimation::MULTIPLIER_RIDGE;
use super::fitted::{Estimate, Model};
use super::inference::Method;
use super::variables::Binned;
use crate::analysis::sample::population::Population;
use crate::stats::kernel::matrix;
use crate::stats::{Design, Outcomes, Term, WeightKind};

#[derive(Clone, Copy, PartialEq)]
enum Estimator {
    /// The inverse of the information. It is right if the weights count rows.
    Information,
    /// Each row is one observation, whatever its weight.
    Sandwich,
}

/// What the errors of a fit must be worked out from again.
pub struct Restatement<'a> {
    evidence: &'a Outcomes,
    estimator: Estimator,
}

/// A coefficient of the model, and the ridge that it was fitted under.
struct Coefficient<'a> {
    estimate: &'a mut Estimate,
    ridge: f64,
}

impl<'a> Restatement<'a> {
    /// `None` if the errors of the fit stand. `fitted` are the rows with any inferred rejects.
    pub fn needed(
        model: &Model,
        population: &'a Population,
        method: Method,
        fitted: &'a Outcomes,
    ) -> Option<Self> {
        // A sound card has no coefficient whose error could be restated.
        if model.is_sound() {
            return None;
        }
        let is_reweighted = method == Method::Reweighting;
        let is_sampled = population.weight_kind == WeightKind::Sampling
            || (is_reweighted && population.weight.is_none());
        let has_made_up_rows = method.changes_rows() && method != Method::Outside;
        if !is_sampled && !has_made_up_rows {
            return None;
        }
        // An inferred outcome is no evidence. One from outside is, and so is a reweighted accept.
        let are_all_observed = method == Method::Outside || (is_reweighted && is_sampled);
        Some(Self {
            evidence: if are_all_observed { fitted } else { &population.training },
            estimator: if is_sampled { Estimator::Sandwich } else { Estimator::Information },
        })
    }

    pub fn apply(&self, model: &Model) -> Model {
        let variables: Vec<_> =
            model.members.iter().map(|member| member.variable.clone()).collect();
        let mut restated = model.clone();
        let (terms, mut coefficients) = terms_of(&mut restated, &variables);
        let values: Vec<_> = coefficients.iter().map(|each| each.estimate.value).collect();
        // A coefficient that was held has no error.
        let free: Vec<_> = (0..coefficients.len())
            .filter(|&index| coefficients[index].estimate.std_error.is_some())
            .collect();

        let design = Design { terms, outcomes: self.evidence };
        let mut information = matrix::select(&design.curvature(&values).0, &free);
        for (place, &index) in free.iter().enumerate() {
            information[(place, place)] += coefficients[index].ridge;
        }
        let covariance = matrix::inverse(&information).map(|bread| match self.estimator {
            Estimator::Information => bread,
            Estimator::Sandwich => {
                &bread * matrix::select(&design.scatter(&values), &free) * &bread
            }
        });
        for (place, &index) in free.iter().enumerate() {
            let variance = covariance.as_ref().map(|covariance| covariance[(place, place)]);
            coefficients[index].estimate.std_error = variance.map(f64::sqrt);
        }
        restated
    }
}

/// The coefficients start with the intercept, which has no term. `variables` are the members'.
fn terms_of<'a>(
    model: &'a mut Model,
    variables: &'a [Arc<Binned>],
) -> (Vec<Term<'a>>, Vec<Coefficient<'a>>) {
    let mut terms = Vec::new();
    let mut coefficients = vec![Coefficient { estimate: &mut model.intercept, ridge: 0.0 }];
    for (member, variable) in model.members.iter_mut().zip(variables) {
        let Some(dummies) = &mut member.dummies else {
            let ridge = if variable.curve.is_some() { MULTIPLIER_RIDGE } else { 0.0 };
            terms.push(variable.term());
            coefficients.push(Coefficient { estimate: &mut member.estimate, ridge });
            continue;
        };
        for (slot, estimate) in dummies.estimates.iter_mut().enumerate() {
            let Some(estimate) = estimate else { continue };
            let mut indicator = vec![0.0; variable.bins.slots()];
            indicator[slot] = 1.0;
            terms.push(Term { codes: &variable.codes, values: indicator });
            coefficients.push(Coefficient { estimate, ridge: 0.0 });
        }
    }
    (terms, coefficients)
}
