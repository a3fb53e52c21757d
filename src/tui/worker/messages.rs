//! What passes between the screen's thread and the others.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crossterm::event::Event as Input;

use crate::error::Result;
use crate::export::{Format, Options};
use crate::progress::Progress;
use crate::session::autosave::Place;
use crate::session::plan::Plan;
use crate::session::settings::Edition;
use crate::session::{DEMO_DATA, DEMO_SETUP, Script};
use crate::view::overview::headline::Headline;
use crate::view::{Focus, Pane};

pub struct Opening {
    pub path: PathBuf,
    pub scripts: Vec<Script>,
    pub is_fresh: bool,
    /// For the tutor. The work is kept apart from the analyst's own, and only until it is closed.
    pub is_practice: bool,
}

impl Opening {
    /// Any earlier work on it resumes.
    pub fn of(path: PathBuf) -> Self {
        Self { path, scripts: Vec::new(), is_fresh: false, is_practice: false }
    }

    pub fn tutor() -> Self {
        Self { is_practice: true, ..Self::of(DEMO_DATA.into()) }
    }

    /// What a new session starts with. A script file may be older than editions, so it must state
    /// its own.
    pub fn first_decisions(&self) -> Vec<String> {
        let decides_edition = |script: &Script| {
            script.name.is_some() || script.lines.iter().any(|line| line.starts_with("edition "))
        };
        let mut lines = Vec::new();
        if !self.scripts.iter().any(decides_edition) {
            lines.push(Edition::LATEST.command());
        }
        if self.path == Path::new(DEMO_DATA) {
            lines.extend(DEMO_SETUP.map(String::from));
        }
        lines
    }
}

pub enum Task {
    Open(Opening),
    /// One decision, or one for each marked row. Those that work are one step of undo.
    Decide(Vec<String>),
    /// The decisions of a paste, which are one step too, and work all or not at all.
    DecideTogether(Vec<String>),
    /// Finds the next thing to do after the view of its request.
    GoOn,
    Undo,
    Redo,
    Save(Option<PathBuf>),
    Relink(Option<PathBuf>),
    /// With the new data, and the file of the new session, which is then opened.
    Redevelop(PathBuf, PathBuf),
    Export(Format, PathBuf, Box<Options>),
    Write(PathBuf, Vec<u8>),
    Close,
}

impl Task {
    /// The file that it replaces without a look at what is in it.
    pub fn output(&self) -> Option<&PathBuf> {
        if let Self::Export(_, path, _) | Self::Write(path, _) = self { Some(path) } else { None }
    }
}

/// A task, if any, and then the view to make.
pub struct Request {
    pub id: u64,
    pub task: Option<Task>,
    pub view: Option<usize>,
    pub focus: Focus,
    pub progress: Progress,
}

/// The names that the open session and the user's folder offer.
#[derive(Clone, Default)]
pub struct Names {
    pub columns: Vec<String>,
    pub predictors: Vec<String>,
    /// Of the columns that have few.
    pub values: Arc<HashMap<String, Vec<String>>>,
    /// The columns of each linked table.
    pub links: BTreeMap<String, Vec<String>>,
    pub snapshots: Vec<String>,
    pub themes: Vec<String>,
    /// The demo's other files are then offered too.
    pub is_demo: bool,
}

/// What the screen's frame shows of the session.
#[derive(Clone, Default)]
pub struct Facts {
    pub file: String,
    pub outcome: Option<Outcome>,
    pub has_data: bool,
    /// The target has more than two values.
    pub has_many_outcomes: bool,
    pub is_named: bool,
    pub is_practice: bool,
    /// The model report has been written since the file was opened.
    pub has_report: bool,
    /// For each view, whether it applies.
    pub applying_views: Vec<bool>,
    pub names: Names,
    pub place: Option<Place>,
    /// The sum of the decisions.
    pub plan: Arc<Plan>,
}

/// The target, in the words that the screen shows.
#[derive(Clone)]
pub struct Outcome {
    pub column: String,
    pub bad: String,
    pub bad_rate: String,
}

/// A pane, or why there is none.
pub type Content = Result<Arc<Pane>, String>;

pub enum Reply {
    /// The task is over. There are no facts while no file is open.
    Done(Result<String>, Option<Box<Facts>>),
    /// While the data of a session is being read: the view of its saved card, and the panes that
    /// need no more.
    SavedCard(usize, Vec<(usize, Content)>),
    Pane(u64, usize, Content),
    /// The request is over. It may say what the last change did.
    Finished(u64, Option<String>),
    /// The view that a task leads to. It comes before the task is done.
    LeadsTo(usize),
    /// `None` while there is no card.
    Headline(Option<Headline>),
    /// How many alerts are open, and what the new ones say.
    Alerts(usize, Option<String>),
    Saved(Result<()>),
    /// What a task left undone. It comes before the task is done.
    Warning(String),
    /// The file that the view is about. No request is under way.
    FileChanged,
}

pub enum Event {
    Input(Input),
    Reply(Reply),
    Suspend,
    HangUp,
}
