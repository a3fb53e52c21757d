//! The tables of a report that no view has.

use crate::card::Card;
use crate::card::links::aggregate_in;
use crate::error::Result;
use crate::stats::ratio;
use crate::text::clip;
use crate::view::bins::bin_table;
use crate::view::data::{links, samples};
use crate::view::pane::{Style, number, percent};
use crate::view::{Body, Cell, Column, Context, Pane, Tone, columns, row};

const MOST_CORRELATED: usize = 20;
const LONGEST_LABEL: usize = 60;

/// The card's variables, and then the other columns that they are made from.
pub fn dictionary(context: &Context) -> Result<Pane> {
    let card = context.card()?;
    let table = context.columns()?;
    let mut names: Vec<_> = card.variables.iter().map(|variable| &variable.name).collect();
    for input in &card.inputs {
        if !names.contains(&&input.name) {
            names.push(&input.name);
        }
    }

    let descriptions = &context.plan.paperwork.descriptions;
    let rows = names.into_iter().filter_map(|name| table.get(name)).map(|column| {
        let meaning = descriptions.get(&column.name).or(column.label.as_ref());
        row![
            &column.name,
            column.kind().to_string(),
            percent(ratio(column.values.missing_count() as f64, table.rows as f64)),
            meaning.map_or("", String::as_str),
            formulas_of(&card, &column.name)
        ]
    });
    let columns = columns![
        column: "Column",
        kind: "Kind",
        missing: "Missing",
        meaning: "Meaning",
        formula: "Made by",
    ];
    Ok(Pane::table("Data dictionary", columns, rows)
        .without_if_blank("meaning")
        .without_if_blank("formula"))
}

fn formulas_of(card: &Card, name: &str) -> String {
    let formulas = card.formulas.iter().filter(|formula| formula.name == name);
    let linked = aggregate_in(&card.links, name);
    let mut expressions = Vec::from_iter(linked.map(|(link, it)| links::definition_of(link, it)));
    expressions.extend(formulas.map(|formula| formula.expression.to_string()));
    expressions.join(", then ")
}

/// Of the card's own variables, below the diagonal.
pub fn correlations(context: &Context) -> Result<Pane> {
    let model = context.model()?;
    let is_member = |&at: &usize| model.member(&model.in_pool(at).name).is_some();
    let places: Vec<_> =
        (0..model.pruned.pool.len()).filter(is_member).take(MOST_CORRELATED).collect();
    let rows = places.iter().enumerate().map(|(index, &at)| {
        let heat = |&other: &usize| number(model.pruned.correlations[(at, other)], Style::Heat);
        let name = format!("{} {}", index + 1, model.in_pool(at).name);
        row![name].with(places[..index].iter().map(heat))
    });
    let numbers = (1..places.len()).map(|place| Column::named(&place.to_string()));
    let columns = columns![variable: "Variable"].into_iter().chain(numbers);
    Ok(Pane::table("Correlations of WOE in the card", columns, rows))
}

/// With only its warnings, since the first page has said what is taken as bad.
pub fn samples(context: &Context) -> Result<Pane> {
    let mut pane = samples::samples(context)?;
    pane.notes.retain(|(tone, _)| *tone == Tone::Warning);
    Ok(pane)
}

/// A long group of categories would stretch the table over more than a page, away from its chart.
pub fn bins(context: &Context) -> Result<Pane> {
    let mut pane = bin_table::bin_table(context)?;
    let mut is_shortened = false;
    if let Body::Table(table) = &mut pane.body {
        for cell in table.rows.iter_mut().flat_map(|row| &mut row.cells) {
            if let Cell::Label(label) = cell {
                let shown = clip(&label.shown, LONGEST_LABEL);
                is_shortened |= shown != label.shown;
                label.shown = shown;
            }
        }
    }
    let note = is_shortened.then(|| "The points table lists every category.".into());
    Ok(pane.noting(Tone::Faint, note))
}
