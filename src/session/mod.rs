//! A session is a list of decisions. Everything else is derived from them and the data.

mod arguments;
mod assessing;
pub mod autosave;
pub mod commands;
mod demo;
mod derived;
mod files;
mod history;
mod judging;
mod memo;
mod modelling;
pub mod plan;
mod searching;
pub mod settings;
mod stage;
mod stored;
pub mod words;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use demo::{DEMO_DATA, DEMO_SETUP};
pub use derived::Derived;
pub use files::locate;
pub use history::{History, Status};
pub use stored::{card_json, is_session_file};

use crate::card::Card;
use crate::data::{is_same_file, write_atomically};
use crate::error::{Error, Result, input, optional, usage};
use crate::progress::Progress;
use commands::Ran;
use derived::Cache;
use files::Files;
use history::Entry;
use plan::Plan;
use stored::Stored;

pub struct Session {
    files: Files,
    history: History,
    plan: Plan,
    cache: Cache,
    /// The card that came from the file, and the decisions it belongs to.
    saved: Option<(Plan, Arc<Card>)>,
    /// Counts the commands. A failure is remembered only until the next.
    epoch: u64,
}

/// How far a command is tried out before it is accepted.
#[derive(Clone, Copy, PartialEq)]
pub enum Trial {
    /// Its names must exist. A script is judged by where it ends, so it is not binned at every line.
    Names,
    /// It must not break the samples or the bins.
    Bins,
}

pub struct Script {
    /// The file, if there is one, so that a fault can name its line.
    pub name: Option<String>,
    pub lines: Vec<String>,
}

impl Script {
    pub fn of(lines: Vec<String>) -> Self {
        Self { name: None, lines }
    }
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
            saved_card,
            epoch: self.epoch,
            is_quick_only: false,
        }
    }

    /// Says so if the decisions no longer give the card that the file holds, as after a change of defaults.
    pub fn drift_from_saved(&self, progress: &Progress) -> Option<String> {
        let derived = self.derive(progress);
        let stamp = crate::analysis::evidence::monitor::card_stamp;
        let differs = stamp(derived.saved_card?) != stamp(&*derived.card().ok()?);
        differs.then(|| {
            "these decisions now give another card than the saved one, which scores until the next change"
                .into()
        })
    }

    /// Runs the lines as one step of undo: all of them, or on any fault none.
    /// Returns what was recorded, or `None` if nothing changed.
    pub fn execute(
        &mut self,
        lines: &[String],
        trial: Trial,
        progress: &Progress,
    ) -> Result<Option<String>> {
        self.epoch += 1;
        let (mut plan, mut recorded, mut reason) = (self.plan.clone(), Vec::new(), "");
        for line in lines {
            let (command, given) = words::split_reason(line);
            reason = if given.is_empty() { reason } else { given };
            self.apply(command, &mut plan, &mut recorded, progress)?;
        }
        if plan == self.plan && !recorded.iter().any(|line| line.starts_with("note ")) {
            return Ok(None);
        }
        if trial == Trial::Bins {
            self.try_out(&plan, progress)?;
        }
        let entry = Entry::now(recorded, reason);
        let summary = entry.summary();
        self.history.record(entry);
        self.plan = plan;
        Ok(Some(summary))
    }

    fn apply(
        &self,
        line: &str,
        plan: &mut Plan,
        recorded: &mut Vec<String>,
        progress: &Progress,
    ) -> Result<()> {
        if let Some(choice) = commands::sheet_command(line, &self.derive_under(plan, progress)) {
            self.apply(&choice, plan, recorded, progress)?;
        }
        let before = plan.clone();
        let before = self.derive_under(&before, progress);
        let further = match commands::run(line, plan, Some(&before))? {
            Ran::Decided(line) => {
                recorded.push(line);
                [commands::holding_commands(&before, plan)?, commands::goal_commands(&before, plan)]
                    .concat()
            }
            Ran::Resolved(lines) => lines,
        };
        for line in &further {
            self.apply(line, plan, recorded, progress)?;
        }
        Ok(())
    }

    /// A command is not blamed for what was broken before it.
    fn try_out(&self, plan: &Plan, progress: &Progress) -> Result<()> {
        let check = |plan: &Plan| {
            let derived = self.derive_under(plan, progress);
            derived.population()?;
            if plan.data.panel.is_some() {
                derived.vintages()?;
            }
            if plan.data.sampling.target.is_some() {
                derived.classic_variables()?;
                derived.inferred()?;
                if plan.may_conflict_with_fit() {
                    derived.model()?;
                }
            }
            if plan.card.is_fitted() { Ok(()) } else { derived.points().map(drop) }
        };
        match check(plan) {
            Err(error) if matches!(error, Error::Cancelled) || check(&self.plan).is_ok() => {
                Err(error)
            }
            _ => Ok(()),
        }
    }

    /// Runs a script, each line a step of undo.
    pub fn run_script(&mut self, script: &Script, progress: &Progress) -> Result<()> {
        for (index, line) in script.lines.iter().enumerate() {
            let line = line.trim().trim_start_matches(['\u{feff}', ':']);
            let ran = match words::split_reason(line).0 {
                "" => Ok(()),
                "undo" => self.undo().map(drop),
                "redo" => self.redo().map(drop),
                _ => self.execute(&[line.into()], Trial::Names, progress).map(drop),
            };
            match (ran, &script.name) {
                (Err(error), Some(name)) => {
                    return Err(error.at(format!("{name} line {}", index + 1)));
                }
                (ran, _) => ran?,
            }
        }
        Ok(())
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
        let data = data.map_or_else(|| self.files.find(&self.files.data), locate);
        let fresh = Files::new(data, Default::default(), self.files.folder.clone());
        let old = std::mem::replace(&mut self.files, fresh);
        self.epoch += 1;
        let loaded =
            self.derive(progress).population().and_then(|_| self.derive(progress).loaded());
        let Ok(fingerprint) = loaded.as_ref().map(|loaded| &loaded.fingerprint) else {
            self.files = old;
            self.epoch += 1;
            return loaded.map(drop);
        };
        let is_known = |fingerprint: &String| {
            old.fingerprints.borrow().values().any(|known| known == fingerprint)
        };
        if !self.files.fingerprints.borrow().values().all(is_known) {
            self.saved = None;
        }
        let note = format!("data relinked to {}, SHA-256 {fingerprint}", self.files.data.display());
        self.history.done.push(Entry {
            is_permanent: true,
            ..Entry::now(vec![format!("note {}", words::word(&note))], "")
        });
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
