//! Guesses which of the first rows are titles, names and units.

use hashbrown::HashSet;

use super::{SampleRow, Start, usual_width};
use crate::data::formats::decoration;
use crate::data::parse::markers::{is_missing_marker, is_stand_in};
use crate::data::parse::{date, number};

const MOST_TITLE_ROWS: usize = 40;
/// A column has few words if each stands in this many rows, on average.
const ROWS_PER_WORD: usize = 4;
/// With fewer columns that tell names from data, a second row of words may well be data.
const FEWEST_TELLING_COLUMNS: usize = 2;

/// The first rows with content, and what is usual among them.
pub struct Sample<'a> {
    pub rows: &'a [SampleRow],
    /// The most common number of fields.
    pub width: usize,
    /// How far the filled cells of a row of data reach.
    usual_reach: usize,
}

/// What the lower half of the sample, which is surely data, shows of the columns.
struct Body {
    /// The columns of numbers or dates, in which a word stands out as a name.
    typed: Vec<usize>,
    /// Some column has so few words that a row of data would repeat one of them.
    has_few_words: bool,
}

impl<'a> Sample<'a> {
    /// There must be a row.
    pub fn of(rows: &'a [SampleRow]) -> Self {
        // Titles reach less far than data, so the usual reach is taken from above the middle.
        let mut reaches: Vec<_> = rows.iter().map(reach).collect();
        let (_, &mut usual_reach, _) = reaches.select_nth_unstable(rows.len() * 2 / 3);
        Self { rows, width: usual_width(rows).fields, usual_reach }
    }

    pub fn guess_start(&self) -> Start {
        let body = self.body();
        let first = self.first_after_titles(&body);
        if !self.is_full(&self.rows[first]) {
            Start::Header(0)
        } else if !self.is_header(first, &body) {
            self.start_at_data(first)
        } else if self.has_second_header(first, &body) {
            Start::Header(first + 1)
        } else {
            Start::Header(first)
        }
    }

    /// Whether it is a title that a spreadsheet has padded out to the table's width.
    pub fn is_sparse(&self, row: &SampleRow) -> bool {
        let reach = reach(row);
        reach < self.usual_reach && reach <= (self.usual_reach / 2).max(1)
    }

    /// Whether the row tells what its columns are measured in, with no value that they have below.
    pub fn is_units(&self, index: usize) -> bool {
        let cells = &self.rows[index].cells;
        let below = &self.rows[index + 1..];
        let words_with_cells_below = || {
            let pairs = below.iter().flat_map(|row| cells.iter().zip(&row.cells));
            pairs.filter(|(cell, _)| is_word(cell))
        };
        decoration::are_units(cells)
            && !cells.iter().any(|cell| is_value(cell))
            && words_with_cells_below().any(|(word, lower)| !is_stand_in(word) && is_value(lower))
            && !words_with_cells_below().any(|(word, lower)| word == lower)
    }

    fn body(&self) -> Body {
        let rows: Vec<_> = self.whole_rows_from(self.rows.len() / 2).collect();
        let cells_of = |column: usize| rows.iter().map(move |row| row.cells[column].as_str());
        let is_typed = |&column: &usize| {
            let values = cells_of(column).filter(|cell| is_value(cell)).count();
            let words = cells_of(column).filter(|cell| is_word(cell) && !is_stand_in(cell)).count();
            values > words
        };
        let has_few_words = |column: usize| {
            let different: HashSet<_> = cells_of(column).collect();
            different.len() * ROWS_PER_WORD <= rows.len() && different.into_iter().all(is_word)
        };
        Body {
            typed: (0..self.width).filter(is_typed).collect(),
            has_few_words: (0..self.width).any(has_few_words),
        }
    }

    /// Names after a blank line end the titles. Failing that, the first full row does.
    fn first_after_titles(&self, body: &Body) -> usize {
        let top = &self.rows[..self.rows.len().min(MOST_TITLE_ROWS)];
        let after_gap = (1..top.len()).find(|&index| top[index].line > top[index - 1].line + 1);
        if let Some(index) = after_gap
            && !body.typed.is_empty()
            && self.is_names(index)
        {
            return index;
        }
        top.iter().position(|row| self.is_full(row)).unwrap_or(0)
    }

    /// Names are words where the data has values, and they do not come again below.
    fn is_header(&self, index: usize, body: &Body) -> bool {
        let recurring = self.recurring_cells(index);
        if body.typed.is_empty() {
            return recurring * 2 <= self.width;
        }
        let cells = &self.rows[index].cells;
        let words = body.typed.iter().filter(|&&column| is_word(&cells[column])).count();
        words * 2 > body.typed.len() || (recurring == 0 && (words > 0 || body.has_few_words))
    }

    /// Words right above the data are its header, even if their number is off. That is reported
    /// when the rows are read.
    fn start_at_data(&self, first: usize) -> Start {
        match self.rows[..first].last() {
            Some(above) if above.cells.len() > 1 => {
                let has_word = above.cells.iter().any(|cell| is_word(cell));
                if has_word { Start::Header(first - 1) } else { Start::Data(first - 1) }
            }
            _ => Start::Data(first),
        }
    }

    fn has_second_header(&self, first: usize, body: &Body) -> bool {
        let second = first + 1;
        let telling_columns = body.typed.len() + usize::from(body.has_few_words);
        if second + 1 >= self.rows.len() || telling_columns < FEWEST_TELLING_COLUMNS {
            return false;
        }
        let is_under_groups = || {
            completes(&self.rows[second], &self.rows[first]) && self.recurring_cells(second) <= 1
        };
        (self.is_names(second) || is_under_groups()) && !self.is_units(second)
    }

    fn is_names(&self, index: usize) -> bool {
        let row = &self.rows[index];
        self.is_full(row)
            && row.cells.iter().all(|cell| is_word(cell))
            && self.recurring_cells(index) == 0
    }

    fn is_full(&self, row: &SampleRow) -> bool {
        row.cells.len() == self.width && !self.is_sparse(row)
    }

    /// How many of the row's cells come again further down their column.
    fn recurring_cells(&self, index: usize) -> usize {
        let recurs = |&(column, cell): &(usize, &String)| {
            self.whole_rows_from(index + 1).any(|row| row.cells[column] == *cell)
        };
        self.rows[index].cells.iter().enumerate().filter(recurs).count()
    }

    fn whole_rows_from(&self, index: usize) -> impl Iterator<Item = &SampleRow> {
        self.rows[index..].iter().filter(|row| row.cells.len() == self.width)
    }
}

/// The number of cells up to the last one that is filled.
fn reach(row: &SampleRow) -> usize {
    row.cells.iter().rposition(|cell| !cell.trim().is_empty()).map_or(0, |last| last + 1)
}

/// Whether the two are a header of groups above names, where each has gaps that the other fills.
fn completes(lower: &SampleRow, upper: &SampleRow) -> bool {
    let is_blank = |cell: &String| cell.trim().is_empty();
    let is_named =
        |(lower, upper): (&String, &String)| is_word(lower) || is_blank(lower) && is_word(upper);
    lower.cells.len() == upper.cells.len()
        && upper.cells[1..].iter().any(is_blank)
        && lower.cells.iter().zip(&upper.cells).all(is_named)
}

/// Whether it is a number or a date under either convention.
fn is_value(cell: &str) -> bool {
    [true, false].into_iter().any(|other_way| {
        number::dressed(cell, other_way).or(date::parse(cell, other_way)).is_some()
    })
}

fn is_word(cell: &str) -> bool {
    !is_missing_marker(cell) && !is_value(cell)
}
