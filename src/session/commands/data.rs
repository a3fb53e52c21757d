//! Commands on settings, reading, roles and samples.

use super::{Arguments, Command, Plan, decide, resolve};
use crate::analysis::sample::roles::Role;
use crate::analysis::sample::samples::Period;
use crate::analysis::sample::target::{DECLINED_WORDS, value_counts};
use crate::data::{Column, Kind, date};
use crate::error::{Result, usage};
use crate::quoting;
use crate::session::{settings, words};
use crate::text::some_of;

pub const COMMANDS: &[Command] = &[
    decide(
        "edition",
        "1|2|3",
        "Take an edition's defaults. Settings that you have stated stay",
        edition,
    ),
    decide("set", "SETTING VALUE", "Change a setting", set),
    decide(
        "read",
        "OPTION VALUE",
        "Override a guess: delimiter, header, encoding, quotes, member, sheet or ragged. auto \
         guesses again",
        read,
    ),
    decide("retype", "COLUMN KIND", "Read a column as another kind", retype),
    decide(
        "role",
        "COLUMN ROLE",
        "Make a column a predictor, ignored, an identifier or protected",
        role,
    ),
    resolve("ignore", "COLUMN..", "Leave columns out of everything", |_, arguments| {
        with_role(arguments, Role::Ignored)
    }),
    resolve(
        "protect",
        "COLUMN..",
        "Bar attributes from any model, and check them for adverse impact",
        |_, arguments| with_role(arguments, Role::Protected),
    ),
    decide(
        "weight",
        "COLUMN|none",
        "Choose the weights. The setting weight-kind says what they mean",
        weight,
    ),
    decide("customer", "COLUMN|none", "Keep rows with the same value in one sample", customer),
    decide(
        "sample-column",
        "COLUMN|none [TRAINING-VALUE]",
        "Take the samples from a column in place of the random split",
        sample_column,
    ),
    decide("date", "COLUMN|none", "Choose the application date", application_date),
    decide("window", "FROM TO|none", "Develop on these dates only, both included", window),
    decide(
        "out-of-time",
        "NAME FROM TO|none",
        "Set these dates aside as a named sample",
        out_of_time,
    ),
    decide(
        "decision",
        "COLUMN|none [rejected VALUE..]",
        "Mark the rejects in the data file",
        decision,
    ),
    decide(
        "rejects",
        "FILE|none [read OPTION VALUE] [retype COLUMN KIND]",
        "Add rejected applications from a second file",
        rejects,
    ),
];

fn edition(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    settings::set_edition(plan, settings::Edition::parse(&arguments.text()?)?)
}

fn set(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let before = plan.card.points.scaling.scale();
    let name = arguments.text()?;
    settings::set(plan, &name, &arguments.text()?)?;

    let lending = &plan.policy.lending;
    for (amount, expression) in [("gain", &lending.gain), ("loss", &lending.loss)] {
        if expression.is_some() && name.trim().eq_ignore_ascii_case(amount) {
            let warning =
                format!("an expression still sets the {amount}; to end it: {amount} none");
            arguments.warn([warning]);
        }
    }

    let scaling = &plan.card.points.scaling;
    let now = scaling.scale();
    let is_rescaled = (now.factor, now.offset) != (before.factor, before.offset);
    if is_rescaled && scaling.range.is_some() && plan.card.is_fitted() {
        arguments.warn(["the range still sets the points; to end it: range none".to_owned()]);
    }
    Ok(())
}

fn read(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.data.reading.set(&arguments.text()?, &arguments.text()?)
}

fn retype(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.data.reading.retype(&arguments.column()?, &arguments.text()?)
}

fn role(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    match (arguments.column()?, arguments.choice()?) {
        (column, Role::Predictor) => plan.data.roles.remove(&column),
        (column, role) => plan.data.roles.insert(column, role),
    };
    Ok(())
}

fn with_role(arguments: &mut Arguments, role: Role) -> Result<Vec<String>> {
    let mut columns = vec![arguments.column()?];
    columns.extend(arguments.until(&[], Arguments::column)?);
    Ok(columns.iter().map(|column| format!("role {} {role}", words::word(column))).collect())
}

