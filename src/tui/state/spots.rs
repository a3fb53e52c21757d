//! What lies where on the screen. Drawing notes it, and the mouse looks it up.

use std::cell::RefCell;

use ratatui::layout::{Position, Rect};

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

    pub fn at(&self, position: Position) -> Option<Spot> {
        let spots = self.0.borrow();
        let (_, spot) = spots.iter().rfind(|(area, _)| area.contains(position))?;
        Some(*spot)
    }
}
