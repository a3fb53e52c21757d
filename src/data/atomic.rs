//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

pub struct AtomicFile {
    path: PathBuf,
    file: File,
    /// Absent when the path is a device or a pipe, which cannot be replaced.
    draft: Option<NamedTempFile>,
}

impl AtomicFile {
    /// A `private` file is readable by its owner only. Others keep the mode of what they replace.
    pub fn create(path: &Path, private: bool) -> Result<Self> {
        Self::open(path, private).map_err(Error::writing(path))
    }

    fn open(path: &Path, private: bool) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Ok(Self { path: path.to_owned(), file: File::create(path)?, draft: None });
        }
        if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
            return Err(io::Error::other("the file is read-only"));
        }
        // Writing through a link must not replace the link.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        fs::metadata(path.parent().unwrap_or(&path))?;
        let mut builder = tempfile::Builder::new();
        builder.prefix(".scoredesk-");
        #[cfg(unix)]
        if !private {
            builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        }
        // The draft's own name, which the error would carry, means nothing to the user.
        let draft = builder.tempfile_in(path.parent().unwrap_or(&path)).map_err(|error| error.kind())?;
        if let Some(metadata) = existing.filter(|_| !private) {
            draft.as_file().set_permissions(metadata.permissions())?;
        }
        Ok(Self { path, file: draft.as_file().try_clone()?, draft: Some(draft) })
    }

    pub fn handle(&self) -> Result<File> {
        self.file.try_clone().map_err(Error::writing(&self.path))
    }

    pub fn commit(self) -> Result<()> {
        let Some(draft) = self.draft else { return Ok(()) };
        let saved = self.file.sync_all().and_then(|()| Ok(draft.persist(&self.path)?));
        saved.map(drop).map_err(Error::writing(&self.path))
    }
}

pub fn write_atomically(path: &Path, bytes: &[u8], private: bool) -> Result<()> {
    let mut file = AtomicFile::create(path, private)?;
    file.file.write_all(bytes).map_err(Error::writing(path))?;
    file.commit()
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((fs::canonicalize(a), fs::canonicalize(b)), (Ok(a), Ok(b)) if a == b)
}
