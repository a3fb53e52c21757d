//! Commands that clean columns, exclude rows and derive variables.

use super::{Arguments, Command, Derived, Plan, decide, resolve};
use crate::analysis::finding::{Finding, Remedy};
use crate::analysis::sample::cleaning::{CleaningStep, Filler};
use crate::card::expression::{Expr, Op};
use crate::data::{Kind, date};
use crate::error::{Result, usage};
use crate::session::words::{value, word};
use crate::text::{exact, find_name};

pub const COMMANDS: &[Command] = &[
    decide("derive", "NAME EXPRESSION", "Add a variable", derive),
    resolve(
        "elapsed",
        "COLUMN [COLUMN|DATE]",
        "Derive the months from a date to the application date, or to another",
        elapsed,
    ),
    resolve(
        "cross",
        "COLUMN COLUMN [NAME]",
        "Derive the crossing of two variables, numbers by their present cuts",
        cross,
    ),
    resolve(
        "discover",
        "[NAME..]",
        "Derive the ratios, differences and crossings that the search offers: these, or all",
        discover,
    ),
    decide(
        "discovered",
        "COLUMN",
        "Record that a derived variable came from the search",
        discovered,
    ),
    decide("exclude", "CONDITION", "Leave rows out of development", exclude),
    decide("deduplicate", "", "Leave out each row that equals an earlier one", |plan, _| {
        add(plan, CleaningStep::Deduplicate)
    }),
    decide(
        "fill",
        "COLUMN mean|median|own|VALUE",
        "Fill missing values. own gives them their own bin again",
        fill,
    ),
    decide(
        "flag-missing",
        "COLUMN",
        "Add a 0/1 variable for whether the column is missing",
        flag_missing,
    ),
    resolve(
        "drop-missing",
        "COLUMN",
        "Leave out the rows where the column is missing",
        drop_missing,
    ),
    decide(
        "outliers",
        "COLUMN cap|missing|drop [LOW HIGH]",
        "Treat values beyond the bounds, by default three interquartile ranges out",
        outliers,
    ),
    decide("tidy", "COLUMN", "Join categories that differ only by case or spaces", tidy),
    decide("remove-step", "N", "Take back a cleaning step, by its number", remove_step),
];

/// The command that mends a finding.
pub fn remedy_command(finding: &Finding, kind: Option<Kind>) -> Option<String> {
    let column = word(finding.column());
    Some(match finding.remedy.as_ref()? {
        Remedy::Ignore => format!("ignore {column}"),
        Remedy::Drop(reason) => format!("drop {column} {}", word(reason)),
        Remedy::Fill if kind == Some(Kind::Categorical) => format!("fill {column} unknown"),
        Remedy::Fill => format!("fill {column} median"),
        Remedy::Cap => format!("outliers {column} cap"),
        Remedy::Special(codes) => format!(
            "special {column} {}",
            codes.iter().map(|&code| exact(code)).collect::<Vec<_>>().join(" ")
        ),
        Remedy::Weight => format!("weight {}", value(finding.column())),
        Remedy::Retype => format!("retype {} categorical", value(finding.column())),
        Remedy::Tidy => format!("tidy {column}"),
        Remedy::Elapsed => format!("elapsed {column}"),
        Remedy::Customer => format!("customer {}", value(finding.column())),
        Remedy::Deduplicate => "deduplicate".into(),
        Remedy::Exclude(condition) => format!("exclude {condition}"),
    })
}

fn add(plan: &mut Plan, step: CleaningStep) -> Result<()> {
    if !plan.data.steps.contains(&step) {
        plan.data.steps.push(step);
    }
    Ok(())
}

pub(super) fn check_unused(arguments: &Arguments, name: &str) -> Result<()> {
    let Some(data) = arguments.data else { return Ok(()) };
    if name.trim().is_empty()
        || data.column_names()?.iter().any(|taken| taken.eq_ignore_ascii_case(name))
    {
        return Err(usage!("there is a column called {name} already; choose another name"));
    }
    Ok(())
}

fn derive(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let name = arguments.text()?;
    check_unused(arguments, &name)?;
    add(plan, CleaningStep::Derive { name, expression: arguments.expression()? })
}

