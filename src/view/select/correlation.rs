//! The correlations between the variables' WOE.

use crate::error::Result;
use crate::view::pane::{decimal, number};
use crate::view::{Column, Context, Pane, Style, Subject, Tone, columns, row};

pub fn pairs(context: &Context) -> Result<Pane> {
    const MOST_PAIRS: usize = 200;
    let model = context.model()?;
    let (correlations, limit) =
        (&model.pruned.correlations, context.plan.card.fitting.pruning.max_corr);
    let mut pairs: Vec<_> = (0..correlations.nrows())
        .flat_map(|later| (0..later).map(move |earlier| (earlier, later)))
        .collect();
    pairs.sort_by(|&a, &b| correlations[b].abs().total_cmp(&correlations[a].abs()));
    let rows = pairs.into_iter().take(MOST_PAIRS).map(|pair| {
        let names = [pair.0, pair.1].map(|at| &model.in_pool(at).name);
        let is_pruned =
            correlations[pair].abs() > limit && !model.pruned.survivors.contains(&pair.1);
        row![
            names[0],
            names[1],
            decimal(correlations[pair], 3),
            if is_pruned { "second is out" } else { "" }
        ]
        .about(Subject::Pair(names[0].clone(), names[1].clone()))
        .toned(is_pruned, Tone::Warning)
    });
    Ok(Pane::table(
        "Closest pairs",
        columns![first: "First", second: "Second", correlation: "Correlation", pruning: "Pruning"],
        rows,
    )
    .picturing("correlation"))
}

pub fn heat_map(context: &Context) -> Result<Pane> {
    const MOST_VARIABLES: usize = 100;
    let model = context.model()?;
    let size = model.pruned.pool.len().min(MOST_VARIABLES);
    let line = |at: usize| {
        row![format!("{} {}", at + 1, model.in_pool(at).name)].with(
            (0..size).map(|other| number(model.pruned.correlations[(at, other)], Style::Heat)),
        )
    };
    let title = format!(
        "Correlation of WOE ({}), best {size} of {}",
        context.plan.card.fitting.pruning.correlation,
        model.pruned.pool.len()
    );
    Ok(Pane::table(
        title,
        columns![variable: "Variable"]
            .into_iter()
            .chain((1..=size).map(|place| Column::named(&place.to_string()))),
        (0..size).map(line),
    ))
}
