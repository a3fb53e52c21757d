//! What the prompt offers for the word that is being typed.

use std::fs;
use std::path::Path;

use super::finder::{self, Candidate};
use crate::analysis::finding::Kind;
use crate::analysis::model::inference::Method;
use crate::analysis::sample::roles::Role;
use crate::data::ReadOptions;
use crate::export::{Dialect, Format};
use crate::session::commands::pattern::{Placeholder, Term};
use crate::session::plan::Plan;
use crate::session::{locate, settings};
use crate::text::Named;
use crate::tui::orders::Usage;
use crate::tui::worker::messages::Names;
use crate::view::VIEWS;

/// What may follow these words. `typed` is the start of the next one.
pub fn offered(words: &[String], typed: &str, names: &Names) -> Vec<Candidate> {
    let Some((command, given)) = words.split_first() else { return finder::everything(names) };
    if let Some(choices) = choices_of_setting(command, given) {
        return bare(choices);
    }
    let Some(usage) = Usage::of(command) else { return Vec::new() };

    let mut candidates = Vec::new();
    for term in usage.parts().expected_after(given) {
        match term {
            Term::Keyword(keyword) => candidates.push(Candidate::word(keyword, "")),
            // An aggregate's expressions are over the columns of its link.
            Term::Placeholder(Placeholder::Formula) if command == "aggregate" => {
                candidates.extend(filling(Placeholder::Theirs, given, typed, names));
            }
            Term::Placeholder(wanted) => candidates.extend(filling(wanted, given, typed, names)),
            Term::Bar => {}
        }
    }
    candidates
}

/// Whether the word after these must be one of those that are offered.
pub fn is_one_of_offered(words: &[String]) -> bool {
    let Some((command, given)) = words.split_first() else { return true };
    let Some(usage) = Usage::of(command).filter(|_| given.is_empty()) else { return false };
    let is_listed = |term: &Term| {
        use Placeholder::{Check, ExportFormat, InferenceMethod, Setting, Theme, View};
        matches!(
            term,
            Term::Placeholder(Check | ExportFormat | InferenceMethod | Setting | Theme | View)
        )
    };
    let terms = usage.parts().expected_after(given);
    !terms.is_empty() && terms.iter().all(is_listed)
}

/// Where the last word names a setting, which is to get a value.
fn choices_of_setting(command: &str, given: &[String]) -> Option<&'static [&'static str]> {
    if !matches!(command, "set" | "auto") {
        return None;
    }
    let name = given.last()?;
    let settings = settings::shown(&Plan::default());
    Some(settings.iter().find(|setting| setting.name == name)?.choices)
}

fn filling(wanted: Placeholder, given: &[String], typed: &str, names: &Names) -> Vec<Candidate> {
    match wanted {
        Placeholder::Column | Placeholder::Formula => bare(&names.columns),
        Placeholder::Link => bare(names.links.keys()),
        Placeholder::Theirs => {
            bare(given.iter().find_map(|it| names.links.get(it)).into_iter().flatten())
        }
        Placeholder::Value => other_values(given, names),
        Placeholder::File => paths(typed),
        Placeholder::Check => bare(Kind::NAMES),
        Placeholder::Setting => all_settings().collect(),
        // The limits come first among the settings.
        Placeholder::Limit => all_settings().take(settings::LIMITS.len()).collect(),
        Placeholder::Snapshot => bare(&names.snapshots),
        Placeholder::Theme => bare(&names.themes),
        Placeholder::View => {
            VIEWS.iter().map(|view| Candidate::word(view.name, view.step_name())).collect()
        }
        Placeholder::InferenceMethod => {
            Method::ALL.iter().map(|method| Candidate::word(method, method.assumption())).collect()
        }
        Placeholder::ExportFormat => bare(Format::NAMES),
        Placeholder::Dialect => bare(Dialect::NAMES),
        Placeholder::Role => bare(Role::NAMES),
        Placeholder::ColumnKind => bare(ReadOptions::RETYPINGS),
        Placeholder::ReadOption => bare(ReadOptions::NAMES),
        Placeholder::Free => Vec::new(),
    }
}

/// Candidates that need no explanation.
fn bare<T: ToString>(names: impl IntoIterator<Item = T>) -> Vec<Candidate> {
    names.into_iter().map(|name| Candidate::word(name, "")).collect()
}

fn all_settings() -> impl Iterator<Item = Candidate> {
    let settings = settings::shown(&Plan::default());
    settings.into_iter().map(|setting| Candidate::word(setting.name, setting.help))
}

/// The values of the first column named, but for those that are given already.
fn other_values(given: &[String], names: &Names) -> Vec<Candidate> {
    let Some(values) = given.iter().find_map(|word| names.values.get(word)) else {
        return Vec::new();
    };
    bare(values.iter().filter(|value| !given[1..].contains(value)))
}

/// For a file to write. Hidden files are offered only once their dot is typed.
fn paths(typed: &str) -> Vec<Candidate> {
    let (folder, start) = typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1));
    let Ok(entries) = fs::read_dir(locate(Path::new(folder).join("."))) else { return Vec::new() };

    let mut paths = Vec::new();
    for entry in entries.flatten() {
        let Ok(name) = entry.file_name().into_string() else { continue };
        if start.starts_with('.') || !name.starts_with('.') {
            let slash = if entry.path().is_dir() { "/" } else { "" };
            paths.push(format!("{folder}{name}{slash}"));
        }
    }
    paths.sort();
    bare(paths)
}
