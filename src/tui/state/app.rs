//! The workbench's state, and its side of the exchange with the worker. It knows no terminal.

use std::collections::{HashMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crossterm::event::KeyEvent;

use super::course::Course;
use super::help::Help;
use super::page::Page;
use super::prompt::Prompt;
use super::spots::Spots;
use super::start::{self, START};
use crate::error::{Error, Result};
use crate::ordering::ShortSort;
use crate::progress::Progress;
use crate::session::locate;
use crate::tui::config::Config;
use crate::tui::worker::messages::{Facts, Names, Opening, Request, Task};
use crate::view::overview::headline::Headline;
use crate::view::{Focus, Start, Tone, VIEWS};

/// Up to this step the views are about columns, and after it about variables.
const CHECKS_STEP: usize = 2;

pub enum Overlay {
    Prompt(Prompt),
    Help(Help),
}

/// What comes from the keyboard.
pub enum Typed {
    Key(KeyEvent),
    Paste(String),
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
    pub headline: Option<Headline>,
    pub open_alerts: usize,
    /// What was typed while its turn had not come.
    pub waiting: VecDeque<Typed>,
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
    /// A task that would replace a file or end the tutor, and waits for a yes.
    pub unconfirmed: Option<Task>,
    /// The files that the analyst has had written, and may write again unasked.
    pub own_files: Vec<PathBuf>,
    /// The view that shows the result of the command under way.
    pub result_view: Option<&'static str>,
    /// While the tutor is on.
    pub course: Option<Course>,
    /// By view, the pages that were left, with their cursors and orders.
    pub(super) left_pages: HashMap<usize, Page>,
    /// By step, the view that was shown last.
    pub(super) last_views: HashMap<usize, usize>,
    /// The progress of every request that may still be running.
    cancellable: Progress,
    /// The number of the latest request. Panes for earlier ones are out of date.
    pub(super) request: u64,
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
            headline: None,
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
            course: None,
            left_pages: HashMap::new(),
            last_views: HashMap::new(),
            cancellable: Progress::default(),
            request: 0,
            autosaves,
        };
        match opening {
            Some(opening) => app.assign(Task::Open(opening), Awaited::FirstFile),
            None => app.browse_working_folder(),
        }
        app
    }

    pub fn names(&self) -> Names {
        let of_session = self.facts.as_ref().map(|facts| facts.names.clone());
        Names { themes: self.config.theme_names(), ..of_session.unwrap_or_default() }
    }

    /// An empty text clears the message.
    pub fn say(&mut self, tone: Tone, text: impl Into<String>) {
        let text = text.into();
        self.message = (!text.is_empty()).then_some((tone, text));
    }

    pub fn browse(&mut self, folder: &Path) {
        self.turn_to(None);
        let files = start::pane(folder, &self.autosaves);
        self.page.sheets[0].show(Ok(Arc::new(files)));
    }

    pub(super) fn browse_working_folder(&mut self) {
        self.browse(&locate("."));
    }

    /// Puts the page aside, and takes up the view's page as it was left.
    fn turn_to(&mut self, view: Option<usize>) {
        let page = match view {
            Some(view) => self.left_pages.remove(&view).unwrap_or_else(|| Page::new(&VIEWS[view])),
            None => Page::new(&START),
        };
        let left_page = std::mem::replace(&mut self.page, page);
        if let Some(left_view) = self.view {
            self.left_pages.insert(left_view, left_page);
        }
        self.view = view;
        if let Some(view) = view {
            self.last_views.insert(VIEWS[view].step, view);
        }
    }

    /// The focus carries over, but for the arguments, which belong to the view that is left.
    pub fn switch_to(&mut self, view: usize) {
        self.show(view, Focus { variable: self.focus.variable.clone(), arguments: Vec::new() });
    }

    pub fn show(&mut self, view: usize, focus: Focus) {
        if self.facts.is_none() {
            return self.say(Tone::Warning, "Open a file first");
        }
        if self.view != Some(view) {
            self.turn_to(Some(view));
        }
        self.focus = focus;
        if let Some(leader) = self.page.leader()
            && let Some(name) = &self.focus.variable
        {
            self.page.sheets[leader].go_to(name);
        }

        self.cancel();
        self.page.outdate();
        self.send(None);
    }

    /// The step's views that apply, the everyday ones first. The present view is always among them.
    pub fn views_of_step(&self, number: usize) -> Vec<usize> {
        let applies = |view: usize| {
            self.view == Some(view)
                || self.facts.as_ref().is_none_or(|facts| facts.applying_views[view])
        };
        let mut views: Vec<_> =
            (0..VIEWS.len()).filter(|&view| VIEWS[view].step == number && applies(view)).collect();
        views.order_by_key(|&view| !VIEWS[view].is_everyday);
        views
    }

    /// What starts the view, if it has nothing to show.
    pub fn start_of_empty_view(&self) -> Option<Start> {
        if !self.page.is_empty() {
            return None;
        }
        let facts = self.facts.as_ref()?;
        if !facts.has_data {
            return Some(Start::Ask("relink"));
        }
        if facts.outcome.is_none() && self.page.view.step > CHECKS_STEP {
            return Some(Start::Run("show target"));
        }
        self.page.view.start
    }

    /// Shows the step as it was left. In the present step, moves `by` so many views, or with 0 to
    /// the first.
    pub fn show_step(&mut self, number: usize, by: isize) {
        let views = self.views_of_step(number);
        let view = match views.iter().position(|&view| Some(view) == self.view) {
            Some(_) if by == 0 => views.first(),
            Some(at) => views.get((at as isize + by).rem_euclid(views.len() as isize) as usize),
            None => self.last_views.get(&number).or(views.first()),
        };
        let Some(&view) = view else { return };

        // The column that was being checked need not be a variable, and is often a leak.
        let leaves_checks = self.page.view.step <= CHECKS_STEP && number > CHECKS_STEP;
        let variable = if leaves_checks { None } else { self.focus.variable.clone() };
        self.show(view, Focus { variable, arguments: Vec::new() });
    }

    pub fn assign(&mut self, task: Task, awaited: Awaited) {
        self.cancel();
        self.awaited = Some(awaited);
        self.page.outdate();
        self.send(Some(task));
    }

    /// Stops whatever the worker has been asked so far.
    pub fn cancel(&mut self) {
        std::mem::take(&mut self.cancellable).cancel();
    }

    fn send(&mut self, task: Option<Task>) {
        self.request += 1;
        self.running = Some(self.cancellable.clone());
        // The view of another file is chosen once that is open.
        let view = if matches!(task, Some(Task::Open(_))) { None } else { self.view };
        self.effects.push(Effect::Send(Request {
            id: self.request,
            task,
            view,
            focus: self.focus.clone(),
            progress: self.cancellable.clone(),
        }));
    }

    /// Asks for the panes that are about the row under the cursor, if that has moved.
    pub fn follow_cursor(&mut self) {
        if self.awaited.is_none() {
            self.follow_variable();
            self.follow_size();
        }
    }

    /// A fit that is under way goes on.
    fn follow_variable(&mut self) {
        let Some(chosen) = self.page.chosen_variable() else { return };
        if self.focus.variable.as_deref() != Some(chosen) {
            self.focus.variable = Some(chosen.into());
            self.page.outdate_followers();
            self.send(None);
        }
    }

    fn follow_size(&mut self) {
        let Some(size) = self.page.chosen_size() else { return };
        if self.page.sheets[0].is_stale || self.focus.arguments.first() == Some(&size) {
            return;
        }
        // The cards are known by now, so only the search for others of the last size is lost.
        self.cancel();
        self.focus.arguments = vec![size];
        for sheet in &mut self.page.sheets[1..] {
            sheet.is_stale = true;
        }
        self.send(None);
    }
}
