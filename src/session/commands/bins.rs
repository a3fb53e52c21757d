//! Commands that state a variable's bins.

use super::{Arguments, Command, Derived, Plan, decide, resolve};
use crate::analysis::model::variables::Binned;
use crate::binning::{BinRef, Bins, MOST_BINS, Manual, Trend};
use crate::data::{Kind, number};
use crate::error::{Result, usage};
use crate::session::plan::Choices;
use crate::session::settings::LIMITS;
use crate::session::words::{self, word};
use crate::text::{exact, find_name};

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

/// The command that states these cuts.
pub fn cut_command(variable: &str, cuts: &[f64]) -> String {
    cuts.iter()
        .fold(format!("cut {}", word(variable)), |line, &cut| format!("{line} {}", exact(cut)))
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
    let is_loose = |name: &&String| {
        plan.card.is_fitted()
            && !before.plan.card.overridden().contains(name)
            && !plan.card.choices(name).manual.is_typed()
    };
    plan.card
        .overridden()
        .into_iter()
        .filter(is_loose)
        .map(|name| Ok(stating_command(&*before.variable(name)?)))
        .collect()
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
            return Err(usage!("{name} is a date; derive its months first: elapsed {name}"));
        }
        (Some(Kind::Categorical), Some(Kind::Numeric)) => {
            return Err(usage!("{name} is categorical; use group, or retype it"));
        }
        (Some(Kind::Numeric), Some(Kind::Categorical)) => {
            return Err(usage!("{name} is numeric; use cut, or: retype {name} categorical"));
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
    name: &str,
    is_same: impl Fn(&Bins) -> bool,
) -> Result<()> {
    match arguments.data.filter(|_| plan.card.overridden().iter().any(|variable| *variable == name))
    {
        Some(data) if !is_same(&data.bins(name)?) => Err(usage!(
            "a bin of {name} has your own points or WOE, or is neutral or tied; release that \
             before changing the bins"
        )),
        _ => Ok(()),
    }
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
    let (name, choices) = editable(plan, arguments, Some(Kind::Categorical))?;
    let mut groups = vec![arguments.until(&["|"], |arguments| arguments.value_of(&name))?];
    while arguments.take("|") {
        groups.push(arguments.until(&["|"], |arguments| arguments.value_of(&name))?);
    }
    let column = arguments.look_up(&name)?;
    let known = column.as_ref().map(|column| column.values.categories());
    let earlier: Vec<_> = choices.manual.groups.iter().flatten().flatten().collect();
    let mut seen = foldhash::HashSet::default();
    for category in groups.iter().flatten() {
        if !seen.insert(category) {
            return Err(usage!("\"{category}\" is in two groups"));
        }
        if let Some(known) = known
            .as_ref()
            .filter(|known| !known.levels.contains(category) && !earlier.contains(&category))
        {
            let nearest = find_name("category", category, known.levels.iter().map(String::as_str))?;
            return Err(usage!(
                "there is no category \"{category}\"; did you mean \"{}\"?",
                known.levels[nearest]
            ));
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
        let setting = &LIMITS[find_name(
            "binning limit",
            &arguments.text()?,
            LIMITS.iter().map(|setting| setting.name),
        )?];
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
    let locked =
        plan.card.variables.iter().filter(|(_, choices)| choices.is_locked).map(|(name, _)| name);
    for name in locked.chain(plan.card.overridden()).cloned().collect::<Vec<_>>() {
        plan.data.specials.by_column.entry(name).or_insert(plan.data.specials.everywhere.clone());
    }
    plan.data.specials.everywhere = distinct_numbers(arguments)?;
    Ok(())
}

/// Reads a bin by a value in it, and checks that the variable has such a bin.
fn bin_of(arguments: &mut Arguments, variable: &str) -> Result<BinRef> {
    let anchor = arguments.bin(variable)?;
    let bins: Option<Bins> = arguments.data.map(|data| data.bins(variable)).transpose()?;
    match bins.map(|bins| bins.find(&anchor)) {
        Some(None) => Err(usage!(
            "no bin of {variable} holds {}; name a bin by a value in it",
            words::anchor(&anchor)
        )),
        _ => Ok(anchor),
    }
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
    let (specials, finds_codes) =
        (plan.data.specials.clone(), plan.card.binning.heuristics.finds_codes);
    let (name, choices) = editable(plan, arguments, None)?;
    let what = arguments.bin(&name)?;
    let found =
        arguments.data.filter(|_| finds_codes).map(|data| data.variable(&name)).transpose()?;
    // A replay has no data, so it takes a code that was found on trust.
    let is_found = |code: f64| {
        finds_codes
            && found.as_ref().is_none_or(|variable| variable.classes.found_codes.contains(&code))
    };
    let is_code = |text: &str| {
        number::finite(text)
            .is_some_and(|code| specials.of(&name).contains(&code) || is_found(code))
    };
    let is_text =
        arguments.look_up(&name)?.is_some_and(|column| column.kind() == Kind::Categorical);
    match &what {
        BinRef::Value(text) if is_text => {
            return Err(usage!("{name} is categorical; use: move {name} {text} N"));
        }
        BinRef::Value(text) if is_code(text) => {}
        BinRef::Missing => {}
        other => {
            return Err(usage!(
                "{} is not a special code of {name}; declare it with: special {name} NUMBER",
                words::anchor(other)
            ));
        }
    }
    choices.manual.placements.retain(|(placed, _)| *placed != what);
    if !arguments.take("own") {
        choices.manual.placements.push((what, bin_of(arguments, &name)?));
    }
    check_no_overrides(plan, arguments, &name, |_| false)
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
    let woe = arguments.or_none(|arguments| arguments.number_in(-20.0..=20.0))?;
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
    plan.card.variables.entry(name).or_default().is_locked =
        find_name("choice", &arguments.text()?, ["on", "off"])? == 0;
    Ok(())
}
