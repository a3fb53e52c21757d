//! Commands on reading, roles, the outcome and samples.

use super::{Arguments, Command, Plan, decide, resolve};
use crate::analysis::sample::behaviour::{self, Observing};
use crate::analysis::sample::panel::{BadDefinition, PanelColumns};
use crate::analysis::sample::roles::Role;
use crate::analysis::sample::samples::Period;
use crate::analysis::sample::target::{
    CountsAs, DECLINED_WORDS, Target, evident_bad, find_values, value_counts,
};
use crate::analysis::sample::vintage::OUTCOME_COLUMN;
use crate::data::{Kind, date};
use crate::error::{Result, usage};
use crate::session::plan::no_panel;
use crate::session::{Derived, settings, words};
use crate::text::{Named, some_of};

#[rustfmt::skip]
pub const COMMANDS: &[Command] = &[
    decide("target", "COLUMN [bad VALUE..] [good VALUE..]", "Choose the outcome. With both lists, other values are indeterminate", target),
    resolve("count-as", "COLUMN VALUE good|indeterminate|bad", "Change what one value of the outcome counts as", count_as),
    resolve("ordinal", "COLUMN VALUE..", "Choose an outcome of grades, best first", ordinal),
    decide("target-order", "VALUE..", "Order the target's good and bad values as grades, best first", target_order),
    decide("edition", "1|2|3", "Take an edition's defaults. Settings that you have stated stay", edition),
    decide("set", "SETTING VALUE", "Change a setting", set),
    decide("read", "OPTION VALUE", "Override a guess: delimiter, header, encoding, quotes, member, sheet or ragged. auto guesses again", read),
    decide("retype", "COLUMN KIND", "Read a column as another kind", retype),
    decide("role", "COLUMN ROLE", "Make a column a predictor, ignored, an identifier or protected", role),
    resolve("ignore", "COLUMN..", "Leave columns out of everything", |_, arguments| with_role(arguments, Role::Ignored)),
    resolve("protect", "COLUMN..", "Bar attributes from any model, and check them for adverse impact", |_, arguments| with_role(arguments, Role::Protected)),
    decide("weight", "COLUMN|none", "Choose the weights. The setting weight-kind says what they mean", weight),
    decide("customer", "COLUMN|none", "Keep rows with the same value in one sample", customer),
    decide("sample-column", "COLUMN|none [TRAINING-VALUE]", "Take the samples from a column in place of the random split", sample_column),
    decide("date", "COLUMN|none", "Choose the application date", application_date),
    decide("window", "FROM TO|none", "Develop on these dates only, both included", window),
    decide("out-of-time", "NAME FROM TO|none", "Set these dates aside as a named sample", out_of_time),
    decide("panel", "FILE ID MONTH STATUS bad STATUS.. [indeterminate STATUS..] horizon N", "Define bad from an account-by-month file. A status may be 90+ or 30-89", panel),
    decide("event", "[bad STATUS..] [indeterminate STATUS..] [horizon N] [closed good|indeterminate]", "Change the panel's definition of bad", event),
    decide("join-panel", "COLUMN|none", "Join the panel's outcomes by this identifier, and make them the target", join_panel),
    decide("behaviour", "[none] [as-of MONTH..] [arrears STATUS..] [for-scoring]", "Develop on the panel's accounts as they stood in these months, by default the latest that has its whole horizon", observe),
    decide("decision", "COLUMN|none [rejected VALUE..]", "Mark the rejects in the data file", decision),
    decide("rejects", "FILE|none", "Add rejected applications from a second file", rejects),
];

