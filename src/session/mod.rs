//! A session is a list of decisions. Everything else is derived from them and the data.

mod arguments;
pub mod autosave;
pub mod commands;
mod deciding;
mod demo;
mod derived;
mod file_version;
mod files;
mod goals;
mod history;
pub mod plan;
pub mod settings;
mod stages;
mod stored;
pub mod words;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use deciding::{Script, Trial};
pub use demo::{DEMO_DATA, DEMO_SETUP};
pub use derived::Derived;
pub use files::locate;
pub use history::{History, Status};
pub use stored::{card_json, is_session_file};

use crate::card::Card;
use crate::data::{is_same_file, write_atomically};
use crate::error::{Result, input, optional, usage};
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
        let files = Files::new(locate(data), Default::default(), None);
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

    fn restore(stored: Stored, path: &Path) -> Result<Self> {
        let plan = stored.history.replay().map_err(|error| {
            input!(
                "{}: the session file is damaged, or from a newer scoredesk: {error}",
                path.display()
            )
        })?;
        let files =
            Files::new(stored.data, stored.fingerprints, locate(path).parent().map(Path::to_owned));
        let saved = stored.card.map(|card| (plan.card_part(), Arc::new(card)));
        Ok(Self { files, history: stored.history, plan, saved, ..Self::new(path) })
    }

    pub fn history(&self) -> &History {
        &self.history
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
            files: &self.files,
            cache: &self.cache,
            recalled: &self.recalled,
            saved_card,
            epoch: self.epoch,
            is_quick_only: false,
        }
    }

    /// Says so if the decisions no longer give the card that the file holds, as after a change of
    /// defaults.
    pub fn drift_from_saved(&self, progress: &Progress) -> Option<String> {
        let derived = self.derive(progress);
        let stamp = crate::analysis::evidence::monitor::card_stamp;
        let differs = stamp(derived.saved_card?) != stamp(&*derived.card().ok()?);
        differs.then(|| {
            "these decisions now give another card than the saved one, which scores until the \
             next change"
                .into()
        })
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
        (self.plan, self.history) = (history.replay()?, history);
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
        relinked.history.done.push(Entry {
            is_permanent: true,
            changes_data,
            ..Entry::now(vec![format!("note {}", words::word(&note))], "")
        });
        if changes_data {
            relinked.plan.note_other_data();
            relinked.find_goals_again(progress)?;
        } else {
            relinked.saved = self.saved.take();
        }
        *self = relinked;
        Ok(())
    }

    /// Fails if writing to `path` would destroy a file that the session reads.
    pub fn check_not_input(&self, path: &Path) -> Result<()> {
        let inputs: Vec<PathBuf> = self
            .plan
            .other_files()
            .chain([&self.files.data])
            .map(|input| self.files.find(input))
            .collect();
        check_not_among(path, inputs.iter().map(PathBuf::as_path))
    }

    /// For any output but a session: also fails if it would replace one.
    pub fn check_output(&self, path: &Path) -> Result<()> {
        self.check_not_input(path)?;
        if is_session_file(path)
            && Stored::read(path).is_ok_and(|stored| !stored.history.done.is_empty())
        {
            return Err(usage!("{} is a session, and will not be overwritten", path.display()));
        }
        Ok(())
    }

    fn stored(&self, card: Option<&Card>) -> Stored {
        Stored::new(
            self.files.data.clone(),
            self.files.fingerprints.borrow().clone(),
            self.history.clone(),
            card.cloned(),
        )
    }

    /// With the card, if the decisions give one.
    fn stored_whole(&self, progress: &Progress) -> Result<Stored> {
        Ok(self.stored(optional(self.derive(progress).deployed_card())?.as_deref()))
    }

    pub fn save(&self, path: &Path, progress: &Progress) -> Result<()> {
        self.check_not_input(path)?;
        write_atomically(path, &self.to_bytes(progress)?, false)
    }

    pub fn to_bytes(&self, progress: &Progress) -> Result<Vec<u8>> {
        self.stored_whole(progress)?.to_bytes()
    }
}

pub fn check_not_among<'a>(
    output: &Path,
    mut inputs: impl Iterator<Item = &'a Path>,
) -> Result<()> {
    if inputs.any(|input| is_same_file(input, output)) {
        return Err(usage!("{} is an input, and will not be overwritten", output.display()));
    }
    Ok(())
}

#[cfg(test)]
mod tests;
