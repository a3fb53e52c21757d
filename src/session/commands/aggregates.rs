//! Commands that make variables from the rows of a linked table.

use std::ops::RangeInclusive;

use super::links::LINK;
use super::{Arguments, Command, Derived, Plan, decide, resolve};
use crate::analysis::sample::cleaning::is_one_of;
use crate::analysis::sample::linking::{Matched, WrittenLink, usual};
use crate::analysis::sample::roles::Role;
use crate::card::expression::{Expr, Op};
use crate::card::links::{Aggregate, Measure};
use crate::error::{Result, usage};
use crate::session::words::{value, word};
use crate::text::{exact, find_name, some_of};

const MONTHS: RangeInclusive<f64> = 1.0..=1200.0;
const MOST_CODES_NAMED: usize = 5;

pub const COMMANDS: &[Command] = &[
    LINK,
    decide(
        "aggregate",
        "NAME LINK|none count|sum|mean|min|max|last|distinct|months-since [EXPRESSION] \
         [where CONDITION] [within MONTHS]",
        "Add a variable from each application's rows in a linked table",
        aggregate,
    ),
    resolve("aggregates", "LINK", "Add the usual aggregates of a link, as candidates", aggregates),
];

/// The words of the command that states it, after its name.
pub fn aggregate_terms(link: &str, aggregate: &Aggregate) -> String {
    format!("{} {aggregate}", value(link))
}

fn aggregate(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let name = arguments.text()?;
    if arguments.take("none") {
        let all = || plan.data.links.iter().flat_map(|link| &link.aggregates);
        let names: Vec<_> = all().map(|aggregate| aggregate.name.clone()).collect();
        let name = &names[find_name("aggregate", &name, names.iter().map(String::as_str))?];
        for link in &mut plan.data.links {
            link.aggregates.retain(|aggregate| aggregate.name != *name);
        }
        return Ok(());
    }

    let place = plan.data.find_link(&arguments.text()?)?;
    let link = &mut plan.data.links[place];
    let mut aggregate = read(name, arguments)?;
    let earlier = link.aggregates.iter().position(|other| other.name == aggregate.name);
    if let Some(data) = arguments.data {
        if earlier.is_none() {
            super::cleaning::check_unused(arguments, &aggregate.name)?;
        }
        let matched = data.matched(link)?;
        aggregate =
            bound(aggregate, &matched).map_err(|it| it.at(format!("link {}", link.name)))?;
        arguments.warn(doubts(&aggregate, &matched, data.plan));
    }

    arguments.restate(format!(
        "{} {}",
        word(&aggregate.name),
        aggregate_terms(&link.name, &aggregate)
    ));
    match earlier {
        Some(place) => link.aggregates[place] = aggregate,
        None => link.aggregates.push(aggregate),
    }
    Ok(())
}

fn read(name: String, arguments: &mut Arguments) -> Result<Aggregate> {
    const PARTS: &[&str] = &["where", "within"];
    let measure: Measure = arguments.choice()?;
    let mut aggregate = Aggregate { name, measure, value: None, condition: None, months: None };
    if !arguments.is_done() && !arguments.is_at(PARTS) {
        aggregate.value = Some(arguments.expression_until(PARTS)?);
    }
    loop {
        if aggregate.condition.is_none() && arguments.take("where") {
            aggregate.condition = Some(arguments.expression_until(PARTS)?);
        } else if aggregate.months.is_none() && arguments.take("within") {
            let months = arguments.number_in(MONTHS)?;
            if months.fract() != 0.0 {
                return Err(usage!("within takes whole months, not {}", exact(months)));
            }
            aggregate.months = Some(months as u32);
        } else {
            return Ok(aggregate);
        }
    }
}

fn bound(aggregate: Aggregate, matched: &Matched) -> Result<Aggregate> {
    let bind = |expression: Expr| expression.bind(&matched.linked.table);
    let bound = Aggregate {
        value: aggregate.value.map(bind).transpose()?,
        condition: aggregate.condition.map(bind).transpose()?,
        ..aggregate
    };
    let is_dated = matched.link.dating.is_some();
    if bound.measure == Measure::Last && !is_dated && !matched.link.is_joined {
        return Err(usage!("last needs a link that is dated"));
    }
    bound.kind(&matched.link.kinds(), is_dated)?;
    Ok(bound)
}

/// Where it may measure something else than the analyst means.
fn doubts(aggregate: &Aggregate, matched: &Matched, plan: &Plan) -> Vec<String> {
    let name = &aggregate.name;
    let mut doubts = Vec::new();
    if let Some(target) = aggregate.columns().into_iter().find(|it| is_the_target(plan, it)) {
        doubts.push(format!(
            "{name}: the {target} of an earlier row was seldom known by the next application"
        ));
    }

    let Some(Expr::Column(column)) = &aggregate.value else { return doubts };
    let is_guarded = aggregate.condition.iter().any(|it| it.columns().contains(&column.as_str()));
    if !aggregate.measure.takes_amounts() || is_guarded {
        return doubts;
    }
    let mut codes = usual::likely_codes(matched, column);
    if plan.data.arithmetic.blanks_codes {
        codes.retain(|code| !plan.data.specials.everywhere.contains(code));
    }
    if !codes.is_empty() {
        let listed = some_of(codes.iter().copied().map(exact), MOST_CODES_NAMED);
        let condition = Op::Not.of([is_one_of(Expr::Column(column.clone()), &codes)]);
        doubts.push(format!(
            "{name}: {listed} in {column} may be a code and not an amount; \
             to leave it out, add: where {condition}"
        ));
    }
    doubts
}

fn is_the_target(plan: &Plan, column: &str) -> bool {
    plan.data.sampling.target.as_ref().is_some_and(|it| it.column.eq_ignore_ascii_case(column))
}

fn aggregates(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let plan = data.plan;
    let link @ WrittenLink { name, .. } =
        &plan.data.links[plan.data.find_link(&arguments.text()?)?];
    if link.is_joined {
        return Err(usage!(
            "{name} has one row for each key, so its columns are candidates already"
        ));
    }
    let is_protected = |column: &str| plan.data.roles.get(column) == Some(&Role::Protected);
    let is_barred = |column: &str| is_the_target(plan, column) || is_protected(column);
    let offered =
        usual::offered(&*data.matched(link)?, &link.aggregates, data.column_names()?, is_barred)?;
    let line =
        |it: &Aggregate| format!("aggregate {} {}", word(&it.name), aggregate_terms(name, it));
    Ok(offered.iter().map(line).collect())
}
