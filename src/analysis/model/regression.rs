//! The classic fit: a logistic regression with one coefficient for each variable's WOE.

use std::sync::Arc;

use super::dummies;
use super::estimation;
use super::exclusion::Exclusion;
use super::fitted::{Estimate, FitKind, Member, Model};
use super::fitting::{Coding, Fitting, Penalty, Select};
use super::selection::candidates::Candidates;
use super::selection::pruning::Pruning;
use super::selection::{penalised, stepwise, unselected};
use super::variables::Variables;
use crate::error::{Result, usage};
use crate::progress::Progress;
use crate::stats::Outcomes;
use crate::stats::fit::logit;

pub fn fit(
    variables: Variables,
    outcomes: &Outcomes,
    fitting: &Fitting,
    progress: &Progress,
) -> Result<Model> {
    progress.report("fitting", None)?;
    let mut candidates = Candidates::of(&variables, outcomes, &fitting.pruning);
    let (fit, kind) = select(&mut candidates, fitting, progress)?;

    let vifs = estimation::inflations(&candidates.moments(), candidates.terms().len());
    let member = |term: usize| Member {
        variable: candidates.variable(term).clone(),
        estimate: Estimate::of(&fit, term + 1),
        vif: vifs[term],
        is_held: false,
        dummies: None,
    };
    let mut model = Model {
        members: candidates.terms().map(member).collect(),
        variables: candidates.variables,
        pruned: candidates.pruned,
        intercept: Estimate::of(&fit, 0),
        log_likelihood: fit.log_likelihood,
        total: outcomes.total,
        kind,
        thresholds: Vec::new(),
    };

    if model.members.iter().any(|member| member.variable.is_offset()) {
        hold_offset(&mut model, outcomes, fitting, progress)?;
    }
    if fitting.coding == Coding::Dummy {
        dummies::refit(&mut model, outcomes, fitting.keeps_pure_bins, progress)?;
    }
    Ok(model)
}

/// Narrows the candidates, and returns the fit of those that remain. A penalty comes after any
/// selection by steps.
fn select(
    candidates: &mut Candidates,
    fitting: &Fitting,
    progress: &Progress,
) -> Result<(logit::Fit, FitKind)> {
    if fitting.select != Select::None {
        candidates.exclude_those_within_chance(&fitting.pruning);
    }
    let (selected, steps) = match fitting.select {
        Select::Stepwise | Select::Forward | Select::Backward => {
            let (fit, steps) = stepwise::select(candidates, fitting, progress)?;
            (Some(fit), steps)
        }
        Select::Lasso | Select::None => (None, Vec::new()),
    };
    if fitting.select == Select::Lasso || fitting.penalty != Penalty::None {
        let (fit, shrinkage) = penalised::shrink(candidates, fitting, progress)?;
        return Ok((fit, FitKind::Woe { steps, shrinkage: Some(shrinkage) }));
    }
    let fit = match selected {
        Some(fit) => fit,
        None => unselected::fit(candidates, fitting, progress)?,
    };
    Ok((fit, FitKind::Woe { steps, shrinkage: None }))
}

/// The selection left the offset's coefficient free. Once it is held, another's sign may turn.
fn hold_offset(
    model: &mut Model,
    outcomes: &Outcomes,
    fitting: &Fitting,
    progress: &Progress,
) -> Result<()> {
    if model.shrinkage().is_some() {
        return Err(usage!("a penalised fit cannot have an offset"));
    }
    for member in &mut model.members {
        *member = Member::new(member.variable.clone());
    }
    loop {
        estimation::estimate(model, outcomes, progress)?;
        let must_leave = |member: &Member| {
            member.estimate.value > 0.0
                && fitting.select != Select::None
                && !fitting.pruning.is_forced(&member.variable)
        };
        let Some(member) = model.members.iter().rposition(must_leave) else { return Ok(()) };
        model.exclude(member, Exclusion::WrongSign);
    }
}

/// The model's own variables and WOE values, fitted to other outcomes.
pub fn refit(model: &Model, outcomes: &Outcomes, progress: &Progress) -> Result<Model> {
    let variables = Arc::new(model.members.iter().map(|member| member.variable.clone()).collect());
    let fitting = Fitting {
        pruning: Pruning { min_iv: 0.0, max_corr: 1.0, ..Pruning::default() },
        select: Select::None,
        coding: if model.has_dummies() { Coding::Dummy } else { Coding::Woe },
        keeps_pure_bins: model.members.iter().any(|member| member.variable.pure_slot().is_some()),
        ..Fitting::default()
    };
    let mut refitted = fit(variables, outcomes, &fitting, progress)?;
    refitted.list_outsiders_of(model);
    Ok(refitted)
}
