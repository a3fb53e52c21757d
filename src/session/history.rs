//! The decisions in the order they were made: the audit trail, the undo stack and the script.

use serde::{Deserialize, Serialize};

use super::commands;
use super::plan::Plan;
use super::settings::Edition;
use crate::error::Result;
use crate::text::printable;

/// One step of undo.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// UTC, in RFC 3339.
    pub time: String,
    pub commands: Vec<String>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub reason: String,
    /// It records a change of data, which undo cannot take back and so passes over.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_permanent: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct History {
    #[serde(rename = "history")]
    pub done: Vec<Entry>,
    /// The next to redo is last.
    #[serde(default)]
    pub undone: Vec<Entry>,
}

impl Entry {
    pub fn now(commands: Vec<String>, reason: &str) -> Self {
        Self {
            time: chrono::Utc::now().to_rfc3339_opts(chrono::SecondsFormat::Secs, true),
            commands,
            reason: reason.into(),
            is_permanent: false,
        }
    }

    pub fn summary(&self) -> String {
        crate::text::some_of(&self.commands, 2)
    }
}

impl History {
    /// Whether it has nothing but what every new session starts with.
    pub fn is_blank(&self) -> bool {
        let is_start = |entry: &Entry| entry.commands == [Edition::LATEST.command()];
        self.done.len() <= 1 && self.done.iter().all(is_start) && self.undone.is_empty()
    }

    pub fn replay(&self) -> Result<Plan> {
        let mut plan = Plan::default();
        for line in self.done.iter().flat_map(|entry| &entry.commands) {
            commands::run(line, &mut plan, None)
                .map_err(|error| error.at(format!("in the history, \"{line}\"")))?;
        }
        Ok(plan)
    }

    /// A script that `build --script` replays to the same card.
    pub fn script(&self) -> String {
        let entry = |entry: &Entry| {
            let reason = if entry.reason.is_empty() {
                String::new()
            } else {
                format!("  # {}", printable(&entry.reason))
            };
            format!("# {}\n{}{reason}\n", printable(&entry.time), entry.commands.join("\n"))
        };
        self.done.iter().map(entry).collect()
    }
}
