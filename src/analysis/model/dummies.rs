//! Dummy coding: a coefficient for each bin, against the variable's largest bin.

use super::exclusion::Exclusion;
use super::fitted::{Dummies, Estimate, FitKind, Member, Model};
use super::selection::pool::LEAST_OWN_VARIANCE;
use super::variables::Binned;
use crate::binning::WoeTable;
use crate::error::{Result, input, usage};
use crate::progress::Progress;
use crate::stats::fit::logit::{self, Runaway};
use crate::stats::fit::ridge::{self, Prior};
use crate::stats::kernel::matrix::Sweep;
use crate::stats::{Design, Moments, Outcomes, Term};

/// One bin of one of the model's members.
#[derive(Clone, Copy, PartialEq)]
struct Place {
    member: usize,
    slot: usize,
}

enum Attempt {
    /// With the place of each term.
    Fitted(logit::Fit, Vec<Place>),
    /// This bin has no finite coefficient.
    Separates(Place),
}

/// The dummies that can be estimated.
struct Indicators<'a> {
    places: Vec<Place>,
    design: Design<'a>,
    moments: Moments,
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
        match attempt(&model.members, outcomes, keeps_pure_bins, progress)? {
            Attempt::Fitted(fit, places) => {
                adopt(model, &fit, &places);
                return Ok(());
            }
            Attempt::Separates(Place { member, slot }) => {
                let label = model.members[member].variable.bins.label(slot);
                model.exclude(member, Exclusion::BinSeparates(label));
            }
        }
    }
}

fn attempt(
    members: &[Member],
    outcomes: &Outcomes,
    keeps_pure_bins: bool,
    progress: &Progress,
) -> Result<Attempt> {
    let pure_bin =
        |member: usize| Some(Place { member, slot: members[member].variable.pure_slot()? });
    let pure = (0..members.len()).find_map(pure_bin);
    if let Some(place) = pure
        && !keeps_pure_bins
    {
        return Ok(Attempt::Separates(place));
    }

    let Indicators { places, design, moments } = Indicators::of(members, outcomes);
    let diverges = || input!("the dummy fit does not converge");
    if pure.is_some() {
        let prior_of = |place: &Place| prior(&members[place.member].variable, place.slot);
        let priors: Vec<_> = places.iter().map(prior_of).collect();
        let fit = ridge::fit(&design, &priors, progress)?.ok_or_else(diverges)?;
        return Ok(Attempt::Fitted(fit, places));
    }
    match logit::fit(&design, &moments, progress)? {
        Ok(fit) => Ok(Attempt::Fitted(fit, places)),
        Err(Runaway(term)) => Ok(Attempt::Separates(*places.get(term).ok_or_else(diverges)?)),
    }
}

impl<'a> Indicators<'a> {
    fn of(members: &'a [Member], outcomes: &'a Outcomes) -> Self {
        let mut places = Vec::new();
        let mut terms = Vec::new();
        for (member, Member { variable, .. }) in members.iter().enumerate() {
            let reference = largest_slot(variable);
            for (slot, counts) in variable.woe_table.counts.iter().enumerate() {
                if slot != reference && counts.total() > 0.0 {
                    places.push(Place { member, slot });
                    terms.push(indicator(variable, slot));
                }
            }
        }
        let design = Design { terms, outcomes };
        let moments = design.moments();

        // Bureau variables often share one "no record" bin, which can be estimated only once.
        let mut sweep = Sweep::new(moments.correlations());
        let mut free = Vec::new();
        for term in 0..places.len() {
            if sweep.diagonal(term) > LEAST_OWN_VARIANCE {
                sweep.toggle(term);
                free.push(term);
            }
        }
        Self {
            places: free.iter().map(|&term| places[term]).collect(),
            design: design.subset(&free),
            moments: moments.subset(&free),
        }
    }
}

fn indicator(variable: &Binned, slot: usize) -> Term<'_> {
    let mut values = vec![0.0; variable.bins.slots()];
    values[slot] = 1.0;
    Term { codes: &variable.codes, values }
}

/// Of several that are as large, the first.
fn largest_slot(variable: &Binned) -> usize {
    let weights = variable.woe_table.weights();
    (0..weights.len()).rev().max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or_default()
}

/// A dummy that would run off is drawn to its bin's gap in WOE, which is always finite.
fn prior(variable: &Binned, slot: usize) -> Prior {
    let reference = largest_slot(variable);
    let WoeTable { counts, woe, .. } = &variable.woe_table;
    if counts[slot].is_pure() || counts[reference].is_pure() {
        Prior::Near { centre: woe[reference] - woe[slot], strength: 1.0 }
    } else {
        Prior::FREE
    }
}

fn adopt(model: &mut Model, fit: &logit::Fit, places: &[Place]) {
    model.intercept = Estimate::of(fit, 0);
    model.log_likelihood = fit.log_likelihood;
    // A penalty may have chosen the variables, but the dummies are fitted without it.
    if let FitKind::Woe { shrinkage, .. } = &mut model.kind {
        *shrinkage = None;
    }

    for (at, member) in model.members.iter_mut().enumerate() {
        let variable = &member.variable;
        let estimate = |slot: usize| {
            let term = places.iter().position(|&place| place == Place { member: at, slot })?;
            Some(Estimate::of(fit, term + 1))
        };
        let estimates: Vec<_> = (0..variable.bins.slots()).map(estimate).collect();

        let values = estimates.iter().map(|estimate| estimate.unwrap_or_default().value);
        let weights = variable.woe_table.weights();
        let sum: f64 = values.zip(weights).map(|(value, weight)| value * weight).sum();
        let mean = sum / variable.woe_table.total.total();
        member.dummies = Some(Dummies { reference: largest_slot(variable), estimates, mean });
    }
}
