//! One pane on the screen: its content, and the user's cursor, order and marks in it.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use unicode_width::UnicodeWidthStr;

use crate::text::printable;
use crate::tui::keys::Motion;
use crate::tui::worker::messages::Content;
use crate::view::{Cell, Pane, Place, Row, Style, Subject, Table};

/// A smaller correlation is shown as a dot.
const NOTABLE_CORRELATION: f64 = 0.1;
/// So many page keys take the cursor across a chart.
const PAGES_IN_CHART: usize = 8;

#[derive(Default)]
pub struct Sheet {
    pub content: Option<Content>,
    /// The content is from before the last change.
    pub is_stale: bool,
    /// The table's rows in the order shown, or the chart's places. The cursor is a place in it.
    pub order: Vec<usize>,
    pub cursor: usize,
    pub column: usize,
    pub sorting: Option<Sorting>,
    pub marks: BTreeSet<String>,
    /// The row to put the cursor on when the content comes.
    pub sought: Option<Sought>,
    /// The width that each column would like.
    pub widths: Vec<usize>,
    /// From the last drawing.
    pub window: std::cell::Cell<Window>,
}

#[derive(Clone, Copy)]
pub struct Sorting {
    pub column: usize,
    pub falls: bool,
}

/// The rows that are in sight.
#[derive(Clone, Copy, Default)]
pub struct Window {
    pub top: usize,
    pub height: usize,
}

pub enum Sought {
    /// The first row that has a cell with this text.
    Cell(String),
    /// The first row that this argument of the view names.
    Argument(String),
}

impl Sought {
    fn is(&self, row: &Row) -> bool {
        match self {
            Self::Cell(text) => row.cells.iter().any(|cell| cell.text() == *text),
            Self::Argument(argument) => row.subject.is_named_by(argument),
        }
    }
}

/// Correlations are short, and small ones a dot, so that many fit and the large ones stand out.
pub fn cell_text(cell: &Cell) -> String {
    match *cell {
        Cell::Number(Some(value), Style::Heat) if value.abs() < NOTABLE_CORRELATION => "·".into(),
        Cell::Number(Some(_), Style::Heat) => {
            format!("{:>3}", cell.text().replacen("0.", ".", 1).replace(".00", ""))
        }
        _ => cell.text(),
    }
}

impl Sheet {
    pub fn pane(&self) -> Option<&Pane> {
        self.content.as_ref()?.as_deref().ok()
    }

    pub fn table(&self) -> Option<&Table> {
        self.pane()?.as_table()
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.order.iter().filter_map(|&row| self.table()?.rows.get(row))
    }

    pub fn row(&self) -> Option<&Row> {
        self.table()?.rows.get(*self.order.get(self.cursor)?)
    }

    /// Where the cursor is in a chart.
    pub fn place(&self) -> Option<&Place> {
        self.pane()?.as_chart()?.places.get(self.cursor)
    }

    pub fn subject_at_cursor(&self) -> Option<&Subject> {
        self.row().map(|row| &row.subject).or(self.place().map(|place| &place.subject))
    }

    /// That of the row under the cursor, then the pane's.
    pub fn subjects(&self) -> impl Iterator<Item = &Subject> {
        [self.subject_at_cursor(), self.pane().map(|pane| &pane.subject)].into_iter().flatten()
    }

    /// The variable whose bins the pane shows.
    pub fn binned_variable(&self) -> Option<&str> {
        if let Subject::Bins(bins) = &self.pane()?.subject { Some(&bins.variable) } else { None }
    }

    /// The cursor stays on its variable, or else at its place, unless the pane is about another
    /// variable now.
    pub fn show(&mut self, content: Content) {
        let held = self.row().and_then(|row| row.subject.identity());
        let was_about = self.binned_variable().map(String::from);
        self.content = Some(content);
        self.is_stale = false;
        if self.binned_variable() != was_about.as_deref() {
            self.cursor = 0;
        }

        self.widths = self.table().map(natural_widths).unwrap_or_default();
        self.column = self.column.min(self.widths.len().saturating_sub(1));
        self.arrange();
        if let Some(held) = &held {
            self.go_to(held);
        }
        if let Some(sought) = self.sought.take() {
            self.go_to_first(|row| sought.is(row));
        }
        let present: BTreeSet<_> = self.rows().filter_map(|row| row.subject.identity()).collect();
        self.marks.retain(|mark| present.contains(mark));
    }

    /// The cursor stays if there is no such row.
    fn go_to_first(&mut self, is_wanted: impl Fn(&Row) -> bool) {
        let place = self.rows().position(is_wanted);
        self.cursor = place.unwrap_or(self.cursor);
    }

    pub fn go_to(&mut self, name: &str) {
        let is_named = |row: &Row| row.subject.identity().as_deref() == Some(name);
        if !self.row().is_some_and(is_named) {
            self.go_to_first(is_named);
        }
    }

