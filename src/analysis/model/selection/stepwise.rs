//! Forward, backward and stepwise selection.

use super::candidates::Candidates;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitted::Step;
use crate::analysis::model::fitting::{Criterion, Fitting, Select};
use crate::error::Result;
use crate::progress::Progress;
use crate::stats::logit::{Fit, Runaway};
use crate::stats::significance::{chi_square_at, chi_square_p};
use crate::stats::stepwise::{self, Move, Rules};

/// Returns the fit of the candidates that remain, and the steps that led to them.
pub fn select(
    candidates: &mut Candidates,
    fitting: &Fitting,
    progress: &Progress,
) -> Result<(Fit, Vec<Step>)> {
    let design = candidates.design();
    let rows = design.outcomes.total.total();
    let (to_enter, to_stay) = match fitting.criterion {
        Criterion::Aic => (2.0, 2.0),
        Criterion::Bic => (rows.ln(), rows.ln()),
        Criterion::PValue => (chi_square_at(fitting.p_enter), chi_square_at(fitting.p_stay)),
    };
    let rules = Rules {
        starts_full: fitting.select == Select::Backward,
        removes_weak: fitting.select != Select::Forward,
        to_enter,
        to_stay,
        most_terms: fitting.max_variables.unwrap_or(usize::MAX),
        forced: candidates.forced(&fitting.pruning),
    };
    let selected = stepwise::select(&design, &candidates.moments(), &rules, progress)?
        .map_err(|Runaway(term)| candidates.cannot_keep(term))?;

    let named = |step: &stepwise::Step| Step {
        variable: candidates.variable(step.term).name.clone(),
        action: step.action,
        chi_square: step.chi_square,
    };
    let steps = selected.log.iter().map(named).collect();
    for step in selected.left_out.iter().rev() {
        let exclusion = match step.action {
            Move::WrongSign => Exclusion::WrongSign,
            Move::OverCap if selected.terms.len() < rules.most_terms => Exclusion::SeparatesWithOthers,
            Move::OverCap => Exclusion::OverCap(rules.most_terms),
            Move::Unsettled => Exclusion::Unsettled,
            Move::Collinear => Exclusion::Collinear,
            Move::Separates => Exclusion::Separates,
            Move::Weak | Move::Forced | Move::Entered => Exclusion::Weak {
                p_value: chi_square_p(step.chi_square, 1.0),
                test: format!("{} by {}", fitting.select, fitting.criterion),
            },
        };
        candidates.exclude(step.term, exclusion);
    }
    Ok((selected.fit, steps))
}
