//! What the columns hold, and the first rows.

use super::samples::outcome_summary;
use crate::analysis::sample::roles::{Purpose, Role};
use crate::data::{self, Values};
use crate::error::{Result, optional};
use crate::parallel::InParallel;
use crate::stats::ratio;
use crate::text::plural;
use crate::view::pane::{exact, percent, whole};
use crate::view::{Column, Context, Pane, Row, Subject, Tone, Topic, columns, row};

const EXAMPLES: usize = 4;
/// A wide file gets fewer rows in its preview.
const MOST_PREVIEW_CELLS: usize = 30_000;
const FEWEST_PREVIEW_ROWS: usize = 10;
const MOST_PREVIEW_ROWS: usize = 500;

pub fn columns(context: &Context) -> Result<Pane> {
    let table = match optional(context.columns())? {
        Some(table) => table,
        None => context.loaded()?.table.clone(),
    };
    let roles = optional(context.roles())?.unwrap_or_default();
    let rows = table
        .columns
        .iter()
        .map_in_parallel(|column| column_row(column, table.rows, roles.of(&column.name)));

    let title = format!("{}, {}", plural(table.rows, "row"), plural(table.columns.len(), "column"));
    let columns = columns![
        column: "Column",
        kind: "Kind",
        role: "Role",
        missing: "Missing",
        distinct: "Distinct",
        examples: "Examples",
    ];
    let mut pane = Pane::table(title, columns, rows).about(Topic::Columns);
    let notes = context.loaded()?.import.notes.len();
    if notes > 0 {
        pane = pane.warn([format!("Reading left {}: see the import view", plural(notes, "note"))]);
    }
    Ok(match outcome_summary(context) {
        Ok(summary) => pane.note(summary),
        Err(error) => pane.warn([error.to_string()]),
    })
}

fn column_row(column: &data::Column, rows: usize, purpose: Option<&Purpose>) -> Row {
    let values = &column.values;
    let examples: Vec<_> = (0..rows).filter_map(|row| values.text(row)).take(EXAMPLES).collect();
    let examples = examples.join(", ");
    let described = match &column.label {
        Some(label) => format!("{label}: {examples}"),
        None => examples,
    };
    let is_ignored = purpose == Some(&Purpose::Stated(Role::Ignored));
    row![
        &column.name,
        column.kind().to_string(),
        purpose.map_or(Role::Predictor.to_string(), Purpose::to_string),
        percent(ratio(values.missing_count() as f64, rows as f64)),
        whole(values.distinct_count()),
        described
    ]
    .about(Subject::Column { name: column.name.clone(), is_ignored })
    .toned(purpose.is_some(), Tone::Faint)
    .toned(purpose == Some(&Purpose::Target), Tone::Good)
}

pub fn preview(context: &Context) -> Result<Pane> {
    let table = context.columns()?;
    let room = MOST_PREVIEW_CELLS / table.columns.len();
    let shown = table.rows.min(room.clamp(FEWEST_PREVIEW_ROWS, MOST_PREVIEW_ROWS));

    let cell = |column: &data::Column, row: usize| match &*column.values {
        Values::Numbers(numbers) => exact(numbers.at(row)),
        values => values.text(row).unwrap_or_default().into(),
    };
    let rows = (0..shown).map(|row| {
        row![whole(row + 1)]
            .with(table.columns.iter().map(|column| cell(column, row)))
            .about(Subject::Choice(format!("show what-if {}", row + 1)))
    });
    let columns = columns![row: "Row"].into_iter().chain(table.names().map(Column::named));
    Ok(Pane::table(format!("First {}", plural(shown, "row")), columns, rows))
}
