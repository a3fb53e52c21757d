//! Everything that a few letters at the prompt can lead to.

use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;

use crate::session::settings;
use crate::tui::orders;
use crate::tui::worker::messages::Names;
use crate::view::{STEPS, VIEWS, find_view};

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

    fn leading_to(self, destination: Destination) -> Self {
        Self { destination, ..self }
    }
}

/// Of several with one name, the first is meant. A command that needs more words comes last, since alone it can only fail.
pub fn everything(names: &Names) -> Vec<Candidate> {
    let in_view = |name: &str, view: usize, pane: usize| {
        let (step, of_view) = (VIEWS[view].step, VIEWS[view].name);
        let meaning = format!(
            "Go to {step} {}{}",
            STEPS[step - 1],
            if name == of_view { String::new() } else { format!(", {of_view}") }
        );
        Candidate::word(name, &meaning).leading_to(Destination::Pane { view, pane })
    };
    let views = VIEWS.iter().enumerate().map(|(index, view)| in_view(view.name, index, 0));
    let terms =
        TERMS.iter().filter_map(|(term, view)| Some(in_view(term, find_view(view).ok()?, 0)));
    // A chart that several views have is at home in the step that validates.
    let mut homes: Vec<_> = VIEWS.iter().enumerate().collect();
    homes.sort_by_key(|(_, view)| STEPS[view.step - 1] != "Validate");
    let panes = homes.into_iter().flat_map(|(index, view)| {
        view.panes().enumerate().map(move |(pane, spec)| in_view(spec.key, index, pane))
    });
    let command = |(name, pattern, help): (&str, &str, &str)| {
        Candidate::word(name, help).leading_to(Destination::Command {
            needs_arguments: !pattern.is_empty() && !pattern.starts_with('['),
        })
    };
    let (incomplete, whole): (Vec<_>, Vec<_>) = orders::all_commands()
        .map(command)
        .partition(|command| command.destination == Destination::Command { needs_arguments: true });
    let columns = names
        .columns
        .iter()
        .map(|name| Candidate::word(name, "Go to this column").leading_to(Destination::Column));
    let settings = settings::shown(&Default::default());
    let settings = settings.iter().map(|setting| {
        Candidate::word(setting.name, &format!("Setting: {}", setting.help))
            .leading_to(Destination::Setting)
    });

    let mut all: Vec<Candidate> = views.chain(whole).chain(columns).chain(terms).collect();
    for pane in panes {
        if all.iter().all(|other| other.name != pane.name) {
            all.push(pane);
        }
    }
    all.extend(settings.chain(incomplete));
    all
}

/// Those that the letters fit, the best first. A meaning that holds them counts for least.
pub fn fitting(candidates: Vec<Candidate>, typed: &str) -> Vec<Candidate> {
    let (matcher, lower) = (SkimMatcherV2::default().ignore_case(), typed.to_lowercase());
    let fit = |candidate: &Candidate| {
        let name = candidate.name.to_lowercase();
        let by_name = matcher
            .fuzzy_match(&name, &lower)
            .map(|score| (name == lower, name.starts_with(&lower), score));
        let is_in_meaning = candidate.destination != Destination::Word
            && candidate.meaning.to_lowercase().contains(&lower);
        by_name.or(is_in_meaning.then_some((false, false, i64::MIN)))
    };
    let mut fitting: Vec<_> = candidates
        .into_iter()
        .filter_map(|candidate| Some((fit(&candidate)?, candidate)))
        .collect();
    fitting.sort_by_key(|(fit, _)| std::cmp::Reverse(*fit));
    fitting.into_iter().map(|(_, candidate)| candidate).collect()
}
