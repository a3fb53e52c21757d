//! Dummy coding: a coefficient for each bin, against the variable's largest bin.

use super::exclusion::Exclusion;
use super::fitted::{Dummies, Estimate, Model};
use super::variables::Binned;
use crate::error::{Result, input};
use crate::progress::Progress;
use crate::stats::logit::{self, Runaway};
use crate::stats::matrix::{COLLINEAR, Sweep};
use crate::stats::{Design, Outcomes, Term};

fn largest_slot(variable: &Binned) -> usize {
    let weights = variable.evidence.weights();
    (0..weights.len()).rev().max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or_default()
}

/// Replaces the model's WOE fit by a dummy fit of the same variables.
pub(super) fn refit(model: &mut Model, outcomes: &Outcomes, progress: &Progress) -> Result<()> {
    loop {
        let variables: Vec<_> = model.members.iter().map(|member| member.variable.clone()).collect();
        let mut places = Vec::new();
        for (member, variable) in variables.iter().enumerate() {
            let slots = (0..variable.bins.slots()).filter(|&slot| {
                slot != largest_slot(variable) && variable.evidence.counts[slot].total() > 0.0
            });
            places.extend(slots.map(|slot| (member, slot)));
        }
        let pure = variables.iter().enumerate().find_map(|(member, variable)| {
            Some((member, variable.evidence.counts.iter().position(|counts| counts.is_pure())?))
        });
        let (member, slot) = match pure {
            Some(place) => place,
            None => {
                let indicator = |&(member, slot): &(usize, usize)| Term {
                    codes: &variables[member].codes,
                    values: (0..variables[member].bins.slots())
                        .map(|other| f64::from(u8::from(other == slot)))
                        .collect(),
                };
                let design = Design { terms: places.iter().map(indicator).collect(), outcomes };
                let moments = design.moments();
                // Bureau variables often share one "no record" bin, which can be estimated only once.
                let mut sweep = Sweep::new(moments.correlations());
                let mut free = Vec::new();
                for term in 0..places.len() {
                    if sweep.diagonal(term) > 100.0 * COLLINEAR {
                        sweep.toggle(term);
                        free.push(term);
                    }
                }
                match logit::fit(&design.subset(&free), &moments.subset(&free), progress)? {
                    Ok(fit) => {
                        adopt(model, &fit, &free.iter().map(|&term| places[term]).collect::<Vec<_>>());
                        return Ok(());
                    }
                    Err(Runaway(term)) => {
                        places[*free.get(term).ok_or_else(|| input!("the dummy fit does not converge"))?]
                    }
                }
            }
        };
        let variable = model.members.remove(member).variable;
        let index = model.variables.iter().position(|other| other.name == variable.name).unwrap_or_default();
        model.pruned.exclusions[index] = Some(Exclusion::BinSeparates(variable.bins.label(slot)));
    }
}

fn adopt(model: &mut Model, fit: &logit::Fit, places: &[(usize, usize)]) {
    (model.intercept, model.log_likelihood, model.shrinkage) =
        (Estimate::of(fit, 0), fit.log_likelihood, None);
    for (index, member) in model.members.iter_mut().enumerate() {
        let variable = &member.variable;
        let estimate = |slot| {
            places.iter().position(|&place| place == (index, slot)).map(|term| Estimate::of(fit, term + 1))
        };
        let estimates: Vec<_> = (0..variable.bins.slots()).map(estimate).collect();
        let sum: f64 = estimates
            .iter()
            .zip(variable.evidence.weights())
            .map(|(estimate, weight)| estimate.unwrap_or_default().value * weight)
            .sum();
        member.dummies = Some(Dummies {
            reference: largest_slot(variable),
            estimates,
            mean: sum / variable.evidence.total.total(),
        });
    }
}
