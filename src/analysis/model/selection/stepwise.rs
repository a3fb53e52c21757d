//! Forward, backward and stepwise selection.

use super::candidates::Candidates;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitted::SelectionStep;
use crate::analysis::model::fitting::{Criterion, Fitting, Select};
use crate::analysis::model::variables::Binned;
use crate::error::Result;
use crate::math::ln;
use crate::progress::Progress;
use crate::stats::fit::logit::{self, Fit, Quadratic, Runaway};
use crate::stats::fit::stepwise::{self, Move, MoveMade, Rules, Selected};
use crate::stats::kernel::matrix;
use crate::stats::measure::significance::{chi_square_as_rare, chi_square_at, chi_square_p};
use crate::stats::{Dense, Design, Outcomes};

/// What AIC charges for a degree of freedom, as a chi-square.
const AIC_CHARGE: f64 = 2.0;

/// Returns the fit of the candidates that remain, and the steps that led to them.
pub fn select(
    candidates: &mut Candidates,
    fitting: &Fitting,
    progress: &Progress,
) -> Result<(Fit, Vec<SelectionStep>)> {
    let design = candidates.design();
    let rules = rules(candidates, fitting, design.outcomes.total.total());
    let selected = stepwise::select(&design, &candidates.moments(), &rules, progress)?
        .map_err(|Runaway(term)| candidates.cannot_keep(term))?;

    let steps = steps_of(&selected, candidates);
    let is_full = selected.terms.len() >= rules.most_terms;
    for step in selected.left_out.iter().rev() {
        let exclusion = match step.action {
            Move::WrongSign => Exclusion::WrongSign,
            Move::OverCap if is_full => Exclusion::OverCap(rules.most_terms),
            Move::OverCap => Exclusion::SeparatesWithOthers,
            Move::Unsettled => Exclusion::Unsettled,
            Move::Collinear => Exclusion::Collinear,
            Move::Separates => Exclusion::Separates,
            Move::Weak | Move::Forced | Move::Entered => too_weak(step, candidates, fitting),
        };
        candidates.exclude(step.term, exclusion);
    }
    Ok((selected.fit, steps))
}

fn rules(candidates: &Candidates, fitting: &Fitting, rows: f64) -> Rules {
    let (to_enter, to_stay) = match fitting.criterion {
        Criterion::Aic => (AIC_CHARGE, AIC_CHARGE),
        Criterion::Bic => (ln(rows), ln(rows)),
        Criterion::PValue => (chi_square_at(fitting.p_enter), chi_square_at(fitting.p_stay)),
    };
    let bars = |on_one_degree: f64| {
        let variables = candidates.terms().map(|term| candidates.variable(term));
        variables.map(|variable| bar(variable, fitting.criterion, on_one_degree)).collect()
    };
    Rules {
        starts_full: fitting.select == Select::Backward,
        removes_weak: fitting.select != Select::Forward,
        to_enter: bars(to_enter),
        to_stay: bars(to_stay),
        most_terms: fitting.max_variables.unwrap_or(usize::MAX),
        forced: candidates.forced(&fitting.pruning),
    }
}

/// The chi-square that a variable needs, given what one degree of freedom would need.
fn bar(variable: &Binned, criterion: Criterion, on_one_degree: f64) -> f64 {
    let degrees = variable.degrees_of_freedom();
    // Each category is fitted freely, so AIC charges for each.
    if criterion == Criterion::Aic && !variable.classes.is_ordered() && degrees > 1.0 {
        on_one_degree * degrees
    } else {
        chi_square_as_rare(on_one_degree, degrees)
    }
}

/// Walking back from the end tells what was in the model at each step.
fn steps_of(selected: &Selected, candidates: &Candidates) -> Vec<SelectionStep> {
    let variable = |term: usize| candidates.variable(term).clone();
    let mut terms = selected.terms.clone();
    let mut steps = Vec::new();
    for step in selected.log.iter().rev() {
        terms.retain(|&term| term != step.term);
        let beside = terms.iter().copied().map(variable).collect();
        steps.push(SelectionStep { variable: variable(step.term), action: step.action, beside });
        if !step.action.is_entry() {
            terms.push(step.term);
        }
    }
    steps.reverse();
    steps
}

fn too_weak(step: &MoveMade, candidates: &Candidates, fitting: &Fitting) -> Exclusion {
    let degrees = candidates.variable(step.term).degrees_of_freedom();
    Exclusion::Weak {
        p_value: chi_square_p(step.chi_square, degrees),
        test: format!("{} by {}", fitting.select, fitting.criterion),
    }
}

/// A step's exact chi-square, given the variables that were in the model then: the score test of an
/// entry, and the Wald test of a removal. `None` if that model cannot be estimated.
pub fn test(step: &SelectionStep, outcomes: &Outcomes, progress: &Progress) -> Result<Option<f64>> {
    let terms =
        step.beside.iter().chain([&step.variable]).map(|variable| variable.term()).collect();
    let rows = Dense::of(&Design { terms, outcomes });
    let design = rows.design();

    // The intercept comes first, and the step's variable last. It is left at zero for an entry.
    let last = step.beside.len() + 1;
    let fitted: Vec<_> = (0..last - usize::from(step.action.is_entry())).collect();
    let start = Quadratic::at_null(&design.moments());
    let Ok(peak) = logit::climb(&design, &fitted, &start, logit::TOLERANCE, progress)? else {
        return Ok(None);
    };
    let here = Quadratic::around(&design, peak.coefficients);
    let Some(covariance) = matrix::inverse(&here.information) else { return Ok(None) };
    let variance = covariance[(last, last)];
    Ok(Some(if step.action.is_entry() {
        here.gradient[last].powi(2) * variance
    } else {
        here.at[last].powi(2) / variance
    }))
}
