//! What keys and typed commands do.

mod mouse;

use std::path::PathBuf;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::keys::{Action, Motion, key_name};
use super::orders::Order;
use super::state::app::{App, Awaited, Effect, Overlay, Preview};
use super::state::finder::{Candidate, Destination};
use super::state::help::Help;
use super::state::prompt::Prompt;
use super::worker::messages::{Opening, Task};
use crate::analysis::finding::Kind;
use crate::error::{Result, usage};
use crate::export::{pane_csv, pane_tabbed};
use crate::session::words::word;
use crate::text::{Named, find_name};
use crate::view::{Focus, Link, Tone, VIEWS};

/// The commands whose result is in one view only, which then opens.
const RESULT_VIEWS: [(&str, &str); 9] = [
    ("edition", "editions"),
    ("compare", "compare"),
    ("segment", "segments"),
    ("monitor", "monitor"),
    ("panel", "vintage"),
    ("grades", "grades"),
    ("verify", "verify"),
    ("ordinal", "ordinal"),
    ("behaviour", "behaviour"),
];

/// Whether a key has been dealt with, or must wait for the worker.
#[derive(PartialEq)]
enum Turn {
    Taken,
    Waits,
}

impl App {
    pub fn press(&mut self, key: KeyEvent) {
        // Esc and a quick second key reach us as Alt with that key.
        if key.modifiers.contains(KeyModifiers::ALT) {
            self.press(KeyCode::Esc.into());
            return self.press(KeyEvent::new(key.code, key.modifiers - KeyModifiers::ALT));
        }
        let is_loading = matches!(self.awaited, Some(Awaited::FirstFile | Awaited::File));
        match key_name(key).as_str() {
            "ctrl-c" => self.interrupt(),
            "ctrl-z" => self.effects.push(Effect::Suspend),
            "ctrl-j" | "ctrl-m" => self.waiting.push_back(KeyCode::Enter.into()),
            "q" if is_loading && self.waiting.is_empty() => {
                self.effects.push(Effect::Exit(Ok(String::new())));
            }
            name if self.moves_in_preview(name) => {}
            _ => self.waiting.push_back(key),
        }
        self.take_turns();
    }

    /// Moving about in the saved card needs no data, so it need not wait. Returns whether the key did that.
    fn moves_in_preview(&mut self, key: &str) -> bool {
        let Some(preview) = &mut self.preview else { return false };
        *preview = Preview::InUse;
        let keymap = &self.config.keymap;
        let action = keymap.bindings_of(key).next().map(|binding| binding.action);
        match action.filter(|_| self.waiting.is_empty() && keymap.command_of(key).is_none()) {
            Some(
                action @ (Action::Move(_) | Action::Column(_) | Action::Pane(_) | Action::Zoom),
            ) => self.navigate(action) == Turn::Taken,
            _ => false,
        }
    }

    fn interrupt(&mut self) {
        self.waiting.clear();
        let was_busy = self.running.is_some() && self.overlay.is_none();
        if was_busy {
            self.cancel();
            self.say(Tone::Warning, "Cancelled. Esc starts it again");
        } else if self.overlay.take().is_none() {
            self.say(Tone::Plain, "Nothing is running. q quits");
        }
    }

    /// Applies waiting keys in order, as far as what they depend on has arrived.
    pub(super) fn take_turns(&mut self) {
        self.follow_cursor();
        while self.awaited.is_none()
            && let Some(key) = self.waiting.pop_front()
        {
            let turn = match self.overlay.take() {
                Some(Overlay::Prompt(prompt)) => self.type_into(prompt, key),
                Some(Overlay::Help(help)) if help.is_typing => self.search_help(help, key),
                Some(Overlay::Help(help)) => self.read_help(help, key),
                None if self.unconfirmed.is_some() => self.answer(key),
                None => self.act_on(&key_name(key)),
            };
            if turn == Turn::Waits {
                return self.waiting.push_front(key);
            }
            self.follow_cursor();
        }
    }

    fn search_help(&mut self, mut help: Help, key: KeyEvent) -> Turn {
        let search = help.search.get_or_insert_default();
        match key.code {
            KeyCode::Char(character) => search.push(character),
            KeyCode::Backspace => drop(search.pop()),
            KeyCode::Esc => help = Help::default(),
            _ => help.is_typing = false,
        }
        self.overlay = Some(Overlay::Help(help));
        Turn::Taken
    }

