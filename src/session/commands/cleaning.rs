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
        Remedy::Tidy => format!("tidy {column}"),
        Remedy::Elapsed => format!("elapsed {column}"),
        Remedy::Customer => format!("customer {}", value(finding.column())),
        Remedy::Deduplicate => "deduplicate".into(),
    })
}

fn add(plan: &mut Plan, step: CleaningStep) -> Result<()> {
    if !plan.data.steps.contains(&step) {
        plan.data.steps.push(step);
    }
    Ok(())
}

fn check_unused(arguments: &Arguments, name: &str) -> Result<()> {
    let Some(data) = arguments.data else { return Ok(()) };
    if name.trim().is_empty()
        || data.columns()?.names().any(|taken| taken.eq_ignore_ascii_case(name))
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
    let (name, table) = (arguments.column()?, data.columns()?);
    let latest = || table.find(&name).ok()?.values.numbers()?.filled().reduce(f64::max);
    let reference = match arguments.optional(Arguments::text)?.or(data
        .plan
        .data
        .sampling
        .date
        .clone()
        .filter(|date| *date != name))
    {
        Some(typed) => date::parse(&typed, true).map_or(Expr::Column(typed), Expr::Date),
        None => Expr::Date(latest().ok_or_else(|| usage!("{name} holds no dates"))?),
    };
    let months = Op::Months.of([Expr::Column(name.clone()), reference]);
    Ok(vec![
        format!("derive {} {months}", word(&format!("months_since_{name}"))),
        format!("role {} ignored", word(&name)),
    ])
}

fn cross(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let names = [arguments.column()?, arguments.column()?];
    let crossed = arguments.optional(Arguments::text)?.unwrap_or(names.join("_x_"));
    let as_categories = |name: &String| {
        let column = Expr::Column(name.clone());
        if data.columns()?.find(name)?.kind() == Kind::Categorical {
            return Ok(column);
        }
        let bins = &data.variable(name)?.bins;
        if bins.cuts().is_empty() {
            return Err(usage!("{name} has one bin only; cut it first"));
        }
        let banded = Expr::Call(
            Op::Band,
            std::iter::once(column.clone())
                .chain(bins.cuts().into_iter().map(Expr::Number))
                .collect(),
        );
        Ok(bins.special_slots().into_iter().fold(banded, |others, (code, _)| {
            Op::If.of([
                Op::Equal.of([column.clone(), Expr::Number(code)]),
                Expr::Text(format!("Special {}", exact(code))),
                others,
            ])
        }))
    };
    Ok(vec![format!(
        "derive {} {}",
        word(&crossed),
        Op::Cross.of([as_categories(&names[0])?, as_categories(&names[1])?])
    )])
}

fn discover(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let (discovery, wanted) = (data.discovery()?, arguments.until(&[], Arguments::text)?);
    let names = || discovery.offers.iter().map(|offer| offer.name.as_str());
    let places = if wanted.is_empty() {
        (0..names().count()).collect()
    } else {
        wanted.iter().map(|name| find_name("offer", name, names())).collect::<Result<Vec<_>>>()?
    };
    let offers = places.into_iter().map(|place| &discovery.offers[place]);
    Ok(offers
        .flat_map(|offer| {
            [
                format!("derive {} {}", word(&offer.name), offer.expression),
                format!("discovered {}", word(&offer.name)),
            ]
        })
        .collect())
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
    let with = match () {
        () if arguments.take("own") => return Ok(()),
        () if arguments.take("mean") => Filler::Mean,
        () if arguments.take("median") => Filler::Median,
        () => Filler::Value(arguments.value_of(&column)?),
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
