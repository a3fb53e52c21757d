//! Steps 1 and 2: what was read, who is in which sample, and how it is cleaned.

use rayon::prelude::*;

use crate::analysis::sample::cleaning::Effect;
use crate::analysis::sample::roles::{Purpose, Role};
use crate::analysis::sample::samples::{Period, TRAIN};
use crate::data::{Column, Values};
use crate::error::Result;
use crate::view::pane::{count, exact, number, percent, row, whole};
use crate::view::{Context, Pane, Row, Style, Subject, Tone, Topic, columns, optional};

use crate::stats::measure::summary::Distribution;
use crate::stats::{Counts, ratio};
use crate::text::{self, plural, some_of};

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

pub fn import(context: &Context) -> Result<Pane> {
    let loaded = context.loaded()?;
    let (import, lines) = (&loaded.import, &loaded.import.lines);
    let option = |item: &str, found: &Option<String>, name: &str| {
        found
            .as_ref()
            .map(|found| row![item, found].about(Subject::Choice(format!("read {name} "))))
    };
    let mut rows = vec![
        row!["File", context.data_path().display().to_string()],
        row!["SHA-256", &loaded.fingerprint],
        row!["Format", &import.format],
    ];
    rows.extend(option("Delimiter", &import.delimiter, "delimiter"));
    rows.extend(option("Encoding", &import.encoding, "encoding"));
    rows.extend(option("Sheet", &import.sheet, "sheet"));
    rows.extend(option("Header line", &import.header_line.map(|line| line.to_string()), "header"));
    let parts = [
        ("data", lines.data),
        ("header", lines.header),
        ("title", lines.title),
        ("blank", lines.blank),
        ("decoration", lines.decoration),
        ("continued", lines.continued),
        ("skipped", lines.skipped.len() as u64),
    ];
    let account: Vec<_> = parts
        .iter()
        .filter(|(_, lines)| *lines > 0)
        .map(|(what, lines)| format!("{} {what}", text::count(*lines as f64)))
        .collect();
    rows.push(row!["Lines", account.join(" + ")]);
    let of_rejects = optional(context.rejects_file())?
        .flatten()
        .map_or_else(Vec::new, |rejects| rejects.import.notes.clone());
    let notes = import
        .notes
        .iter()
        .cloned()
        .chain(of_rejects.iter().map(|note| format!("rejects file: {note}")));
    rows.extend(notes.map(|note| row!["Note", note].toned(true, Tone::Warning)));
    Ok(Pane::table("What was read", columns![item: "Item", found: "Found"], rows))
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

pub fn cleaning(context: &Context) -> Result<Pane> {
    let line = |(index, (effect, rows)): (usize, &(Effect, usize))| {
        let rule = match effect {
            Effect::Assign(name, expression) => format!("{name} = {expression}"),
            Effect::Exclude(condition) => format!("exclude {condition}"),
            Effect::Deduplicate => "exclude duplicate rows".into(),
        };
        row![whole(index + 1), rule, whole(*rows)].about(Subject::Step(index + 1))
    };
    Ok(Pane::table(
        "Cleaning steps that are applied, as learned on training rows",
        columns![step: "Step", rule: "Rule", rows: "Rows"],
        context.population()?.effects.iter().enumerate().map(line),
    ))
}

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
