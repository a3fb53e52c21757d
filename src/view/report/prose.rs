//! The parts of a report that no view has, and the wording that suits a document.

use crate::analysis::model::fitting::Fit;
use crate::error::Result;
use crate::stats::ratio;
use crate::text::{exact, fixed, percent};
use crate::view::pane::{self, Style};
use crate::view::{Body, Cell, Column, Context, Pane, Tone, columns, row};

/// Without advice on what to type, which the workbench's notes give in brackets or after "undo with".
pub fn plain(text: &str) -> String {
    let mut text = ["; undo with: ", "; see: "]
        .iter()
        .fold(text, |text, hint| text.split(hint).next().unwrap_or(text))
        .to_owned();
    for opening in [" (set ", " (retype ", " (--"] {
        while let Some((start, length)) =
            text.find(opening).and_then(|start| Some((start, text[start..].find(')')?)))
        {
            text.replace_range(start..=start + length, "");
        }
    }
    text
}

pub fn without_hints(mut pane: Pane) -> Pane {
    for (_, note) in &mut pane.notes {
        *note = plain(note);
    }
    if let Body::Table(table) = &mut pane.body
        && let Some(column) = table
            .columns
            .iter()
            .position(|column| ["found", "finding", "ground"].contains(&column.key.as_str()))
    {
        for row in &mut table.rows {
            row.cells[column] = Cell::Text(plain(&row.cells[column].text()));
        }
    }
    pane
}

pub fn method(context: &Context) -> Result<Vec<String>> {
    let (plan, scale) = (context.plan, context.card()?.scale);
    let points = format!(
        "Each variable is divided into bins, and each bin has points. An applicant's score is the sum of their points. Higher is safer: \
         {} more points double the odds of good, and at {} half go bad.",
        fixed(scale.pdo(), 1),
        fixed(scale.offset, 0)
    );
    if plan.card.is_imported() {
        return Ok(vec![
            points,
            "The points were made elsewhere, and are taken as they are.".into(),
        ]);
    }
    let samples = match plan.data.sampling.validation {
        _ if plan.data.sampling.sample_column.is_some() => {
            "The file says which rows are for training. All else is kept for testing.".into()
        }
        0.0 => "All rows are used for training, so the card is tested by cross-validation.".into(),
        share => format!(
            "A random {} of the accounts is held out. Nothing is learned from them, so they show how the card does on new ones.",
            percent(share)
        ),
    };
    let pruning = &plan.card.fitting.pruning;
    let screening = format!(
        "A bin's weight of evidence (WOE) says how much safer it is than the average, and a variable's information value (IV) how well its bins \
         tell goods from bads. Variables with an IV under {} were left out, as was the weaker of any two that correlate above {}.",
        exact(pruning.min_iv),
        exact(pruning.max_corr)
    );
    let model = context.model()?;
    let fit = match model.fit() {
        Fit::Smooth if model.is_sound() => {
            "The effects of the remaining variables were estimated together by logistic regression, each as a curve that bends only as far as \
            the data supports. The selection asked of each curve whether the data is likelier with it. The points are the nearest to that model \
            that keep four rules within each variable: points follow the observed risk, a blank never pays, thin bins earn nothing, and every \
            step is worth having. A bin table marks with ^ the bins that a rule holds, and says where a rule gave way to the analyst."
        }
        Fit::Smooth => {
            "The effects of the remaining variables were estimated together by logistic regression, each as a curve that bends only as far as \
            the data supports. The selection asked of each curve whether the data is likelier with it. The bins are the few steps that follow a curve best, and \
            the points come from their fitted values."
        }
        Fit::Woe => {
            "Each remaining variable was binned by itself. A logistic regression then weighed the variables' WOE against each other, and the \
            points come from the WOE and those weights."
        }
    };
    let method = plan.card.inference.method;
    let gini = "The Gini measures how well scores rank: 0 is no better than chance, and 1 puts every bad below every good.";
    Ok(vec![
        points,
        samples,
        screening,
        if plan.data.sampling.is_ordinal() {
            format!(
                "{fit} The outcome is a grade, so WOE is pooled over the splits of their order, and the last fit is a proportional-odds logit."
            )
        } else {
            fit.into()
        },
        format!("Reject inference: {method}. {}", method.assumption()),
        gini.into(),
    ])
}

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
    let mut pane = crate::view::data::dataset::samples(context)?;
    pane.notes.retain(|(tone, _)| *tone == Tone::Warning);
    Ok(pane)
}