fn target(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let column = arguments.column()?;
    let (mut bad, mut good) = (Vec::new(), Vec::new());
    while !arguments.is_done() {
        if arguments.take("good") {
            good = arguments.values_of(&column, &["bad"])?;
        } else {
            arguments.take("bad");
            bad = arguments.values_of(&column, &["good"])?;
        }
    }
    if let Some(both) = bad.iter().find(|value| good.contains(value)) {
        return Err(usage!("\"{both}\" cannot be both good and bad"));
    }
    if let Some(found) = arguments.look_up(&column)?.filter(|_| bad.is_empty()) {
        let others = || {
            value_counts(&found.values)
                .into_iter()
                .map(|(value, _)| value)
                .filter(|value| !good.contains(value))
                .collect()
        };
        bad = if good.is_empty() { vec![evident_bad(&found)?] } else { others() };
        if bad.is_empty() {
            return Err(usage!("{column} has one class only: every value is good"));
        }
        arguments.record(format!("bad {}", words::values(&bad)));
    }
    plan.data.sampling.target = Some(Target::new(column, bad, good));
    Ok(())
}

fn count_as(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let (name, table) = (arguments.column()?, data.columns()?);
    let column = table.find(&name)?;
    let (changed, wanted) = (find_values(column, &[arguments.text()?])?, arguments.choice()?);
    let target = data.plan.data.sampling.target.as_ref().filter(|target| target.column == name);
    let counts = |value: &String| {
        if changed.contains(value) {
            wanted
        } else {
            target.map_or(CountsAs::Good, |target| target.counts(value))
        }
    };
    let all = value_counts(&column.values);
    let those = |outcome: CountsAs| {
        all.iter()
            .map(|(value, _)| value.clone())
            .filter(|value| counts(value) == outcome)
            .collect::<Vec<_>>()
    };
    if let Some(lacking) =
        [CountsAs::Bad, CountsAs::Good].into_iter().find(|&outcome| those(outcome).is_empty())
    {
        return Err(usage!("some value of {name} must count as {lacking}; choose that one first"));
    }
    let goods = if those(CountsAs::Indeterminate).is_empty() {
        String::new()
    } else {
        format!(" good {}", words::values(those(CountsAs::Good)))
    };
    Ok(vec![format!(
        "target {} bad {}{goods}",
        words::word(&name),
        words::values(those(CountsAs::Bad))
    )])
}

/// Where a measure needs two outcomes, the worse half of the rows is bad.
fn ordinal(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let (name, table) = (arguments.column()?, data.columns()?);
    let (column, typed) = (table.find(&name)?, arguments.until(&[], Arguments::text)?);
    let counts = value_counts(&column.values);
    // A scale may have grades that this data lacks.
    let spelled = |typed: &String| {
        find_values(column, std::slice::from_ref(typed))
            .map_or_else(|_| typed.clone(), |found| found.concat())
    };
    let order: Vec<_> = typed.iter().map(spelled).collect();
    let present: Vec<_> =
        order.iter().filter_map(|grade| counts.iter().find(|(value, _)| value == grade)).collect();
    let rows_in = |grades: &[&(String, usize)]| grades.iter().map(|(_, rows)| rows).sum::<usize>();
    let middle = (1..present.len())
        .min_by_key(|&at| rows_in(&present[..at]).abs_diff(rows_in(&present[at..])));
    let too_few = || {
        usage!(
            "the order needs two values of {name} at least, which has {}",
            some_of(counts.iter().map(|(value, _)| value), 12)
        )
    };
    let (good, bad) = present.split_at(middle.ok_or_else(too_few)?);
    check_distinct(&order)?;
    let [good, bad] =
        [good, bad].map(|grades| words::values(grades.iter().map(|(value, _)| value)));
    Ok(vec![
        format!("target {} bad {bad} good {good}", words::word(&name)),
        format!("target-order {}", words::values(&order)),
    ])
}

fn check_distinct(order: &[String]) -> Result<()> {
    let repeated = order.iter().enumerate().find(|(place, grade)| order[..*place].contains(grade));
    repeated.map_or(Ok(()), |(_, grade)| Err(usage!("\"{grade}\" is in the order twice")))
}

