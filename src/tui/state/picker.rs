//! The list that a file is chosen from, where a command is to read one.

use std::path::Path;

use super::finder::{self, Candidate, Destination};
use super::folder::{Entry, Kind, entries_of, is_table};
use crate::data::{DEMO_FILES, is_file_on_disk};
use crate::session::commands::pattern::{Placeholder, Term};
use crate::session::locate;
use crate::tui::orders::Usage;
use crate::tui::worker::messages::Names;

/// Their file is yet to be made, so its name is typed.
const WRITERS: [&str; 2] = ["save", "csv"];

pub struct Picker {
    /// As it was typed, with its last slash.
    pub folder: String,
    /// What is typed of the file's name.
    start: String,
    command: Usage,
    /// What may stand in the file's place, and the file itself.
    terms: Vec<Term>,
    /// The command can be run once it has its file.
    pub ends_command: bool,
}

impl Picker {
    /// `None` unless the word after `words` is a file to read.
    pub fn after(words: &[String], typed: &str) -> Option<Self> {
        let (name, given) = words.split_first()?;
        let command = Usage::of(name).filter(|command| !WRITERS.contains(&command.name))?;
        let terms = match given {
            [] => command.parts().expected_after(&[]),
            // A link's file follows its name.
            [_] if name == "link" => command.parts().expected_after(given),
            [.., keyword, _] if keyword == "link" => vec![Term::Placeholder(Placeholder::File)],
            _ => return None,
        };
        let ends_command = command.required_words() <= words.len();
        let (folder, start) = typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1));
        let takes_file = terms.contains(&Term::Placeholder(Placeholder::File));
        takes_file.then(|| Self {
            folder: folder.into(),
            start: start.into(),
            command,
            terms,
            ends_command,
        })
    }

    /// Those that the typed letters fit, the best first. Each is named by its whole path.
    pub fn candidates(&self, names: &Names) -> Vec<Candidate> {
        let Ok(entries) = entries_of(&self.place()) else { return Vec::new() };
        let is_at_start = self.folder.is_empty();
        let mut all = Vec::new();
        if is_at_start && names.is_demo && self.takes(Kind::Data) {
            let demo = |name| Candidate::word(name, "synthetic").leading_to(Destination::File);
            all.extend(DEMO_FILES.map(|(name, _)| demo(name)));
        }
        let (wanted, others): (Vec<_>, Vec<_>) = entries
            .iter()
            .filter(|entry| !entry.is_hidden() || self.start.starts_with('.'))
            .partition(|entry| self.takes(entry.kind));
        all.extend(wanted.into_iter().map(candidate_of));
        // A file of data may have any name, so typing finds the others too.
        if !self.start.is_empty() {
            all.extend(others.into_iter().map(candidate_of));
        }
        if is_at_start {
            all.extend(self.keywords().map(|keyword| Candidate::word(keyword, "no file")));
        }

        let mut fitting = finder::fitting(all, &self.start);
        for candidate in &mut fitting {
            candidate.name.insert_str(0, &self.folder);
        }
        if self.start.is_empty() && self.folder != "/" {
            let parent = Candidate::word(parent_of(&self.folder), "");
            fitting.push(parent.leading_to(Destination::Parent));
        }
        fitting
    }

    /// Whether Enter should take the best fit. What may be meant as it stands is never replaced:
    /// a path that exists, a name with its ending, a sample, or no file at all.
    pub fn suggests_first(&self) -> bool {
        let typed = format!("{}{}", self.folder, self.start);
        let path = Path::new(&typed);
        let is_there = !typed.is_empty() && (!is_file_on_disk(path) || locate(path).exists());
        let has_ending = Path::new(&self.start).extension().is_some_and(|end| !end.is_empty());
        let is_keyword = self.keywords().any(|keyword| keyword.eq_ignore_ascii_case(&typed));
        let may_be_left_out = typed.is_empty() && !self.command.parts().needs_arguments();
        !(is_there || has_ending || is_keyword || may_be_left_out || self.takes_other_names())
    }

    /// Whether the word may as well be something that is not listed, such as a sample.
    pub fn takes_other_names(&self) -> bool {
        self.terms.contains(&Term::Placeholder(Placeholder::Free))
    }

    /// Why the list is empty. `None` if what is typed can be read all the same.
    pub fn lack(&self) -> Option<String> {
        if self.takes_other_names() || !is_file_on_disk(self.start.as_ref()) {
            None
        } else if let Err(error) = std::fs::read_dir(self.place()) {
            Some(format!("This folder cannot be listed: {}", error.kind()))
        } else {
            Some(format!("No file here matches \"{}\"", self.start))
        }
    }

    /// What the list shows of a candidate.
    pub fn label<'a>(&self, candidate: &'a Candidate) -> &'a str {
        match candidate.destination {
            Destination::Parent => "../",
            _ => candidate.name.strip_prefix(&self.folder).unwrap_or(&candidate.name),
        }
    }

    fn place(&self) -> std::path::PathBuf {
        locate(Path::new(&self.folder).join("."))
    }

    fn takes(&self, kind: Kind) -> bool {
        match kind {
            Kind::Folder => true,
            Kind::Data => self.command.name != "champion",
            Kind::Session => matches!(self.command.name, "open" | "champion"),
            Kind::OtherFile => false,
        }
    }

    fn keywords(&self) -> impl Iterator<Item = &'static str> {
        self.terms.iter().filter_map(|term| match term {
            Term::Keyword(keyword) => Some(*keyword),
            _ => None,
        })
    }
}

fn candidate_of(entry: &Entry) -> Candidate {
    let as_folder = |meaning| Candidate::word(format!("{}/", entry.name), meaning);
    match entry.kind {
        Kind::Folder if is_table(&entry.path) => {
            as_folder("a table in parts").leading_to(Destination::File)
        }
        Kind::Folder => as_folder("").leading_to(Destination::Folder),
        _ => Candidate::word(&entry.name, &entry.size()).leading_to(Destination::File),
    }
}

/// Both are written as they are typed: empty, or with a last slash.
fn parent_of(folder: &str) -> String {
    let bare = folder.trim_end_matches('/');
    let (above, last) = bare.split_at(bare.rfind('/').map_or(0, |slash| slash + 1));
    if matches!(last, "" | "." | ".." | "~") { format!("{folder}../") } else { above.into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn going_up_takes_back_the_last_folder_or_climbs() {
        let cases = [("a/b/", "a/"), ("a/", ""), ("", "../"), ("../", "../../"), ("/a/", "/")];
        for (folder, parent) in cases {
            assert_eq!(parent_of(folder), parent);
        }
    }
}
