//! Reads the user's TOML files, and says where a mistake is.

use std::path::Path;

use crate::error::{Result, input};

pub fn place(path: &Path, text: &str, offset: usize) -> String {
    format!(
        "{} line {}",
        path.display(),
        1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    )
}

pub fn parse_toml<T: serde::de::DeserializeOwned>(path: &Path, text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        input!(
            "{}: {}",
            place(path, text, error.span().map_or(0, |span| span.start)),
            error.message()
        )
    })
}
