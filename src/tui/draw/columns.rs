//! Which columns of a table are shown, and how wide.

use crate::ordering::ShortSort;
use crate::tui::state::sheet::Sheet;
use crate::view::{Cell, Priority, Style, Table};

/// Text is cut to no less than this, or than a quarter of the room.
const NARROW_TEXT: usize = 14;
const WIDEST_GAP: usize = 3;
const NARROWEST_BAR: usize = 5;
/// A bar that is only a help is left out where it would be shorter.
const USEFUL_BAR: usize = 9;
const WIDEST_BAR: usize = 25;
/// Wider than any screen, and safe to add to.
const WIDEST_TABLE: usize = 1000;

#[derive(Clone, Copy)]
pub struct Fitted {
    pub column: usize,
    pub width: usize,
}

/// The columns that fit. The first stays, and the others scroll to the cursor's.
pub fn fit(table: &Table, sheet: &Sheet, width: u16) -> Vec<Fitted> {
    // The first cell of a line is for the sign of the cursor.
    let room = usize::from(width).saturating_sub(1);
    let whole: usize = sheet.widths.iter().map(|width| width + 1).sum();
    let fitter = Fitter { table, sheet, room, is_roomy: whole + USEFUL_BAR <= room };
    let mut columns = fitter.around_cursor();
    fitter.drop_bar_for_name(&mut columns);
    fitter.widen(&mut columns);
    columns
}

pub fn cuts_text(sheet: &Sheet, width: u16) -> bool {
    let Some(table) = sheet.table() else { return false };
    fit(table, sheet, width).iter().any(|fitted| fitted.width < sheet.widths[fitted.column])
}

/// The width at which every column is whole.
pub fn natural_width(sheet: &Sheet) -> u16 {
    const GAP: usize = 2;
    // Only a column of bars has no text.
    let widths = sheet.widths.iter().map(|&width| if width == 0 { NARROWEST_BAR } else { width });
    widths.map(|width| width + GAP).sum::<usize>().min(WIDEST_TABLE) as u16
}

/// The width beyond which a table gains nothing.
pub fn full_width(sheet: &Sheet) -> u16 {
    let widths =
        sheet.widths.iter().map(|&width| if width == 0 { WIDEST_BAR } else { width + WIDEST_GAP });
    let is_heat_map = sheet.table().is_some_and(is_heat_map);
    let full = if is_heat_map {
        sheet.widths.iter().map(|width| width + 1).sum::<usize>() + 1
    } else {
        widths.map(|width| width + 1).sum()
    };
    full.min(WIDEST_TABLE) as u16
}

/// Its cells stay close together.
fn is_heat_map(table: &Table) -> bool {
    let last_cell = table.rows.first().and_then(|row| row.cells.last());
    matches!(last_cell, Some(Cell::Number(_, Style::Heat | Style::Tile(_))))
}

struct Fitter<'a> {
    table: &'a Table,
    sheet: &'a Sheet,
    room: usize,
    /// Every column is whole, with room left for a bar.
    is_roomy: bool,
}

impl Fitter<'_> {
    fn is_bar(&self, column: usize) -> bool {
        self.table.columns[column].is_bar()
    }

    fn least_width(&self, column: usize) -> usize {
        let natural = self.sheet.widths[column];
        // A bin's label is what the analyst reads first.
        let is_bin_label = self.sheet.binned_variable().is_some() && column < 2;
        if self.is_bar(column) {
            NARROWEST_BAR
        } else if self.table.is_numeric(column) {
            natural.min(self.room)
        } else if is_bin_label {
            natural.min(self.room * 3 / 5)
        } else {
            natural.min(NARROW_TEXT.max(self.room / 4)).min(self.room)
        }
    }

    /// The first column, and as many as fit from `start` on. Those that are kept in sight have
    /// their room first, after the one at `start`.
    fn scrolled_to(&self, start: usize) -> Vec<Fitted> {
        let priority = |column: usize| self.table.columns[column].priority;
        let is_wanted = |&column: &usize| self.is_roomy || priority(column) != Priority::IfRoom;
        let mut order: Vec<_> = (start..self.table.columns.len()).filter(is_wanted).collect();
        order.order_by_key(|&column| column != start && priority(column) != Priority::Kept);

        let mut columns = Vec::new();
        let mut used = 0;
        for column in std::iter::once(0).chain(order) {
            let width = self.least_width(column);
            if used + width > self.room {
                break;
            }
            columns.push(Fitted { column, width });
            used += width + 1;
        }
        columns.order_by_key(|fitted| fitted.column);
        columns
    }

    /// Scrolls as little as brings the cursor's column into sight.
    fn around_cursor(&self) -> Vec<Fitted> {
        let cursor = self.sheet.column;
        // A column takes two cells at least, so no earlier start could reach the cursor.
        let earliest = cursor.saturating_sub(self.room / 2).max(1);
        for start in earliest..=cursor.max(1) {
            let columns = self.scrolled_to(start);
            if columns.iter().any(|fitted| fitted.column == cursor) {
                return columns;
            }
        }
        vec![Fitted { column: cursor, width: self.room }]
    }

    fn spare(&self, columns: &[Fitted]) -> usize {
        let with_gaps: usize = columns.iter().map(|fitted| fitted.width + 1).sum();
        (self.room + 1).saturating_sub(with_gaps)
    }

    /// A whole name says more than a bar at the end.
    fn drop_bar_for_name(&self, columns: &mut Vec<Fitted>) {
        let is_name_cut = self.sheet.widths[0] > self.least_width(0) + self.spare(columns);
        columns.pop_if(|last| is_name_cut && self.is_bar(last.column));
    }

    /// What is left goes to text that is cut, then to small gaps, to bars, and to wide gaps.
    fn widen(&self, columns: &mut [Fitted]) {
        let natural = &self.sheet.widths;
        let has_gaps = !is_heat_map(self.table);

        self.grow(columns, |column| natural[column]);
        if has_gaps {
            self.grow(columns, |column| natural[column] + 1);
        }
        self.grow(columns, |column| if self.is_bar(column) { WIDEST_BAR } else { 0 });
        if has_gaps {
            self.grow(columns, |column| natural[column] + WIDEST_GAP);
        }
    }

    /// Deals out the spare cells, each to the narrowest column that is below its `most`.
    fn grow(&self, columns: &mut [Fitted], most: impl Fn(usize) -> usize) {
        for _ in 0..self.spare(columns) {
            let wanting = columns.iter_mut().filter(|fitted| fitted.width < most(fitted.column));
            let Some(narrowest) = wanting.min_by_key(|fitted| fitted.width) else { return };
            narrowest.width += 1;
        }
    }
}
