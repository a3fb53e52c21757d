//! The help: what matters in this view, or whatever holds the words searched for.

use super::app::App;
use crate::session::settings;
use crate::tui::input::keys::{BINDINGS, Binding};
use crate::tui::input::orders::all_commands;
use crate::view::VIEWS;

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
    /// Each with its key or name.
    pub entries: Vec<(String, String)>,
}

impl Help {
    pub fn on(words: String) -> Self {
        Self { search: Some(words).filter(|words| !words.is_empty()), ..Self::default() }
    }

    pub fn sections(&self, app: &App) -> Vec<Section> {
        let keys = |title, is_listed: &dyn Fn(&Binding) -> bool| {
            let listed =
                BINDINGS.iter().filter(|binding| !binding.help.is_empty() && is_listed(binding));
            let entry = |binding| {
                (
                    app.config.keymap.keys_of(binding).collect::<Vec<_>>().join(" "),
                    binding.help.into(),
                )
            };
            Section { title, entries: listed.map(entry).collect() }
        };
        let here = keys("Keys here", &|binding| !binding.is_everywhere() && app.applies(binding));
        let Some(search) = &self.search else {
            return vec![
                here,
                keys("Getting about", &|binding| FIRST_KEYS.contains(&binding.name)),
            ];
        };
        let command = |(name, pattern, help): (&str, &str, &str)| {
            (
                format!(":{name}"),
                if pattern.is_empty() { help.into() } else { format!("{pattern} · {help}") },
            )
        };
        let settings = settings::shown(&Default::default());
        let config =
            format!("Your own keys, the theme and the mouse go in {}", app.config.path().display());
        let mut sections = vec![
            here,
            keys("Keys everywhere", &Binding::is_everywhere),
            keys("Keys in other places", &|binding| {
                !binding.is_everywhere() && !app.applies(binding)
            }),
            Section { title: "Commands", entries: all_commands().map(command).collect() },
            Section {
                title: "Settings",
                entries: settings
                    .iter()
                    .map(|setting| (setting.name.into(), setting.help.into()))
                    .collect(),
            },
            Section {
                title: "Views",
                entries: VIEWS
                    .iter()
                    .map(|view| (format!(":{}", view.name), view.about.into()))
                    .collect(),
            },
            Section { title: "Files", entries: vec![("config".into(), config)] },
        ];
        let search = search.to_lowercase();
        for section in &mut sections {
            section.entries.retain(|(name, text)| {
                search
                    .split_whitespace()
                    .all(|word| format!("{name} {text}").to_lowercase().contains(word))
            });
        }
        sections
    }
}
