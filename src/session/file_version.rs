//! Tells whether a file that is read again and again, such as monitored data, is still the same.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::card::links::LinkedFiles;
use crate::data::{is_file_on_disk, parts_of};

/// A larger file is too slow to hash for every pane. Nor can it be read and rewritten within one
/// tick of the file system's clock, so its time of change tells.
const MOST_BYTES_TO_HASH: u64 = 2 << 20;

#[derive(Clone, PartialEq)]
pub struct FileVersion {
    pub path: PathBuf,
    /// One for a file, and one for each part of a folder.
    contents: Vec<Contents>,
}

/// By the name of the link.
pub type LinkedVersions = BTreeMap<String, FileVersion>;

pub fn paths_of(versions: &LinkedVersions) -> LinkedFiles {
    versions.iter().map(|(name, version)| (name.clone(), version.path.clone())).collect()
}

#[derive(Clone, PartialEq)]
enum Contents {
    Hashed([u8; 32]),
    /// The time is that of the inode's last change, which no program can set back.
    Stamped {
        inode: u64,
        bytes: u64,
        changed: (i64, i64),
    },
    /// A pipe, which can be read only once, or a file that is not there.
    Unknown,
}

impl FileVersion {
    pub fn of(path: PathBuf) -> Self {
        let contents = if !is_file_on_disk(&path) {
            Vec::new()
        } else if path.is_dir() {
            let parts = parts_of(&path).unwrap_or_default();
            parts.iter().map(|part| Contents::stamp(&path.join(part))).collect()
        } else {
            vec![Contents::of(&path)]
        };
        Self { path, contents }
    }
}

impl Contents {
    fn of(path: &Path) -> Self {
        match Self::stamp(path) {
            Self::Stamped { bytes, .. } if bytes <= MOST_BYTES_TO_HASH => match fs::read(path) {
                Ok(bytes) => Self::Hashed(Sha256::digest(bytes).into()),
                Err(_) => Self::Unknown,
            },
            stamp => stamp,
        }
    }

    fn stamp(path: &Path) -> Self {
        match fs::metadata(path) {
            Ok(file) if file.is_file() => Self::Stamped {
                inode: file.ino(),
                bytes: file.len(),
                changed: (file.ctime(), file.ctime_nsec()),
            },
            _ => Self::Unknown,
        }
    }
}
