//! The path of a penalised fit.

use crate::analysis::model::fitted::Shrinkage;
use crate::error::{Result, usage};
use crate::text::brief;
use crate::view::pane::{decimal, whole};
use crate::view::{Context, Pane, Series, Stroke, Subject, Tone, columns, row};

fn with_shrinkage(context: &Context, build: impl FnOnce(&Shrinkage) -> Pane) -> Result<Pane> {
    context.model()?.shrinkage.as_ref().map(build).ok_or_else(|| {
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