fn elapsed(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let name = arguments.column()?;
    let application_date = data.plan.data.sampling.date.clone().filter(|date| *date != name);
    let until = match arguments.optional(Arguments::text)?.or(application_date) {
        Some(typed) => date::parse(&typed, true).map_or(Expr::Column(typed), Expr::Date),
        None => {
            let table = data.columns()?;
            let days = table.find(&name)?.values.numbers();
            let latest = days.and_then(|days| days.filled().reduce(f64::max));
            Expr::Date(latest.ok_or_else(|| usage!("{name} holds no dates"))?)
        }
    };
    let months = Op::Months.of([Expr::Column(name.clone()), until]);
    Ok(vec![
        format!("derive {} {months}", word(&format!("months_since_{name}"))),
        format!("role {} ignored", word(&name)),
    ])
}

fn cross(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let first = arguments.column()?;
    let second = arguments.column()?;
    let name = arguments.optional(Arguments::text)?.unwrap_or(format!("{first}_x_{second}"));
    let crossing = Op::Cross.of([as_categories(data, &first)?, as_categories(data, &second)?]);
    Ok(vec![format!("derive {} {crossing}", word(&name))])
}

/// A number becomes the name of its present bin.
fn as_categories(data: &Derived, name: &str) -> Result<Expr> {
    let column = Expr::Column(name.into());
    if data.columns()?.find(name)?.kind() == Kind::Categorical {
        return Ok(column);
    }
    let bins = &data.variable(name)?.bins;
    if bins.cuts().is_empty() {
        return Err(usage!("{name} has one bin only; cut it first"));
    }
    let mut band = vec![column.clone()];
    band.extend(bins.cuts().into_iter().map(Expr::Number));
    let mut categories = Expr::Call(Op::Band, band);
    for (code, _) in bins.special_slots() {
        let is_code = Op::Equal.of([column.clone(), Expr::Number(code)]);
        categories =
            Op::If.of([is_code, Expr::Text(format!("Special {}", exact(code))), categories]);
    }
    Ok(categories)
}

fn discover(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let offers = &data.discovery()?.offers;
    let mut taken = Vec::new();
    for name in arguments.until(&[], Arguments::text)? {
        taken.push(
            &offers[find_name("offer", &name, offers.iter().map(|offer| offer.name.as_str()))?],
        );
    }
    if taken.is_empty() {
        taken.extend(offers);
    }
    let mut lines = Vec::new();
    for offer in taken {
        lines.push(format!("derive {} {}", word(&offer.name), offer.expression));
        lines.push(format!("discovered {}", word(&offer.name)));
    }
    Ok(lines)
}

fn discovered(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.paperwork.discovered.insert(arguments.column()?);
    Ok(())
}

fn exclude(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    add(plan, CleaningStep::Exclude { condition: arguments.expression()? })
}

fn is_fill_of(step: &CleaningStep, name: &str) -> bool {
    matches!(step, CleaningStep::Fill { column, .. } if column == name)
}

fn fill(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let column = arguments.column()?;
    plan.data.steps.retain(|step| !is_fill_of(step, &column));
    if arguments.take("own") {
        return Ok(());
    }
    let with = if arguments.take("mean") {
        Filler::Mean
    } else if arguments.take("median") {
        Filler::Median
    } else {
        Filler::Value(arguments.value_of(&column)?)
    };
    add(plan, CleaningStep::Fill { column, with })
}

fn flag_missing(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let column = arguments.column()?;
    let name = format!("{column}_missing");
    check_unused(arguments, &name)?;
    // It must see the column before any filling does.
    let at = plan
        .data
        .steps
        .iter()
        .position(|step| is_fill_of(step, &column))
        .unwrap_or(plan.data.steps.len());
    plan.data.steps.insert(
        at,
        CleaningStep::Derive { name, expression: Op::Missing.of([Expr::Column(column)]) },
    );
    Ok(())
}

fn drop_missing(_: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    Ok(vec![format!("exclude {}", Op::Missing.of([Expr::Column(arguments.column()?)]))])
}

fn outliers(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let (column, remedy) = (arguments.column()?, arguments.choice()?);
    let bounds = arguments.optional(|arguments| Ok((arguments.number()?, arguments.number()?)))?;
    if bounds.is_some_and(|(low, high)| low > high) {
        return Err(usage!("the low bound is above the high one"));
    }
    plan.data.steps.retain(
        |step| !matches!(step, CleaningStep::Outliers { column: other, .. } if *other == column),
    );
    add(plan, CleaningStep::Outliers { column, remedy, bounds })
}

fn tidy(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    add(plan, CleaningStep::Tidy { column: arguments.column()? })
}

fn remove_step(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    if plan.data.steps.is_empty() {
        return Err(usage!("there is no cleaning step"));
    }
    plan.data.steps.remove(arguments.position(plan.data.steps.len())?);
    Ok(())
}
