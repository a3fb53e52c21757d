//! The workbench's state, and its side of the exchange with the worker. It knows no terminal.

use std::collections::{HashMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crossterm::event::KeyEvent;

use super::help::Help;
use super::page::Page;
use super::prompt::Prompt;
use super::spots::Spots;
use super::start::{self, START};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::session::autosave::Place;
use crate::tui::config::Config;
use crate::tui::worker::messages::{Facts, Names, Opening, Reply, Request, Task};
use crate::view::{Focus, Tone, VIEWS, find_view};

pub enum Overlay {
    Prompt(Prompt),
    Help(Help),
}

/// What the app needs done outside itself.
pub enum Effect {
    Send(Request),
    Copy(String),
    /// Turns it on or off, as the config now has it.
    Mouse,
    Suspend,
    /// With a last message, or the fault that kept the first file from opening.
    Exit(Result<String>),
}

/// The kind of task that the worker has. Keys wait while there is one.
#[derive(Clone, Copy, PartialEq)]
pub enum Awaited {
    /// The file named on the command line.
    FirstFile,
    File,
    Work,
    Closing,
}

/// The saved card, while it stands in for a session whose data is still being read.
#[derive(Clone, Copy, PartialEq)]
pub enum Preview {
    Shown,
    /// A key was pressed at it, so it stays when the data is there.
    InUse,
}

pub struct App {
    pub config: Config,
    pub page: Page,
    /// `None` on the start screen.
    pub view: Option<usize>,
    pub facts: Option<Facts>,
    pub overlay: Option<Overlay>,
    pub message: Option<(Tone, String)>,
    pub save_fault: Option<String>,
    pub open_alerts: usize,
    /// Keys typed while their turn has not come.
    pub waiting: VecDeque<KeyEvent>,
    pub awaited: Option<Awaited>,
    pub preview: Option<Preview>,
    /// The progress of the latest request, while it runs.
    pub running: Option<Progress>,
    pub effects: Vec<Effect>,
    pub spots: Spots,
    pub focus: Focus,
    pub search: String,
    pub earlier_lines: Vec<String>,
    pub is_warned_of_loss: bool,
    /// A task that would replace a file, and waits for a yes.
    pub unconfirmed: Option<Task>,
    /// The files that the analyst has had written, and may write again unasked.
    pub own_files: Vec<PathBuf>,
    /// The view that shows the result of the command under way.
    pub result_view: Option<&'static str>,
    /// Where the cursor and order were in the views left, and each step's last view.
    left_pages: HashMap<usize, Page>,
    last_views: HashMap<usize, usize>,
    /// The progress of every request that may still be running.
    cancellable: Progress,
    request: u64,
    autosaves: PathBuf,
}

impl App {
    /// `fault` is a mistake in the config, to be shown.
    pub fn new(
        config: Config,
        fault: Option<Error>,
        autosaves: PathBuf,
        opening: Option<Opening>,
    ) -> Self {
        let mut app = Self {
            config,
            page: Page::new(&START),
            view: None,
            facts: None,
            overlay: None,
            message: fault.map(|fault| (Tone::Warning, fault.to_string())),
            save_fault: None,
            open_alerts: 0,
            waiting: VecDeque::new(),
            awaited: None,
            preview: None,
            running: None,
            effects: vec![Effect::Mouse],
            spots: Spots::default(),
            focus: Focus::default(),
            search: String::new(),
            earlier_lines: Vec::new(),
            is_warned_of_loss: false,
            unconfirmed: None,
            own_files: Vec::new(),
            result_view: None,
            left_pages: HashMap::new(),
            last_views: HashMap::new(),
            cancellable: Progress::default(),
            request: 0,
            autosaves,
        };
        match opening {
            Some(opening) => app.assign(Task::Open(opening), Awaited::FirstFile),
            None => app.browse(&crate::session::locate(".")),
        }
        app
    }

    pub fn names(&self) -> Names {
        Names {
            themes: self.config.theme_names(),
            ..self.facts.as_ref().map(|facts| facts.names.clone()).unwrap_or_default()
        }
    }

    pub fn say(&mut self, tone: Tone, text: impl Into<String>) {
        self.message = Some((tone, text.into())).filter(|(_, text)| !text.is_empty());
    }

    pub fn browse(&mut self, folder: &Path) {
        self.turn_to(None);
        self.page.sheets[0].show(Ok(Arc::new(start::pane(folder, &self.autosaves))));
    }

    fn turn_to(&mut self, view: Option<usize>) {
        let page = view.map_or_else(
            || Page::new(&START),
            |view| self.left_pages.remove(&view).unwrap_or_else(|| Page::new(&VIEWS[view])),
        );
        self.left_pages.extend(
            std::mem::replace(&mut self.view, view)
                .zip(Some(std::mem::replace(&mut self.page, page))),
        );
        self.last_views.extend(view.map(|view| (VIEWS[view].step, view)));
    }

    /// The focus carries over, but for the arguments, which belong to the view that is left.
    pub fn switch_to(&mut self, view: usize) {
        self.show(view, Focus { arguments: Vec::new(), ..self.focus.clone() });
    }

    pub fn show(&mut self, view: usize, focus: Focus) {
        if self.facts.is_none() {
            return self.say(Tone::Warning, "Open a file first");
        }
        if self.view != Some(view) {
            self.turn_to(Some(view));
        }
        self.focus = focus;
        if let Some((leader, name)) = self.page.leader().zip(self.focus.variable.as_ref()) {
            self.page.sheets[leader].go_to(name);
        }
        self.cancel();
        self.page.outdate(false);
        self.send(None);
    }

    /// Shows the step as it was left. In the present one, moves by `step` among its views, or with 0 to the first.
    pub fn show_step(&mut self, number: usize, step: isize) {
        let views: Vec<_> = (0..VIEWS.len()).filter(|&view| VIEWS[view].step == number).collect();
        let view = match views.iter().position(|&view| Some(view) == self.view) {
            Some(_) if step == 0 => views.first(),
            Some(at) => views.get((at as isize + step).rem_euclid(views.len() as isize) as usize),
            None => self.last_views.get(&number).or(views.first()),
        };
        if let Some(view) = view.copied() {
            // The column that was being checked need not be a variable, and is often a leak.
            let leaves_checks = self.page.view.step <= 2 && number > 2;
            self.show(
                view,
                Focus {
                    arguments: Vec::new(),
                    variable: self.focus.variable.clone().filter(|_| !leaves_checks),
                },
            );
        }
    }

    pub fn assign(&mut self, task: Task, awaited: Awaited) {
        self.cancel();
        self.awaited = Some(awaited);
        self.page.outdate(false);
        self.send(Some(task));
    }

    /// Stops whatever the worker has been asked so far.
    pub fn cancel(&mut self) {
        std::mem::take(&mut self.cancellable).cancel();
    }

    fn send(&mut self, task: Option<Task>) {
        self.request += 1;
        self.running = Some(self.cancellable.clone());
        let view = self.view.filter(|_| !matches!(task, Some(Task::Open(_))));
        self.effects.push(Effect::Send(Request {
            id: self.request,
            task,
            view,
            focus: self.focus.clone(),
            progress: self.cancellable.clone(),
        }));
    }

    /// Asks for the panes of the variable under the cursor, if that has moved. A fit under way goes on.
    pub fn follow_cursor(&mut self) {
        let chosen = self.page.chosen_variable().map(String::from);
        if self.awaited.is_none() && chosen.is_some() && chosen != self.focus.variable {
            self.focus.variable = chosen;
            self.page.outdate(true);
            self.send(None);
        }
        let size = self.page.chosen_size().filter(|_| !self.page.sheets[0].is_stale);
        if let Some(size) =
            size.filter(|size| self.awaited.is_none() && self.focus.arguments.first() != Some(size))
        {
            // The cards are known by now, so only the search for others of the last size is lost.
            self.cancel();
            self.focus.arguments = vec![size];
            for sheet in &mut self.page.sheets[1..] {
                sheet.is_stale = true;
            }
            self.send(None);
        }
    }

    pub fn receive(&mut self, reply: Reply) {
        match reply {
            Reply::Done(outcome, facts) => self.task_is_done(outcome, facts.map(|facts| *facts)),
            Reply::SavedCard(view, panes) => {
                (self.view, self.page, self.preview) =
                    (Some(view), Page::new(&VIEWS[view]), Some(Preview::Shown));
                self.page.outdate(false);
                for (index, content) in panes {
                    self.page.sheets[index].show(content);
                }
            }
            Reply::Pane(id, index, content) if id == self.request => {
                let is_first_sight =
                    self.page.leader() == Some(index) && self.page.sheets[index].table().is_none();
                let was_stale =
                    self.page.sheets[index].is_stale || self.page.sheets[index].table().is_none();
                self.page.sheets[index].show(content);
                if was_stale {
                    self.page.sheets[index].go_to_size(self.focus.arguments.first());
                }
                if is_first_sight && let Some(name) = &self.focus.variable {
                    self.page.sheets[index].go_to(name);
                }
            }
            Reply::Finished(id, effect) => {
                self.running.take_if(|_| id == self.request);
                if let Some(effect) =
                    effect.filter(|_| !matches!(self.message, Some((Tone::Warning, _))))
                {
                    let cause = self
                        .message
                        .take()
                        .map_or(String::new(), |(_, cause)| format!(" · {cause}"));
                    self.say(Tone::Good, effect + &cause);
                }
            }
            Reply::Alerts(open, new) => {
                self.open_alerts = open;
                if let Some(new) = new {
                    let earlier =
                        self.message.take().map_or(String::new(), |(_, earlier)| earlier + ". ");
                    self.say(Tone::Warning, earlier + &new);
                }
            }
            Reply::Saved(saved) => {
                self.save_fault = saved.err().map(|error| error.to_string());
                if let Some(fault) = self.save_fault.clone() {
                    self.say(Tone::Warning, format!("Not saved: {fault}"));
                }
            }
            Reply::Pane(..) => {}
        }
        self.take_turns();
    }

    fn task_is_done(&mut self, outcome: Result<String>, facts: Option<Facts>) {
        let had_target = self.facts.as_ref().is_some_and(|facts| facts.outcome.is_some());
        let (awaited, is_done) = (self.awaited.take(), outcome.is_ok());
        let is_on_card = self.preview.take() == Some(Preview::InUse);
        self.facts = facts;
        match outcome {
            _ if awaited == Some(Awaited::Closing) => {
                return self.effects.push(Effect::Exit(outcome));
            }
            Err(Error::Cancelled) => self.say(Tone::Warning, "Cancelled"),
            Err(_) if awaited == Some(Awaited::FirstFile) => {
                return self.effects.push(Effect::Exit(outcome));
            }
            Err(error) => self.say(Tone::Warning, error.to_string()),
            // A fault in saving, or in the config, says more than the task's own message.
            Ok(_) if self.save_fault.is_some() && self.message.is_some() => {}
            Ok(text) => {
                let (tone, earlier) = self.message.take().unwrap_or((Tone::Good, String::new()));
                self.say(tone, format!("{earlier} {text}").trim());
            }
        }
        let mut focus = Focus::default();
        let first_view = match &self.facts {
            None => return self.browse(&crate::session::locate(".")),
            Some(facts) if awaited == Some(Awaited::Work) => (is_done
                && !had_target
                && facts.outcome.is_some()
                && !facts.has_many_outcomes
                && self.page.view.name == "target")
                .then_some("bins")
                .or(self.result_view.take().filter(|_| is_done)),
            Some(facts) => {
                (self.view, self.focus) = (self.view.filter(|_| is_on_card), Focus::default());
                self.left_pages.clear();
                Some(match &facts.place {
                    _ if is_on_card || !facts.has_data => "points",
                    _ if facts.outcome.is_none() => "target",
                    Some(Place { view, variable })
                        if view != "target" && find_view(view).is_ok() =>
                    {
                        focus.variable =
                            variable.clone().filter(|name| facts.names.columns.contains(name));
                        view
                    }
                    _ => "bins",
                })
            }
        };
        if let Some(view) = first_view.and_then(|name| find_view(name).ok()) {
            self.last_views.retain(|_, view| VIEWS[*view].name != "target");
            self.show(view, focus);
        }
    }
}
