//! Forward, backward and stepwise selection.

use super::candidates::Candidates;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitted::SelectionStep;
use crate::analysis::model::fitting::{Criterion, Fitting, Select};
use crate::error::Result;
use crate::math::ln;
use crate::progress::Progress;
use crate::stats::fit::logit::{self, Fit, Quadratic, Runaway};
use crate::stats::fit::stepwise::{self, Move, Rules};
use crate::stats::kernel::matrix;
use crate::stats::measure::significance::{chi_square_as_rare, chi_square_at, chi_square_p};
use crate::stats::{Dense, Design, Outcomes};

/// Returns the fit of the candidates that remain, and the steps that led to them.
pub fn select(
    candidates: &mut Candidates,
    fitting: &Fitting,
    progress: &Progress,
) -> Result<(Fit, Vec<SelectionStep>)> {
    let design = candidates.design();
    let rows = design.outcomes.total.total();
    let (to_enter, to_stay) = match fitting.criterion {
        Criterion::Aic => (2.0, 2.0),
        Criterion::Bic => (ln(rows), ln(rows)),
        Criterion::PValue => (chi_square_at(fitting.p_enter), chi_square_at(fitting.p_stay)),
    };
    let bars = |on_one_degree: f64| {
        let bar = |term: usize| {
            let (variable, degrees) =
                (candidates.variable(term), candidates.variable(term).degrees_of_freedom());
            // Each category is fitted freely, so AIC charges for each.
            let is_charged_in_full = fitting.criterion == Criterion::Aic
                && !variable.classes.is_ordered()
                && degrees > 1.0;
            if is_charged_in_full {
                on_one_degree * degrees
            } else {
                chi_square_as_rare(on_one_degree, degrees)
            }
        };
        candidates.terms().map(bar).collect()
    };
    let rules = Rules {
        starts_full: fitting.select == Select::Backward,
        removes_weak: fitting.select != Select::Forward,
        to_enter: bars(to_enter),
        to_stay: bars(to_stay),
        most_terms: fitting.max_variables.unwrap_or(usize::MAX),
        forced: candidates.forced(&fitting.pruning),
    };
    let selected = stepwise::select(&design, &candidates.moments(), &rules, progress)?
        .map_err(|Runaway(term)| candidates.cannot_keep(term))?;

    // Walking back from the end tells what was in the model at each step.
    let (mut terms, mut steps) = (selected.terms.clone(), Vec::new());
    for step in selected.log.iter().rev() {
        terms.retain(|&term| term != step.term);
        let beside = terms.iter().map(|&term| candidates.variable(term).clone()).collect();
        steps.insert(
            0,
            SelectionStep {
                variable: candidates.variable(step.term).clone(),
                action: step.action,
                beside,
            },
        );
        if !step.action.is_entry() {
            terms.push(step.term);
        }
    }
    for step in selected.left_out.iter().rev() {
        let exclusion = match step.action {
            Move::WrongSign => Exclusion::WrongSign,
            Move::OverCap if selected.terms.len() < rules.most_terms => {
                Exclusion::SeparatesWithOthers
            }
            Move::OverCap => Exclusion::OverCap(rules.most_terms),
            Move::Unsettled => Exclusion::Unsettled,
            Move::Collinear => Exclusion::Collinear,
            Move::Separates => Exclusion::Separates,
            Move::Weak | Move::Forced | Move::Entered => Exclusion::Weak {
                p_value: chi_square_p(
                    step.chi_square,
                    candidates.variable(step.term).degrees_of_freedom(),
                ),
                test: format!("{} by {}", fitting.select, fitting.criterion),
            },
        };
        candidates.exclude(step.term, exclusion);
    }
    Ok((selected.fit, steps))
}

/// A step's exact chi-square, given the variables that were in the model then: the score test of an
/// entry, and the Wald test of a removal. `None` if that model cannot be estimated.
pub fn test(step: &SelectionStep, outcomes: &Outcomes, progress: &Progress) -> Result<Option<f64>> {
    let terms =
        step.beside.iter().chain([&step.variable]).map(|variable| variable.term()).collect();
    let rows = Dense::of(&Design { terms, outcomes });
    let (design, last) = (rows.design(), step.beside.len() + 1);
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
