//! The decisions in the order they were made: the audit trail, the undo stack and the script.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::commands;
use super::plan::Plan;
use super::settings::Edition;
use crate::analysis::evidence::alerts::Extent;
use crate::analysis::evidence::champion::Champion;
use crate::error::Result;
use crate::ordering::ShortSort;
use crate::text::{Named, printable, some_of};

/// One step of undo.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// UTC, in RFC 3339.
    pub time: String,
    pub commands: Vec<String>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub reason: String,
    /// It records a change of data or of a seal, which undo cannot take back and so passes over.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_permanent: bool,
    /// The data has other contents from here on, and has not only moved.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub changes_data: bool,
    /// It was made before any figure of this data could be seen.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_blind: bool,
    /// Of each alert that it accepts, by name, since the data that showed it may be gone later.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub accepted: BTreeMap<String, Extent>,
    /// The champion that it takes, since that card's own file may be gone later.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub champion: Option<Arc<Champion>>,
    /// It was decided for an earlier card, and came over in a redevelopment.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_carried: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct History {
    #[serde(rename = "history")]
    pub done: Vec<Entry>,
    /// The next to redo is last.
    #[serde(default)]
    pub undone: Vec<Entry>,
    /// In the order they were made. They are kept for the audit trail, and never replayed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub withdrawn: Vec<Withdrawn>,
}

/// A decision that was undone, and then replaced by another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Withdrawn {
    #[serde(flatten)]
    pub entry: Entry,
    /// How many of the standing decisions came before it.
    pub after: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    /// With its number among those that stand, from 1.
    Stands(usize),
    Undone,
    Withdrawn,
}

impl Entry {
    pub fn now(commands: Vec<String>, reason: &str) -> Self {
        Self {
            time: chrono::Utc::now().to_rfc3339_opts(chrono::SecondsFormat::Secs, true),
            commands,
            reason: reason.into(),
            is_permanent: false,
            changes_data: false,
            is_blind: false,
            accepted: BTreeMap::new(),
            champion: None,
            is_carried: false,
        }
    }

    /// With the champion of the plan that it leads to, if one of its commands takes that.
    pub fn keeping_champion(self, plan: &Plan) -> Self {
        let takes_one = self.commands.iter().any(|line| commands::takes_champion(line));
        Self { champion: plan.review.champion.clone().filter(|_| takes_one), ..self }
    }

    fn script_lines(&self) -> Vec<String> {
        let for_script = |line: &String| match &self.champion {
            Some(champion) if commands::takes_champion(line) => commands::with_copy(line, champion),
            _ => line.clone(),
        };
        self.commands.iter().map(for_script).collect()
    }

    pub fn summary(&self) -> String {
        some_of(&self.commands, 2)
    }
}

impl History {
    /// Whether it has nothing but what every new session starts with.
    pub fn is_blank(&self) -> bool {
        // An earlier release started with an earlier edition.
        let is_start = |entry: &Entry| {
            Edition::ALL[1..].iter().any(|edition| entry.commands == [edition.command()])
        };
        self.done.len() <= 1
            && self.done.iter().all(is_start)
            && self.undone.is_empty()
            && self.withdrawn.is_empty()
    }

    /// Adds a decision. Those that were undone can no longer be redone.
    pub fn record(&mut self, entry: Entry) {
        let standing = self.done.len();
        let replaced = self.undone.drain(..).rev().zip(standing..);
        self.withdrawn.extend(replaced.map(|(entry, after)| Withdrawn { entry, after }));
        self.withdrawn.order_by_key(|withdrawn| withdrawn.after);
        for withdrawn in &mut self.withdrawn {
            withdrawn.after = withdrawn.after.min(standing);
        }
        self.done.push(entry);
    }

    /// Every decision ever made, in order.
    pub fn trail(&self) -> Vec<(&Entry, Status)> {
        let mut placed = Vec::new();
        for Withdrawn { entry, after } in &self.withdrawn {
            placed.push((*after, entry, Status::Withdrawn));
        }
        for (place, entry) in self.done.iter().enumerate() {
            placed.push((place, entry, Status::Stands(place + 1)));
        }
        for (place, entry) in self.undone.iter().rev().enumerate() {
            placed.push((self.done.len() + place, entry, Status::Undone));
        }
        // The sort is stable, so a withdrawn decision comes before the one that replaced it.
        placed.order_by_key(|(place, ..)| *place);
        placed.into_iter().map(|(_, entry, status)| (entry, status)).collect()
    }

    /// How many of the other's standing decisions have a command that was never given here.
    pub fn count_lacking(&self, other: &Self) -> usize {
        let trail = self.trail();
        let given: BTreeSet<_> = trail.iter().flat_map(|(entry, _)| &entry.commands).collect();
        let is_lacking = |entry: &&Entry| entry.commands.iter().any(|line| !given.contains(line));
        other.done.iter().filter(is_lacking).count()
    }

    pub fn replay(&self) -> Result<Plan> {
        let mut plan = Plan::default();
        for entry in &self.done {
            for line in &entry.commands {
                commands::run(line, &mut plan, None)
                    .map_err(|error| error.at(format!("in the history, \"{line}\"")))?;
            }
            for (id, extent) in &entry.accepted {
                if let Some(latest) =
                    plan.paperwork.accepted.get_mut(id).and_then(|all| all.last_mut())
                {
                    latest.extent = Some(extent.clone());
                }
            }
            if let Some(champion) = &entry.champion {
                champion.card.verify().map_err(|error| error.at("the champion"))?;
                plan.review.champion = Some(champion.clone());
            }
            if entry.changes_data {
                plan.note_other_data();
            }
        }
        Ok(plan)
    }

    /// A script that `build --script` replays to the same card. Withdrawn decisions are comments in
    /// it.
    pub fn script(&self) -> String {
        let mut script = String::new();
        for (entry, status) in self.trail() {
            let commands = match status {
                Status::Stands(_) => entry.script_lines().join("\n"),
                Status::Withdrawn => {
                    format!("# withdrawn: {}", printable(&entry.commands.join("; ")))
                }
                Status::Undone => continue,
            };
            let reason = if entry.reason.is_empty() {
                String::new()
            } else {
                format!("  # {}", printable(&entry.reason))
            };
            script += &format!("# {}\n{commands}{reason}\n", printable(&entry.time));
        }
        script
    }
}
