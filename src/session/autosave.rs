//! Keeps a workbench's edits on disk.
//!
//! Each edit goes at once to an autosave in the user's state folder, named after the file that was
//! opened. A named session's own file follows as soon as its card is worked out, so that file never
//! holds a card that its decisions do not give.

use std::fs::{self, File};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use sha2::{Digest, Sha256};

pub use super::stored::Place;
use super::stored::{Origin, Stored, is_session_file};
use super::{Session, locate};
use crate::data::{is_file_on_disk, write_atomically};
use crate::error::{Error, Result, input, usage};
use crate::ordering::ShortSort;
use crate::progress::Progress;
use crate::text::plural;

pub struct Autosave {
    folder: PathBuf,
    file: PathBuf,
    origin: Origin,
    /// Held for as long as this workbench owns the file. The system frees it on any exit.
    _lock: Option<File>,
}

pub struct Opened {
    pub session: Session,
    pub autosave: Autosave,
    /// What the user should be told.
    pub notice: Option<String>,
}

/// What the autosave of a file holds when that file is opened.
enum EarlierWork {
    /// Or nothing that is not saved.
    Nothing,
    /// The work on this data was given a session file of its own.
    WentOnIn(PathBuf),
    Resumable(Origin, Box<Stored>),
    /// Unsaved work that this start cannot take up.
    Misfit,
}

pub fn state_folder() -> PathBuf {
    crate::folders::state().join("autosave")
}

fn digest(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

fn identity(path: &Path) -> PathBuf {
    let path = locate(path);
    let in_real_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(&path)
        .ok()
        .or_else(in_real_folder)
        .filter(|_| is_file_on_disk(&path))
        .unwrap_or(path)
}

fn make_private_folder(folder: &Path) -> std::io::Result<()> {
    fs::DirBuilder::new().recursive(true).mode(0o700).create(folder)
}

/// The files last worked on, newest first, with their number of decisions and when they changed.
pub fn recent(folder: &Path, most: usize) -> Vec<(PathBuf, usize, SystemTime)> {
    let mut autosaves = Vec::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.path().extension().is_some_and(|ending| ending == "json")
            && let Ok(time) = entry.metadata().and_then(|file| file.modified())
        {
            autosaves.push((time, entry.path()));
        }
    }
    autosaves.order_by(|a, b| b.cmp(a));
    let described = autosaves.into_iter().filter_map(|(time, autosave)| {
        let stored = Stored::read(&autosave).ok()?;
        let path = way_into(folder, autosave, stored.autosave?)?;
        Some((path, stored.history.done.len(), time))
    });
    described.take(most).collect()
}

/// What to open for the work in this autosave. `None` if that work is saved elsewhere.
fn way_into(folder: &Path, autosave: PathBuf, origin: Origin) -> Option<PathBuf> {
    if origin.saved_as.is_some() {
        return None;
    }
    let is_there = origin.opened.exists() || !is_file_on_disk(&origin.opened);
    if is_there && autosave == Autosave::file_of(folder, &origin.opened) {
        return Some(origin.opened);
    }
    // An autosave that was set aside, or whose file is gone, opens as a session of its own.
    (!origin.is_saved).then_some(autosave)
}

impl Autosave {
    fn file_of(folder: &Path, opened: &Path) -> PathBuf {
        let name: String = opened
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .chars()
            .filter(char::is_ascii_alphanumeric)
            .take(30)
            .collect();
        folder.join(format!("{name}-{}.json", &digest(opened.as_os_str().as_encoded_bytes())[..16]))
    }

    /// A name beside the autosave that nothing else has.
    fn spare_name(&self) -> PathBuf {
        self.file.with_extension(format!(
            "{}-{}.json",
            chrono::Utc::now().timestamp_millis(),
            std::process::id()
        ))
    }

