//! The commands that an earlier card rests on, and those of them that belong to its year.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::Result;
use crate::session::history::Entry;
use crate::session::plan::Plan;
use crate::session::{History, commands, words};
use crate::text::{exact, find_name};

/// A recorded command, with the analyst's reason.
#[derive(Clone)]
pub struct Line {
    pub command: String,
    pub reason: String,
}

impl Line {
    pub fn typed(line: &str) -> Self {
        let (command, reason) = words::split_reason(line);
        Self { command: command.into(), reason: reason.into() }
    }

    pub fn name(&self) -> &str {
        self.command.split(' ').next().unwrap_or_default()
    }

    pub fn argument(&self, place: usize) -> String {
        let words = words::split(&self.command).unwrap_or_default();
        words.into_iter().nth(place + 1).unwrap_or_default()
    }

    /// Or a way to look at the card. No snapshot holds either.
    fn is_paperwork(&self) -> bool {
        const NAMES: [&str; 15] = [
            "snapshot",
            "accept",
            "reopen",
            "review",
            "unreview",
            "document",
            "describe",
            "note",
            "monitor",
            "verify",
            "segment",
            "champion",
            "seal",
            "unseal",
            "discovered",
        ];
        NAMES.contains(&self.name())
    }

    /// Of the commands with one key, only the last stands.
    pub fn key(&self) -> String {
        match self.name() {
            "accept" | "reopen" => format!("accept {}", self.argument(0)),
            "seal" | "unseal" => format!("seal {}", self.argument(0)),
            "points" => format!("points {} {}", self.argument(0), self.argument(1)),
            "grades" | "grades-by-pd" => "grades".into(),
            "rule" if !["off", "on", "up", "down"].contains(&self.argument(1).as_str()) => {
                format!("rule {}", self.argument(0))
            }
            name @ ("gain" | "loss" | "exposure") => name.into(),
            name
            @ ("out-of-time" | "document" | "snapshot" | "read" | "set" | "offer" | "link") => {
                format!("{name} {}", self.argument(0))
            }
            name @ ("window" | "rejects" | "monitor" | "verify" | "calibration" | "expert"
            | "champion" | "panel" | "cutoff" | "compare" | "infer") => name.into(),
            _ => self.command.clone(),
        }
    }

    /// It only takes back an earlier command.
    pub fn is_withdrawal(&self) -> bool {
        match self.name() {
            "reopen" | "unreview" | "unseal" => true,
            "note" | "accept" | "document" | "expert" => self.command == "expert none",
            _ => self.command.ends_with(" none"),
        }
    }
}

/// Each with whether `restore` leaves it alone.
type Lines = Vec<(Line, bool)>;

/// In order, with each `restore` carried out, so that no snapshot is needed.
pub fn lines_of(history: &History) -> Result<Vec<Line>> {
    let (lines, _) = replay(history)?;
    Ok(lines.into_iter().map(|(line, _)| line).collect())
}

/// For each of two cards, the commands that it has had since their ways parted, but for those that
/// a later one has replaced. A card is a snapshot, or without a name the present one.
pub fn commands_apart(history: &History, cards: [Option<&str>; 2]) -> Result<[Vec<String>; 2]> {
    let (now, snapshots) = replay(history)?;
    let [first, second] = cards.map(|name| {
        let lines = name.map_or(Some(&now), |name| snapshots.get(name));
        let own = lines.into_iter().flatten().filter(|(_, outlasts)| !outlasts);
        own.map(|(line, _)| line).collect::<Vec<_>>()
    });
    let shared = first.iter().zip(&second).take_while(|(a, b)| a.command == b.command).count();
    Ok([&first[shared..], &second[shared..]].map(last_of_each_kind))
}

fn last_of_each_kind(lines: &[&Line]) -> Vec<String> {
    let kind = |line: &Line| match line.name() {
        name @ ("range" | "only") => name.into(),
        "drop" | "keep" | "release" => format!("keep {}", line.argument(0)),
        "cut" | "group" => format!("cut {}", line.argument(0)),
        _ => line.key(),
    };
    let mut seen = BTreeSet::new();
    let last = lines.iter().rev().filter(|line| seen.insert(kind(line)));
    let mut commands: Vec<_> = last.map(|line| line.command.clone()).collect();
    commands.reverse();
    commands
}

