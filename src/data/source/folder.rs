//! Which files of a folder make up a table, the way Spark and Hive lay it out.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, input};

/// Links could lead on for ever.
const MOST_DEPTH: usize = 16;
/// Delta Lake and Hudi keep deleted rows in their files, and note the deletion here.
const LOGS_OF_CHANGES: [&str; 2] = ["_delta_log", ".hoodie"];

/// The files of a table that is stored as a folder, from there, in order.
pub fn parts_of(folder: &Path) -> Result<Vec<PathBuf>> {
    let shown = folder.display();
    let mut parts = Vec::new();
    let mut waiting = vec![PathBuf::new()];
    while let Some(inner) = waiting.pop() {
        for entry in fs::read_dir(folder.join(&inner)).map_err(Error::reading(folder))? {
            let entry = entry.map_err(Error::reading(folder))?;
            let name = entry.file_name().to_string_lossy().into_owned();
            let path = inner.join(entry.file_name());

            if entry.path().is_dir() && name.contains('=') && inner.iter().count() < MOST_DEPTH {
                waiting.push(path);
            } else if LOGS_OF_CHANGES.contains(&name.as_str()) {
                return Err(input!(
                    "{shown} is a table with a log of changes, so its files may hold deleted rows; \
                     write it out as plain Parquet"
                ));
            } else if name.starts_with(['.', '_']) {
                continue;
            } else if !(entry.path().is_file() && is_name_of_part(&name)) {
                let stray = path.display();
                return Err(input!("{shown} is a folder, and {stray} in it is no part of a table"));
            } else if entry.path().metadata().is_ok_and(|part| part.len() > 0) {
                parts.push(path);
            }
        }
    }

    if parts.is_empty() {
        return Err(input!("{shown} is a folder with no table in it"));
    }
    parts.sort();
    Ok(parts)
}

fn is_name_of_part(name: &str) -> bool {
    name.starts_with("part-") || name.starts_with("0000") || name.ends_with(".parquet")
}
