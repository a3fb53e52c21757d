//! The command language. Keys, the prompt, flags and scripts all come down to these commands.

mod aggregates;
mod bin_edits;
mod bins;
mod calibration;
mod champion;
mod cleaning;
mod command;
mod constraints;
mod data;
mod dials;
mod findings;
mod governance;
mod grades;
mod lending;
mod links;
mod matrix;
mod model;
mod monitoring;
mod panel;
pub mod pattern;
mod points;
mod policy;
mod target;

pub use aggregates::aggregate_terms;
pub use bins::{cut_command, stating_command};
pub use cleaning::remedy_command;
pub use command::Command;
pub use constraints::{Held, all_held};
pub use lending::{offer_command, offer_terms, rule_command};
pub use links::link_terms;
pub use matrix::band_cutoff_command;

pub(super) use bins::holding_commands;
pub(super) use calibration::calibration_command;
pub(super) use champion::{takes_champion, with_copy};
pub(super) use grades::grades_command;
pub(super) use lending::with_reason;
pub(super) use policy::cutoff_command;
pub(super) use target::sheet_command;

use command::{Run, decide, resolve};

use super::Derived;
use super::arguments::Arguments;
use super::plan::Plan;
use super::words::next_word;
use crate::error::{Result, usage};
use crate::text::find_name;

pub const GROUPS: [(&str, &[Command]); 20] = [
    ("The outcome", target::COMMANDS),
    ("Data and samples", data::COMMANDS),
    ("Linked tables", aggregates::COMMANDS),
    ("Panels", panel::COMMANDS),
    ("Findings", findings::COMMANDS),
    ("Cleaning", cleaning::COMMANDS),
    ("Bins", bins::COMMANDS),
    ("Bin edits by position", bin_edits::COMMANDS),
    ("Constraints", constraints::COMMANDS),
    ("Model, rejects and validation", model::COMMANDS),
    ("Redevelopment", champion::COMMANDS),
    ("Points", points::COMMANDS),
    ("Dials", dials::COMMANDS),
    ("Cut-off and reasons", policy::COMMANDS),
    ("Rules, offers and money", lending::COMMANDS),
    ("The matrix", matrix::COMMANDS),
    ("Monitoring", monitoring::COMMANDS),
    ("Calibration", calibration::COMMANDS),
    ("Grades", grades::COMMANDS),
    ("Alerts and the report", governance::COMMANDS),
];

pub fn all() -> impl Iterator<Item = &'static Command> + Clone {
    GROUPS.iter().flat_map(|(_, commands)| *commands)
}

impl Derived<'_> {
    /// The results that further decisions would give.
    pub fn after<T>(
        &self,
        decisions: &[String],
        work: impl FnOnce(&Derived) -> Result<T>,
    ) -> Result<T> {
        let mut plan = self.plan.clone();
        for decision in decisions {
            run(decision, &mut plan, None)?;
        }
        self.under(&plan, work)
    }
}

pub(super) enum Ran {
    /// The command as the history keeps it.
    Decided(String),
    /// The decisions that the command comes to.
    Resolved(Vec<String>),
}

/// The command that a line starts with, and the rest of the line.
pub(super) fn find(line: &str) -> Result<(&'static Command, &str)> {
    let (name, rest) = next_word(line)?.ok_or_else(|| usage!("the command is empty"))?;
    let commands: Vec<_> = all().collect();
    let place = find_name("command", &name.text, all().map(|command| command.name))?;
    Ok((commands[place], rest))
}

/// Runs one command, and returns its warnings too. Without `data` it replays a recorded one.
pub(super) fn run(
    line: &str,
    plan: &mut Plan,
    data: Option<&Derived>,
) -> Result<(Ran, Vec<String>)> {
    let (command, rest) = find(line)?;
    let mut arguments = Arguments::new(command.name, command.pattern, rest, data);
    let ran = match (&command.run, data) {
        (Run::Decide(decide), _) => {
            decide(plan, &mut arguments)?;
            Ran::Decided(arguments.finish()?)
        }
        (Run::Resolve(resolve), Some(data)) => {
            let lines = resolve(data, &mut arguments)?;
            arguments.finish()?;
            Ran::Resolved(lines)
        }
        (Run::Resolve(_), None) => {
            return Err(usage!("{} cannot stand in a history", command.name));
        }
    };
    Ok((ran, arguments.into_warnings()))
}
