//! The line being typed, with its completions and the lines typed before.

use crossterm::event::{KeyCode, KeyEvent};

use super::completion::{is_one_of_offered, offered};
use super::field::Field;
use super::finder::{self, Candidate, Destination};
use super::picker::Picker;
use crate::session::words::{next_word, word};
use crate::tui::orders::{Usage, is_command, is_shorthand};
use crate::tui::worker::messages::Names;

#[derive(Default, PartialEq)]
enum Purpose {
    #[default]
    Command,
    Search,
}

/// What Enter has done in the picker.
#[derive(PartialEq)]
pub enum Picked {
    /// The line can be run.
    Whole,
    /// It went into a folder, or the command needs more words.
    Part,
}

#[derive(Default)]
pub struct Prompt {
    purpose: Purpose,
    /// After a paste of several lines, all but the last, which is in the field.
    lines_above: Vec<String>,
    pub field: Field,
    pub candidates: Vec<Candidate>,
    pub chosen: Option<usize>,
    /// Where the candidates are files to read.
    pub picker: Option<Box<Picker>>,
    /// What to say in place of the candidates, where there should be some.
    pub lack: Option<String>,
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
        let mut prompt = Self { field: Field::new(before.trim_start(), after), ..Self::default() };
        prompt.suggest(names);
        prompt
    }

    pub fn is_search(&self) -> bool {
        self.purpose == Purpose::Search
    }

    pub fn is_empty(&self) -> bool {
        self.field.text().is_empty() && !self.has_several_lines()
    }

    pub fn has_several_lines(&self) -> bool {
        !self.lines_above.is_empty()
    }

    /// Only then is there help with it.
    fn is_one_command(&self) -> bool {
        !self.is_search() && !self.has_several_lines()
    }

    pub fn line(&self) -> String {
        self.field.text().into()
    }

    /// What Enter runs.
    pub fn lines(&self) -> Vec<String> {
        let Some((first, others)) = self.lines_above.split_first() else {
            return self.for_each_mark(self.field.text());
        };
        let mut lines = self.for_each_mark(first);
        lines.extend_from_slice(others);
        lines.push(self.line());
        lines
    }

    /// What was typed for one marked row goes for them all.
    fn for_each_mark(&self, line: &str) -> Vec<String> {
        match self.on_marks.first().and_then(|shown| line.strip_prefix(shown)) {
            Some(typed) => self.on_marks.iter().map(|start| format!("{start}{typed}")).collect(),
            None => vec![line.into()],
        }
    }

    /// The arrows go through the `earlier` lines from an empty prompt, and else through the
    /// candidates.
    pub fn edit(&mut self, key: KeyEvent, names: &Names, earlier: &[String]) {
        let is_recalling = self.recalled > 0;
        let may_recall = !self.is_search() && (is_recalling || self.is_empty());
        match key.code {
            KeyCode::Up if may_recall => self.recall(1, earlier),
            KeyCode::Down if is_recalling => self.recall(-1, earlier),
            KeyCode::Down if self.picker.is_some() => self.point(1),
            KeyCode::Up if self.picker.is_some() => self.point(-1),
            KeyCode::Tab | KeyCode::Down => self.cycle(1, names),
            KeyCode::BackTab | KeyCode::Up => self.cycle(-1, names),
            KeyCode::Backspace if self.field.text().is_empty() => {
                self.field = Field::new(&self.lines_above.pop().unwrap_or_default(), "");
                self.follow_edit(names);
            }
            _ => {
                self.field.edit(key);
                self.follow_edit(names);
            }
        }
    }

    /// The lines go in at the caret, as in an editor. A search takes them as one.
    pub fn paste(&mut self, lines: &[String], names: &Names) {
        match lines {
            [first, between @ .., last] if !self.is_search() => {
                self.lines_above.push(format!("{}{first}", self.field.before()));
                self.lines_above.extend_from_slice(between);
                self.field = Field::new(last, self.field.after());
            }
            _ => self.field.insert(&lines.join(" ")),
        }
        self.follow_edit(names);
    }

    fn follow_edit(&mut self, names: &Names) {
        self.recalled = 0;
        self.suggest(names);
    }

    fn recall(&mut self, by: isize, earlier: &[String]) {
        let recalled = self.recalled.saturating_add_signed(by).min(earlier.len());
        let line = earlier.get(earlier.len() - recalled).map_or("", String::as_str);
        *self = Self { field: Field::new(line, ""), recalled, ..Self::default() };
    }

    /// Moves in the picker, and leaves the line as it is, so that typing can narrow it further.
    fn point(&mut self, by: isize) {
        self.chosen = self.next_after(self.picked(), by);
    }

    /// The candidate so many places on, round the ends.
    fn next_after(&self, place: Option<usize>, by: isize) -> Option<usize> {
        let count = self.candidates.len();
        match place {
            _ if count == 0 => None,
            Some(place) => Some((place as isize + by).rem_euclid(count as isize) as usize),
            None if by < 0 => Some(count - 1),
            None => Some(0),
        }
    }

    /// Puts the next candidate in place. The only one is finished off, ready for the next word.
    fn cycle(&mut self, by: isize, names: &Names) {
        // The way up is no completion of what is typed.
        self.candidates.retain(|candidate| candidate.destination != Destination::Parent);
        let from = self.chosen.filter(|&chosen| chosen < self.candidates.len());
        let is_in_place =
            |chosen: &usize| self.field.before().ends_with(&word(&self.candidates[*chosen].name));
        // One that the arrows have only pointed at comes first.
        let pointed_at = from.filter(|chosen| !is_in_place(chosen));
        self.chosen = pointed_at.or(self.next_after(from, by));
        let Some(chosen) = self.chosen else { return };
        let Candidate { name, destination, .. } = self.candidates[chosen].clone();

        let is_settled = self.candidates.len() == 1 || pointed_at.is_some();
        if !is_settled || !destination.is_in_command() {
            self.put_word(&name);
        } else if name.ends_with('/') {
            self.go_into(&name, names);
        } else {
            self.finish_word(&name, names);
        }
    }

    /// In place of the word that is being typed.
    fn put_word(&mut self, text: &str) {
        let is_in_quotes = self.field.before()[self.word_start..].starts_with('"');
        let after = self.field.after();
        let after = after.strip_prefix('"').filter(|_| is_in_quotes).unwrap_or(after);
        let before = format!("{}{}", &self.field.before()[..self.word_start], word(text));
        self.field = Field::new(&before, after);
    }

    fn finish_word(&mut self, text: &str, names: &Names) {
        self.put_word(text);
        self.field.insert(" ");
        self.suggest(names);
    }

    /// The caret stays inside any quotes, where the rest of the path belongs.
    fn go_into(&mut self, folder: &str, names: &Names) {
        self.put_word(folder);
        if folder.is_empty() {
            self.field.replace_from(self.word_start, "");
        } else if word(folder) != folder {
            self.field.edit(KeyCode::Left.into());
        }
        self.suggest(names);
    }

    /// The file or folder that Enter takes.
    pub fn picked(&self) -> Option<usize> {
        let picker = self.picker.as_ref().filter(|_| !self.candidates.is_empty())?;
        let is_at_end = matches!(self.field.after(), "" | "\"");
        self.chosen.or((is_at_end && picker.suggests_first()).then_some(0))
    }

    /// Puts what is picked into the line, if anything is.
    pub fn pick(&mut self, names: &Names) -> Picked {
        let (Some(picker), Some(picked)) = (&self.picker, self.picked()) else {
            return Picked::Whole;
        };
        let Candidate { name, destination, .. } = self.candidates[picked].clone();
        if matches!(destination, Destination::Folder | Destination::Parent) {
            self.go_into(&name, names);
            self.chosen = self.next_after(None, 1);
            Picked::Part
        } else if picker.ends_command || !self.field.after().trim_matches('"').is_empty() {
            self.put_word(&name);
            Picked::Whole
        } else {
            self.finish_word(&name, names);
            Picked::Part
        }
    }

    /// The candidate that Enter takes, while the line is only a first word.
    pub fn found(&self) -> Option<usize> {
        let typed = self.field.before();
        let is_first_word =
            self.word_start == 0 && !typed.is_empty() && self.field.after().is_empty();
        if !is_first_word || self.candidates.is_empty() || is_shorthand(typed) {
            return None;
        }
        Some(self.chosen.unwrap_or(0))
    }

    /// The pattern and help of the command being typed.
    pub fn usage(&self) -> Option<String> {
        if !self.is_one_command() {
            return None;
        }
        let (name, _) = self.field.before().split_once(' ')?;
        let Usage { pattern, help, .. } = Usage::of(name)?;
        Some(match self.lines().len() {
            1 => format!("{name} {pattern} · {help}"),
            rows => format!("For all {rows} marked rows: {name} {pattern} · {help}"),
        })
    }

    fn suggest(&mut self, names: &Names) {
        let before = self.field.before();
        let (words, unfinished) = finished_words(before);
        self.word_start = before.len() - unfinished.len();
        self.chosen = None;
        if !self.is_one_command() {
            self.candidates.clear();
            self.picker = None;
            self.lack = None;
            return;
        }

        let typed = unfinished.trim_matches(['"', '\'']);
        self.picker = Picker::after(&words, typed).map(Box::new);
        self.candidates = match &self.picker {
            Some(picker) => picker.candidates(names),
            None => finder::fitting(offered(&words, typed, names), typed),
        };
        self.lack = match &self.picker {
            _ if !self.candidates.is_empty() => None,
            Some(picker) => picker.lack(),
            None => lack_of_words(&words, typed),
        };
    }
}

/// `None` where anything may be typed.
fn lack_of_words(words: &[String], typed: &str) -> Option<String> {
    match words.first() {
        None if is_command(typed) => None,
        Some(first) if !is_command(first) => Some(format!("No command is called \"{first}\"")),
        _ => is_one_of_offered(words).then(|| format!("Nothing matches \"{typed}\"")),
    }
}

/// The words that something follows, and the rest of the text.
fn finished_words(mut text: &str) -> (Vec<String>, &str) {
    let mut words = Vec::new();
    while let Ok(Some((word, rest))) = next_word(text)
        && !rest.is_empty()
    {
        words.push(word.text);
        text = rest;
    }
    (words, text.trim_start())
}
