//! Reads the user's TOML files, and says where a mistake is.

use std::path::Path;

use serde::de::DeserializeOwned;

use crate::error::{Result, input};

pub fn place(path: &Path, text: &str, offset: usize) -> String {
    let line = 1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
    format!("{} line {line}", path.display())
}

pub fn parse_toml<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        input!("{}: {}", place(path, text, offset), error.message())
    })
}
