//! Commands that state a variable's bins.

use super::{Arguments, Command, Derived, Plan, decide, resolve};
use crate::analysis::model::variables::Binned;
use crate::binning::{BinRef, Bins, MOST_BINS, Manual, Trend};
use crate::data::{Kind, number};
use crate::error::{Result, usage};
use crate::quoting;
use crate::session::plan::Choices;
use crate::session::settings::LIMITS;
use crate::session::words::{self, word};
use crate::text::{exact, find_name, named};

const MOST_WOE: f64 = 20.0;

pub const COMMANDS: &[Command] = &[
    decide(
        "cut",
        "VARIABLE [NUMBER..]",
        "Cut exactly here. A value on a cut belongs to the bin above",
        cut,
    ),
    decide(
        "group",
        "VARIABLE VALUE.. | VALUE..",
        "Group categories. Those not named form one more group",
        group,
    ),
    decide(
        "order",
        "VARIABLE VALUE..|none|auto",
        "Put categories in order, so that only neighbours are grouped and a trend holds",
        order,
    ),
    decide(
        "auto",
        "VARIABLE [LIMIT VALUE]..",
        "Bin automatically again, with limits of its own if given",
        auto,
    ),
    decide(
        "special",
        "VARIABLE [NUMBER..]",
        "Declare a variable's special codes, in place of the common ones",
        special,
    ),
    decide("specials", "[NUMBER..]", "Declare the special codes of all variables", specials),
    decide(
        "place",
        "VARIABLE missing|CODE BIN|own",
        "Merge missing values or a special code into a bin, or part them again",
        place,
    ),
    decide(
        "unseen",
        "VARIABLE BIN|none",
        "Score values that training never met as this bin, or as WOE 0",
        unseen,
    ),
    decide(
        "expect",
        "VARIABLE rising|falling|monotone|peak|valley|none",
        "State the trend of the bad rate, so that another is flagged",
        expect,
    ),
    decide("woe", "VARIABLE BIN NUMBER|none REASON", "Override a bin's WOE", own_woe),
    resolve("lock", "VARIABLE", "Keep the present bins, whatever else changes", lock),
    resolve("unlock", "VARIABLE", "Allow edits again", |_, arguments| {
        Ok(vec![format!("locked {} off", word(&arguments.column()?))])
    }),
    decide("locked", "VARIABLE on|off", "Refuse or allow edits of the bins", locked),
];

named! {
    Switch as "choice" {
        On = "on",
        Off = "off",
    }
}

/// The command that states these cuts.
pub fn cut_command(variable: &str, cuts: &[f64]) -> String {
    let mut line = format!("cut {}", word(variable));
    for &cut in cuts {
        line += &format!(" {}", exact(cut));
    }
    line
}

pub fn group_command(variable: &str, groups: &[Vec<String>]) -> String {
    let groups: Vec<_> =
        groups.iter().filter(|group| !group.is_empty()).map(words::values).collect();
    format!("group {} {}", word(variable), groups.join(" | "))
}

/// The command that states the present bins.
pub fn stating_command(variable: &Binned) -> String {
    if variable.classes.is_numeric {
        cut_command(&variable.name, &variable.bins.cuts())
    } else {
        group_command(&variable.name, &variable.bins.groups())
    }
}

/// States the bins of each variable that has just got an override, so that no later setting moves
/// them from under it.
pub(in crate::session) fn holding_commands(before: &Derived, plan: &Plan) -> Result<Vec<String>> {
    let mut lines = Vec::new();
    let held_before = before.plan.card.overridden();
    for name in plan.card.overridden().difference(&held_before) {
        if plan.card.is_fitted() && !plan.card.choices(name).manual.is_typed() {
            lines.push(stating_command(&*before.variable(name)?));
        }
    }
    Ok(lines)
}

/// Reads the variable's name. Fails if it is locked, or not of the kind that the command is for.
pub(super) fn editable<'p>(
    plan: &'p mut Plan,
    arguments: &mut Arguments,
    kind: Option<Kind>,
) -> Result<(String, &'p mut Choices)> {
    let name = arguments.column()?;
    if let Some(role) = arguments.role_of(&name)? {
        return Err(usage!("{name} is not a predictor ({role}), so it has no bins"));
    }
    match (arguments.look_up(&name)?.map(|column| column.kind()), kind) {
        (Some(Kind::Date), _) => {
            return Err(usage!(
                "{name} is a date; derive its months first: elapsed {typed}",
                typed = quoting::column(&name)
            ));
        }
        (Some(Kind::Categorical), Some(Kind::Numeric)) => {
            return Err(usage!("{name} is categorical; use group, or retype it"));
        }
        (Some(Kind::Numeric), Some(Kind::Categorical)) => {
            return Err(usage!(
                "{name} is numeric; use cut, or: retype {typed} categorical",
                typed = quoting::column(&name)
            ));
        }
        _ => {}
    }
    let choices = plan.card.variables.entry(name.clone()).or_default();
    if choices.is_locked {
        Err(usage!("{name} is locked; unlock it first"))
    } else {
        Ok((name, choices))
    }
}

