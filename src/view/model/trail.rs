//! Step 5: how the model was reached, and the audit trail.

use crate::analysis::model::fitted::{FitKind, Model, Shrinkage};
use crate::analysis::model::selection::stepwise;
use crate::error::{Result, usage};
use crate::session::Status;
use crate::stats::fit::additive::Support;
use crate::stats::fit::stepwise::Move;
use crate::stats::measure::significance::chi_square_p;
use crate::text::{brief, plural};
use crate::view::pane::chart::Series;
use crate::view::pane::{decimal, p_value, row, whole};
use crate::view::{Cell, Context, Pane, Stroke, Subject, Tone, Topic, columns};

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
    let steps = match &model.kind {
        FitKind::Woe { steps, .. } => steps,
        FitKind::Smooth { removals } | FitKind::Sound { removals, .. } => {
            return Ok(removal_steps(&model, removals));
        }
    };
    context.begin_slow_work()?;
    let (outcomes, mut rows) = (context.training()?, Vec::new());
    for (index, step) in steps.iter().enumerate() {
        context.progress.report("testing the steps", Some(index as f64 / steps.len() as f64))?;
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
        plural(steps.len(), "step")
    );
    Ok(Pane::table(
        title,
        columns![step: "Step", variable: "Variable", action: "Action", chi_square: "Chi-square", p: "p", test: "Test", df: "DF"],
        rows,
    ))
}

fn with_shrinkage(context: &Context, build: impl FnOnce(&Shrinkage) -> Pane) -> Result<Pane> {
    context.model()?.shrinkage().map(build).ok_or_else(|| {
        usage!("the fit is not penalised; try: set select lasso, or set penalty ridge")
    })
}

pub fn path_chart(context: &Context) -> Result<Pane> {
    with_shrinkage(context, |Shrinkage { names, path, .. }| {
        let series = |(term, name): (usize, &String)| {
            Series::new(
                name,
                Stroke::Line,
                path.iter().map(|point| (point.strength.log10(), point.coefficients[term + 1])),
            )
        };
        Pane::chart(
            "Coefficient path",
            ["log10 lambda", "coefficient"],
            names.iter().enumerate().map(series),
        )
    })
}

pub fn path(context: &Context) -> Result<Pane> {
    with_shrinkage(context, |Shrinkage { lambda, path, .. }| {
        let rows = path.iter().map(|point| {
            let used = point.coefficients[1..].iter().filter(|&&value| value != 0.0).count();
            row![
                decimal(point.strength, 6),
                whole(used),
                decimal(point.deviance, 5),
                if point.strength == *lambda { "chosen" } else { "" }
            ]
            .about(Subject::Choice(format!("set lambda {}", brief(point.strength))))
            .toned(point.strength == *lambda, Tone::Good)
        });
        Pane::table(
            "Penalties",
            columns![lambda: "Lambda", variables: "Variables", cv_deviance: "CV deviance", status: "Status"],
            rows,
        )
    })
}

pub fn history(context: &Context) -> Result<Pane> {
    let mut rows = Vec::new();
    for (entry, status) in context.history.trail() {
        let (number, tone) = match status {
            Status::Stands(number) => (whole(number), Tone::Plain),
            Status::Undone => (Cell::from("undone"), Tone::Faint),
            Status::Withdrawn => (Cell::from("withdrawn"), Tone::Faint),
        };
        for command in &entry.commands {
            rows.push(row![number.clone(), &entry.time, command, &entry.reason].toned(true, tone));
        }
    }
    Ok(Pane::table(
        "Audit trail",
        columns![n: "N", time: "Time", command: "Command", reason: "Reason"],
        rows,
    )
    .about(Topic::History))
}
