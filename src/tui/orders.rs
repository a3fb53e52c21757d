//! The commands of the workbench itself, which are not decisions and are not recorded.

use std::path::PathBuf;

use crate::error::{Result, usage};
use crate::export::{Dialect, Format, Options};
use crate::session::{commands, locate, words};
use crate::text::{Named, find_name};
use crate::tui::worker::messages::Task;
use crate::view::find_view;

/// Each with its pattern and its help.
pub const ORDERS: [(&str, &str, &str); 12] = [
    ("save", "[FILE]", "Name the session. From then on it saves itself there"),
    ("open", "FILE", "Open another data file or session"),
    (
        "show",
        "VIEW [VARIABLE]",
        "Go to a view. what-if takes a row number and COLUMN=VALUE changes",
    ),
    (
        "export",
        "FORMAT [FILE] [dialect DIALECT] [table NAME] [id COLUMN] [monitoring]",
        "Write the card as code, or the model or monitoring report",
    ),
    ("csv", "FILE", "Save the table or chart under the cursor"),
    ("relink", "[FILE]", "Accept the data as it is now, or where it is now"),
    ("theme", "THEME", "Change the colours"),
    ("mouse", "[on|off]", "Click and scroll with the mouse, or leave it to the terminal"),
    ("undo", "", "Take back the last decision"),
    ("redo", "", "Make it again"),
    ("help", "[TEXT]", "Explain this view and its keys, or search all help"),
    ("quit", "", "Leave. Opening the same file resumes"),
];

/// Habits from other programs.
const SHORTHANDS: [(&str, &str); 7] = [
    ("q", "quit"),
    ("q!", "quit"),
    ("wq", "quit"),
    ("x", "quit"),
    ("exit", "quit"),
    ("w", "save"),
    ("write", "save"),
];

pub fn is_shorthand(typed: &str) -> bool {
    SHORTHANDS.iter().any(|(short, _)| *short == typed)
}

pub fn all_commands() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    commands::all().map(|command| (command.name, command.pattern, command.help)).chain(ORDERS)
}

pub enum Order {
    Work(Task),
    Open(PathBuf),
    Show(usize, Vec<String>),
    Csv(PathBuf),
    Theme(String),
    Mouse(Option<bool>),
    Help(String),
    Quit,
}

impl Order {
    pub fn parse(line: &str) -> Result<Self> {
        let first = line.split_whitespace().next().unwrap_or_default();
        let name = match (SHORTHANDS.iter().find(|(short, _)| *short == first), first) {
            (Some((_, name)), _) => name,
            (None, typed) => all_commands()
                .nth(find_name("command", typed, all_commands().map(|(name, ..)| name))?)
                .map_or(typed, |(name, ..)| name),
        };
        let Some((_, pattern, _)) = ORDERS.iter().find(|(other, ..)| *other == name) else {
            return Ok(Self::Work(Task::Decide(vec![line.into()])));
        };
        let given = words::split(line)?.split_off(1);
        // A path may have spaces without quotes.
        let path = || locate(given.join(" "));
        Ok(match (name, &given[..]) {
            ("save", _) => Self::Work(Task::Save((!given.is_empty()).then(path))),
            ("relink", _) => Self::Work(Task::Relink((!given.is_empty()).then(path))),
            ("open", [_, ..]) => Self::Open(path()),
            ("csv", [_, ..]) => Self::Csv(path()),
            ("show", [view, arguments @ ..]) => Self::Show(find_view(view)?, arguments.into()),
            ("export", [format]) => {
                let format = Format::named(format)?;
                Self::Work(Task::Export(format, locate(format.usual_file()), Box::default()))
            }
            ("export", [format, file, more @ ..]) => Self::Work(Task::Export(
                Format::named(format)?,
                locate(file),
                Box::new(export_options(more)?),
            )),
            ("theme", [theme]) => Self::Theme(theme.clone()),
            ("undo", []) => Self::Work(Task::Undo),
            ("redo", []) => Self::Work(Task::Redo),
            ("help", _) => Self::Help(given.join(" ")),
            ("mouse", []) => Self::Mouse(None),
            ("mouse", [state]) => {
                Self::Mouse(Some(find_name("choice", state, ["on", "off"])? == 0))
            }
            ("quit", []) => Self::Quit,
            _ => return Err(usage!("write: {name} {pattern}")),
        })
    }
}

fn export_options(words: &[String]) -> Result<Options> {
    let (mut options, mut words) = (Options::default(), words.iter());
    while let Some(word) = words.next() {
        let mut value = || words.next().ok_or_else(|| usage!("{word} needs a value"));
        match find_name("option", word, ["dialect", "table", "id", "monitoring"])? {
            0 => options.dialect = Dialect::named(value()?)?,
            1 => options.table = value()?.clone(),
            2 => options.columns.id = Some(value()?.clone()),
            _ => options.is_monitoring = true,
        }
    }
    Ok(options)
}
