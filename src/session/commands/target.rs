//! Commands on the outcome.

use super::{Arguments, Command, Derived, Plan, decide, resolve};
use crate::analysis::sample::target::{CountsAs, Target, evident_bad, find_values, value_counts};
use crate::data::Column;
use crate::error::{Result, usage};
use crate::session::words;
use crate::text::some_of;

const MOST_GRADES: usize = 100;

pub const COMMANDS: &[Command] = &[
    decide(
        "target",
        "COLUMN [bad VALUE..] [good VALUE..]",
        "Choose the outcome. With both lists, other values are indeterminate",
        target,
    ),
    resolve(
        "count-as",
        "COLUMN VALUE good|indeterminate|bad",
        "Change what one value of the outcome counts as",
        count_as,
    ),
    resolve("ordinal", "COLUMN VALUE..", "Choose an outcome of grades, best first", ordinal),
    decide(
        "target-order",
        "VALUE..",
        "Order the target's good and bad values as grades, best first",
        target_order,
    ),
];

fn target(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let name = arguments.column()?;
    let mut bad = Vec::new();
    let mut good = Vec::new();
    while !arguments.is_done() {
        if arguments.take("good") {
            good = arguments.values_of(&name, &["bad"])?;
        } else {
            arguments.take("bad");
            bad = arguments.values_of(&name, &["good"])?;
        }
    }
    if let Some(both) = bad.iter().find(|value| good.contains(value)) {
        return Err(usage!("\"{both}\" cannot be both good and bad"));
    }
    if let Some(column) = arguments.look_up(&name)?
        && bad.is_empty()
    {
        bad = unstated_bad(&column, &good)?;
        arguments.record(format!("bad {}", words::values(&bad)));
    }
    plan.data.sampling.target = Some(Target::new(name, bad, good));
    Ok(())
}

/// The evident value, or beside a list of good ones all the others.
fn unstated_bad(column: &Column, good: &[String]) -> Result<Vec<String>> {
    if good.is_empty() {
        return Ok(vec![evident_bad(column)?]);
    }
    let values = value_counts(&column.values).into_iter().map(|(value, _)| value);
    let others: Vec<_> = values.filter(|value| !good.contains(value)).collect();
    if others.is_empty() {
        return Err(usage!("{} has one class only: every value is good", column.name));
    }
    Ok(others)
}

fn count_as(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let name = arguments.column()?;
    let table = data.columns()?;
    let column = table.find(&name)?;
    let changed = find_values(column, &[arguments.text()?])?;
    let wanted = arguments.choice()?;

    let target = data.plan.data.sampling.target.as_ref().filter(|target| target.column == name);
    let counts = |value: &String| match target {
        _ if changed.contains(value) => wanted,
        Some(target) => target.counts(value),
        None => CountsAs::Good,
    };
    let all = value_counts(&column.values);
    let those = |outcome: CountsAs| -> Vec<_> {
        all.iter().map(|(value, _)| value).filter(|value| counts(value) == outcome).collect()
    };
    for outcome in [CountsAs::Bad, CountsAs::Good] {
        if those(outcome).is_empty() {
            return Err(usage!(
                "some value of {name} must count as {outcome}; choose that one first"
            ));
        }
    }
    let mut line =
        format!("target {} bad {}", words::word(&name), words::values(those(CountsAs::Bad)));
    if !those(CountsAs::Indeterminate).is_empty() {
        line += &format!(" good {}", words::values(those(CountsAs::Good)));
    }
    Ok(vec![line])
}

/// Where a measure needs two outcomes, the worse half of the rows is bad.
fn ordinal(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let name = arguments.column()?;
    let table = data.columns()?;
    let column = table.find(&name)?;
    // A scale may have grades that this data lacks.
    let spelled = |typed: String| match find_values(column, std::slice::from_ref(&typed)) {
        Ok(found) => found.concat(),
        Err(_) => typed,
    };
    let order: Vec<_> = arguments.until(&[], Arguments::text)?.into_iter().map(spelled).collect();

    let counts = value_counts(&column.values);
    let (present, rows): (Vec<_>, Vec<usize>) = order
        .iter()
        .filter_map(|grade| counts.iter().find(|(value, _)| value == grade).cloned())
        .unzip();
    let imbalance =
        |at: &usize| rows[..*at].iter().sum::<usize>().abs_diff(rows[*at..].iter().sum());
    let Some(middle) = (1..present.len()).min_by_key(imbalance) else {
        let values = some_of(counts.iter().map(|(value, _)| value), 12);
        return Err(usage!("the order needs two values of {name} at least, which has {values}"));
    };
    check_distinct(&order)?;

    let good = words::values(&present[..middle]);
    let bad = words::values(&present[middle..]);
    Ok(vec![
        format!("target {} bad {bad} good {good}", words::word(&name)),
        format!("target-order {}", words::values(&order)),
    ])
}

fn check_distinct(order: &[String]) -> Result<()> {
    match order.iter().enumerate().find(|(place, grade)| order[..*place].contains(grade)) {
        Some((_, grade)) => Err(usage!("\"{grade}\" is in the order twice")),
        None => Ok(()),
    }
}

fn target_order(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let Some(target) = &mut plan.data.sampling.target else {
        return Err(usage!("choose the target first"));
    };
    let order = arguments.until(&[], Arguments::text)?;
    check_distinct(&order)?;

    let places = |values: &[String]| -> Option<Vec<usize>> {
        values.iter().map(|value| order.iter().position(|grade| grade == value)).collect()
    };
    let is_split = match (places(&target.good), places(&target.bad)) {
        (Some(good), Some(bad)) => !good.is_empty() && good.iter().max() < bad.iter().min(),
        _ => false,
    };
    if !is_split || order.len() > MOST_GRADES {
        return Err(usage!(
            "the order must have all good values and then all bad ones, {MOST_GRADES} at most; \
             try: ordinal COLUMN VALUE.."
        ));
    }
    target.order = order;
    Ok(())
}

/// For a `target` that is on another sheet than the one in use, the command that goes there first.
pub(in crate::session) fn sheet_command(line: &str, data: &Derived) -> Option<String> {
    let given = words::split(line).ok()?;
    let column = given.get(1).filter(|_| given[0] == "target")?;
    let loaded = data.loaded().ok().filter(|loaded| loaded.table.find(column).is_err())?;
    Some(format!("read sheet {}", words::word(loaded.import.other_sheet_with(column)?)))
}
