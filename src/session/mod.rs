//! A session is a list of decisions. Everything else is derived from them and the data.

mod arguments;
pub mod autosave;
pub mod commands;
mod deciding;
mod demo;
mod derived;
mod exposure;
mod file_version;
mod files;
mod goals;
mod history;
pub mod passing_over;
pub mod plan;
mod redevelopment;
mod saving;
pub mod settings;
mod stages;
mod stored;
pub mod words;

use std::path::Path;
use std::sync::Arc;

pub use deciding::{Executed, Script, Trial};
pub use demo::{DEMO_DATA, DEMO_SETUP};
pub use derived::Derived;
pub use file_version::FileVersion;
pub use files::locate;
pub use history::{History, Status};
pub use redevelopment::commands_apart;
pub use saving::{Turn, check_not_among};
pub use stored::{card_json, is_session_file};

use crate::analysis::evidence::monitor::card_stamp;
use crate::card::Card;
use crate::error::{Result, input, usage};
use crate::progress::Progress;
use derived::{Cache, Recalled};
use files::Files;
use history::Entry;
use plan::Plan;
use stored::Stored;

pub struct Session {
    files: Files,
    history: History,
    plan: Plan,
    cache: Cache,
    recalled: Recalled,
    /// The card that came from the file, and the decisions it belongs to.
    saved: Option<(Plan, Arc<Card>)>,
    /// Counts the commands. A failure is remembered only until the next.
    epoch: u64,
}

impl Session {
    /// The data is not read until something needs it.
    pub fn new(data: &Path) -> Self {
        let files = Files::new(locate(data));
        Self {
            files,
            history: History::default(),
            plan: Plan::default(),
            cache: Cache::default(),
            recalled: Recalled::default(),
            saved: None,
            epoch: 0,
        }
    }

    pub fn open(path: &Path) -> Result<Self> {
        Self::restore(Stored::read(path)?, path)
    }

    /// `path` is the session's file, beside which its data may have moved.
    fn restore(stored: Stored, path: &Path) -> Result<Self> {
        let plan = stored.history.replay().map_err(|error| {
            input!(
                "{}: the session file is damaged, or from a newer scoredesk: {error}",
                path.display()
            )
        })?;
        let mut files = Files::new(stored.data);
        files.fingerprints = stored.fingerprints.into();
        files.copies = stored.copies.into();
        files.folder = locate(path).parent().map(Path::to_owned);
        let saved = stored.card.map(|card| (plan.card_part(), Arc::new(card)));
        Ok(Self { files, history: stored.history, plan, saved, ..Self::new(path) })
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    /// States that the decisions so far were made before any figure of this data could be seen.
    pub fn mark_as_blind(&mut self) {
        for entry in &mut self.history.done {
            entry.is_blind = true;
        }
    }

    pub fn derive<'a>(&'a self, progress: &'a Progress) -> Derived<'a> {
        self.derive_under(&self.plan, progress)
    }

    fn derive_under<'a>(&'a self, plan: &'a Plan, progress: &'a Progress) -> Derived<'a> {
        let saved_card = self
            .saved
            .as_ref()
            .filter(|(saved, _)| *saved == plan.card_part())
            .map(|(_, card)| card);
        Derived {
            plan,
            progress,
            sealed: &plan.paperwork.sealed,
            files: &self.files,
            cache: &self.cache,
            recalled: &self.recalled,
            saved_card,
            epoch: self.epoch,
            is_quick_only: false,
        }
    }

    /// Says so if the decisions no longer give the card that the file holds.
    pub fn drift_from_saved(&self, progress: &Progress) -> Option<String> {
        let derived = self.derive(progress);
        let saved = derived.saved_card?;
        let replayed = derived.card().ok()?;
        let notice = "these decisions now give another card than the saved one, \
                      which scores until the next change";
        (card_stamp(saved) != card_stamp(&replayed)).then(|| notice.into())
    }

    /// The monitored and the verified file as they are now. Their views hold while this does.
    pub fn watched_files(&self) -> Vec<FileVersion> {
        let review = &self.plan.review;
        let monitored = review.monitoring.iter().map(|monitoring| &monitoring.path);
        let paths = monitored.chain(&review.verified).chain(review.linked_files());
        paths.map(|path| self.files.version(path)).collect()
    }

    /// Returns what was undone.
    pub fn undo(&mut self) -> Result<String> {
        let mut history = self.history.clone();
        let last = history.done.iter().rposition(|entry| !entry.is_permanent);
        let entry = history.done.remove(last.ok_or_else(|| usage!("there is nothing to undo"))?);
        history.undone.push(entry.clone());
        self.travel_to(history)?;
        Ok(entry.summary())
    }

    pub fn redo(&mut self) -> Result<String> {
        let mut history = self.history.clone();
        let entry = history.undone.pop().ok_or_else(|| usage!("there is nothing to redo"))?;
        history.done.push(entry.clone());
        self.travel_to(history)?;
        Ok(entry.summary())
    }

    fn travel_to(&mut self, history: History) -> Result<()> {
        self.plan = history.replay()?;
        self.history = history;
        self.epoch += 1;
        Ok(())
    }

    /// Accepts the files as they are now, and perhaps another data file. The decisions stay.
    pub fn relink(&mut self, data: Option<&Path>, progress: &Progress) -> Result<()> {
        let mut relinked = Self {
            files: self.files.afresh(data.map(locate)),
            history: self.history.clone(),
            plan: self.plan.clone(),
            ..Self::new(&self.files.data)
        };
        let derived = relinked.derive(progress);
        derived.population()?;
        let fingerprint = &derived.loaded()?.fingerprint;
        let note =
            format!("data relinked to {}, SHA-256 {fingerprint}", derived.data_path().display());

        let changes_data = relinked.files.has_other_contents_than(&self.files);
        let note = vec![format!("note {}", words::word(&note))];
        let entry = Entry { is_permanent: true, changes_data, ..Entry::now(note, "") };
        if changes_data {
            // What was undone was decided on the old data, and cannot be redone on this.
            relinked.history.record(entry);
            relinked.plan.note_other_data();
            relinked.find_goals_again("on the new data", progress)?;
        } else {
            relinked.history.done.push(entry);
            relinked.saved = self.saved.take();
        }
        *self = relinked;
        Ok(())
    }
}

#[cfg(test)]
mod tests;