fn weight(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.data.sampling.weight = arguments.or_none(Arguments::column)?;
    Ok(())
}

fn customer(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.data.sampling.customer = arguments.or_none(Arguments::column)?;
    Ok(())
}

fn sample_column(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.data.sampling.sample_column = arguments.or_none(|arguments| {
        let column = arguments.column()?;
        let training = arguments.optional(|arguments| arguments.values_of(&column, &[]))?;
        if training.as_ref().is_some_and(|values| values.len() > 1) {
            return Err(arguments.misuse("one value names the training rows"));
        }
        Ok((column, training.map(|values| values.concat())))
    })?;
    Ok(())
}

fn application_date(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.data.sampling.date = arguments.or_none(|arguments| {
        let name = arguments.column()?;
        if arguments.look_up(&name)?.is_some_and(|column| column.kind() != Kind::Date) {
            return Err(usage!(
                "{name} is not read as dates; try: retype {typed} date",
                typed = quoting::column(&name)
            ));
        }
        Ok(name)
    })?;
    if plan.data.sampling.date.is_none() {
        plan.data.require_no_dated_link()?;
    }
    Ok(())
}

/// The days that a typed date stands for: one, or all of a month.
fn days(arguments: &mut Arguments) -> Result<Period> {
    const LONGEST_MONTH: u8 = 31;
    let text = arguments.text()?;
    let starts_with_year = text.split('-').next().is_some_and(|year| year.len() == 4);
    let Some(from) = date::parse(&text, true).filter(|_| starts_with_year) else {
        return Err(usage!("\"{text}\" is not a date; write 2024-06-30 or 2024-06"));
    };
    let is_month = text.matches('-').count() == 1;
    let length = if is_month { LONGEST_MONTH } else { 1 };
    let mut following = (0..length).map(|more| from + f64::from(more));
    let last = following.rfind(|&day| date::month_index(day) == date::month_index(from));
    Ok(Period { from, to: last.unwrap_or(from) })
}

fn period(arguments: &mut Arguments) -> Result<Period> {
    let period = Period { from: days(arguments)?.from, to: days(arguments)?.to };
    if period.from > period.to {
        return Err(usage!("the period ends before it starts"));
    }
    Ok(period)
}

fn window(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.data.sampling.window = arguments.or_none(period)?;
    Ok(())
}

fn out_of_time(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let name = arguments.text()?;
    if ["train", "validation"].contains(&name.as_str()) {
        return Err(usage!("there is a sample called {name} already"));
    }
    plan.data.sampling.out_of_time.retain(|(other, _)| *other != name);
    plan.data.sampling.out_of_time.extend(arguments.or_none(period)?.map(|period| (name, period)));
    Ok(())
}

fn decision(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.data.sampling.decision = arguments.or_none(|arguments| {
        let name = arguments.column()?;
        if let Some(column) = arguments.look_up(&name)?
            && arguments.is_done()
        {
            let rejected = evidently_rejected(&column)?;
            arguments.record(format!("rejected {}", words::values(&rejected)));
            return Ok((name, rejected));
        }
        arguments.take("rejected");
        let rejected = arguments.values_of(&name, &[])?;
        Ok((name, rejected))
    })?;
    Ok(())
}

fn evidently_rejected(column: &Column) -> Result<Vec<String>> {
    let values: Vec<_> = value_counts(&column.values).into_iter().map(|(value, _)| value).collect();
    let mut rejected = values.clone();
    rejected.retain(|value| DECLINED_WORDS.contains(&value.to_lowercase().as_str()));
    if rejected.is_empty() {
        return Err(usage!(
            "say which of {} means rejected (--rejected, or :decision {} rejected VALUE)",
            some_of(&values, 8),
            quoting::column(&column.name)
        ));
    }
    Ok(rejected)
}

fn rejects(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.data.rejects = arguments.or_none(Arguments::lasting_path)?;
    plan.data.rejects_reading = arguments.reading()?;
    Ok(())
}
