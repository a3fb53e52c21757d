//! The user's theme, keys and mouse.

pub mod theme;
pub mod toml_file;

use std::collections::BTreeMap;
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

pub fn folder() -> PathBuf {
    directories::ProjectDirs::from("", "", "scoredesk")
        .map_or_else(|| ".scoredesk".into(), |folders| folders.config_dir().to_owned())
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
        let path = config.path();
        let text = if path.exists() {
            std::fs::read_to_string(&path).map_err(Error::reading(&path))
        } else {
            Ok(String::new())
        };
        let fault = text.and_then(|text| {
            let file: ConfigFile = parse_toml(&path, &text)?;
            config.uses_mouse = file.mouse;
            let at = |value: &Spanned<String>, error: Error| {
                if matches!(error, Error::Usage(_)) {
                    error.at(place(&path, &text, value.span().start))
                } else {
                    error
                }
            };
            let themed = match &file.theme {
                Some(name) => config.set_theme(name.get_ref()).map_err(|error| at(name, error)),
                None => Ok(()),
            };
            let bound = file.keys.iter().map(|(key, action)| {
                config.keymap.bind(key, action.get_ref()).map_err(|error| at(action, error))
            });
            bound.fold(themed, Result::and)
        });
        (config, fault.err())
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
