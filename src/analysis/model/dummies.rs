//! Dummy coding: a coefficient for each bin, against the variable's largest bin.

use std::sync::Arc;

use super::exclusion::Exclusion;
use super::fitted::{Dummies, Estimate, FitKind, Model};
use super::variables::Binned;
use crate::binning::WoeTable;
use crate::error::{Result, input, usage};
use crate::progress::Progress;
use crate::stats::fit::logit::{self, Runaway};
use crate::stats::fit::ridge;
use crate::stats::fit::ridge::Prior;
use crate::stats::kernel::matrix::{COLLINEAR, Sweep};
use crate::stats::{Design, Moments, Outcomes, Term};

fn largest_slot(variable: &Binned) -> usize {
    let weights = variable.woe_table.weights();
    (0..weights.len()).rev().max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or_default()
}

/// Replaces the model's WOE fit by a dummy fit of the same variables.
pub(super) fn refit(
    model: &mut Model,
    outcomes: &Outcomes,
    keeps_pure_bins: bool,
    progress: &Progress,
) -> Result<()> {
    if let Some(member) = model.members.iter().find(|member| member.variable.fitted.is_some()) {
        return Err(usage!(
            "dummy coding gives every bin a free coefficient, so {} cannot be held",
            member.variable.name
        ));
    }
    loop {
        let variables: Vec<_> =
            model.members.iter().map(|member| member.variable.clone()).collect();
        let pure = variables
            .iter()
            .enumerate()
            .find_map(|(member, variable)| Some((member, variable.pure_slot()?)));
        let (member, slot) = match pure {
            Some(place) if !keeps_pure_bins => place,
            _ => {
                let (places, design, moments) = indicators(&variables, outcomes);
                let fit = if pure.is_some() {
                    let priors: Vec<_> = places
                        .iter()
                        .map(|&(member, slot)| prior(&variables[member], slot))
                        .collect();
                    ridge::fit(&design, &priors, progress)?.ok_or(Runaway(places.len()))
                } else {
                    logit::fit(&design, &moments, progress)?
                };
                match fit {
                    Ok(fit) => {
                        adopt(model, &fit, &places);
                        return Ok(());
                    }
                    Err(Runaway(term)) => *places
                        .get(term)
                        .ok_or_else(|| input!("the dummy fit does not converge"))?,
                }
            }
        };
        model.exclude(member, Exclusion::BinSeparates(variables[member].bins.label(slot)));
    }
}

/// The dummies that can be estimated, each placed by its variable and slot.
fn indicators<'a>(
    variables: &'a [Arc<Binned>],
    outcomes: &'a Outcomes,
) -> (Vec<(usize, usize)>, Design<'a>, Moments) {
    let mut places = Vec::new();
    for (member, variable) in variables.iter().enumerate() {
        let slots = (0..variable.bins.slots()).filter(|&slot| {
            slot != largest_slot(variable) && variable.woe_table.counts[slot].total() > 0.0
        });
        places.extend(slots.map(|slot| (member, slot)));
    }
    let indicator = |&(member, slot): &(usize, usize)| Term {
        codes: &variables[member].codes,
        values: (0..variables[member].bins.slots())
            .map(|other| f64::from(u8::from(other == slot)))
            .collect(),
    };
    let design = Design { terms: places.iter().map(indicator).collect(), outcomes };
    let moments = design.moments();
    // Bureau variables often share one "no record" bin, which can be estimated only once.
    let (mut sweep, mut free) = (Sweep::new(moments.correlations()), Vec::new());
    for term in 0..places.len() {
        if sweep.diagonal(term) > 100.0 * COLLINEAR {
            sweep.toggle(term);
            free.push(term);
        }
    }
    (free.iter().map(|&term| places[term]).collect(), design.subset(&free), moments.subset(&free))
}

/// A dummy that would run off is drawn to its bin's gap in WOE, which is always finite.
fn prior(variable: &Binned, slot: usize) -> Prior {
    let (reference, WoeTable { counts, woe, .. }) = (largest_slot(variable), &variable.woe_table);
    if counts[slot].is_pure() || counts[reference].is_pure() {
        Prior::Near { centre: woe[reference] - woe[slot], strength: 1.0 }
    } else {
        Prior::FREE
    }
}

fn adopt(model: &mut Model, fit: &logit::Fit, places: &[(usize, usize)]) {
    model.intercept = Estimate::of(fit, 0);
    model.log_likelihood = fit.log_likelihood;
    // A penalty may have chosen the variables, but the dummies are fitted without it.
    if let FitKind::Woe { shrinkage, .. } = &mut model.kind {
        *shrinkage = None;
    }
    for (index, member) in model.members.iter_mut().enumerate() {
        let variable = &member.variable;
        let estimate = |slot| {
            places
                .iter()
                .position(|&place| place == (index, slot))
                .map(|term| Estimate::of(fit, term + 1))
        };
        let estimates: Vec<_> = (0..variable.bins.slots()).map(estimate).collect();
        let sum: f64 = estimates
            .iter()
            .zip(variable.woe_table.weights())
            .map(|(estimate, weight)| estimate.unwrap_or_default().value * weight)
            .sum();
        member.dummies = Some(Dummies {
            reference: largest_slot(variable),
            estimates,
            mean: sum / variable.woe_table.total.total(),
        });
    }
}
