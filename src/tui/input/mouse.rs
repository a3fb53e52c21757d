//! Clicks and the wheel. Drawing notes what lies where, and a click does what a key would.

use std::cell::RefCell;

use crossterm::event::{KeyCode, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Rect;

use super::keys::Motion;
use crate::tui::state::app::App;

const ROWS_TO_A_NOTCH: isize = 3;

#[derive(Clone, Copy)]
pub enum Spot {
    Step(usize),
    View(usize),
    /// With the row or the place, if it is on one.
    Pane(usize, Option<usize>),
}

/// From the last drawing. The later lies on top.
#[derive(Default)]
pub struct Spots(RefCell<Vec<(Rect, Spot)>>);

impl Spots {
    pub fn clear(&self) {
        self.0.borrow_mut().clear();
    }

    pub fn add(&self, area: Rect, spot: Spot) {
        self.0.borrow_mut().push((area, spot));
    }

    fn under(&self, event: MouseEvent) -> Option<Spot> {
        self.0
            .borrow()
            .iter()
            .rfind(|(area, _)| area.contains((event.column, event.row).into()))
            .map(|(_, spot)| *spot)
    }
}

impl App {
    pub fn point(&mut self, event: MouseEvent) {
        let notches = match event.kind {
            MouseEventKind::ScrollDown => 1,
            MouseEventKind::ScrollUp => -1,
            MouseEventKind::Down(MouseButton::Left) => 0,
            _ => return,
        };
        if self.overlay.is_some() && notches != 0 {
            return self.press(if notches > 0 { KeyCode::Down } else { KeyCode::Up }.into());
        }
        // Keys that wait were meant for the cursor where it is.
        if self.overlay.is_some() || self.awaited.is_some() || !self.waiting.is_empty() {
            return;
        }
        match self.spots.under(event) {
            Some(Spot::Step(number)) if notches == 0 => self.show_step(number, 0),
            Some(Spot::View(view)) if notches == 0 => self.switch_to(view),
            Some(Spot::Pane(pane, row)) if pane < self.page.sheets.len() => {
                self.page.active = pane;
                let sheet = self.page.sheet_mut();
                let to_row = row.map_or(0, |row| row as isize - sheet.cursor as isize);
                sheet.travel(Motion::Rows(if notches == 0 {
                    to_row
                } else {
                    notches * ROWS_TO_A_NOTCH
                }));
            }
            _ => {}
        }
        self.take_turns();
    }
}