fn target_order(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    const MOST_GRADES: usize = 100;
    let (target, order) = (
        plan.data.sampling.target.as_mut().ok_or_else(|| usage!("choose the target first"))?,
        arguments.until(&[], Arguments::text)?,
    );
    check_distinct(&order)?;
    let places = |values: &[String]| {
        values
            .iter()
            .map(|value| order.iter().position(|grade| grade == value))
            .collect::<Option<Vec<_>>>()
    };
    let is_split = places(&target.good)
        .zip(places(&target.bad))
        .is_some_and(|(good, bad)| !good.is_empty() && good.iter().max() < bad.iter().min());
    if !is_split || order.len() > MOST_GRADES {
        return Err(usage!(
            "the order must have all good values and then all bad ones, {MOST_GRADES} at most; try: ordinal COLUMN VALUE.."
        ));
    }
    target.order = order;
    Ok(())
}

fn edition(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    settings::set_edition(plan, settings::Edition::parse(&arguments.text()?)?)
}

fn set(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    settings::set(plan, &arguments.text()?, &arguments.text()?)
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
    let columns = [vec![arguments.column()?], arguments.until(&[], Arguments::column)?].concat();
    Ok(columns
        .iter()
        .map(|column| format!("role {} {}", words::word(column), role.name()))
        .collect())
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
    plan.data.sampling.date = arguments.or_none(Arguments::column)?;
    match plan
        .data
        .sampling
        .date
        .as_ref()
        .map(|name| arguments.look_up(name))
        .transpose()?
        .flatten()
    {
        Some(column) if column.kind() != Kind::Date => {
            Err(usage!("{0} is not read as dates; try: retype {0} date", column.name))
        }
        _ => Ok(()),
    }
}