    fn read_help(&mut self, help: Help, key: KeyEvent) -> Turn {
        const PAGE: isize = 12;
        if key.code == KeyCode::Char('/') {
            self.overlay =
                Some(Overlay::Help(Help { line: 0, search: Some(String::new()), is_typing: true }));
            return Turn::Taken;
        }
        let motion = self.config.keymap.bindings_of(&key_name(key)).find_map(|binding| {
            if let Action::Move(motion) = binding.action { Some(motion) } else { None }
        });
        let (line, last) = (help.line, super::draw::most_help_lines(&help, self));
        self.overlay =
            motion.or((key.code == KeyCode::Char(' ')).then_some(Motion::Pages(1))).map(|motion| {
                let line = match motion {
                    Motion::Rows(rows) => line.saturating_add_signed(rows).min(last),
                    Motion::Pages(pages) => line.saturating_add_signed(pages * PAGE).min(last),
                    Motion::First => 0,
                    Motion::Last => last,
                };
                Overlay::Help(Help { line, ..help })
            });
        // Going to a step or the prompt needs no separate key to close the help first.
        if self.overlay.is_none() && matches!(key.code, KeyCode::Char('1'..='9' | ':')) {
            self.act_on(&key_name(key))
        } else {
            Turn::Taken
        }
    }

    fn type_into(&mut self, mut prompt: Prompt, key: KeyEvent) -> Turn {
        let line = prompt.line();
        match key.code {
            KeyCode::Esc => {}
            KeyCode::Backspace if line.is_empty() => {}
            KeyCode::Enter if prompt.is_search => self.find_next(0),
            KeyCode::Enter if line.starts_with("csv") && self.is_awaiting_pane() => {
                self.overlay = Some(Overlay::Prompt(prompt));
                return Turn::Waits;
            }
            KeyCode::Enter if line.trim().is_empty() => {}
            KeyCode::Enter if let Some(found) = prompt.found() => {
                self.go_to(&prompt.candidates[found], &line);
            }
            KeyCode::Enter => {
                self.earlier_lines.push(line);
                if !prompt.on_marks.is_empty() {
                    self.page.sheet_mut().marks.clear();
                }
                self.run(prompt.lines());
            }
            _ => {
                prompt.edit(key, &self.names(), &self.earlier_lines);
                if prompt.is_search {
                    self.search = prompt.line();
                    self.page.sheet_mut().find(&prompt.line(), 0);
                }
                self.overlay = Some(Overlay::Prompt(prompt));
            }
        }
        Turn::Taken
    }

    fn go_to(&mut self, Candidate { name, destination, .. }: &Candidate, typed: &str) {
        let is_predictor = self.names().predictors.contains(name);
        match *destination {
            // Only a command that was typed in full is run.
            Destination::Command { needs_arguments: false } if name == typed => {
                self.run(vec![name.clone()])
            }
            Destination::Command { .. } | Destination::Word => {
                self.run_or_ask(vec![format!("{name} ")])
            }
            Destination::Pane { view, pane } => {
                self.message = None;
                self.switch_to(view);
                self.page.active = pane.min(self.page.sheets.len() - 1);
            }
            Destination::Setting => {
                self.run(vec!["show settings".into()]);
                self.page.sheets[0].sought = Some(name.clone());
            }
            Destination::Column => self.run(vec![format!(
                "show {} {}",
                if is_predictor { "bins" } else { "columns" },
                word(name)
            )]),
        }
    }

    fn is_awaiting_pane(&self) -> bool {
        self.running.is_some() && self.page.sheet().is_stale
    }

    fn act_on(&mut self, key: &str) -> Turn {
        if let Some(line) = self.config.keymap.command_of(key).map(String::from) {
            self.run_or_ask(vec![line]);
            return Turn::Taken;
        }
        let bindings: Vec<_> = self.config.keymap.bindings_of(key).collect();
        let is_pending =
            self.running.is_some() && self.page.consulted().any(|sheet| sheet.is_stale);
        for binding in &bindings {
            if !binding.action.is_command() {
                return self.navigate(binding.action);
            }
            if let Some(lines) = self.page.commands(binding.action, false) {
                // Marks that have served would join the next ones unnoticed.
                if self.page.commands_on_marks(binding.action).is_some() && !lines[0].ends_with(' ')
                {
                    self.page.sheet_mut().marks.clear();
                }
                self.run_or_ask(lines);
                return Turn::Taken;
            }
        }
        if is_pending && !bindings.is_empty() {
            return Turn::Waits;
        }
        self.say(Tone::Plain, format!("{key} does nothing here; ? lists the keys that do"));
        Turn::Taken
    }

