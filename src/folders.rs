//! Where the program keeps a user's own files.

use std::env;
use std::path::{Path, PathBuf};

use directories::ProjectDirs;

const NAME: &str = "scoredesk";

pub fn config() -> PathBuf {
    named_by("XDG_CONFIG_HOME", ProjectDirs::config_dir)
}

pub fn state() -> PathBuf {
    named_by("XDG_STATE_HOME", |folders| folders.state_dir().unwrap_or(folders.data_local_dir()))
}

/// On macOS, directories would pass over the variable. One that is no whole path does not count.
fn named_by(variable: &str, usual: fn(&ProjectDirs) -> &Path) -> PathBuf {
    let stated = env::var_os(variable).map(PathBuf::from).filter(|folder| folder.is_absolute());
    let usual = || Some(usual(&ProjectDirs::from("", "", NAME)?).to_owned());
    stated.map(|folder| folder.join(NAME)).or_else(usual).unwrap_or_else(|| ".scoredesk".into())
}
