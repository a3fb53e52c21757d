//! Clicks and the wheel. A click does what a key would.

use crossterm::event::{KeyCode, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use crate::tui::keys::Motion;
use crate::tui::state::app::App;
use crate::tui::state::spots::Spot;

const ROWS_TO_A_NOTCH: isize = 3;

#[derive(Clone, Copy)]
enum Gesture {
    Click,
    /// By so many notches, downwards.
    Scroll(isize),
}

impl App {
    pub fn point(&mut self, event: MouseEvent) {
        let gesture = match event.kind {
            MouseEventKind::ScrollDown => Gesture::Scroll(1),
            MouseEventKind::ScrollUp => Gesture::Scroll(-1),
            MouseEventKind::Down(MouseButton::Left) => Gesture::Click,
            _ => return,
        };
        if self.overlay.is_some() {
            if let Gesture::Scroll(notches) = gesture {
                let arrow = if notches > 0 { KeyCode::Down } else { KeyCode::Up };
                self.press(arrow.into());
            }
            return;
        }
        // Keys that wait were meant for the cursor where it is.
        if self.awaited.is_some() || !self.waiting.is_empty() {
            return;
        }

        match (self.spots.at(Position::new(event.column, event.row)), gesture) {
            (Some(Spot::Step(number)), Gesture::Click) => self.show_step(number, 0),
            (Some(Spot::View(view)), Gesture::Click) => self.switch_to(view),
            (Some(Spot::Pane(pane, row)), _) if pane < self.page.sheets.len() => {
                self.point_in_pane(pane, row, gesture);
            }
            _ => {}
        }
        self.take_turns();
    }

    fn point_in_pane(&mut self, pane: usize, row: Option<usize>, gesture: Gesture) {
        self.page.active = pane;
        let sheet = self.page.sheet_mut();
        let rows = match gesture {
            Gesture::Click => row.map_or(0, |row| row as isize - sheet.cursor as isize),
            Gesture::Scroll(notches) => notches * ROWS_TO_A_NOTCH,
        };
        sheet.travel(Motion::Rows(rows));
    }
}
