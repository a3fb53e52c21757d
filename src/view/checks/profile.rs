//! The quantiles of each numeric column.

use rayon::prelude::*;

use crate::analysis::sample::roles::Role;
use crate::data::{Column, Values};
use crate::error::Result;
use crate::stats::measure::summary::Distribution;
use crate::text;
use crate::view::pane::number;
use crate::view::{Context, Pane, Row, Style, Subject, columns, row};

pub fn profile(context: &Context) -> Result<Pane> {
    let population = context.population()?;
    context.begin_slow_work()?;
    let (weights, specials, roles) =
        (population.training_weights(), &context.plan.data.specials, &context.plan.data.roles);
    let line = |column: &Column| -> Option<Row> {
        let Values::Numbers(numbers) = &*column.values else { return None };
        let specials = specials.of(&column.name);
        let spread = Distribution::of(
            numbers
                .iter()
                .zip(weights.iter().copied())
                .filter(|(number, _)| !specials.contains(number)),
        )?;
        let quantiles = [0.0, 0.01, 0.25, 0.5, 0.75, 0.99, 1.0]
            .map(|share| number(text::significant(spread.quantile(share), 12), Style::Brief));
        Some(row![&column.name, number(spread.mean(), Style::Brief)].with(quantiles).about(
            Subject::Column {
                name: column.name.clone(),
                is_ignored: roles.get(&column.name) == Some(&Role::Ignored),
            },
        ))
    };
    let columns = columns![column: "Column", mean: "Mean", least: "Least", p1: "P1", p25: "P25", median: "Median", p75: "P75", p99: "P99", greatest: "Greatest"];
    Ok(Pane::table(
        "Numbers in training rows, without special codes",
        columns,
        population.table.columns.par_iter().filter_map(line).collect::<Vec<_>>(),
    ))
}