    /// Among cards of each size, goes to the one that is asked for, or else to the suggested one.
    pub fn go_to_size(&mut self, asked: Option<&String>) {
        self.go_to_first(|row| {
            let Subject::SmallerCard { is_suggested, .. } = row.subject else { return false };
            asked.map_or(is_suggested, |asked| row.subject.is_named_by(asked))
        });
    }

    fn arrange(&mut self) {
        let rows = self.table().map_or(&[][..], |table| &table.rows);
        let places =
            self.pane().and_then(Pane::as_chart).map_or(rows.len(), |chart| chart.places.len());
        let mut order: Vec<_> = (0..places).collect();
        if let Some(Sorting { column, falls }) = self.sorting
            && column < self.widths.len()
        {
            let words = |cell: &Cell| cell.bare_text().to_lowercase();
            order.sort_by(|&a, &b| {
                let [a, b] = [a, b].map(|row| &rows[row].cells[column]);
                let rising = match (a.value(), b.value()) {
                    (Some(a), Some(b)) => a.total_cmp(&b),
                    // Cells without a number come last, whichever way the others run.
                    (Some(_), None) => return Ordering::Less,
                    (None, Some(_)) => return Ordering::Greater,
                    (None, None) => words(a).cmp(&words(b)),
                };
                if falls { rising.reverse() } else { rising }
            });
        }
        self.cursor = self.cursor.min(order.len().saturating_sub(1));
        self.order = order;
    }

    /// Numbers start with the largest and text with A. Then comes the other way, and then the
    /// table's own order.
    pub fn sort(&mut self) {
        let column = self.column;
        let falls_first = self.table().is_some_and(|table| table.is_numeric(column));
        self.sorting = match self.sorting {
            Some(now) if now.column == column && now.falls == falls_first => {
                Some(Sorting { column, falls: !falls_first })
            }
            Some(now) if now.column == column => None,
            _ => Some(Sorting { column, falls: falls_first }),
        };
        self.cursor = 0;
        self.arrange();
    }

    pub fn travel(&mut self, motion: Motion) {
        let last = self.order.len().saturating_sub(1);
        let is_chart = self.place().is_some();
        let page = if is_chart { last / PAGES_IN_CHART } else { self.window.get().height };
        self.cursor = motion.applied(self.cursor, last, page.max(1) as isize);
    }

    pub fn step_column(&mut self, step: isize) {
        if self.place().is_some() {
            return self.travel(Motion::Rows(step));
        }
        let columns = self.table().map_or_else(Vec::new, Table::data_columns);
        let at = columns.partition_point(|&column| column < self.column);
        self.column = columns.get(at.saturating_add_signed(step)).copied().unwrap_or(self.column);
    }

    /// The places of the rows that hold the text, in any letter case.
    pub fn matches(&self, text: &str) -> Vec<usize> {
        let text = text.to_lowercase();
        let holds =
            |row: &Row| row.cells.iter().any(|cell| cell.text().to_lowercase().contains(&text));
        self.rows().enumerate().filter(|(_, row)| holds(row)).map(|(place, _)| place).collect()
    }

    /// Moves to the next match, the previous one, or with step 0 the nearest from here. It wraps
    /// round, and returns whether there is any.
    pub fn find(&mut self, text: &str, step: isize) -> bool {
        let matches = self.matches(text);
        let found = if step < 0 {
            matches.iter().rfind(|&&place| place < self.cursor).or(matches.last())
        } else {
            let start = self.cursor + step as usize;
            matches.iter().find(|&&place| place >= start).or(matches.first())
        };
        if let Some(&place) = found {
            self.cursor = place;
        }
        found.is_some()
    }

    /// Marks the rows at these places, or clears them if all are marked.
    pub fn mark(&mut self, places: &[usize]) {
        let rows: Vec<_> = self.rows().collect();
        let names: BTreeSet<_> =
            places.iter().filter_map(|&place| rows.get(place)?.subject.identity()).collect();
        self.marks =
            if names.is_subset(&self.marks) { &self.marks - &names } else { &self.marks | &names };
    }

    pub fn is_marked(&self, row: &Row) -> bool {
        row.subject.identity().is_some_and(|name| self.marks.contains(&name))
    }

    /// The table as shown, for copying and saving.
    pub fn arranged(&self) -> Option<Pane> {
        let pane = self.pane()?;
        Some(match self.table() {
            Some(table) => Pane::table(&pane.title, table.columns.clone(), self.rows().cloned()),
            None => pane.clone(),
        })
    }
}

fn natural_widths(table: &Table) -> Vec<usize> {
    let mut widths = Vec::new();
    for (index, column) in table.columns.iter().enumerate() {
        let cells = table.rows.iter().map(|row| printable(&cell_text(&row.cells[index])).width());
        widths.push(cells.fold(printable(&column.heading).width(), usize::max));
    }
    widths
}