    /// Also returns whether another workbench has the file.
    fn claim(folder: &Path, path: &Path) -> (Self, bool) {
        let opened = identity(path);
        let file = Self::file_of(folder, &opened);
        let mut options = File::options();
        options.create(true).append(true).mode(0o600);
        let lock = make_private_folder(folder)
            .and_then(|()| options.open(file.with_extension("lock")))
            .ok();
        let is_taken = lock
            .as_ref()
            .is_some_and(|lock| matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)));
        (
            Self {
                folder: folder.to_owned(),
                file,
                origin: Origin { opened, ..Origin::default() },
                _lock: lock,
            },
            is_taken,
        )
    }

    /// Opens a data or session file where work on it stopped, or with `is_fresh` as it is.
    pub fn open(folder: &Path, path: &Path, is_fresh: bool) -> Result<Opened> {
        let (mut autosave, is_taken) = Self::claim(folder, path);
        let mut session = autosave.read_opened(path)?;
        let is_resumable = !is_fresh && path != Path::new("-");
        let mut notice = None;

        match autosave.earlier_work(&session, is_resumable) {
            EarlierWork::Nothing => {}
            EarlierWork::WentOnIn(named) => {
                let mut opened = Self::open(folder, &named, false)?;
                let resumed =
                    format!("Resumed {}, which was saved from this data", named.display());
                opened.notice.get_or_insert(resumed);
                return Ok(opened);
            }
            EarlierWork::Resumable(origin, stored) => {
                let decisions = plural(stored.history.done.len(), "decision");
                notice = Some(format!("Resumed where you left off, with {decisions}; u undoes"));
                autosave.origin.is_saved &= origin.is_saved;
                autosave.origin.place = origin.place;
                if !autosave.origin.is_saved {
                    session = Session::restore(*stored, path)?;
                }
            }
            // It is the other workbench's.
            EarlierWork::Misfit if is_taken => {}
            EarlierWork::Misfit => {
                let spare = autosave.spare_name();
                fs::rename(&autosave.file, &spare).map_err(Error::writing(&spare))?;
                notice = Some(format!(
                    "Earlier unsaved work does not fit this start, and is kept as {}",
                    spare.display()
                ));
            }
        }
        if is_taken {
            autosave.file = autosave.spare_name();
            autosave.origin.digest = None;
            autosave.origin.is_saved = false;
            let copy =
                "Already open in another workbench: this is a copy. :save PATH gives it a name";
            notice = Some(copy.into());
        }
        Ok(Opened { session, autosave, notice })
    }

    /// The session as the opened file has it.
    fn read_opened(&mut self, path: &Path) -> Result<Session> {
        if !is_session_file(path) {
            return Ok(Session::new(path));
        }
        let bytes = fs::read(path).map_err(Error::reading(path))?;
        let stored = Stored::parse(&bytes).map_err(|error| error.at(path.display()))?;
        self.origin.digest = Some(digest(&bytes));
        self.origin.is_saved = true;
        Session::restore(stored, path)
    }

    fn earlier_work(&self, opened: &Session, is_resumable: bool) -> EarlierWork {
        if !self.file.exists() {
            return EarlierWork::Nothing;
        }
        let Ok(stored) = Stored::read(&self.file) else { return EarlierWork::Misfit };
        let mut origin = stored.autosave.clone().unwrap_or_default();
        // The process ended after writing the session's file, and before noting that here.
        if !origin.is_saved && self.origin.is_saved && stored.history == *opened.history() {
            origin.digest.clone_from(&self.origin.digest);
            origin.is_saved = true;
        }

        let is_data = self.origin.digest.is_none();
        match &origin.saved_as {
            Some(named) if is_resumable && is_data && is_session_file(named) => {
                EarlierWork::WentOnIn(named.clone())
            }
            _ if is_resumable && origin.digest == self.origin.digest => {
                EarlierWork::Resumable(origin, Box::new(stored))
            }
            _ if origin.is_saved => EarlierWork::Nothing,
            _ => EarlierWork::Misfit,
        }
    }

    /// The session's own file, if it has one.
    pub fn name(&self) -> Option<&Path> {
        self.origin.digest.as_ref().map(|_| self.origin.opened.as_path())
    }

    /// Where the work resumes.
    pub fn place(&self) -> Option<&Place> {
        self.origin.place.as_ref()
    }

    /// It goes to disk with the next edit, and on closing.
    pub fn set_place(&mut self, place: Place) {
        self.origin.place = Some(place);
    }

    /// What to open to get this work back.
    pub fn way_back(&self) -> &Path {
        let is_own = self.file == Self::file_of(&self.folder, &self.origin.opened)
            && self.origin.opened != Path::new("-");
        if is_own { &self.origin.opened } else { &self.file }
    }

    fn write_autosave(&self, stored: Stored) -> Result<()> {
        make_private_folder(&self.folder).map_err(Error::writing(&self.folder))?;
        write_atomically(
            &self.file,
            &Stored { autosave: Some(self.origin.clone()), ..stored }.to_bytes()?,
            true,
        )
    }

    /// Writes the decisions, without waiting for the card.
    pub fn record(&mut self, session: &Session) -> Result<()> {
        self.origin.is_saved = false;
        self.write_autosave(
            session.stored(session.derive(&Progress::default()).saved_card.map(AsRef::as_ref)),
        )
    }

    /// Writes the decisions with their card, also to the session's own file.
    pub fn settle(&mut self, session: &Session, progress: &Progress) -> Result<()> {
        let stored = session.stored_whole(progress)?;
        if let Some(path) = self.name().filter(|_| !self.origin.is_saved) {
            if fs::read(path).is_ok_and(|bytes| Some(digest(&bytes)) != self.origin.digest) {
                return Err(input!(
                    "{} was changed by another program, so it is not overwritten; :save PATH \
                     keeps yours",
                    path.display()
                ));
            }
            self.write_own(&stored)?;
        }
        self.write_autosave(stored)
    }

    fn write_own(&mut self, stored: &Stored) -> Result<()> {
        let bytes = stored.to_bytes()?;
        write_atomically(
            &self.origin.opened,
            &bytes,
            self.origin.opened.starts_with(&self.folder),
        )?;
        self.origin.digest = Some(digest(&bytes));
        self.origin.is_saved = true;
        Ok(())
    }

    /// Gives the session a name, under which it is saved from now on.
    /// Returns what the user should be told of the files that it has put beside it.
    pub fn save_as(
        &mut self,
        session: &Session,
        path: &Path,
        progress: &Progress,
    ) -> Result<Vec<String>> {
        session.check_not_input(path)?;
        if self.name() == Some(&identity(path)) {
            self.origin.is_saved = false;
            return self.settle(session, progress).map(|()| Vec::new());
        }
        if fs::metadata(path).is_ok_and(|file| file.len() > 0)
            && !Stored::read(path).is_ok_and(|stored| stored.data == session.files.data)
        {
            return Err(usage!(
                "{} exists and is not a session on this data, so it is not overwritten",
                path.display()
            ));
        }
        let (mut named, is_taken) = Self::claim(&self.folder, path);
        if is_taken {
            return Err(input!(
                "{} is open in another workbench; choose another name",
                path.display()
            ));
        }
        let notices = session.make_room(path, progress)?;
        let stored = session.stored_whole(progress)?;
        named.origin.place = self.origin.place.clone();
        named.write_own(&stored)?;
        let mut old = std::mem::replace(self, named);
        if old.name().is_none() {
            old.origin.saved_as = Some(self.origin.opened.clone());
            old.origin.is_saved = true;
            // The session is safe in its own file by now, so a fault here loses nothing.
            let _ = old.write_autosave(stored.clone());
        }
        let _ = self.write_autosave(stored);
        Ok(notices)
    }
}
