//! Which key has which binding, once the user's config is applied.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::bindings::{BINDINGS, Binding};
use super::intent::Intent;
use crate::error::{Result, usage};
use crate::text::find_name;

/// A key as the table and the config file spell it.
pub fn key_name(event: KeyEvent) -> String {
    let name = match event.code {
        KeyCode::Char(' ') => "space".into(),
        KeyCode::Char(character) => character.to_string(),
        KeyCode::F(number) => format!("f{number}"),
        other => format!("{other:?}").to_lowercase(),
    };
    if event.modifiers.contains(KeyModifiers::CONTROL) { format!("ctrl-{name}") } else { name }
}

/// Ctrl-C cannot, so that work can always be cancelled.
fn can_be_bound(key: &str) -> bool {
    const NAMED: &str = "space enter tab backtab esc backspace delete insert \
                         up down left right home end pageup pagedown";
    let bare = key.strip_prefix("ctrl-").unwrap_or(key);
    let is_character = bare.chars().count() == 1;
    let is_function = bare.strip_prefix('f').is_some_and(|number| number.parse::<u8>().is_ok());
    let is_named = NAMED.split(' ').any(|name| name == bare);
    (is_character || is_function || is_named) && key != "ctrl-c"
}

pub struct Keymap {
    /// The user's bindings come first.
    entries: Vec<(String, &'static Binding)>,
    /// Keys that run a command line of the user's.
    commands: Vec<(String, String)>,
}

impl Default for Keymap {
    fn default() -> Self {
        let entries = BINDINGS
            .iter()
            .flat_map(|binding| binding.keys.iter().map(move |key| ((*key).to_owned(), binding)));
        Self { entries: entries.collect(), commands: Vec::new() }
    }
}

impl Keymap {
    /// Gives the key a binding by name, a `:command`, or with `none` nothing.
    pub fn bind(&mut self, key: &str, action: &str) -> Result<()> {
        if !can_be_bound(key) {
            return Err(usage!(
                "\"{key}\" is not a key that can be bound; write x, X, ctrl-x, f5, space or \
                 pagedown"
            ));
        }
        if let Some(line) = action.strip_prefix(':') {
            self.unbind(key);
            self.commands.push((key.into(), line.into()));
        } else if action == "none" {
            self.unbind(key);
        } else {
            let index = find_name("action", action, BINDINGS.iter().map(|binding| binding.name))?;
            self.unbind(key);
            self.entries.insert(0, (key.into(), &BINDINGS[index]));
        }
        Ok(())
    }

    fn unbind(&mut self, key: &str) {
        self.entries.retain(|(other, _)| other != key);
    }

    pub fn bindings_of<'a>(&'a self, key: &'a str) -> impl Iterator<Item = &'static Binding> + 'a {
        self.entries.iter().filter(move |(other, _)| other == key).map(|(_, binding)| *binding)
    }

    pub fn command_of(&self, key: &str) -> Option<Intent> {
        let (_, line) = self.commands.iter().find(|(other, _)| other == key)?;
        Some(Intent::of_written(line))
    }

    pub fn keys_of<'a>(&'a self, binding: &'a Binding) -> impl Iterator<Item = &'a str> {
        self.entries
            .iter()
            .filter(|(_, other)| other.name == binding.name)
            .map(|(key, _)| key.as_str())
    }
}
