//! Who is in which sample, and who is left out.

use crate::analysis::sample::samples::{Period, TRAIN};
use crate::error::Result;
use crate::stats::Counts;
use crate::text::{self, plural, some_of};
use crate::view::pane::{count, percent, whole};
use crate::view::{Context, Pane, Tone, columns, row};

/// What is taken as bad, the bad rate, and the good values if there are several.
pub fn outcome_summary(context: &Context) -> Result<String> {
    let population = context.population()?;
    population.require_outcomes()?;
    if let Some(meaning) = crate::view::meaning_of_bad(&population) {
        return Ok(meaning);
    }
    let (rule, total) = (population.outcome.as_ref(), population.known.total);
    let definition = rule
        .map_or(String::new(), |rule| format!("{} = {}", rule.column.name, some_of(&rule.bad, 4)));
    let rate = text::percent(total.bad_rate().unwrap_or_default());
    let rows = if population.is_sampled {
        format!(", by the weights of {}", plural(population.known.weights().count(), "row"))
    } else {
        String::new()
    };
    let good = population
        .target()
        .map(|(rule, values)| rule.closed_over(values).good)
        .filter(|good| good.len() > 1)
        .map_or(String::new(), |good| format!("; good is {}", some_of(good, 6)));
    Ok(format!(
        "Bad is {definition}: {} of {}, a bad rate of {rate}{rows}{good}",
        text::count(total.bads),
        text::count(total.total())
    ))
}

pub fn waterfall(context: &Context) -> Result<Pane> {
    let population = context.population()?;
    let mut left = population.table.rows;
    let mut rows = vec![row!["read", count(None), count(None), whole(left)]];
    for loss in &population.waterfall {
        left -= loss.rows;
        rows.push(row![&loss.cause, whole(loss.rows), whole(loss.bads), whole(left)]);
    }
    Ok(Pane::table(
        "Rows left out",
        columns![cause: "Cause", rows: "Rows", bads: "Bads", left: "Left"],
        rows,
    )
    .picturing("left"))
}

pub fn samples(context: &Context) -> Result<Pane> {
    let (population, sampling) = (context.population()?, &context.plan.data.sampling);
    let line = |sample: u8, name: &String| {
        let total: Counts = population.rows_in(sample).map(|row| population.known.rows[row]).sum();
        let dates =
            sampling.date.as_ref().and_then(|name| population.table.get(name)?.values.numbers());
        let days = || {
            dates
                .into_iter()
                .flat_map(|dates| population.rows_in(sample).map(|row| dates.at(row)))
                .filter(|day| !day.is_nan())
        };
        let period = days()
            .reduce(f64::min)
            .zip(days().reduce(f64::max))
            .map(|(from, to)| Period { from, to });
        let rows = population.rows_in(sample).count();
        row![
            name,
            whole(rows),
            count(total.goods),
            count(total.bads),
            percent(total.bad_rate()),
            period.map_or(String::new(), |period| period.describe())
        ]
        .toned(!total.has_both() && (rows > 0 || sample > 1), Tone::Warning)
    };
    let rows = (0..).zip(&population.sample_names).map(|(sample, name)| line(sample, name));
    let weight = population.training.total.total();
    let is_light = weight < 0.5 * population.rows_in(TRAIN).count() as f64
        && population.outcome.is_some()
        && !population.is_sampled;
    Ok(Pane::table("Samples", columns![sample: "Sample", rows: "Rows", goods: "Goods", bads: "Bads", bad_rate: "Bad rate", dates: "Dates"], rows).picturing("bad_rate")
        .noting(Tone::Plain, outcome_summary(context).ok())
        .warn(is_light.then(|| {
            format!(
                "Weights count as frequencies, and these add up to {}: tests will find little",
                text::count(weight)
            )
        })))
}
