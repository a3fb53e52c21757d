//! Edits of the bins as they stand, which name them by their position from 1.

use std::sync::Arc;

use super::bins::{cut_command, group_command};
use super::{Arguments, Command, Derived, resolve};
use crate::analysis::model::variables::Binned;
use crate::binning::{Bin, BinRef, Classes, Grain, best_split};
use crate::error::{Result, usage};
use crate::session::words::{self, word};
use crate::text::{exact, find_name, named};

pub const COMMANDS: &[Command] = &[
    resolve("merge", "VARIABLE N [N]", "Merge a bin with the next, or with another", merge),
    resolve("split", "VARIABLE N", "Split a bin where it gains the most IV", split),
    resolve("nudge", "VARIABLE N up|down", "Move a bin's upper cut by one fine class", nudge),
    resolve(
        "detach",
        "VARIABLE N",
        "Give the missing values and special codes in a bin their own again",
        detach,
    ),
    resolve(
        "move",
        "VARIABLE VALUE N|new",
        "Move a category to another group, or to a new one",
        move_category,
    ),
];

named! {
    Direction as "direction" {
        Up = "up",
        Down = "down",
    }
}

fn variable_and_bin(data: &Derived, arguments: &mut Arguments) -> Result<(Arc<Binned>, usize)> {
    let variable = data.variable(&arguments.column()?)?;
    let slot = arguments.position(variable.bins.bins.len())?;
    Ok((variable, slot))
}

/// What a bin holds besides its range or categories.
fn extras(bin: &Bin) -> impl Iterator<Item = BinRef> + '_ {
    bin.codes
        .iter()
        .map(|&code| BinRef::Value(exact(code)))
        .chain(bin.missing.then_some(BinRef::Missing))
}

fn place_commands(variable: &Binned, from: usize, into: &str) -> Vec<String> {
    extras(&variable.bins.bins[from])
        .map(|extra| format!("place {} {} {into}", word(&variable.name), words::anchor(&extra)))
        .collect()
}

fn merge(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let (variable, slot) = variable_and_bin(data, arguments)?;
    let (name, bins) = (&variable.name, &variable.bins);
    let regular = bins.ranges().max(bins.groups().len());
    let next = if slot + 1 < regular { slot + 1 } else { slot.saturating_sub(1) };
    let other =
        arguments.optional(|arguments| arguments.position(bins.bins.len()))?.unwrap_or(next);
    let (first, second) = (slot.min(other), slot.max(other));
    if first == second {
        return Err(usage!("there is no other bin to merge with"));
    }
    if second >= regular {
        // It is a bin of missing values or of special codes.
        let into = bins.anchor(first).unwrap_or(BinRef::Lowest);
        return Ok(place_commands(&variable, second, &words::anchor(&into)));
    }
    if variable.classes.is_numeric {
        let mut cuts = bins.cuts();
        cuts.drain(first..second);
        return Ok(vec![cut_command(name, &cuts)]);
    }
    let mut groups = bins.groups();
    let joined = groups.remove(second);
    groups[first].extend(joined);
    Ok(vec![group_command(name, &groups)])
}

fn split(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let (variable, slot) = variable_and_bin(data, arguments)?;
    let (name, total) = (&variable.name, variable.outcomes.total);
    let inside = variable.outcomes.only(|row| usize::from(variable.codes[row]) == slot);
    let whole = &variable.classes;
    let grain = Grain { finds_codes: false, ..whole.grain };
    let classes = Classes::of(&variable.values, &inside, &whole.codes(), &whole.order, grain);
    let Some(at) = best_split(&classes.counts(), total, variable.spec.limits.least_rows(total))
    else {
        return Err(usage!(
            "bin {} of {name} holds one value or class only, so it cannot be split",
            slot + 1
        ));
    };
    if classes.is_numeric {
        let mut cuts = variable.bins.cuts();
        cuts.insert(slot, classes.cut_before(at));
        return Ok(vec![cut_command(name, &cuts)]);
    }
    let mut groups = variable.bins.groups();
    let riskier = classes.categories(at..classes.ordered.len());
    groups[slot].retain(|category| !riskier.contains(category));
    groups.insert(slot + 1, riskier);
    Ok(vec![group_command(name, &groups)])
}

fn nudge(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let (variable, slot) = variable_and_bin(data, arguments)?;
    let direction = arguments.choice()?;
    let classes = &variable.classes;
    let mut cuts = variable.bins.cuts();
    if slot > cuts.len() || cuts.is_empty() {
        return Err(usage!("that bin of {} has no cut to move", variable.name));
    }
    // The last bin has only a lower cut.
    let at = slot.min(cuts.len() - 1);
    let cut = cuts[at];
    let mut starts = 1..classes.ordered.len();
    let start = match direction {
        Direction::Up => starts.find(|&class| classes.span(class - 1).1 >= cut),
        Direction::Down => starts.rfind(|&class| classes.span(class).0 < cut),
    };
    cuts[at] = start
        .map(|class| classes.cut_before(class))
        .ok_or_else(|| usage!("the cut is at the end of the values"))?;
    if cuts.is_sorted_by(|a, b| a < b) {
        Ok(vec![cut_command(&variable.name, &cuts)])
    } else {
        Err(usage!("the cut has reached its neighbour; merge the bins instead"))
    }
}

fn detach(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let (variable, slot) = variable_and_bin(data, arguments)?;
    Ok(place_commands(&variable, slot, "own"))
}

fn move_category(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let variable = data.variable(&arguments.column()?)?;
    let mut groups = variable.bins.groups();
    let listed: Vec<_> = groups.concat();
    let typed = arguments.value_of(&variable.name)?;
    let category = &listed[find_name("category", &typed, listed.iter().map(String::as_str))?];
    let into =
        if arguments.take("new") { groups.len() } else { arguments.position(groups.len() + 1)? };
    groups.push(Vec::new());
    for group in &mut groups {
        group.retain(|other| other != category);
    }
    groups[into].push(category.clone());
    Ok(vec![group_command(&variable.name, &groups)])
}
