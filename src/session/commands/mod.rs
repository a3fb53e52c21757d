//! The command language. Keys, the prompt, flags and scripts all come down to these commands.

mod bin_edits;
mod bins;
mod cleaning;
mod command;
mod constraints;
mod data;
mod findings;
mod governance;
mod grades;
mod model;
pub mod pattern;
mod points;

pub(super) use bins::holding_commands;
pub use bins::{cut_command, stating_command};
pub use cleaning::remedy_command;

pub use command::Command;

use command::{Run, decide, resolve};
pub use constraints::{Held, all_held};
pub(super) use data::sheet_command;
pub(super) use points::goal_commands;

use super::Derived;
use super::arguments::Arguments;
use super::plan::Plan;
use super::words::next_word;
use crate::error::{Result, usage};
use crate::text::find_name;

pub const GROUPS: [(&str, &[Command]); 10] = [
    ("Data and samples", data::COMMANDS),
    ("Findings", findings::COMMANDS),
    ("Cleaning", cleaning::COMMANDS),
    ("Bins", bins::COMMANDS),
    ("Bin edits by position", bin_edits::COMMANDS),
    ("Constraints", constraints::COMMANDS),
    ("Model, rejects and validation", model::COMMANDS),
    ("Points, cut-off and monitoring", points::COMMANDS),
    ("Calibration and grades", grades::COMMANDS),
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
    Resolved(Vec<String>),
}

/// Runs one command. Without `data` it replays a recorded one.
pub(super) fn run(line: &str, plan: &mut Plan, data: Option<&Derived>) -> Result<Ran> {
    let (name, rest) = next_word(line)?.ok_or_else(|| usage!("the command is empty"))?;
    let commands: Vec<_> = all().collect();
    let command = commands[find_name("command", &name.text, all().map(|command| command.name))?];
    let mut arguments = Arguments::new(command.name, command.pattern, rest, data);
    match (&command.run, data) {
        (Run::Decide(decide), _) => {
            decide(plan, &mut arguments)?;
            arguments.finish().map(Ran::Decided)
        }
        (Run::Resolve(resolve), Some(data)) => {
            let lines = resolve(data, &mut arguments)?;
            arguments.finish()?;
            Ok(Ran::Resolved(lines))
        }
        (Run::Resolve(_), None) => Err(usage!("{} cannot stand in a history", command.name)),
    }
}
