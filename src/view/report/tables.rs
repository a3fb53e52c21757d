//! The tables of a report that no view has.

use crate::error::Result;
use crate::stats::ratio;
use crate::view::pane::{self, Style};
use crate::view::{Column, Context, Pane, Tone, columns, row};

pub fn dictionary(context: &Context) -> Result<Pane> {
    let (card, table) = (context.card()?, context.columns()?);
    let variables = card.variables.iter().map(|variable| &variable.name);
    let sources = card
        .inputs
        .iter()
        .map(|input| &input.name)
        .filter(|name| card.variables.iter().all(|variable| variable.name != **name));
    let rows = variables.chain(sources).filter_map(|name| table.get(name)).map(|column| {
        let formulas = card
            .formulas
            .iter()
            .filter(|formula| formula.name == column.name)
            .map(|formula| formula.expression.to_string());
        let meaning =
            context.plan.paperwork.descriptions.get(&column.name).or(column.label.as_ref());
        row![
            &column.name,
            column.kind().to_string(),
            pane::percent(ratio(column.values.missing_count() as f64, table.rows as f64)),
            meaning.map_or("", String::as_str),
            formulas.collect::<Vec<_>>().join(", then ")
        ]
    });
    let columns = columns![column: "Column", kind: "Kind", missing: "Missing", meaning: "Meaning", formula: "Made by"];
    Ok(Pane::table("Data dictionary", columns, rows)
        .without_if_blank("meaning")
        .without_if_blank("formula"))
}

/// Of the card's own variables.
pub fn correlations(context: &Context) -> Result<Pane> {
    const MOST_VARIABLES: usize = 20;
    let model = context.model()?;
    let places: Vec<_> = (0..model.pruned.pool.len())
        .filter(|&at| model.member(&model.in_pool(at).name).is_some())
        .take(MOST_VARIABLES)
        .collect();
    let rows = places.iter().enumerate().map(|(index, &at)| {
        let cells = places[..index]
            .iter()
            .map(|&other| pane::number(model.pruned.correlations[(at, other)], Style::Heat));
        row![format!("{} {}", index + 1, model.in_pool(at).name)].with(cells)
    });
    let numbers = (1..places.len()).map(|place| Column::named(&place.to_string()));
    Ok(Pane::table(
        "Correlations of WOE in the card",
        columns![variable: "Variable"].into_iter().chain(numbers),
        rows,
    ))
}

/// The first page has said what is taken as bad.
pub fn samples(context: &Context) -> Result<Pane> {
    let mut pane = crate::view::data::samples::samples(context)?;
    pane.notes.retain(|(tone, _)| *tone == Tone::Warning);
    Ok(pane)
}
