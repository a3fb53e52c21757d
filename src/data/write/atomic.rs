//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

use super::write_failure;
use crate::error::{Error, Result};

const MOST_LINKS: usize = 40;
const PRIVATE_MODE: u32 = 0o600;
/// The umask takes from this.
const USUAL_MODE: u32 = 0o666;

/// The drafts that exist, for a process that must end at once.
static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every unfinished file, and lets no other begin. The process must end after it.
pub fn abandon_drafts() {
    let drafts = drafts();
    for draft in drafts.iter() {
        let _ = fs::remove_file(draft);
    }
    std::mem::forget(drafts);
}

struct Draft(NamedTempFile);

impl Draft {
    fn create(folder: &Path, mode: u32) -> io::Result<Self> {
        let mut drafts = drafts();
        let mut builder = tempfile::Builder::new();
        builder.prefix(".scoredesk-").permissions(PermissionsExt::from_mode(mode));
        // The draft's own name, which the error would carry, means nothing to the user.
        let file = builder.tempfile_in(folder).map_err(|error| error.kind())?;
        drafts.push(file.path().to_owned());
        Ok(Self(file))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        drafts().retain(|path| path != self.0.path());
    }
}

pub struct AtomicFile {
    path: PathBuf,
    file: File,
    /// Absent for a device, a pipe or an open descriptor, which cannot be replaced.
    draft: Option<Draft>,
}

/// Where the links lead, whether or not a file is there. `None` if they pass an open descriptor, as
/// `/dev/stdout` does.
fn destination(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let folder = fs::canonicalize(folder_of(&path))?;
        if holds_descriptors(&folder) {
            return Ok(None);
        }
        let Ok(target) = fs::read_link(&path) else { return Ok(Some(path)) };
        path = folder.join(target);
    }
    Err(io::Error::other("its links run in a circle"))
}

/// Of a folder whose links are resolved. On Linux `/dev/fd` is a link into `/proc`, and on macOS
/// it is the folder itself.
fn holds_descriptors(folder: &Path) -> bool {
    folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
}

/// `None` for a device, a pipe or an open descriptor, which can only be written to.
fn file_to_replace(path: &Path) -> io::Result<Option<PathBuf>> {
    let is_special = fs::metadata(path).is_ok_and(|found| !found.is_file());
    Ok(destination(path)?.filter(|_| !is_special))
}

/// Whether writing there leaves a file in a folder, beside which others can be put.
pub fn is_place_for_a_file(path: &Path) -> bool {
    matches!(file_to_replace(path), Ok(Some(_)))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn take_on_owners_and_mode(file: &File, old: &fs::Metadata) -> io::Result<()> {
    // Only root may give a file away, but a member may keep its group.
    if fchown(file, Some(old.uid()), Some(old.gid())).is_err() {
        let _ = fchown(file, None, Some(old.gid()));
    }
    file.set_permissions(old.permissions())
}

impl AtomicFile {
    /// A `private` file is readable by its owner only. Others keep the mode and the owners of what
    /// they replace.
    pub fn create(path: &Path, private: bool) -> Result<Self> {
        Self::open(path, private).map_err(Error::writing(path))
    }

    fn open(given: &Path, private: bool) -> io::Result<Self> {
        let Some(path) = file_to_replace(given)? else {
            let file = File::options().append(true).open(given)?;
            return Ok(Self { path: given.to_owned(), file, draft: None });
        };
        let existing = fs::metadata(given).ok();
        if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
            return Err(io::Error::other("the file is read-only"));
        }

        let mode = if private { PRIVATE_MODE } else { USUAL_MODE };
        let draft = Draft::create(folder_of(&path), mode)?;
        let file = draft.0.as_file().try_clone()?;
        if !private && let Some(old) = &existing {
            take_on_owners_and_mode(&file, old)?;
        }
        Ok(Self { path, file, draft: Some(draft) })
    }

    pub fn handle(&self) -> Result<File> {
        self.file.try_clone().map_err(Error::writing(&self.path))
    }

    pub fn commit(self) -> Result<()> {
        let Some(mut draft) = self.draft else { return Ok(()) };
        self.file.sync_all().map_err(Error::writing(&self.path))?;
        fs::rename(draft.0.path(), &self.path).map_err(Error::writing(&self.path))?;
        draft.0.disable_cleanup(true);

        // The new name outlasts a power cut only once its folder is on disk. Some file systems
        // cannot do that.
        if let Ok(folder) = File::open(folder_of(&self.path)) {
            let _ = folder.sync_all();
        }
        Ok(())
    }
}

pub fn write_atomically(path: &Path, bytes: &[u8], private: bool) -> Result<()> {
    let mut file = AtomicFile::create(path, private)?;
    file.file.write_all(bytes).map_err(write_failure(path))?;
    file.commit()
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((fs::canonicalize(a), fs::canonicalize(b)), (Ok(a), Ok(b)) if a == b)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn open_descriptors_are_known_on_linux_and_on_macos() {
        let folders = ["/proc/41/fd", "/dev/fd", "/home/fd", "/dev"];
        assert_eq!(folders.map(|it| holds_descriptors(it.as_ref())), [true, true, false, false]);
    }
}
