//! One pane on the screen: its content, and the cursor, order and marks that the user has given it.

use std::collections::BTreeSet;

use unicode_width::UnicodeWidthStr;

use crate::text::printable;
use crate::tui::input::keys::Motion;
use crate::tui::worker::messages::Content;
use crate::view::{Cell, Pane, Place, Row, Style, Subject, Table};

#[derive(Default)]
pub struct Sheet {
    pub content: Option<Content>,
    /// The content is from before the last change.
    pub is_stale: bool,
    /// The table's rows in the order shown, or the chart's places. The cursor is a place in it.
    pub order: Vec<usize>,
    pub cursor: usize,
    pub column: usize,
    /// A column, and whether it falls.
    pub sorting: Option<(usize, bool)>,
    pub marks: BTreeSet<String>,
    /// A cell to put the cursor on when the content comes.
    pub sought: Option<String>,
    /// The width that each column would like.
    pub widths: Vec<usize>,
    /// The first row shown and the number of rows, from the last drawing.
    pub window: std::cell::Cell<(usize, usize)>,
}

/// Correlations are short, and small ones a dot, so that many fit and the large ones stand out.
pub fn cell_text(cell: &Cell) -> String {
    match *cell {
        Cell::Number(Some(value), Style::Heat) if value.abs() < 0.1 => "·".into(),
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

    /// The cursor stays on its variable, or else at its place, unless the pane is about another variable now.
    pub fn show(&mut self, content: Content) {
        let (held, about) = (
            self.row().and_then(|row| row.subject.identity()),
            self.binned_variable().map(String::from),
        );
        (self.content, self.is_stale) = (Some(content), false);
        if self.binned_variable() != about.as_deref() {
            self.cursor = 0;
        }
        let width = |table: &Table, column: usize| {
            let cells =
                table.rows.iter().map(|row| printable(&cell_text(&row.cells[column])).width());
            cells.fold(printable(&table.columns[column].heading).width(), usize::max)
        };
        self.widths = self.table().map_or_else(Vec::new, |table| {
            (0..table.columns.len()).map(|column| width(table, column)).collect()
        });
        self.column = self.column.min(self.widths.len().saturating_sub(1));
        self.arrange();
        if let Some(held) = &held {
            self.go_to(held);
        }
        if let Some(text) = self.sought.take() {
            let place =
                self.rows().position(|row| row.cells.iter().any(|cell| cell.text() == text));
            self.cursor = place.unwrap_or(self.cursor);
        }
        let present: BTreeSet<_> = self.rows().filter_map(|row| row.subject.identity()).collect();
        self.marks.retain(|mark| present.contains(mark));
    }

    pub fn go_to(&mut self, name: &str) {
        let is_named = |row: &Row| row.subject.identity().as_deref() == Some(name);
        let place = self.rows().position(is_named).filter(|_| !self.row().is_some_and(is_named));
        self.cursor = place.unwrap_or(self.cursor);
    }

    /// Among cards of each size, goes to the one that is asked for, or else to the suggested one.
    pub fn go_to_size(&mut self, asked: Option<&String>) {
        let is_wanted = |row: &Row| match row.subject {
            Subject::SmallerCard { size, is_suggested, .. } => {
                asked.map_or(is_suggested, |asked| *asked == size.to_string())
            }
            _ => false,
        };
        let place = self.rows().position(is_wanted);
        self.cursor = place.unwrap_or(self.cursor);
    }

    fn arrange(&mut self) {
        let rows = self.table().map_or(&[][..], |table| &table.rows);
        let places =
            self.pane().and_then(Pane::as_chart).map_or(rows.len(), |chart| chart.places.len());
        let mut order: Vec<_> = (0..places).collect();
        if let Some((column, falls)) =
            self.sorting.filter(|(column, _)| *column < self.widths.len())
        {
            let words = |cell: &Cell| cell.bare_text().to_lowercase();
            order.sort_by(|&a, &b| {
                let [a, b] = [a, b].map(|row| &rows[row].cells[column]);
                let rising = a
                    .value()
                    .zip(b.value())
                    .map_or_else(|| words(a).cmp(&words(b)), |(a, b)| a.total_cmp(&b));
                // Cells without a number come last, whichever way the others run.
                b.value().is_some().cmp(&a.value().is_some()).then(if falls {
                    rising.reverse()
                } else {
                    rising
                })
            });
        }
        self.cursor = self.cursor.min(order.len().saturating_sub(1));
        self.order = order;
    }

    /// Numbers start with the largest and text with A; then the other way; then the table's own order.
    pub fn sort(&mut self) {
        let is_numeric = self.table().is_some_and(|table| table.is_numeric(self.column));
        self.sorting = match self.sorting.filter(|(column, _)| *column == self.column) {
            None => Some((self.column, is_numeric)),
            Some((column, falls)) => (falls == is_numeric).then_some((column, !falls)),
        };
        self.cursor = 0;
        self.arrange();
    }

    pub fn travel(&mut self, motion: Motion) {
        let last = self.order.len().saturating_sub(1);
        self.cursor = match motion {
            Motion::Rows(rows) => self.cursor.saturating_add_signed(rows).min(last),
            Motion::Pages(pages) => {
                let page = if self.place().is_some() { last / 8 } else { self.window.get().1 };
                self.cursor.saturating_add_signed(pages * page.max(1) as isize).min(last)
            }
            Motion::First => 0,
            Motion::Last => last,
        };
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

    /// Moves to the next match, the previous one, or with step 0 the nearest from here. Wraps round.
    pub fn find(&mut self, text: &str, step: isize) -> bool {
        let matches = self.matches(text);
        let found = match step {
            ..0 => matches.iter().rfind(|&&place| place < self.cursor).or(matches.last()),
            _ => matches
                .iter()
                .find(|&&place| place >= self.cursor + step as usize)
                .or(matches.first()),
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
        Some(self.table().map_or_else(
            || pane.clone(),
            |table| Pane::table(&pane.title, table.columns.clone(), self.rows().cloned()),
        ))
    }
}
