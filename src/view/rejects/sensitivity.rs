//! How the result depends on the method and on the uplift.

use super::inference::{inferred, known_gini, of_rejects};
use crate::analysis::model::inference::{Inference, Method};
use crate::analysis::sample::samples::REJECT;
use crate::error::{Result, usage};
use crate::text::{self, Named};
use crate::view::pane::{decimal, exact, percent, whole};
use crate::view::{Cell, Column, Context, Pane, Subject, Tone, Topic, columns, row};

/// What the whole development comes to under another inference.
fn outcome_under(context: &Context, inference: Inference) -> Result<[Cell; 5]> {
    let mut plan = context.plan.clone();
    plan.card.inference = inference;
    context.under(&plan, |derived| {
        let (model, inferred) = (derived.model()?, derived.inferred()?);
        let rejects = inferred.map(|inferred| of_rejects(derived, &inferred)).transpose()?;
        Ok([
            percent(rejects.and_then(|rejects| rejects.total.bad_rate())),
            percent(model.total.bad_rate()),
            whole(model.members.len()),
            decimal(model.intercept.value, 3),
            decimal(known_gini(derived, &model)?, 3),
        ])
    })
}

fn outcome_columns() -> [Column; 5] {
    columns![rejects_bad: "Rejects bad", all_bad: "All bad", variables: "Variables", intercept: "Intercept", known_gini: "Known Gini"]
}

pub fn uplifts(context: &Context) -> Result<Pane> {
    let chosen = &context.plan.card.inference;
    if inferred(context).map(|_| !chosen.method.uses_uplift())? {
        return Err(usage!("{} inference has no uplift", chosen.method));
    }
    let line = |uplift: f64| {
        let line = row![exact(uplift)]
            .with(outcome_under(context, Inference { uplift, ..chosen.clone() })?);
        Ok(line
            .about(Subject::Choice(format!("set uplift {uplift}")))
            .toned(uplift == chosen.uplift, Tone::Good))
    };
    let rows: Vec<_> = [1.0, 1.5, 2.0, 3.0, 4.0].into_iter().map(line).collect::<Result<_>>()?;
    let columns = columns![uplift: "Uplift"].into_iter().chain(outcome_columns());
    Ok(Pane::table("How the result moves with the uplift", columns, rows).picturing("rejects_bad"))
}

/// The chosen method, and all that need neither a column nor much time.
pub fn side_by_side(context: &Context) -> Result<Pane> {
    let chosen = &context.plan.card.inference;
    if context.population()?.rows_in(REJECT).next().is_none() {
        return Err(usage!(
            "there are no rejects; add them with: rejects FILE, or decision COLUMN"
        ));
    }
    let is_quick = |method: Method| {
        !matches!(method, Method::Outside | Method::Bureau | Method::Manual | Method::Neighbours)
    };
    let line = |&method: &Method| {
        let outcome =
            crate::view::optional(outcome_under(context, Inference { method, ..chosen.clone() }))?;
        let line = row![method.name()]
            .with(outcome.into_iter().flatten())
            .toned(method == chosen.method, Tone::Good);
        Ok(if is_quick(method) {
            line.about(Subject::Choice(format!("infer {method}")))
        } else {
            line
        })
    };
    let rows: Vec<_> = Method::ALL
        .iter()
        .filter(|&&method| is_quick(method) || method == chosen.method)
        .map(line)
        .collect::<Result<_>>()?;
    let title = format!("Methods side by side · uplift {}", text::exact(chosen.uplift));
    Ok(Pane::table(title, columns![method: "Method"].into_iter().chain(outcome_columns()), rows)
        .picturing("rejects_bad")
        .about(Topic::Inference))
}
