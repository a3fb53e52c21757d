//! The help: what matters in this view, or whatever holds the words searched for.

use super::page::Page;
use crate::session::plan::Plan;
use crate::session::settings;
use crate::tui::config::Config;
use crate::tui::keys::{BINDINGS, Binding, Keymap};
use crate::tui::orders::{Usage, all_commands};
use crate::view::VIEWS;

/// The bindings that a newcomer needs first.
const FIRST_KEYS: [&str; 7] =
    ["step-1", "next-view", "next-pane", "command", "undo", "alerts", "report"];

#[derive(Default)]
pub struct Help {
    /// The first that is shown.
    pub line: usize,
    pub search: Option<String>,
    pub is_typing: bool,
}

pub struct Section {
    pub title: &'static str,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    /// Its keys, or what is typed for it.
    pub name: String,
    pub text: String,
}

impl Help {
    pub fn on(words: String) -> Self {
        Self { search: (!words.is_empty()).then_some(words), ..Self::default() }
    }

    pub fn sections(&self, page: &Page, config: &Config) -> Vec<Section> {
        let keymap = &config.keymap;
        let is_here = |binding: &Binding| !binding.is_everywhere() && page.applies(binding, keymap);
        let here = keys("Keys here", keymap, is_here);
        let Some(search) = &self.search else {
            let is_first = |binding: &Binding| FIRST_KEYS.contains(&binding.name);
            return vec![here, keys("Getting about", keymap, is_first)];
        };

        let is_elsewhere = |binding: &Binding| !binding.is_everywhere() && !is_here(binding);
        let mut sections = vec![
            here,
            keys("Keys everywhere", keymap, Binding::is_everywhere),
            keys("Keys in other places", keymap, is_elsewhere),
            commands(),
            all_settings(),
            views(),
            files(config),
        ];
        let search = search.to_lowercase();
        for section in &mut sections {
            section.entries.retain(|entry| entry.has_words(&search));
        }
        sections
    }
}

impl Entry {
    fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    /// The words are in lower case.
    fn has_words(&self, words: &str) -> bool {
        let whole = format!("{} {}", self.name, self.text).to_lowercase();
        words.split_whitespace().all(|word| whole.contains(word))
    }
}

fn keys(title: &'static str, keymap: &Keymap, is_listed: impl Fn(&Binding) -> bool) -> Section {
    let mut entries = Vec::new();
    for binding in BINDINGS {
        if !binding.help.is_empty() && is_listed(binding) {
            let keys: Vec<_> = keymap.keys_of(binding).collect();
            entries.push(Entry::new(keys.join(" "), binding.help));
        }
    }
    Section { title, entries }
}

fn commands() -> Section {
    let mut entries = Vec::new();
    for Usage { name, pattern, help } in all_commands() {
        let text = if pattern.is_empty() { help.into() } else { format!("{pattern} · {help}") };
        entries.push(Entry::new(format!(":{name}"), text));
    }
    Section { title: "Commands", entries }
}

fn all_settings() -> Section {
    let settings = settings::shown(&Plan::default());
    let entries = settings.iter().map(|setting| Entry::new(setting.name, setting.help));
    Section { title: "Settings", entries: entries.collect() }
}

fn views() -> Section {
    let entries = VIEWS.iter().map(|view| Entry::new(format!(":{}", view.name), view.about));
    Section { title: "Views", entries: entries.collect() }
}

fn files(config: &Config) -> Section {
    let text = format!("Your own keys, the theme and the mouse go in {}", config.path().display());
    Section { title: "Files", entries: vec![Entry::new("config", text)] }
}
