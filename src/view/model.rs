//! Step 5: the regression, how it was reached, and the audit trail.

use super::bins::about_variable;
use super::pane::{Series, decimal, p_value, row, whole};
use super::{Cell, Context, Pane, Stroke, Subject, Tone, Topic, columns};
use crate::analysis::model::fitted::{Estimate, Member, Shrinkage};
use crate::analysis::model::selection::stepwise;
use crate::error::{Result, usage};
use crate::session::Status;
use crate::stats::significance::{Z_95, chi_square_p};
use crate::stats::stepwise::Move;
use crate::text::{brief, fixed, plural};

fn interval(estimate: Estimate) -> [Option<f64>; 2] {
    [-Z_95, Z_95].map(|z| estimate.std_error.map(|error| estimate.value + z * error))
}

pub fn coefficients(context: &Context) -> Result<Pane> {
    const HIGH_VIF: f64 = 5.0;
    let model = context.model()?;
    let line = |name: &str, estimate: Estimate, vif: Option<f64>| {
        row![
            name,
            decimal(estimate.value, 3),
            decimal(estimate.std_error, 3),
            p_value(estimate.p_value()),
            decimal(vif, 2),
            decimal(estimate.z(), 1)
        ]
        .with(interval(estimate).map(|end| decimal(end, 3)))
    };
    let member = |member: &Member| {
        let name = &member.variable.name;
        about_variable(line(name, member.estimate, Some(member.vif)), context, name, true)
            .toned(member.has_wrong_sign() || member.vif > HIGH_VIF, Tone::Warning)
    };
    let rows = model.members.iter().map(member).chain([line("(intercept)", model.intercept, None)]);
    let title = format!("Model · AIC {} · BIC {}", fixed(model.aic(), 1), fixed(model.bic(), 1));
    let faults = model.members.iter().filter_map(|member| match &member.variable.name {
        name if member.has_wrong_sign() => {
            Some(format!("{name} has a wrong sign: a safer bin gets fewer points"))
        }
        name => (member.vif > HIGH_VIF)
            .then(|| format!("{name} is nearly collinear with the others: VIF {}", fixed(member.vif, 1))),
    });
    let is_dummy = model.has_dummies();
    Ok(Pane::table(title, columns![variable: "Variable", coef: "Coef", se: "SE", p: "p", vif: "VIF", z: "z", low_95: "Low 95", high_95: "High 95"], rows)
        .warn(faults)
        .warn(model.members.is_empty().then(|| "No variable is in the model; step 4 says why.".into()))
        .noting(
            Tone::Plain,
            model.shrinkage.as_ref().map(|shrinkage| {
                format!(
                    "Penalised, lambda {}: errors and p-values would not be valid.",
                    brief(shrinkage.lambda)
                )
            }),
        )
        .noting(
            Tone::Plain,
            is_dummy.then(|| {
                "These WOE coefficients selected the variables. The card uses those of the odds ratios."
                    .into()
            }),
        ))
}

pub fn odds_ratios(context: &Context) -> Result<Pane> {
    let model = context.model()?;
    let mut rows = Vec::new();
    for member in &model.members {
        let dummies = member
            .dummies
            .as_ref()
            .ok_or_else(|| usage!("odds ratios per bin come with dummy coding: set coding dummy"))?;
        for (slot, estimate) in dummies.estimates.iter().enumerate().take(member.variable.bins.unseen()) {
            let label = member.variable.bins.label(slot)
                + if slot == dummies.reference { " (reference)" } else { "" };
            let estimate = estimate.unwrap_or_default();
            let line = row![
                &member.variable.name,
                label,
                decimal(estimate.value, 3),
                decimal(estimate.std_error, 3),
                p_value(estimate.p_value()),
                decimal(estimate.value.exp(), 3)
            ];
            rows.push(
                line.with(interval(estimate).map(|end| decimal(end.map(f64::exp), 3)))
                    .toned(estimate.std_error.is_none(), Tone::Faint),
            );
        }
    }
    Ok(Pane::table(
        "Odds of bad against the reference bin",
        columns![variable: "Variable", bin: "Bin", coef: "Coef", se: "SE", p: "p", odds_ratio: "Odds ratio", low_95: "Low 95", high_95: "High 95"],
        rows,
    ))
}

pub fn steps(context: &Context) -> Result<Pane> {
    let (model, fitting) = (context.model()?, &context.plan.fitting);
    context.begin_slow_work()?;
    let (outcomes, mut rows) = (context.training()?, Vec::new());
    for (index, step) in model.steps.iter().enumerate() {
        context.progress.report("testing the steps", Some(index as f64 / model.steps.len() as f64))?;
        let action = match step.action {
            Move::Forced => "forced in",
            Move::Entered => "entered",
            Move::Weak => "removed: adds too little",
            Move::WrongSign => "removed: wrong sign",
            Move::OverCap => "removed: over the cap",
            Move::Collinear | Move::Separates | Move::Unsettled => "removed: cannot be estimated",
        };
        let (chi_square, degrees) =
            (stepwise::test(step, &outcomes, context.progress)?, step.variable.degrees_of_freedom());
        rows.push(row![
            whole(index + 1),
            &step.variable.name,
            action,
            decimal(chi_square, 1),
            p_value(chi_square.map(|statistic| chi_square_p(statistic, degrees))),
            if step.action.is_entry() { "score" } else { "Wald" },
            decimal(degrees, 1)
        ]);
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

fn with_shrinkage(context: &Context, build: impl FnOnce(&Shrinkage) -> Pane) -> Result<Pane> {
    context
        .model()?
        .shrinkage
        .as_ref()
        .map(build)
        .ok_or_else(|| usage!("the fit is not penalised; try: set select lasso, or set penalty ridge"))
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
        Pane::chart("Coefficient path", ["log10 lambda", "coefficient"], names.iter().enumerate().map(series))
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
    Ok(Pane::table("Audit trail", columns![n: "N", time: "Time", command: "Command", reason: "Reason"], rows)
        .about(Topic::History))
}