/// An override belongs to one bin, and must not pass to another unnoticed.
fn check_no_overrides(
    plan: &Plan,
    arguments: &Arguments,
    name: &String,
    is_same: impl Fn(&Bins) -> bool,
) -> Result<()> {
    if let Some(data) = arguments.data
        && plan.card.overridden().contains(name)
        && !is_same(&data.bins(name)?)
    {
        return Err(usage!(
            "a bin of {name} has your own points or WOE, or is neutral or tied; \
             release that before changing the bins"
        ));
    }
    Ok(())
}

fn distinct_numbers(arguments: &mut Arguments) -> Result<Vec<f64>> {
    let mut numbers = arguments.until(&[], Arguments::number)?;
    numbers.sort_by(f64::total_cmp);
    match numbers.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(usage!("{} is given twice", exact(pair[0]))),
        None if numbers.len() >= MOST_BINS => {
            Err(usage!("a variable can have {MOST_BINS} bins at most"))
        }
        None => Ok(numbers),
    }
}

fn cut(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let (name, choices) = editable(plan, arguments, Some(Kind::Numeric))?;
    let cuts = choices.manual.cuts.insert(distinct_numbers(arguments)?).clone();
    check_no_overrides(plan, arguments, &name, |bins| bins.cuts() == cuts)
}

fn group(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let champion = plan.review.champion.clone();
    let (name, choices) = editable(plan, arguments, Some(Kind::Categorical))?;
    let category = |arguments: &mut Arguments| arguments.value_of(&name);
    let mut groups = vec![arguments.until(&["|"], category)?];
    while arguments.take("|") {
        groups.push(arguments.until(&["|"], category)?);
    }

    let column = arguments.look_up(&name)?;
    let in_data = column.as_ref().map(|column| column.values.categories());
    // The data may lack a category that was grouped before a relink, or in the champion.
    let mut grouped_before: Vec<_> = choices.manual.groups.iter().flatten().flatten().collect();
    if let Some(old) = champion.as_ref().and_then(|champion| champion.variable(&name)) {
        grouped_before.extend(old.bins.bins.iter().flat_map(|bin| &bin.categories));
    }
    let mut seen = hashbrown::HashSet::new();
    for category in groups.iter().flatten() {
        if !seen.insert(category) {
            return Err(usage!("\"{category}\" is in two groups"));
        }
        if let Some(known) = &in_data
            && !known.levels.contains(category)
            && !grouped_before.contains(&category)
        {
            let nearest = find_name("category", category, known.levels.iter().map(String::as_str))?;
            let nearest = &known.levels[nearest];
            return Err(usage!("there is no category \"{category}\"; did you mean \"{nearest}\"?"));
        }
    }
    choices.manual.groups = Some(groups.clone());
    check_no_overrides(plan, arguments, &name, |bins| bins.groups() == groups)
}

fn order(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let (name, choices) = editable(plan, arguments, Some(Kind::Categorical))?;
    choices.order = if arguments.take("auto") {
        None
    } else {
        Some(arguments.or_none(|arguments| arguments.values_of(&name, &[]))?.unwrap_or_default())
    };
    let listed = choices.order.as_deref().unwrap_or_default();
    match listed.iter().enumerate().find(|(at, value)| listed[..*at].contains(value)) {
        Some((_, value)) => Err(usage!("\"{value}\" is given twice")),
        None => Ok(()),
    }
}

fn auto(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let (name, choices) = editable(plan, arguments, None)?;
    choices.manual = Manual { cuts: None, groups: None, ..choices.manual.clone() };
    if arguments.is_done() {
        choices.limits.clear();
        choices.manual.placements.clear();
    }
    while !arguments.is_done() {
        let names = LIMITS.iter().map(|setting| setting.name);
        let setting = &LIMITS[find_name("binning limit", &arguments.text()?, names)?];
        let value = arguments.text()?;
        (setting.set)(&mut Default::default(), &value)?;
        choices.limits.insert(setting.name, value);
    }
    check_no_overrides(plan, arguments, &name, |_| false)
}

fn special(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let (name, _) = editable(plan, arguments, None)?;
    let codes = distinct_numbers(arguments)?;
    let is_same = |bins: &Bins| {
        plan.data.specials.of(&name) == codes
            && bins.special_slots().iter().all(|(code, _)| codes.contains(code))
    };
    check_no_overrides(plan, arguments, &name, is_same)?;
    plan.data.specials.by_column.insert(name, codes);
    Ok(())
}

