//! Carries out command lines, whether a key made them or they were typed.

use std::path::PathBuf;

use crossterm::event::{KeyCode, KeyEvent};

use super::turn::Turn;
use crate::data::Source;
use crate::error::{Result, usage};
use crate::export::pane_csv;
use crate::text::{clip, find_name};
use crate::tui::keys::Intent;
use crate::tui::orders::Order;
use crate::tui::state::app::{App, Awaited, Effect, Overlay};
use crate::tui::state::folder::is_table;
use crate::tui::state::help::Help;
use crate::tui::state::prompt::Prompt;
use crate::tui::state::sheet::Sought;
use crate::tui::worker::messages::{Opening, Task};
use crate::view::subject::could_name_rows;
use crate::view::{Focus, Link, Tone, VIEWS, View};

/// The commands whose result is in one view only, which then opens.
const RESULT_VIEWS: [(&str, &str); 14] = [
    ("edition", "editions"),
    ("compare", "compare"),
    ("champion", "champion"),
    ("redevelop", "redevelopment"),
    ("segment", "segments"),
    ("monitor", "monitor"),
    ("link", "links"),
    ("aggregate", "links"),
    ("aggregates", "links"),
    ("panel", "vintage"),
    ("grades", "grades"),
    ("verify", "verify"),
    ("ordinal", "ordinal"),
    ("behaviour", "behaviour"),
];

/// With a longer name, the question whether to replace the file would not fit on one line.
const WIDEST_FILE_NAME: usize = 30;

impl App {
    /// There are several intents for marked rows, and they all go the way of the first.
    pub(super) fn run_or_ask(&mut self, intents: &[Intent]) {
        let lines: Vec<String> = intents.iter().map(|intent| intent.line().into()).collect();
        let Intent::Ask { before, after } = &intents[0] else { return self.run(lines) };

        let mut prompt = Prompt::command(before, after, &self.names());
        if lines.len() > 1 || !self.page.sheet().marks.is_empty() {
            prompt.on_marks = lines;
        }
        self.message = None;
        self.overlay = Some(Overlay::Prompt(prompt));
    }

    /// Runs one line, or one decision for each marked row.
    pub(super) fn run(&mut self, lines: Vec<String>) {
        self.message = None;
        self.result_view = result_view_of(&lines[0]);
        let outcome = match Order::parse(&lines[0]) {
            Ok(Order::Work(Task::Decide(_))) => self.obey(Order::Work(Task::Decide(lines))),
            Ok(order) => self.obey(order),
            Err(error) => Err(error),
        };
        if let Err(error) = outcome {
            self.say(Tone::Warning, error.to_string());
        }
    }

    fn obey(&mut self, order: Order) -> Result<()> {
        let is_unnamed = self.facts.as_ref().is_some_and(|facts| !facts.is_named);
        match order {
            Order::Work(Task::Save(None)) if is_unnamed => self.run_or_ask(&[Intent::ask("save")]),
            Order::Work(task) => self.assign_or_ask(task),
            Order::Open(path) => self.open(path)?,
            Order::Show(view, arguments) => self.show_with(view, arguments)?,
            Order::Csv(path) => self.save_table(path)?,
            Order::Theme(name) => self.config.set_theme(&name)?,
            Order::Help(words) => self.overlay = Some(Overlay::Help(Help::on(words))),
            Order::Mouse(is_on) => self.use_mouse(is_on.unwrap_or(!self.config.uses_mouse)),
            Order::Tutor => self.assign(Task::Open(Opening::tutor()), Awaited::File),
            Order::SkipLesson => self.skip_lesson()?,
            Order::Quit => self.quit()?,
        }
        Ok(())
    }

    /// Asks before the task replaces a file that the workbench has not written itself.
    fn assign_or_ask(&mut self, task: Task) {
        // Elsewhere a session may replace one on the same data. Practice must not do so unasked.
        let output = match &task {
            Task::Save(path) if self.course.is_some() => path.as_ref(),
            _ => task.output(),
        };
        match output {
            Some(path) if path.is_file() && !self.own_files.contains(path) => {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                let name = clip(&name, WIDEST_FILE_NAME);
                let question = format!("{name} exists. y replaces it; any other key keeps it");
                self.say(Tone::Warning, question);
                self.unconfirmed = Some(task);
            }
            _ => self.assign_unasked(task),
        }
    }