/// A month stands for all its days.
fn period(arguments: &mut Arguments) -> Result<Period> {
    let mut day = |is_end: bool| {
        let text = arguments.text()?;
        let is_iso = text.split('-').next().is_some_and(|year| year.len() == 4);
        let first = date::parse(&text, true)
            .filter(|_| is_iso)
            .ok_or_else(|| usage!("\"{text}\" is not a date; write 2024-06-30 or 2024-06"))?;
        let last_of_month = (0..31)
            .map(|more| first + f64::from(more))
            .rfind(|&day| date::month_index(day) == date::month_index(first));
        Ok::<_, crate::Error>(
            last_of_month.filter(|_| is_end && text.matches('-').count() == 1).unwrap_or(first),
        )
    };
    let period = Period { from: day(false)?, to: day(true)? };
    if period.from <= period.to {
        Ok(period)
    } else {
        Err(usage!("the period ends before it starts"))
    }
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

fn panel(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let columns = PanelColumns {
        path: arguments.path()?,
        id: arguments.text()?,
        month: arguments.text()?,
        status: arguments.text()?,
    };
    plan.data.panel = Some((
        columns,
        BadDefinition {
            bad: Vec::new(),
            indeterminate: Vec::new(),
            horizon: 12,
            is_closed_indeterminate: false,
        },
    ));
    event(plan, arguments)
}

fn event(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    const PARTS: &[&str] = &["bad", "indeterminate", "horizon", "closed"];
    // `closed` may itself be a status, so it ends no list.
    const LISTS_END: &[&str] = &["bad", "indeterminate", "horizon"];
    let (_, definition) = plan.data.panel.as_mut().ok_or_else(no_panel)?;
    while arguments.is_at(PARTS) {
        if arguments.take("bad") {
            definition.bad = arguments.until(LISTS_END, Arguments::text)?;
        } else if arguments.take("indeterminate") {
            definition.indeterminate = arguments.until(LISTS_END, Arguments::text)?;
        } else if arguments.take("closed") {
            definition.is_closed_indeterminate = arguments.take("indeterminate");
            if !definition.is_closed_indeterminate {
                arguments.expect("good")?;
            }
        } else if arguments.take("horizon") {
            definition.horizon = arguments.number_in(1.0..=1200.0)? as usize;
        }
    }
    if definition.bad.is_empty() {
        Err(arguments.misuse("say which statuses are bad"))
    } else {
        Ok(())
    }
}

fn join_panel(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.data.panel.as_ref().ok_or_else(no_panel)?;
    plan.data.joined_by = arguments.or_none(Arguments::column)?;
    let joined = Target::new(OUTCOME_COLUMN.into(), vec!["bad".into()], vec!["good".into()]);
    match (&plan.data.joined_by, &plan.data.sampling.target) {
        (Some(id), earlier) => {
            // The outcome that the panel replaces would predict it all too well.
            plan.data
                .roles
                .extend(earlier.iter().map(|target| (target.column.clone(), Role::Ignored)));
            plan.data.roles.insert(id.clone(), Role::Identifier);
            plan.data.sampling.target = Some(joined);
        }
        (None, _) => {
            drop(plan.data.sampling.target.take_if(|target| target.column == OUTCOME_COLUMN))
        }
    }
    Ok(())
}

fn decision(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.data.sampling.decision = arguments.or_none(|arguments| {
        let column = arguments.column()?;
        let Some(found) = arguments.look_up(&column)?.filter(|_| arguments.is_done()) else {
            arguments.take("rejected");
            return Ok((column.clone(), arguments.values_of(&column, &[])?));
        };
        let values: Vec<_> =
            value_counts(&found.values).into_iter().map(|(value, _)| value).collect();
        let rejected: Vec<_> = values
            .iter()
            .filter(|value| DECLINED_WORDS.contains(&value.to_lowercase().as_str()))
            .cloned()
            .collect();
        if rejected.is_empty() {
            return Err(usage!(
                "say which of {} means rejected (--rejected, or :decision {column} rejected VALUE)",
                some_of(&values, 8)
            ));
        }
        arguments.record(format!("rejected {}", words::values(&rejected)));
        Ok((column, rejected))
    })?;
    Ok(())
}

fn observe(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    const PARTS: &[&str] = &["as-of", "arrears", "for-scoring"];
    plan.data.panel.as_ref().ok_or_else(no_panel)?;
    let observing = arguments.or_none(|arguments| {
        let mut list = |keyword| {
            if arguments.take(keyword) {
                arguments.until(PARTS, Arguments::text)
            } else {
                Ok(Vec::new())
            }
        };
        Ok(Observing {
            months: list("as-of")?,
            arrears: list("arrears")?,
            is_for_scoring: arguments.take("for-scoring"),
        })
    })?;
    if observing.is_some() && (plan.data.joined_by.is_some() || plan.data.rejects.is_some()) {
        return Err(usage!(
            "a behaviour sample takes the place of the applications; first: join-panel none, and rejects none"
        ));
    }
    // Its outcome comes and goes with it.
    if observing.is_some() || plan.data.behaviour.is_some() {
        let has_outcome = observing.as_ref().is_some_and(|observing| !observing.is_for_scoring);
        plan.data.sampling.target = has_outcome
            .then(|| Target::new(behaviour::OUTCOME.into(), vec!["1".into()], Vec::new()));
    }
    if observing.is_some() {
        (plan.data.sampling.date, plan.data.sampling.window, plan.data.sampling.decision) =
            (None, None, None);
        plan.data.sampling.out_of_time.clear();
    }
    plan.data.behaviour = observing;
    Ok(())
}

fn rejects(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.data.rejects = arguments.or_none(Arguments::path)?;
    Ok(())
}

/// For a `target` that is on another sheet than the one in use, the command that goes there first.
pub(in crate::session) fn sheet_command(line: &str, data: &Derived) -> Option<String> {
    let given = words::split(line).ok()?;
    let column = given.get(1).filter(|_| given[0] == "target")?;
    let loaded = data.loaded().ok().filter(|loaded| loaded.table.find(column).is_err())?;
    Some(format!("read sheet {}", words::word(loaded.import.other_sheet_with(column)?)))
}
