//! One line of text with a caret, and the keys that edit it.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use tui_input::{Input, InputRequest};

#[derive(Default)]
pub struct Field(Input);

impl Field {
    /// With this text on either side of the caret.
    pub fn new(before: &str, after: &str) -> Self {
        Self(Input::new(format!("{before}{after}")).with_cursor(before.chars().count()))
    }

    pub fn text(&self) -> &str {
        self.0.value()
    }

    pub fn before(&self) -> &str {
        &self.text()[..self.caret()]
    }

    pub fn after(&self) -> &str {
        &self.text()[self.caret()..]
    }

    /// In bytes.
    fn caret(&self) -> usize {
        self.text().chars().take(self.0.cursor()).map(char::len_utf8).sum()
    }

    pub fn insert(&mut self, text: &str) {
        self.replace_from(self.caret(), text);
    }

    /// Replaces what lies between the byte `start` and the caret.
    pub fn replace_from(&mut self, start: usize, text: &str) {
        *self = Self::new(&format!("{}{text}", &self.before()[..start]), self.after());
    }

    pub fn edit(&mut self, key: KeyEvent) {
        let has_control = key.modifiers.contains(KeyModifiers::CONTROL);
        let request = match (key.code, has_control) {
            (KeyCode::Char(character), false) => InputRequest::InsertChar(character),
            (KeyCode::Left, _) => InputRequest::GoToPrevChar,
            (KeyCode::Right, _) => InputRequest::GoToNextChar,
            (KeyCode::Home, _) | (KeyCode::Char('a'), true) => InputRequest::GoToStart,
            (KeyCode::End, _) | (KeyCode::Char('e'), true) => InputRequest::GoToEnd,
            (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => InputRequest::DeletePrevChar,
            (KeyCode::Delete, _) => InputRequest::DeleteNextChar,
            (KeyCode::Char('u'), true) => InputRequest::DeleteFromStart,
            (KeyCode::Char('k'), true) => InputRequest::DeleteTillEnd,
            (KeyCode::Char('w'), true) => return self.delete_word(),
            _ => return,
        };
        self.0.handle(request);
    }

    /// Back to a space, as in a shell. tui-input would stop inside `min-bin-size`, or leave the
    /// sign of `-9`.
    fn delete_word(&mut self) {
        let start = self.before().trim_end().rfind(' ').map_or(0, |space| space + 1);
        self.replace_from(start, "");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_key_edits_at_the_caret() {
        let control = |letter| KeyEvent::new(KeyCode::Char(letter), KeyModifiers::CONTROL);
        let cases: [(KeyEvent, &str); 14] = [
            (KeyCode::Char('é').into(), "cut Łódź -9é|ż 5"),
            (KeyCode::Left.into(), "cut Łódź -|9ż 5"),
            (KeyCode::Right.into(), "cut Łódź -9ż| 5"),
            (KeyCode::Home.into(), "|cut Łódź -9ż 5"),
            (control('a'), "|cut Łódź -9ż 5"),
            (KeyCode::End.into(), "cut Łódź -9ż 5|"),
            (control('e'), "cut Łódź -9ż 5|"),
            (KeyCode::Backspace.into(), "cut Łódź -|ż 5"),
            (control('h'), "cut Łódź -|ż 5"),
            (KeyCode::Delete.into(), "cut Łódź -9| 5"),
            (control('u'), "|ż 5"),
            (control('k'), "cut Łódź -9|"),
            (control('w'), "cut Łódź |ż 5"),
            (control('g'), "cut Łódź -9|ż 5"),
        ];
        for (key, expected) in cases {
            let mut field = Field::new("cut Łódź -9", "ż 5");
            field.edit(key);
            assert_eq!(format!("{}|{}", field.before(), field.after()), expected, "{key:?}");
        }
    }
}