    fn navigate(&mut self, action: Action) -> Turn {
        // The list of variables keeps its rows while the model is refitted, so moving in it need not wait.
        let has_rows = self.page.leader() == Some(self.page.active)
            && self.page.sheet().content.is_some()
            && !matches!(action, Action::Copy);
        let is_on_rows = !matches!(
            action,
            Action::Pane(_) | Action::Tab(_) | Action::Step(_) | Action::Zoom | Action::Clear
        );
        if is_on_rows && !has_rows && self.is_awaiting_pane() {
            return Turn::Waits;
        }
        self.message = None;
        let (panes, step) = (self.page.sheets.len() as isize, self.page.view.step);
        match action {
            Action::Move(motion) => self.page.sheet_mut().travel(motion),
            Action::Column(step) => self.page.sheet_mut().step_column(step),
            Action::Pane(step) => {
                self.page.active = (self.page.active as isize + step).rem_euclid(panes) as usize;
            }
            Action::Tab(by) => self.show_step(step, by),
            Action::Step(number) => self.show_step(number, 0),
            Action::Zoom => self.page.is_zoomed ^= true,
            Action::Search => {
                self.overlay = Some(Overlay::Prompt(Prompt::new("", true, &Default::default())));
            }
            Action::FindNext(step) => self.find_next(step),
            Action::Sort => self.page.sheet_mut().sort(),
            Action::Mark => {
                let sheet = self.page.sheet_mut();
                sheet.mark(&[sheet.cursor]);
                sheet.travel(Motion::Rows(1));
            }
            Action::MarkAll => {
                let matches = self.page.sheet().matches(&self.search);
                self.page.sheet_mut().mark(&matches);
            }
            Action::Clear => self.clear(),
            Action::Copy => {
                self.effects.extend(
                    self.page.sheet().arranged().map(|pane| Effect::Copy(pane_tabbed(&pane))),
                );
                self.say(
                    Tone::Good,
                    if self.page.sheet().pane().is_some() {
                        "Copied, if the terminal allows OSC 52"
                    } else {
                        ""
                    },
                );
            }
            Action::Suspend => self.effects.push(Effect::Suspend),
            Action::Run(_) | Action::In(..) | Action::On(_) => {}
        }
        Turn::Taken
    }

    fn clear(&mut self) {
        self.search.clear();
        self.page.is_zoomed = false;
        self.page.sheet_mut().marks.clear();
        if let Some(view) = self.view.filter(|_| {
            self.running.is_none() && self.page.sheets.iter().any(|sheet| sheet.is_stale)
        }) {
            self.show(view, self.focus.clone());
        }
    }

    fn find_next(&mut self, step: isize) {
        let search = self.search.clone();
        if !self.page.sheet_mut().find(&search, step) {
            self.say(Tone::Warning, format!("No row has \"{search}\""));
        }
    }

    fn run_or_ask(&mut self, lines: Vec<String>) {
        match &lines[..] {
            [line, others @ ..] if line.ends_with([' ', '=']) || line.ends_with("=\"") => {
                self.message = None;
                let mut prompt =
                    Prompt::new(line.strip_suffix('"').unwrap_or(line), false, &self.names());
                prompt.after = if line.ends_with('"') { "\"" } else { "" }.into();
                prompt.on_marks = if others.is_empty() && self.page.sheet().marks.is_empty() {
                    Vec::new()
                } else {
                    lines.clone()
                };
                self.overlay = Some(Overlay::Prompt(prompt));
            }
            _ => self.run(lines),
        }
    }

    fn run(&mut self, lines: Vec<String>) {
        self.message = None;
        let command = lines[0].split(' ').next().unwrap_or_default();
        self.result_view =
            RESULT_VIEWS.iter().find(|(name, _)| *name == command).map(|(_, view)| *view);
        let order = Order::parse(&lines[0]).map(|order| match order {
            Order::Work(Task::Decide(_)) => Order::Work(Task::Decide(lines)),
            other => other,
        });
        if let Err(error) = order.and_then(|order| self.obey(order)) {
            self.say(Tone::Warning, error.to_string());
        }
    }

