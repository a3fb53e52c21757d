//! Commands on the champion: taking it, and keeping or renewing its bins.

use std::sync::Arc;

use super::bins::{cut_command, group_command};
use super::{Arguments, Command, Derived, Plan, decide, resolve};
use crate::analysis::evidence::champion::Champion;
use crate::analysis::evidence::champion::old_bins::Verdict;
use crate::analysis::evidence::champion::scoring::ChampionRows;
use crate::binning::{BinRef, Bins};
use crate::card::Variable;
use crate::error::{Result, input, usage};
use crate::session::Session;
use crate::session::words::{self, word};
use crate::text::exact;

pub const COMMANDS: &[Command] = &[
    decide(
        "champion",
        "FILE|none",
        "Take the card of an earlier session, frozen, as the benchmark",
        champion,
    ),
    resolve(
        "keep-bins",
        "[VARIABLE..]",
        "Take the champion's bins: of these variables, or of all whose bins hold",
        keep_bins,
    ),
    resolve(
        "renew-bins",
        "[VARIABLE..]",
        "Find bins anew: for these variables of the champion, or for all whose bins fail",
        renew_bins,
    ),
];

/// Whether a recorded command names a champion, which its step of the history must then hold.
pub(in crate::session) fn takes_champion(line: &str) -> bool {
    line.starts_with("champion ") && line != "champion none"
}

/// The command in a form that needs no file, for a script.
pub(in crate::session) fn with_copy(line: &str, champion: &Champion) -> String {
    format!("{line} copy {}", word(&serde_json::to_string(champion).unwrap_or_default()))
}

fn champion(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    if arguments.take("none") {
        plan.review.champion = None;
        plan.review.is_champion_later = false;
        return Ok(());
    }
    plan.review.is_champion_later = true;
    let path = arguments.unchecked(Arguments::path)?;
    // In a replay, the step of the history brings the card.
    let Some(data) = arguments.data else { return Ok(()) };

    let champion = if arguments.take("copy") {
        let copy = arguments.text()?;
        // The trail shows the file's name alone.
        arguments.forget(2);
        Arc::new(read_copy(&copy)?)
    } else {
        let champion = Arc::new(Session::open(&path)?.as_champion(&path, data)?);
        let rows = ChampionRows::of(champion.clone(), &*data.population()?)?;
        rows.scores()?;
        arguments.warn(rows.warnings);
        champion
    };
    plan.review.champion = Some(champion);
    Ok(())
}

fn read_copy(json: &str) -> Result<Champion> {
    let damaged = |error: &dyn std::fmt::Display| input!("the champion's copy is damaged: {error}");
    // Through a value, as a session is read, so that the card's reader is compiled only once.
    let read = serde_json::from_str(json).and_then(serde_json::from_value);
    let champion: Champion = read.map_err(|error| damaged(&error))?;
    champion.card.verify().map_err(|error| damaged(&error))?;
    Ok(champion)
}

/// The variables that are named, or else the predictors whose verdict is wanted.
fn chosen(
    data: &Derived,
    arguments: &mut Arguments,
    is_wanted: fn(Verdict) -> bool,
) -> Result<Vec<Variable>> {
    let champion = data.champion()?;
    if data.plan.card.is_imported() {
        return Err(usage!("the bins of an imported table are kept as they are"));
    }
    let mut chosen = Vec::new();
    for name in arguments.until(&[], Arguments::text)? {
        chosen.push(champion.card.variables[champion.place_of(&name)?].clone());
    }
    if !chosen.is_empty() {
        return Ok(chosen);
    }
    let columns = data.columns()?;
    for (variable, judged) in champion.card.variables.iter().zip(data.old_bins()?.iter()) {
        let name = &variable.name;
        if !judged.as_ref().is_some_and(|judged| is_wanted(judged.verdict)) {
            continue;
        }
        let is_predictor = columns.get(name).is_some() && data.stated_role(name)?.is_none();
        if !is_predictor {
            arguments.warn([format!("{name} is no predictor here, so it is passed over")]);
        } else if data.plan.card.overridden().contains(name) {
            arguments.warn([format!("{name} has a bin that you hold, so it is passed over")]);
        } else {
            chosen.push(variable.clone());
        }
    }
    Ok(chosen)
}

/// A lock keeps bins from slips, and these commands are none. It stays on kept bins only.
fn unlocking(data: &Derived, name: &str) -> Option<String> {
    data.plan.card.choices(name).is_locked.then(|| format!("locked {} off", word(name)))
}

fn keep_bins(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let mut lines = Vec::new();
    for Variable { name, bins, .. } in chosen(data, arguments, |it| it == Verdict::Holds)? {
        lines.extend(unlocking(data, &name));
        lines.extend(restating(data, &name, &bins)?);
        if data.plan.card.choices(&name).is_locked {
            lines.push(format!("locked {} on", word(&name)));
        }
    }
    Ok(lines)
}

/// The commands that give a variable these very bins.
fn restating(data: &Derived, name: &str, bins: &Bins) -> Result<Vec<String>> {
    let variable = word(name);
    let mut lines = Vec::new();
    if bins.groups().is_empty() {
        let mut codes: Vec<_> = bins.special_slots().into_iter().map(|(code, _)| code).collect();
        codes.sort_by(f64::total_cmp);
        let now = data.classic_variables()?;
        let has_found_codes =
            now.iter().any(|it| it.name == name && !it.classes.found_codes.is_empty());
        if has_found_codes || data.plan.data.specials.of(name) != codes {
            let codes: Vec<_> = codes.into_iter().map(exact).collect();
            lines.push(format!("special {variable} {}", codes.join(" ")));
        }
        lines.push(cut_command(name, &bins.cuts()));
    } else {
        lines.push(group_command(name, &bins.groups()));
    }

    let manual = data.plan.card.choices(name).manual;
    let placements = placements_of(bins);
    if manual.placements != placements {
        if !manual.placements.is_empty() {
            lines.insert(0, format!("auto {variable}"));
        }
        for (what, into) in &placements {
            lines.push(format!("place {variable} {} {}", words::anchor(what), words::anchor(into)));
        }
    }
    let unseen = bins.fallback.and_then(|slot| bins.anchor(slot));
    if manual.unseen != unseen {
        let bin = unseen.as_ref().map_or("none".into(), words::anchor);
        lines.push(format!("unseen {variable} {bin}"));
    }
    Ok(lines)
}

/// The special codes and blanks that share a bin, each with that bin.
fn placements_of(bins: &Bins) -> Vec<(BinRef, BinRef)> {
    let mut placements = Vec::new();
    for (slot, bin) in bins.bins.iter().enumerate() {
        let Some(into) = bins.anchor(slot) else { continue };
        let codes = bin.codes.iter().map(|&code| BinRef::Value(exact(code)));
        for what in codes.chain(bin.missing.then_some(BinRef::Missing)) {
            if what != into {
                placements.push((what, into.clone()));
            }
        }
    }
    placements
}

fn renew_bins(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let mut lines = Vec::new();
    for Variable { name, .. } in chosen(data, arguments, Verdict::has_failed)? {
        let choices = data.plan.card.choices(&name);
        if !choices.manual.is_typed() {
            continue;
        }
        lines.extend(unlocking(data, &name));
        lines.push(format!("auto {}", word(&name)));
        // The variable's own limits stay, which a bare `auto` clears.
        for (limit, value) in &choices.limits {
            lines.push(format!("auto {} {limit} {}", word(&name), word(value)));
        }
    }
    Ok(lines)
}
