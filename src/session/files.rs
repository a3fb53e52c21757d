//! The files that a session reads, and whether they are still the ones it was made from.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::file_version::{FileVersion, LinkedVersions};
use super::plan::MOST_LINKS;
use super::stages::Memo;
use crate::card::links::LinkedFiles;
use crate::data::{self, Loaded, ReadOptions, Source, is_file_on_disk};
use crate::error::{Result, input};
use crate::progress::Progress;

const RELINK: &str = "the saved card still scores. To work on, relink it (:relink [FILE], or \
                      --data FILE), where FILE is the main data file";

pub type Load = Memo<(PathBuf, ReadOptions), Loaded>;

#[derive(Default)]
pub struct Files {
    pub data: PathBuf,
    /// The SHA-256 of each file, from when it was first read.
    pub fingerprints: RefCell<BTreeMap<PathBuf, String>>,
    /// Where the data that came through a pipe is kept, by the pipe's name.
    pub copies: RefCell<BTreeMap<PathBuf, PathBuf>>,
    /// The session's folder, where a file that has moved with it is looked for.
    pub folder: Option<PathBuf>,
    /// Standard input and pipes can be read only once.
    streams: RefCell<BTreeMap<PathBuf, Source>>,
    pub data_load: Load,
    /// The data file again, where the target is in another of its tables.
    pub target_load: Load,
    /// The data file again, where the key of a link must be read as text.
    pub keyed_load: Load,
    pub rejects_load: Load,
    pub panel_load: Load,
    /// By the link's place: its file, and the same again where its keys must be read as text.
    pub link_loads: [[Load; 2]; MOST_LINKS],
}

/// A typed path as it is stored: absolute, with the home folder in place of `~`.
pub fn locate(typed: impl AsRef<Path>) -> PathBuf {
    let typed = typed.as_ref();
    if let Ok(rest) = typed.strip_prefix("~")
        && let Some(folders) = directories::BaseDirs::new()
    {
        return folders.home_dir().join(rest);
    }
    if !is_file_on_disk(typed) {
        return typed.to_owned();
    }
    std::path::absolute(typed).unwrap_or_else(|_| typed.to_owned())
}

/// Whether it can be read only once.
pub fn is_pipe(path: &Path) -> bool {
    path == Path::new("-") || path.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir())
}

impl Files {
    pub fn new(data: PathBuf) -> Self {
        Self { data, ..Self::default() }
    }

    /// The same files, or with other `data`, as if none had been read yet.
    pub fn afresh(&self, data: Option<PathBuf>) -> Self {
        let mut copies = self.copies.borrow().clone();
        if let Some(data) = &data {
            copies.remove(data);
        }
        Self {
            folder: self.folder.clone(),
            copies: copies.into(),
            ..Self::new(data.unwrap_or_else(|| self.find_kept(&self.data)))
        }
    }

    pub fn has_other_contents_than(&self, earlier: &Self) -> bool {
        let known = earlier.fingerprints.borrow();
        let is_known = |fingerprint: &String| known.values().any(|other| other == fingerprint);
        !self.fingerprints.borrow().values().all(is_known)
    }

    /// As `find`, for a file that the card is developed on. Only those have copies: to any other
    /// reader, the name of a pipe means today's pipe.
    pub fn find_kept(&self, path: &Path) -> PathBuf {
        self.find(self.copies.borrow().get(path).map_or(path, PathBuf::as_path))
    }

    /// Where the file is now.
    pub fn find(&self, path: &Path) -> PathBuf {
        if !is_file_on_disk(path) || path.exists() {
            return path.to_owned();
        }
        let beside = self.folder.as_ref().zip(path.file_name());
        beside
            .map(|(folder, name)| folder.join(name))
            .filter(|moved| moved.exists())
            .unwrap_or_else(|| path.to_owned())
    }

    /// The file as it is now.
    pub fn version(&self, path: &Path) -> FileVersion {
        FileVersion::of(self.find(path))
    }

    pub fn versions(&self, files: &LinkedFiles) -> LinkedVersions {
        files.iter().map(|(name, path)| (name.clone(), self.version(path))).collect()
    }

    /// The size of a file, or of a folder's parts.
    pub fn bytes_of(&self, path: &Path) -> u64 {
        let found = self.find_kept(path);
        let size = |file: &Path| file.metadata().map_or(0, |file| file.len());
        match data::parts_of(&found) {
            Ok(parts) => parts.iter().map(|part| size(&found.join(part))).sum(),
            Err(_) => size(&found),
        }
    }

    fn open(&self, path: &Path) -> Result<Source> {
        if let Some(stream) = self.streams.borrow().get(path) {
            return Ok(stream.clone());
        }
        let found = self.find_kept(path);
        let is_gone = found == Path::new("-") || (is_file_on_disk(&found) && !found.exists());
        if is_gone && self.fingerprints.borrow().contains_key(path) {
            return Err(input!("{} is no longer there; {RELINK}", found.display()));
        }
        let source = Source::open(&found)?;
        if is_pipe(&found) {
            self.streams.borrow_mut().insert(path.to_owned(), source.clone());
        }
        Ok(source)
    }

    /// Fails if the file is not the one that the session first read.
    pub fn load(
        &self,
        path: &Path,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Arc<Loaded>> {
        let source = self.open(path)?;
        let loaded = data::load(&source, options, progress);
        // If another file cannot be read, that it is another is what the analyst needs to hear.
        let fingerprint = match &loaded {
            Ok(loaded) => loaded.fingerprint.clone(),
            Err(_) => source.fingerprint()?,
        };
        if self.fingerprints.borrow().get(path).is_some_and(|expected| *expected != fingerprint) {
            return Err(input!(
                "{} has changed since this session read it; {RELINK}",
                self.find_kept(path).display()
            ));
        }
        let loaded = loaded?;
        self.fingerprints.borrow_mut().insert(path.to_owned(), fingerprint);
        Ok(Arc::new(loaded))
    }

    /// Writes out what came through pipes, each under the name that its fingerprint is given.
    /// Returns what to tell the user.
    pub fn keep_streams(&self, name_for: impl Fn(&str) -> PathBuf) -> Result<Vec<String>> {
        let mut notices = Vec::new();
        for (path, source) in self.streams.borrow().iter() {
            let Some(fingerprint) = self.fingerprints.borrow().get(path).cloned() else { continue };
            if self.copies.borrow().contains_key(path) {
                continue;
            }
            let copy = locate(name_for(&fingerprint));
            source.save_privately(&copy)?;
            notices.push(format!(
                "the data from {} is kept as {}, readable only by you; scoring does not need it",
                if path == Path::new("-") {
                    "standard input".into()
                } else {
                    path.to_string_lossy()
                },
                copy.display()
            ));
            self.copies.borrow_mut().insert(path.clone(), copy);
        }
        Ok(notices)
    }
}