    fn assign_or_ask(&mut self, task: Task) {
        let is_anothers = |path: &&PathBuf| path.is_file() && !self.own_files.contains(path);
        if let Some(path) = task.output().filter(is_anothers) {
            let name =
                crate::text::clip(&path.file_name().unwrap_or_default().to_string_lossy(), 30);
            self.say(
                Tone::Warning,
                format!("{name} exists. y replaces it; any other key keeps it"),
            );
            self.unconfirmed = Some(task);
        } else {
            self.own_files.extend(task.output().cloned());
            self.assign(task, Awaited::Work);
        }
    }

    fn answer(&mut self, key: KeyEvent) -> Turn {
        match self.unconfirmed.take().filter(|_| key.code == KeyCode::Char('y')) {
            Some(task) => {
                self.own_files.extend(task.output().cloned());
                self.assign_or_ask(task);
            }
            None => self.say(Tone::Plain, "The file is kept, and nothing was written"),
        }
        Turn::Taken
    }

    fn obey(&mut self, order: Order) -> Result<()> {
        match order {
            Order::Work(Task::Save(None))
                if self.facts.as_ref().is_some_and(|facts| !facts.is_named) =>
            {
                self.run_or_ask(vec!["save ".into()]);
            }
            Order::Work(task) => self.assign_or_ask(task),
            Order::Open(folder) if folder.is_dir() && !is_table(&folder) => self.browse(&folder),
            Order::Open(path) => {
                crate::data::Source::open(&path).map(drop)?;
                self.assign(
                    Task::Open(Opening { path, scripts: Vec::new(), is_fresh: false }),
                    Awaited::File,
                );
            }
            Order::Show(view, arguments)
                if VIEWS[view].name == "findings"
                    && arguments.first().is_some_and(|check| Kind::named(check).is_ok()) =>
            {
                self.show(view, Focus::default());
                self.page.sheets[0].sought = arguments.into_iter().next();
            }
            Order::Show(view, arguments) => {
                let columns = self.names().columns;
                let named = arguments
                    .first()
                    .filter(|_| VIEWS[view].panes().any(|spec| spec.link == Link::Follows));
                let variable = named
                    .map(|name| {
                        find_name("column", name, columns.iter().map(String::as_str))
                            .map(|at| columns[at].clone())
                    })
                    .transpose()?;
                self.show(
                    view,
                    Focus {
                        arguments: if variable.is_some() { Vec::new() } else { arguments },
                        variable: variable.or(self.focus.variable.clone()),
                    },
                );
            }
            Order::Csv(path) => {
                let pane =
                    self.page.sheet().arranged().ok_or_else(|| usage!("this pane has no table"))?;
                self.assign_or_ask(Task::Write(path, pane_csv(&pane)));
            }
            Order::Theme(name) => self.config.set_theme(&name)?,
            Order::Help(words) => self.overlay = Some(Overlay::Help(Help::on(words))),
            Order::Mouse(is_on) => {
                self.config.uses_mouse = is_on.unwrap_or(!self.config.uses_mouse);
                self.effects.push(Effect::Mouse);
                self.say(
                    Tone::Good,
                    if self.config.uses_mouse {
                        "The mouse clicks and scrolls. With Shift it selects text"
                    } else {
                        "The mouse is the terminal's"
                    },
                );
            }
            Order::Quit => match self.save_fault.clone().filter(|_| {
                !std::mem::replace(&mut self.is_warned_of_loss, self.save_fault.is_some())
            }) {
                Some(fault) => {
                    return Err(usage!(
                        "Not saved: {fault}. Try :save FILE, or quit again to leave anyway"
                    ));
                }
                None => self.assign(Task::Close, Awaited::Closing),
            },
        }
        Ok(())
    }
}

/// A folder of unrelated Parquet files is still one to browse.
fn is_table(folder: &std::path::Path) -> bool {
    let is_written_as_one = folder.extension().is_some() || folder.join("_SUCCESS").exists();
    is_written_as_one && crate::data::parts_of(folder).is_ok()
}
