//! The line being typed, and its completions.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::completion::offered;
use super::finder::{self, Candidate, Destination};
use crate::session::words::{next_word, word};
use crate::tui::orders::{self, Usage};
use crate::tui::worker::messages::Names;

#[derive(Default, PartialEq)]
enum Purpose {
    #[default]
    Command,
    Search,
}

#[derive(Default)]
pub struct Prompt {
    purpose: Purpose,
    /// The text on either side of the caret.
    pub before: String,
    pub after: String,
    pub candidates: Vec<Candidate>,
    pub chosen: Option<usize>,
    /// The start of the command for each marked row. The first is the one shown.
    pub on_marks: Vec<String>,
    /// Where the word being completed starts.
    word_start: usize,
    /// How far back in the earlier lines the user has gone.
    recalled: usize,
}

impl Prompt {
    pub fn search() -> Self {
        Self { purpose: Purpose::Search, ..Self::default() }
    }

    /// A command that is begun, with the text on either side of the caret.
    pub fn command(before: &str, after: &str, names: &Names) -> Self {
        let mut prompt =
            Self { before: before.trim_start().into(), after: after.into(), ..Self::default() };
        prompt.suggest(names);
        prompt
    }

    pub fn is_search(&self) -> bool {
        self.purpose == Purpose::Search
    }

    pub fn is_empty(&self) -> bool {
        self.line().is_empty()
    }

    pub fn line(&self) -> String {
        format!("{}{}", self.before, self.after)
    }

    /// What was typed for one marked row goes for them all.
    pub fn lines(&self) -> Vec<String> {
        let line = self.line();
        match self.on_marks.first().and_then(|shown| line.strip_prefix(shown)) {
            Some(typed) => self.on_marks.iter().map(|start| format!("{start}{typed}")).collect(),
            None => vec![line],
        }
    }

    pub fn edit(&mut self, key: KeyEvent, names: &Names, earlier: &[String]) {
        let is_recalling = !self.is_search() && (self.recalled > 0 || self.line().is_empty());
        match (key.code, key.modifiers.contains(KeyModifiers::CONTROL)) {
            (KeyCode::Up, _) if is_recalling => return self.recall(1, earlier),
            (KeyCode::Down, _) if self.recalled > 0 => return self.recall(-1, earlier),
            (KeyCode::Tab | KeyCode::Down, _) => return self.cycle(1, names),
            (KeyCode::BackTab | KeyCode::Up, _) => return self.cycle(-1, names),
            (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => drop(self.before.pop()),
            (KeyCode::Delete, _) => self.after = self.after.chars().skip(1).collect(),
            (KeyCode::Left, _) => {
                if let Some(character) = self.before.pop() {
                    self.after.insert(0, character);
                }
            }
            (KeyCode::Right, _) if !self.after.is_empty() => self.before.push(self.after.remove(0)),
            (KeyCode::Home, _) | (KeyCode::Char('a'), true) => {
                self.after.insert_str(0, &std::mem::take(&mut self.before));
            }
            (KeyCode::End, _) | (KeyCode::Char('e'), true) => {
                self.before += &std::mem::take(&mut self.after)
            }
            (KeyCode::Char('u'), true) => self.before.clear(),
            (KeyCode::Char('k'), true) => self.after.clear(),
            (KeyCode::Char('w'), true) => {
                self.before
                    .truncate(self.before.trim_end().rfind(' ').map_or(0, |space| space + 1));
            }
            (KeyCode::Char(character), false) => self.before.push(character),
            _ => {}
        }
        self.recalled = 0;
        self.suggest(names);
    }

    fn recall(&mut self, step: isize, earlier: &[String]) {
        let recalled = self.recalled.saturating_add_signed(step).min(earlier.len());
        *self = Self {
            before: earlier.get(earlier.len() - recalled).cloned().unwrap_or_default(),
            recalled,
            ..Self::default()
        };
    }

    /// Puts the next candidate in place. The only one is finished off, ready for the next word.
    fn cycle(&mut self, step: isize, names: &Names) {
        let count = self.candidates.len() as isize;
        if count == 0 {
            return;
        }
        let chosen =
            self.chosen.map_or(step.min(0), |chosen| chosen as isize + step).rem_euclid(count)
                as usize;
        self.before.replace_range(self.word_start.., &word(&self.candidates[chosen].name));
        self.chosen = Some(chosen);
        if count == 1
            && matches!(
                self.candidates[0].destination,
                Destination::Word | Destination::Command { .. }
            )
        {
            self.before += if self.candidates[0].name.ends_with('/') { "" } else { " " };
            self.suggest(names);
        }
    }

    /// What Enter takes, while the line is only a first word.
    pub fn found(&self) -> Option<usize> {
        let is_first_word =
            self.word_start == 0 && !self.before.is_empty() && self.after.is_empty();
        Some(self.chosen.unwrap_or(0)).filter(|_| {
            is_first_word && !self.candidates.is_empty() && !orders::is_shorthand(&self.before)
        })
    }

    /// The pattern and help of the command being typed.
    pub fn usage(&self) -> Option<String> {
        let (name, _) = self.before.split_once(' ').filter(|_| !self.is_search())?;
        let marked = Some(self.lines().len())
            .filter(|&rows| rows > 1)
            .map_or(String::new(), |rows| format!("For all {rows} marked rows: "));
        Usage::of(name)
            .map(|Usage { name, pattern, help }| format!("{marked}{name} {pattern} · {help}"))
    }

    fn suggest(&mut self, names: &Names) {
        let (mut words, mut rest) = (Vec::new(), self.before.as_str());
        while let Ok(Some((word, after))) = next_word(rest)
            && !after.is_empty()
        {
            words.push(word.text);
            rest = after;
        }
        let rest = rest.trim_start();
        (self.word_start, self.chosen) = (self.before.len() - rest.len(), None);
        let typed = rest.trim_matches(['"', '\'']);
        let offered = if self.is_search() { Vec::new() } else { offered(&words, typed, names) };
        self.candidates = finder::fitting(offered, typed);
    }
}
