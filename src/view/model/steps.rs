//! The moves by which the selection reached the model.

use crate::analysis::model::fitted::Model;
use crate::analysis::model::selection::stepwise;
use crate::error::Result;
use crate::stats::fit::additive::Support;
use crate::stats::fit::stepwise::Move;
use crate::stats::measure::significance::chi_square_p;
use crate::text::plural;
use crate::view::pane::{decimal, p_value, whole};
use crate::view::{Context, Pane, Subject, columns, row};

fn removal_steps(model: &Model, removals: &[(String, Support)]) -> Pane {
    let rows = removals.iter().enumerate().map(|(index, (name, support))| {
        let reason = model.exclusion_of(name).map(ToString::to_string).unwrap_or_default();
        row![
            whole(index + 1),
            name,
            decimal(support.evidence, 1),
            decimal(support.freedom, 1),
            reason
        ]
        .about(Subject::Variable(name.clone()))
    });
    Pane::table(
        format!("Selection by evidence: {} taken out", plural(removals.len(), "curve")),
        columns![step: "Step", variable: "Variable", evidence: "Evidence", df: "EDF", action: "Reason"],
        rows,
    )
}

pub fn steps(context: &Context) -> Result<Pane> {
    let (model, fitting) = (context.model()?, &context.plan.card.fitting);
    if let Some(removals) = &model.removals {
        return Ok(removal_steps(&model, removals));
    }
    context.begin_slow_work()?;
    let (outcomes, mut rows) = (context.training()?, Vec::new());
    for (index, step) in model.steps.iter().enumerate() {
        context
            .progress
            .report("testing the steps", Some(index as f64 / model.steps.len() as f64))?;
        let action = match step.action {
            Move::Forced => "forced in",
            Move::Entered => "entered",
            Move::Weak => "removed: adds too little",
            Move::WrongSign => "removed: wrong sign",
            Move::OverCap => "removed: over the cap",
            Move::Collinear | Move::Separates | Move::Unsettled => "removed: cannot be estimated",
        };
        let (chi_square, degrees) = (
            stepwise::test(step, &outcomes, context.progress)?,
            step.variable.degrees_of_freedom(),
        );
        rows.push(
            row![
                whole(index + 1),
                &step.variable.name,
                action,
                decimal(chi_square, 1),
                p_value(chi_square.map(|statistic| chi_square_p(statistic, degrees))),
                if step.action.is_entry() { "score" } else { "Wald" },
                decimal(degrees, 1)
            ]
            .about(Subject::Variable(step.variable.name.clone())),
        );
    }
    let title = format!(
        "Selection, {} by {}: {}",
        fitting.select,
        fitting.criterion,
        plural(model.steps.len(), "step")
    );
    Ok(Pane::table(
        title,
        columns![step: "Step", variable: "Variable", action: "Action", chi_square: "Chi-square", p: "p", test: "Test", df: "DF"],
        rows,
    ))
}
