//! Keys in the help.

use crossterm::event::{KeyCode, KeyEvent};

use super::turn::Turn;
use crate::tui::draw::most_help_lines;
use crate::tui::keys::{Action, Motion, key_name};
use crate::tui::state::app::{App, Overlay};
use crate::tui::state::help::Help;

const LINES_TO_A_PAGE: isize = 12;

impl App {
    pub(super) fn search_help(&mut self, mut help: Help, key: KeyEvent) -> Turn {
        let search = help.search.get_or_insert_default();
        match key.code {
            KeyCode::Char(character) => search.push(character),
            KeyCode::Backspace => drop(search.pop()),
            KeyCode::Esc => help = Help::default(),
            _ => help.is_typing = false,
        }
        self.overlay = Some(Overlay::Help(help));
        Turn::Taken
    }

    /// Any key that neither searches nor scrolls closes the help.
    pub(super) fn read_help(&mut self, help: Help, key: KeyEvent) -> Turn {
        if key.code == KeyCode::Char('/') {
            let searching = Help { line: 0, search: Some(String::new()), is_typing: true };
            self.overlay = Some(Overlay::Help(searching));
        } else if let Some(motion) = self.motion_of(key) {
            let line = motion.applied(help.line, most_help_lines(&help, self), LINES_TO_A_PAGE);
            self.overlay = Some(Overlay::Help(Help { line, ..help }));
        } else if matches!(key.code, KeyCode::Char('1'..='9' | ':')) {
            // Going to a step or the prompt needs no separate key to close the help first.
            return self.act_on(&key_name(key));
        }
        Turn::Taken
    }

    /// Space turns the page, as in a pager.
    fn motion_of(&self, key: KeyEvent) -> Option<Motion> {
        let name = key_name(key);
        for binding in self.config.keymap.bindings_of(&name) {
            if let Action::Move(motion) = binding.action {
                return Some(motion);
            }
        }
        (key.code == KeyCode::Char(' ')).then_some(Motion::Pages(1))
    }
}
