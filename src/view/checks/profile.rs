//! The quantiles of each numeric column.

use crate::analysis::sample::roles::Role;
use crate::analysis::sample::summaries::NumberProfile;
use crate::data::{Column, Values};
use crate::error::Result;
use crate::parallel::InParallel;
use crate::text;
use crate::view::pane::number;
use crate::view::rejects::basis::Basis;
use crate::view::{Context, Pane, Row, Style, Subject, columns, row};

/// Digits beyond these are the noise of interpolation.
const QUANTILE_DIGITS: usize = 12;

pub fn profile(context: &Context) -> Result<Pane> {
    let population = context.population()?;
    context.begin_slow_work()?;
    let weights = population.training_weights();
    let data = &context.plan.data;

    let line = |column: &Column| -> Option<Row> {
        let Values::Numbers(numbers) = &*column.values else { return None };
        let name = &column.name;
        let profile = NumberProfile::of(numbers, &weights, data.specials.of(name))?;
        let quantiles = profile
            .quantiles
            .map(|quantile| number(text::significant(quantile, QUANTILE_DIGITS), Style::Brief));
        let is_ignored = data.roles.get(name) == Some(&Role::Ignored);
        let line = row![name, number(profile.mean, Style::Brief)].with(quantiles);
        Some(line.about(Subject::Column { name: name.clone(), is_ignored }))
    };
    let rows = population.table.columns.iter().map_in_parallel(line);
    let rows: Vec<_> = rows.into_iter().flatten().collect();
    let columns = columns![
        column: "Column",
        mean: "Mean",
        least: "Least",
        p1: "P1",
        p25: "P25",
        median: "Median",
        p75: "P75",
        p99: "P99",
        greatest: "Greatest",
    ];
    Ok(Pane::table("Numbers in training rows, without special codes", columns, rows)
        .resting_on(Basis::Known, context))
}
