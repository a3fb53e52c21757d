//! The files and folders that the start screen and the picker list.

use std::fs;
use std::path::{Path, PathBuf};

use crate::data::parts_of;
use crate::ordering::ShortSort;
use crate::text::{count, natural_order};

/// The reader goes by content. These are the usual names of all that it takes.
const DATA_ENDINGS: [&str; 23] = [
    "csv", "tsv", "tab", "txt", "dat", "data", "psv", "asc", "arff", "gz", "gzip", "zst", "zstd",
    "zip", "parquet", "parq", "pq", "xlsx", "xlsm", "xlsb", "xls", "ods", "sas7bdat",
];

pub struct Entry {
    pub name: String,
    pub path: PathBuf,
    pub kind: Kind,
    bytes: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Data,
    Session,
    OtherFile,
    Folder,
}

impl Entry {
    fn of(path: PathBuf) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().into_owned();
        let metadata = path.metadata().ok()?;
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let kind = match ending.as_str() {
            _ if metadata.is_dir() => Kind::Folder,
            "json" => Kind::Session,
            ending if DATA_ENDINGS.contains(&ending) => Kind::Data,
            _ => Kind::OtherFile,
        };
        Some(Self { name, path, kind, bytes: metadata.len() })
    }

    pub fn is_hidden(&self) -> bool {
        self.name.starts_with('.')
    }

    pub fn size(&self) -> String {
        format!("{} kB", count((self.bytes as f64 / 1000.0).ceil()))
    }
}

/// Files first, then folders.
pub fn entries_of(folder: &Path) -> std::io::Result<Vec<Entry>> {
    let paths = fs::read_dir(folder)?.flatten().map(|entry| entry.path());
    let mut entries: Vec<_> = paths.filter_map(Entry::of).collect();
    let is_folder = |entry: &Entry| entry.kind == Kind::Folder;
    entries.order_by(|a, b| is_folder(a).cmp(&is_folder(b)).then(natural_order(&a.name, &b.name)));
    Ok(entries)
}

/// A folder of unrelated Parquet files is still one to browse.
pub fn is_table(folder: &Path) -> bool {
    let is_written_as_one = folder.extension().is_some() || folder.join("_SUCCESS").exists();
    is_written_as_one && parts_of(folder).is_ok()
}