/// The lines that stand now, and those that stood at each snapshot.
fn replay(history: &History) -> Result<(Lines, BTreeMap<String, Lines>)> {
    let mut plan = Plan::default();
    let mut lines = Lines::new();
    let mut snapshots = BTreeMap::new();
    for line in history.done.iter().flat_map(lines_of_step) {
        let before = (plan.review.clone(), plan.paperwork.reports_challengers);
        commands::run(&line.command, &mut plan, None)?;
        if line.name() == "snapshot" {
            snapshots.insert(line.argument(0), lines.clone());
        }
        if line.name() != "restore" {
            let is_a_look = before != (plan.review.clone(), plan.paperwork.reports_challengers);
            let outlasts = line.is_paperwork() || (line.name() == "set" && is_a_look);
            lines.push((line, outlasts));
            continue;
        }

        let names = snapshots.keys().map(String::as_str);
        let place = find_name("snapshot", &line.argument(0), names)?;
        let mut restored = snapshots.values().nth(place).cloned().unwrap_or_default();
        restored.retain(|(_, outlasts)| !outlasts);
        restored.extend(lines.into_iter().filter(|(_, outlasts)| *outlasts));
        lines = restored;
        // The payoffs come back with a goal of the best profit.
        let payoffs = plan.review.payoffs;
        if payoffs != before.0.payoffs {
            for (name, amount) in [("gain", payoffs.gain), ("loss", payoffs.loss)] {
                let command = format!("set {name} {}", exact(amount));
                lines.push((Line { command, ..line.clone() }, true));
            }
        }
    }
    Ok((lines, snapshots))
}

fn lines_of_step(entry: &Entry) -> Vec<Line> {
    let line = |command: &String| Line { command: command.clone(), reason: entry.reason.clone() };
    let mut lines: Vec<_> = entry.commands.iter().map(line).collect();
    // An override is recorded before the bins that it holds. On new data they must come first.
    for place in 1..lines.len() {
        let (first, second) = (&lines[place - 1], &lines[place]);
        if ["points", "woe", "neutral", "tie"].contains(&first.name())
            && ["cut", "group"].contains(&second.name())
            && first.argument(0) == second.argument(0)
        {
            lines.swap(place - 1, place);
        }
    }
    lines
}

/// Why a command cannot stand in a new session, whatever the data. `old` is where it led.
pub fn why_left_behind(line: &Line, old: &Plan) -> Option<&'static str> {
    let is_snapshot = |name: String| old.paperwork.snapshots.iter().any(|(it, _)| *it == name);
    Some(match line.name() {
        "window" | "out-of-time" => "its dates were chosen for the old data",
        "rejects" => "these are the old data's rejects; name the new ones",
        "panel" => "this is the old data's panel; name the new one",
        "accept" | "reopen" => "an alert of the new card needs its own acceptance",
        "review" | "unreview" => "the new data's findings need their own review",
        "document" if !["title", "purpose"].contains(&line.argument(0).as_str()) => {
            "it was written for the old card's sign-off"
        }
        "note" => "it is a remark in the old trail",
        "monitor" | "verify" => "that file was for the old card",
        "calibration" => "it corrected the old model's PDs",
        "points" => "these points were set against the old model's",
        "expert" => "the imported table is the champion, and a model is fitted",
        "snapshot" => "a snapshot belongs to the old session",
        "compare" if is_snapshot(line.argument(0)) => "a snapshot belongs to the old session",
        "champion" => "the old card takes its place",
        "seal" | "unseal" => "it hid a sample of the old data",
        _ => return None,
    })
}

/// Why a command that carries over may no longer be right.
pub fn why_to_check(line: &Line) -> Option<&'static str> {
    const RATES: [&str; 3] = ["population-bad-rate", "align-bad-rate", "reject-rate"];
    match line.name() {
        "set" if RATES.contains(&line.argument(0).as_str()) && line.argument(1) != "auto" => {
            Some("this is the old portfolio's rate")
        }
        "derive" | "exclude" | "rule" if has_date(&line.command) => Some("it holds a fixed date"),
        "link" if !line.is_withdrawal() => Some("this is the old data's linked file"),
        "woe" if !line.is_withdrawal() => Some("it overrode the old data's WOE"),
        _ => None,
    }
}

fn has_date(text: &str) -> bool {
    const FORM: &[u8] = b"0000-00-00";
    let fits = |(byte, form): (&u8, &u8)| byte == form || (*form == b'0' && byte.is_ascii_digit());
    text.as_bytes().windows(FORM.len()).any(|window| window.iter().zip(FORM).all(fits))
}
