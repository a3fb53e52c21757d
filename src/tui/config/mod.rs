//! The user's theme, keys and mouse.

pub mod theme;
pub mod toml_file;

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use serde::Deserialize;
use toml::Spanned;

use super::keys::Keymap;
use crate::error::{Error, Result};
use theme::{Abilities, Theme};
use toml_file::{parse_toml, place};

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct ConfigFile {
    theme: Option<Spanned<String>>,
    #[serde(default)]
    mouse: bool,
    #[serde(default)]
    keys: BTreeMap<String, Spanned<String>>,
}

pub struct Config {
    pub abilities: Abilities,
    pub theme: Theme,
    pub keymap: Keymap,
    pub uses_mouse: bool,
    folder: PathBuf,
}

impl Config {
    /// A mistake in the files is returned to be shown, and the rest still applies.
    pub fn load(folder: PathBuf, abilities: Abilities) -> (Self, Option<Error>) {
        let mut config = Self {
            abilities,
            theme: Theme::usual(abilities.palette),
            keymap: Keymap::default(),
            uses_mouse: false,
            folder,
        };
        let fault = config.apply_file().err();
        (config, fault)
    }

    /// Applies all that it can, and returns the first mistake.
    fn apply_file(&mut self) -> Result<()> {
        let path = self.path();
        if !path.exists() {
            return Ok(());
        }
        let text = fs::read_to_string(&path).map_err(Error::reading(&path))?;
        let file: ConfigFile = parse_toml(&path, &text)?;
        // A mistake inside a theme's own file has its place already.
        let at = |value: &Spanned<String>, error: Error| match error {
            Error::Usage(_) => error.at(place(&path, &text, value.span().start)),
            _ => error,
        };

        self.uses_mouse = file.mouse;
        let mut outcome = Ok(());
        if let Some(name) = &file.theme {
            outcome = self.set_theme(name.get_ref()).map_err(|error| at(name, error));
        }
        for (key, action) in &file.keys {
            let bound = self.keymap.bind(key, action.get_ref()).map_err(|error| at(action, error));
            outcome = outcome.and(bound);
        }
        outcome
    }

    pub fn path(&self) -> PathBuf {
        self.folder.join("config.toml")
    }

    pub fn theme_names(&self) -> Vec<String> {
        theme::names(&self.folder.join("themes"))
    }

    pub fn set_theme(&mut self, name: &str) -> Result<()> {
        self.theme = Theme::load(name, &self.folder.join("themes"), self.abilities.palette)?;
        Ok(())
    }
}
