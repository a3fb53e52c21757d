//! The commands of the workbench itself, which are not decisions and are not recorded.

use std::path::PathBuf;

use super::worker::messages::Task;
use crate::error::{Result, usage};
use crate::export::{Dialect, Format, Options};
use crate::session::commands::pattern::Pattern;
use crate::session::commands::{self, Command};
use crate::session::{locate, words};
use crate::text::{Named, find_name};
use crate::view::{VIEWS, find_view};

/// How a command is written, be it the session's or the workbench's.
#[derive(Clone, Copy)]
pub struct Usage {
    pub name: &'static str,
    pub pattern: &'static str,
    pub help: &'static str,
}

const fn order(name: &'static str, pattern: &'static str, help: &'static str) -> Usage {
    Usage { name, pattern, help }
}

pub const ORDERS: [Usage; 15] = [
    order("save", "[FILE]", "Name the session. From then on it saves itself there"),
    order("open", "FILE", "Open another data file or session"),
    order(
        "show",
        "VIEW [VARIABLE]",
        "Go to a view. what-if takes a row number and COLUMN=VALUE changes, and splits a condition",
    ),
    order(
        "export",
        "FORMAT [FILE] [dialect DIALECT] [table NAME] [link LINK NAME] [exact-names] [id COLUMN] \
         [monitoring]",
        "Write the card as code, or the model or monitoring report",
    ),
    order("next", "", "Go to the next thing to do"),
    order("csv", "FILE", "Save the table or chart under the cursor"),
    order("relink", "[FILE]", "Accept the data as it is now, or where it is now"),
    order(
        "redevelop",
        "DATA SESSION",
        "Start a new session on new data from this one's decisions, with its card as the champion",
    ),
    order("theme", "THEME", "Change the colours"),
    order("mouse", "[on|off]", "Click and scroll with the mouse, or leave it to the terminal"),
    order("undo", "", "Take back the last decision"),
    order("redo", "", "Make it again"),
    order("help", "[TEXT]", "Explain this view and its keys, or search all help"),
    order("tutor", "[skip]", "Learn the workbench by doing, on the demo; or skip a lesson"),
    order("quit", "", "Leave. Opening the same file resumes"),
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

pub fn is_command(typed: &str) -> bool {
    full_name(typed).is_ok()
}

pub fn all_commands() -> impl Iterator<Item = Usage> {
    commands::all().map(Usage::from).chain(ORDERS)
}

impl From<&Command> for Usage {
    fn from(command: &Command) -> Self {
        Self { name: command.name, pattern: command.pattern, help: command.help }
    }
}

impl Usage {
    pub fn of(name: &str) -> Option<Self> {
        all_commands().find(|command| command.name == name)
    }

    /// How many words must follow its name, at the least.
    pub fn required_words(self) -> usize {
        self.pattern.split_whitespace().take_while(|part| !part.starts_with('[')).count()
    }

    /// Tests hold that every pattern can be read.
    pub fn parts(self) -> Pattern {
        Pattern::parse(self.pattern).unwrap_or_default()
    }
}

pub enum Order {
    Work(Task),
    Open(PathBuf),
    Show(usize, Vec<String>),
    Csv(PathBuf),
    Theme(String),
    Mouse(Option<bool>),
    Help(String),
    Tutor,
    SkipLesson,
    Quit,
}

impl Order {
    /// A line that is no order of the workbench is a decision, which the session reads.
    pub fn parse(line: &str) -> Result<Self> {
        let name = full_name(line.split_whitespace().next().unwrap_or_default())?;
        let Some(Usage { pattern, .. }) = ORDERS.into_iter().find(|order| order.name == name)
        else {
            return Ok(Self::Work(Task::Decide(vec![line.into()])));
        };

        let given = words::split(line)?.split_off(1);
        // A path may have spaces without quotes.
        let path = || locate(given.join(" "));
        Ok(match (name, &given[..]) {
            ("save", []) => Self::Work(Task::Save(None)),
            ("save", _) => Self::Work(Task::Save(Some(path()))),
            ("relink", []) => Self::Work(Task::Relink(None)),
            ("relink", _) => Self::Work(Task::Relink(Some(path()))),
            ("redevelop", [data, out]) => Self::Work(Task::Redevelop(locate(data), locate(out))),
            ("open", [_, ..]) => Self::Open(path()),
            ("csv", [_, ..]) => Self::Csv(path()),
            ("show", [view, arguments @ ..]) => show(find_view(view)?, arguments, line)?,
            ("export", [format, more @ ..]) => Self::Work(export(Format::named(format)?, more)?),
            ("theme", [theme]) => Self::Theme(theme.clone()),
            ("next", []) => Self::Work(Task::GoOn),
            ("undo", []) => Self::Work(Task::Undo),
            ("redo", []) => Self::Work(Task::Redo),
            ("help", _) => Self::Help(given.join(" ")),
            ("mouse", []) => Self::Mouse(None),
            ("mouse", [state]) => {
                Self::Mouse(Some(one_of("choice", state, &["on", "off"])? == "on"))
            }
            ("tutor", []) => Self::Tutor,
            ("tutor", [word]) if word == "skip" => Self::SkipLesson,
            ("quit", []) => Self::Quit,
            _ => return Err(usage!("write: {name} {pattern}")),
        })
    }
}

fn show(view: usize, arguments: &[String], line: &str) -> Result<Order> {
    if !VIEWS[view].takes_expression || arguments.is_empty() {
        return Ok(Order::Show(view, arguments.into()));
    }
    let expression = after_first_word(after_first_word(line)?)?;
    Ok(Order::Show(view, vec![expression.trim().into()]))
}

fn after_first_word(line: &str) -> Result<&str> {
    Ok(words::next_word(line)?.map_or("", |(_, rest)| rest))
}

fn full_name(typed: &str) -> Result<&'static str> {
    if let Some(&(_, name)) = SHORTHANDS.iter().find(|(short, _)| *short == typed) {
        return Ok(name);
    }
    let names: Vec<_> = all_commands().map(|command| command.name).collect();
    one_of("command", typed, &names)
}

fn one_of(what: &str, typed: &str, names: &[&'static str]) -> Result<&'static str> {
    Ok(names[find_name(what, typed, names.iter().copied())?])
}

fn export(format: Format, words: &[String]) -> Result<Task> {
    Ok(match words {
        [] => Task::Export(format, locate(format.usual_file()), Box::default()),
        [file, options @ ..] => {
            Task::Export(format, locate(file), Box::new(export_options(options)?))
        }
    })
}

fn export_options(words: &[String]) -> Result<Options> {
    let mut options = Options::default();
    let mut words = words.iter();
    while let Some(word) = words.next() {
        let mut value = || words.next().ok_or_else(|| usage!("{word} needs a value"));
        match one_of(
            "option",
            word,
            &["dialect", "table", "link", "exact-names", "id", "monitoring"],
        )? {
            "dialect" => options.dialect = Dialect::named(value()?)?,
            "table" => options.table = value()?.clone(),
            "link" => drop(options.links.insert(value()?.clone(), value()?.clone())),
            "exact-names" => options.has_exact_names = true,
            "id" => options.columns.id = Some(value()?.clone()),
            _ => options.is_monitoring = true,
        }
    }
    Ok(options)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pattern_of_every_order_has_only_known_parts() {
        for order in ORDERS {
            if let Err(error) = Pattern::parse(order.pattern) {
                panic!("in the pattern of {}: {error}", order.name);
            }
        }
    }
}
