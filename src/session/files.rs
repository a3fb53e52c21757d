//! The files that a session reads, and whether they are still the ones it was made from.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::file_version::FileVersion;
use super::stages::Memo;
use crate::data::{self, Loaded, ReadOptions, Source, is_file_on_disk};
use crate::error::{Result, input};
use crate::progress::Progress;

pub type Load = Memo<(PathBuf, ReadOptions), Loaded>;

#[derive(Default)]
pub struct Files {
    pub data: PathBuf,
    /// The SHA-256 of each file, from when it was first read.
    pub fingerprints: RefCell<BTreeMap<PathBuf, String>>,
    /// The session's folder, where a file that has moved with it is looked for.
    pub folder: Option<PathBuf>,
    /// Standard input and pipes can be read only once.
    streams: RefCell<BTreeMap<PathBuf, Source>>,
    pub data_load: Load,
    /// The data file again, where the target is in another of its tables.
    pub target_load: Load,
    pub rejects_load: Load,
    pub panel_load: Load,
}

/// A typed path as it is stored: absolute, with `~` for the home folder.
pub fn locate(typed: impl AsRef<Path>) -> PathBuf {
    let typed = typed.as_ref();
    let in_home = typed
        .strip_prefix("~")
        .ok()
        .and_then(|rest| Some(directories::BaseDirs::new()?.home_dir().join(rest)));
    match in_home {
        Some(path) => path,
        None if is_file_on_disk(typed) => {
            std::path::absolute(typed).unwrap_or_else(|_| typed.to_owned())
        }
        None => typed.to_owned(),
    }
}

impl Files {
    pub fn new(
        data: PathBuf,
        fingerprints: BTreeMap<PathBuf, String>,
        folder: Option<PathBuf>,
    ) -> Self {
        Self { data, fingerprints: fingerprints.into(), folder, ..Self::default() }
    }

    /// The same files, or with other `data`, as if none had been read yet.
    pub fn afresh(&self, data: Option<PathBuf>) -> Self {
        let data = data.unwrap_or_else(|| self.find(&self.data));
        Self::new(data, BTreeMap::new(), self.folder.clone())
    }

    pub fn has_other_contents_than(&self, earlier: &Self) -> bool {
        let known = earlier.fingerprints.borrow();
        let is_known = |fingerprint: &String| known.values().any(|other| other == fingerprint);
        !self.fingerprints.borrow().values().all(is_known)
    }

    /// Where the file is now.
    pub fn find(&self, path: &Path) -> PathBuf {
        let beside =
            self.folder.as_ref().zip(path.file_name()).map(|(folder, name)| folder.join(name));
        beside
            .filter(|beside| is_file_on_disk(path) && !path.exists() && beside.exists())
            .unwrap_or_else(|| path.to_owned())
    }

    /// The file as it is now.
    pub fn version(&self, path: &Path) -> FileVersion {
        FileVersion::of(self.find(path))
    }

    /// The size of a file, or of a folder's parts.
    pub fn bytes_of(&self, path: &Path) -> u64 {
        let found = self.find(path);
        let size = |file: &Path| file.metadata().map_or(0, |file| file.len());
        data::parts_of(&found).map_or_else(
            |_| size(&found),
            |parts| parts.iter().map(|part| size(&found.join(part))).sum(),
        )
    }

    pub fn load(
        &self,
        path: &Path,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Arc<Loaded>> {
        let expected = self.fingerprints.borrow().get(path).cloned();
        let advice =
            "the saved card still scores. To work on, relink it (:relink [FILE], or --data FILE)";
        let (found, stream) = (self.find(path), self.streams.borrow().get(path).cloned());
        if expected.is_some()
            && stream.is_none()
            && (path == Path::new("-") || is_file_on_disk(path) && !found.exists())
        {
            return Err(input!("{} is no longer there; {advice}", path.display()));
        }
        let source = stream.map_or_else(|| Source::open(&found), Ok)?;
        if !found.is_file() {
            self.streams.borrow_mut().insert(path.to_owned(), source.clone());
        }
        let loaded = data::load(&source, options, progress);
        let fingerprint = loaded
            .as_ref()
            .map(|loaded| loaded.fingerprint.clone())
            .or_else(|_| source.fingerprint())?;
        if expected.is_some_and(|expected| expected != fingerprint) {
            return Err(input!(
                "{} has changed since this session read it; {advice}",
                found.display()
            ));
        }
        let loaded = loaded?;
        self.fingerprints.borrow_mut().insert(path.to_owned(), fingerprint);
        Ok(Arc::new(loaded))
    }
}
