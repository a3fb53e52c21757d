//! What the columns hold, and the first rows.

use rayon::prelude::*;

use super::samples::outcome_summary;
use crate::analysis::sample::roles::{Purpose, Role};
use crate::data::{Column, Values};
use crate::error::{Result, optional};
use crate::stats::ratio;
use crate::text::plural;
use crate::view::pane::{exact, percent, whole};
use crate::view::{Context, Pane, Subject, Tone, Topic, columns, row};

pub fn columns(context: &Context) -> Result<Pane> {
    let table = optional(context.columns())?
        .map_or_else(|| context.loaded().map(|loaded| loaded.table.clone()), Ok)?;
    let roles = optional(context.roles())?.unwrap_or_default();
    let line = |column: &Column| {
        let role = roles.of(&column.name);
        let examples = (0..table.rows)
            .filter_map(|row| column.values.text(row))
            .take(4)
            .collect::<Vec<_>>()
            .join(", ");
        let missing = ratio(column.values.missing_count() as f64, table.rows as f64);
        let described =
            column.label.as_ref().map_or(examples.clone(), |label| format!("{label}: {examples}"));
        row![
            &column.name,
            column.kind().to_string(),
            role.map_or(Role::Predictor.to_string(), Purpose::to_string),
            percent(missing),
            whole(column.values.distinct_count()),
            described
        ]
        .about(Subject::Column {
            name: column.name.clone(),
            is_ignored: role == Some(&Purpose::Stated(Role::Ignored)),
        })
        .toned(role.is_some(), Tone::Faint)
        .toned(role == Some(&Purpose::Target), Tone::Good)
    };
    let title = format!("{}, {}", plural(table.rows, "row"), plural(table.columns.len(), "column"));
    let pane = Pane::table(
        title,
        columns![column: "Column", kind: "Kind", role: "Role", missing: "Missing", distinct: "Distinct", examples: "Examples"],
        table.columns.par_iter().map(line).collect::<Vec<_>>(),
    );
    let (pane, notes) = (pane.about(Topic::Columns), context.loaded()?.import.notes.len());
    let pane = pane.warn(
        (notes > 0).then(|| format!("Reading left {}: see the import view", plural(notes, "note"))),
    );
    Ok(match outcome_summary(context) {
        Ok(summary) => pane.note(summary),
        Err(error) => pane.warn([error.to_string()]),
    })
}

pub fn preview(context: &Context) -> Result<Pane> {
    const MOST_CELLS: usize = 30_000;
    let table = context.columns()?;
    let rows = table.rows.min((MOST_CELLS / table.columns.len()).clamp(10, 500));
    let cell = |column: &Column, row: usize| match &*column.values {
        Values::Numbers(numbers) => exact(numbers.at(row)),
        values => values.text(row).unwrap_or_default().into(),
    };
    let line = |row: usize| {
        row![whole(row + 1)]
            .with(table.columns.iter().map(|column| cell(column, row)))
            .about(Subject::Choice(format!("show what-if {}", row + 1)))
    };
    Ok(Pane::table(
        format!("First {}", plural(rows, "row")),
        columns![row: "Row"].into_iter().chain(table.names().map(crate::view::Column::named)),
        (0..rows).map(line),
    ))
}
