//! Everything that a few letters at the prompt can lead to.

use std::cmp::Reverse;

use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;

use crate::ordering::ShortSort;
use crate::session::plan::Plan;
use crate::session::settings;
use crate::tui::orders::all_commands;
use crate::tui::worker::messages::Names;
use crate::view::{VIEWS, find_view};

/// The field's words for what a view shows under another name.
const TERMS: [(&str, &str); 10] = [
    ("psi", "monitor"),
    ("csi", "drift"),
    ("gini", "validation"),
    ("auc", "validation"),
    ("woe", "bins"),
    ("iv", "selection"),
    ("vif", "model"),
    ("leaks", "checks"),
    ("profit", "cutoff"),
    ("scorecard", "points"),
];

#[derive(Clone, Debug, PartialEq)]
pub enum Destination {
    /// A word of a command.
    Word,
    Command {
        needs_arguments: bool,
    },
    Pane {
        view: usize,
        pane: usize,
    },
    Setting,
    Column,
    /// In the picker: something to read, a folder to go into, and the folder above.
    File,
    Folder,
    Parent,
}

impl Destination {
    /// Whether it is an argument, and not a place to go.
    fn is_argument(&self) -> bool {
        matches!(self, Self::Word | Self::File | Self::Folder | Self::Parent)
    }

    /// Whether it becomes part of a command.
    pub fn is_in_command(&self) -> bool {
        self.is_argument() || matches!(self, Self::Command { .. })
    }
}

#[derive(Clone)]
pub struct Candidate {
    pub name: String,
    pub meaning: String,
    pub destination: Destination,
}

impl Candidate {
    pub fn word(name: impl ToString, meaning: &str) -> Self {
        Self { name: name.to_string(), meaning: meaning.into(), destination: Destination::Word }
    }

    pub fn leading_to(self, destination: Destination) -> Self {
        Self { destination, ..self }
    }
}

/// Of several with one name, the first is meant. A command that needs more words comes last, since
/// alone it can only fail.
pub fn everything(names: &Names) -> Vec<Candidate> {
    let (incomplete, whole): (Vec<_>, Vec<_>) = commands()
        .partition(|command| command.destination == Destination::Command { needs_arguments: true });

    let mut all: Vec<_> = views().collect();
    all.extend(whole);
    all.extend(names.columns.iter().map(|name| column(name)));
    all.extend(terms());
    for pane in panes() {
        if all.iter().all(|other| other.name != pane.name) {
            all.push(pane);
        }
    }
    all.extend(all_settings());
    all.extend(incomplete);
    all
}

fn in_view(name: &str, view: usize, pane: usize) -> Candidate {
    let step = VIEWS[view].step;
    let mut meaning = match step {
        0 => "Go to the overview".into(),
        _ => format!("Go to {step} {}", VIEWS[view].step_name()),
    };
    if step > 0 && name != VIEWS[view].name {
        meaning += &format!(", {}", VIEWS[view].name);
    }
    Candidate::word(name, &meaning).leading_to(Destination::Pane { view, pane })
}

fn views() -> impl Iterator<Item = Candidate> {
    VIEWS.iter().enumerate().map(|(index, view)| in_view(view.name, index, 0))
}

fn terms() -> impl Iterator<Item = Candidate> {
    TERMS.into_iter().filter_map(|(term, view)| Some(in_view(term, find_view(view).ok()?, 0)))
}

/// A chart that several views have is at home in the step that validates, so that comes first.
fn panes() -> Vec<Candidate> {
    let mut homes: Vec<_> = VIEWS.iter().enumerate().collect();
    homes.order_by_key(|(_, view)| view.step_name() != "Validate");

    let mut panes = Vec::new();
    for (index, view) in homes {
        for (pane, spec) in view.panes().enumerate() {
            panes.push(in_view(spec.key, index, pane));
        }
    }
    panes
}

fn commands() -> impl Iterator<Item = Candidate> {
    all_commands().map(|command| {
        let needs_arguments = command.parts().needs_arguments();
        Candidate::word(command.name, command.help)
            .leading_to(Destination::Command { needs_arguments })
    })
}

fn column(name: &str) -> Candidate {
    Candidate::word(name, "Go to this column").leading_to(Destination::Column)
}

fn all_settings() -> impl Iterator<Item = Candidate> {
    settings::shown(&Plan::default()).into_iter().map(|setting| {
        let meaning = format!("Setting: {}", setting.help);
        Candidate::word(setting.name, &meaning).leading_to(Destination::Setting)
    })
}

/// How well the letters fit a candidate, from the worst to the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    InMeaning,
    /// With the matcher's score, like those below.
    Scattered(i64),
    Start(i64),
    Whole(i64),
}

/// Those that the letters fit, the best first.
pub fn fitting(candidates: Vec<Candidate>, typed: &str) -> Vec<Candidate> {
    let matcher = SkimMatcherV2::default().ignore_case();
    let typed = typed.to_lowercase();
    let mut fitting = Vec::new();
    for candidate in candidates {
        if let Some(fit) = fit_of(&candidate, &typed, &matcher) {
            fitting.push((fit, candidate));
        }
    }
    fitting.order_by_key(|(fit, _)| Reverse(*fit));
    fitting.into_iter().map(|(_, candidate)| candidate).collect()
}

/// `typed` is in lower case.
fn fit_of(candidate: &Candidate, typed: &str, matcher: &SkimMatcherV2) -> Option<Fit> {
    let name = candidate.name.to_lowercase();
    match matcher.fuzzy_match(&name, typed) {
        Some(score) if name == typed => Some(Fit::Whole(score)),
        Some(score) if name.starts_with(typed) => Some(Fit::Start(score)),
        Some(score) => Some(Fit::Scattered(score)),
        None if candidate.destination.is_argument() => None,
        None => candidate.meaning.to_lowercase().contains(typed).then_some(Fit::InMeaning),
    }
}