    fn assign_unasked(&mut self, task: Task) {
        self.own_files.extend(task.output().cloned());
        self.assign(task, Awaited::Work);
    }

    pub(super) fn answer(&mut self, key: KeyEvent) -> Turn {
        match self.unconfirmed.take_if(|_| key.code == KeyCode::Char('y')) {
            Some(Task::Close) => self.assign(Task::Close, Awaited::Closing),
            Some(task) => {
                self.message = None;
                self.assign_unasked(task);
            }
            None => self.decline(),
        }
        Turn::Taken
    }

    pub(super) fn decline(&mut self) {
        match self.unconfirmed.take() {
            Some(Task::Close) => self.message = None,
            _ => self.say(Tone::Plain, "The file is kept, and nothing was written"),
        }
    }

    fn open(&mut self, path: PathBuf) -> Result<()> {
        if path.is_dir() && !is_table(&path) {
            self.browse(&path);
            return Ok(());
        }
        // A file that cannot be read must not close the session that is open.
        Source::open(&path)?;
        self.assign(Task::Open(Opening::of(path)), Awaited::File);
        Ok(())
    }

    /// The cursor goes to the first row that the first argument names, if there is one.
    fn show_with(&mut self, view: usize, arguments: Vec<String>) -> Result<()> {
        let focus = self.focus_on(&VIEWS[view], arguments)?;
        let sought = focus.arguments.first().cloned().map(Sought::Argument);
        self.show(view, focus);
        self.page.sheets[0].sought = sought;
        Ok(())
    }

    /// Arguments reach the view as they are, unless the first is the column that its panes follow.
    fn focus_on(&self, view: &View, arguments: Vec<String>) -> Result<Focus> {
        let variable = match arguments.first() {
            // The row that it names will choose the variable.
            Some(first) if view.panes().any(|spec| could_name_rows(spec.key, first)) => None,
            Some(first) if view.panes().any(|spec| spec.link == Link::Follows) => {
                let variable = Some(self.column_named(first)?);
                return Ok(Focus { variable, arguments: Vec::new() });
            }
            _ => self.focus.variable.clone(),
        };
        Ok(Focus { variable, arguments })
    }

    fn column_named(&self, typed: &str) -> Result<String> {
        let mut columns = self.names().columns;
        let index = find_name("column", typed, columns.iter().map(String::as_str))?;
        Ok(columns.swap_remove(index))
    }

    fn save_table(&mut self, path: PathBuf) -> Result<()> {
        let pane = self.page.sheet().arranged().ok_or_else(|| usage!("this pane has no table"))?;
        self.assign_or_ask(Task::Write(path, pane_csv(&pane)));
        Ok(())
    }

    fn use_mouse(&mut self, is_on: bool) {
        self.config.uses_mouse = is_on;
        self.effects.push(Effect::Mouse);
        let text = if is_on {
            "The mouse clicks and scrolls. With Shift it selects text"
        } else {
            "The mouse is the terminal's"
        };
        self.say(Tone::Good, text);
    }

    /// While work is not saved, the first try only warns.
    fn quit(&mut self) -> Result<()> {
        if let Some(fault) = &self.save_fault
            && !self.is_warned_of_loss
        {
            self.is_warned_of_loss = true;
            return Err(usage!(
                "Not saved: {fault}. Try :save FILE, or quit again to leave anyway"
            ));
        }
        if self.lesson().is_some() {
            self.say(
                Tone::Warning,
                "y leaves the tutor, which starts over next time; any other key stays",
            );
            self.unconfirmed = Some(Task::Close);
        } else {
            self.assign(Task::Close, Awaited::Closing);
        }
        Ok(())
    }
}

fn result_view_of(line: &str) -> Option<&'static str> {
    let command = line.split(' ').next()?;
    let (_, view) = RESULT_VIEWS.iter().find(|(name, _)| *name == command)?;
    Some(view)
}
