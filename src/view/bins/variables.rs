//! The list of variables.

use crate::analysis::model::variables::Binned;
use crate::error::Result;
use crate::view::pane::{decimal, subject};
use crate::view::{Cell, Context, Pane, Row, Subject, Tone, columns, row};

/// A row about a variable, which the keys for variables act on.
pub fn about_variable(row: Row, context: &Context, name: &str, is_in: bool) -> Row {
    let is_locked = context.plan.card.variables.get(name).is_some_and(|choices| choices.is_locked);
    row.about(Subject::Candidate(subject::Candidate { name: name.into(), is_in, is_locked }))
        .toned(!is_in, Tone::Faint)
}

pub fn variables(context: &Context) -> Result<Pane> {
    let (variables, model) = (context.listed_variables()?, crate::view::optional(context.model())?);
    let line = |variable: &std::sync::Arc<Binned>| {
        let is_in = model.as_ref().is_some_and(|model| model.member(&variable.name).is_some());
        let iv = variable.has_bins().then_some(variable.woe_table.iv);
        let name = Cell::Dotted { name: variable.name.clone(), is_chosen: is_in };
        about_variable(
            row![name, decimal(iv, 3), Cell::Bar(variable.woe_table.iv / 0.5)],
            context,
            &variable.name,
            is_in,
        )
    };
    let title = format!(
        "{} of {} in",
        model.as_ref().map_or(0, |model| model.members.len()),
        variables.len()
    );
    Ok(Pane::table(
        title,
        columns![variable: "Variable", iv: "IV", bar: ""],
        variables.iter().map(line),
    ))
}