fn specials(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    // Bins that are locked or overridden keep the codes that they were made with.
    let specials = &mut plan.data.specials;
    let locked = plan.card.variables.iter().filter(|(_, choices)| choices.is_locked);
    for name in locked.map(|(name, _)| name).chain(plan.card.overridden()) {
        specials.by_column.entry(name.clone()).or_insert(specials.everywhere.clone());
    }
    specials.everywhere = distinct_numbers(arguments)?;
    Ok(())
}

/// Reads a bin by a value in it, and checks that the variable has such a bin.
fn bin_of(arguments: &mut Arguments, variable: &str) -> Result<BinRef> {
    let bin = arguments.bin(variable)?;
    if let Some(data) = arguments.data
        && data.bins(variable)?.find(&bin).is_none()
    {
        let value = words::anchor(&bin);
        return Err(usage!("no bin of {variable} holds {value}; name a bin by a value in it"));
    }
    Ok(bin)
}

/// As [`bin_of`], by the one value that always names that bin, so that a later override replaces an
/// earlier.
pub fn overridden_bin(arguments: &mut Arguments, variable: &str) -> Result<BinRef> {
    let typed = bin_of(arguments, variable)?;
    let Some(data) = arguments.data else { return Ok(typed) };
    let bins = data.bins(variable)?;
    let anchor = bins.find(&typed).and_then(|slot| bins.anchor(slot)).unwrap_or(typed);
    arguments.amend(words::anchor(&anchor));
    Ok(anchor)
}

fn place(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let (name, _) = editable(plan, arguments, None)?;
    let what = arguments.bin(&name)?;
    check_placeable(plan, arguments, &name, &what)?;

    let placements = &mut plan.card.variables.entry(name.clone()).or_default().manual.placements;
    placements.retain(|(placed, _)| *placed != what);
    if !arguments.take("own") {
        placements.push((what, bin_of(arguments, &name)?));
    }
    check_no_overrides(plan, arguments, &name, |_| false)
}

/// Only missing values and special codes can be placed in another bin.
fn check_placeable(plan: &Plan, arguments: &Arguments, name: &str, what: &BinRef) -> Result<()> {
    let is_text = arguments.look_up(name)?.is_some_and(|column| column.kind() == Kind::Categorical);
    let code = match what {
        BinRef::Missing => return Ok(()),
        BinRef::Value(text) if is_text => {
            return Err(usage!(
                "{name} is categorical; use: move {typed} {} N",
                words::value(text),
                typed = quoting::column(name)
            ));
        }
        BinRef::Value(text) => number::finite(text),
        BinRef::Lowest => None,
    };
    let is_special = match (code, arguments.data) {
        (None, _) => false,
        (Some(code), _) if plan.data.specials.of(name).contains(&code) => true,
        _ if !plan.card.binning.heuristics.finds_codes => false,
        (Some(code), Some(data)) => data.variable(name)?.classes.found_codes.contains(&code),
        // A replay has no data, so it takes a code that was found on trust.
        (Some(_), None) => true,
    };
    if !is_special {
        return Err(usage!(
            "{} is not a special code of {name}; declare it with: special {typed} NUMBER",
            words::anchor(what),
            typed = quoting::column(name)
        ));
    }
    Ok(())
}

fn unseen(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let (name, choices) = editable(plan, arguments, None)?;
    choices.manual.unseen = arguments.or_none(|arguments| bin_of(arguments, &name))?;
    Ok(())
}

fn expect(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let name = arguments.column()?;
    let trend = arguments
        .or_none(Arguments::choice)?
        .filter(|trend| ![Trend::Auto, Trend::Free].contains(trend));
    plan.card.variables.entry(name).or_default().expected = trend;
    Ok(())
}

fn own_woe(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let (name, choices) = editable(plan, arguments, None)?;
    let anchor = overridden_bin(arguments, &name)?;
    let woe = arguments.or_none(|arguments| arguments.number_in(-MOST_WOE..=MOST_WOE))?;
    if arguments.sentence().is_empty() && woe.is_some() {
        return Err(arguments.misuse("an override needs its reason"));
    }
    choices.own_woe.retain(|(other, _)| *other != anchor);
    choices.own_woe.extend(woe.map(|woe| (anchor, woe)));
    Ok(())
}

fn lock(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let variable = data.variable(&arguments.column()?)?;
    let name = &variable.name;
    Ok(if data.plan.card.choices(name).is_locked {
        Vec::new()
    } else {
        vec![stating_command(&variable), format!("locked {} on", word(name))]
    })
}

fn locked(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let name = arguments.column()?;
    let is_locked = arguments.choice::<Switch>()? == Switch::On;
    plan.card.variables.entry(name).or_default().is_locked = is_locked;
    Ok(())
}
