//! The rows of totals that reports and spreadsheets put under their data.
//!
//! `Total` may also be a category, a firm or a surname, so the word is not enough. It must stand
//! among numbers or dates, or its row must be unlike that of any applicant.

use std::sync::OnceLock;

use hashbrown::HashSet;

use super::header::SampleRow;
use crate::data::parse::markers::is_without_value;
use crate::data::parse::{date, number};

#[rustfmt::skip]
const LABELS: [&str; 18] = [
    "total", "totals", "totale", "totaal", "grand total", "subtotal", "sub total", "sub-total",
    "sum", "suma", "summa", "summe", "gesamt", "gesamtergebnis", "razem", "Итого", "合计", "合計",
];
/// So many of a label's bytes tell most rows from it, at no cost to speak of.
const START_BYTES: usize = 3;
/// So many words that all differ are names or keys, and no categories.
const ENOUGH_KEYS: usize = 20;

pub struct Totals {
    first_rows: Vec<SampleRow>,
    width: usize,
    /// Most files have no label, and never pay for these.
    profiles: OnceLock<Vec<Profile>>,
}

/// What the first rows show of a column.
struct Profile {
    /// It holds numbers or dates.
    has_values: bool,
    /// It holds names or identifiers.
    has_keys: bool,
    has_blanks: bool,
    /// Of its numbers, if that is more than any one of them.
    sum: Option<f64>,
}

/// A quick test of a row's text.
#[inline]
pub fn may_start_with_label(text: &[u8], delimiter: u8) -> bool {
    let is_padding = |byte: &u8| matches!(byte, b' ' | b'"') || *byte == delimiter;
    let padding = text.iter().take_while(|byte| is_padding(byte)).count();
    let Some(start) = text[padding..].first_chunk::<START_BYTES>() else { return false };
    let start = start.map(|byte| byte.to_ascii_lowercase());
    start[0] >= b'a' && LABELS.iter().any(|label| label.as_bytes().first_chunk() == Some(&start))
}

/// Such as `Total` or `TOTAL (2,000 rows):`.
pub fn is_label(cell: &str) -> bool {
    let label = cell.split([':', '(']).next().unwrap_or_default().trim();
    LABELS.iter().any(|known| known.eq_ignore_ascii_case(label))
}

/// The first filled cell, if it is a label.
fn labelled_column(cells: &[String]) -> Option<usize> {
    let column = cells.iter().position(|cell| !cell.trim().is_empty())?;
    is_label(&cells[column]).then_some(column)
}

fn figure(cell: &str) -> Option<f64> {
    number::dressed(cell, false).or_else(|| number::dressed(cell, true))
}

impl Profile {
    /// `cells` are the filled ones of so many `rows`.
    fn of(cells: &[&str], rows: usize) -> Self {
        let figures: Vec<_> = cells.iter().filter_map(|cell| figure(cell)).map(f64::abs).collect();
        let is_date = |cell: &str| date::parse(cell, true).or(date::parse(cell, false)).is_some();
        let mostly = |count: usize| 2 * count > cells.len();
        let are_values =
            mostly(figures.len()) || mostly(cells.iter().filter(|cell| is_date(cell)).count());

        let has_digit = |cell: &&str| cell.contains(|character: char| character.is_ascii_digit());
        let all_differ = cells.iter().collect::<HashSet<_>>().len() == cells.len();
        let are_numbered = !cells.is_empty() && cells.iter().all(has_digit);
        let are_keys = are_numbered && !cells[0].contains(' ') || cells.len() >= ENOUGH_KEYS;

        let sum: f64 = figures.iter().sum();
        Self {
            has_values: are_values,
            has_keys: all_differ && are_keys,
            has_blanks: cells.len() < rows,
            sum: figures.iter().all(|&figure| figure < sum).then_some(sum).filter(|&sum| sum > 0.0),
        }
    }
}

impl Totals {
    /// From the first rows of data.
    pub fn of(first_rows: Vec<SampleRow>, width: usize) -> Self {
        Self { first_rows, width, profiles: OnceLock::new() }
    }

    /// For a table whose rows may well start with such a word.
    pub fn none() -> Self {
        Self::of(Vec::new(), 0)
    }

    fn profiles(&self) -> Vec<Profile> {
        let rows: Vec<_> =
            self.first_rows.iter().filter(|row| labelled_column(&row.cells).is_none()).collect();
        let profile = |column: usize| {
            let cells = rows.iter().filter_map(|row| row.cells.get(column)).map(String::as_str);
            let filled: Vec<_> = cells.filter(|cell| !is_without_value(cell)).collect();
            Profile::of(&filled, rows.len())
        };
        (0..self.width).map(profile).collect()
    }

    pub fn include(&self, cells: &[String]) -> bool {
        /// A sum that is written out has been rounded.
        const NEARLY: f64 = 0.999;
        let Some(column) = labelled_column(cells) else { return false };
        let profiles = self.profiles.get_or_init(|| self.profiles());
        let Some(labelled) = profiles.get(column) else { return false };

        let others = cells.iter().zip(profiles).skip(column + 1);
        let filled: Vec<_> = others.filter(|(cell, _)| !is_without_value(cell)).collect();
        if filled.iter().any(|(cell, _)| figure(cell).is_none()) {
            return false;
        }
        let reaches_sum = |(cell, profile): &(&String, &Profile)| {
            figure(cell).zip(profile.sum).is_some_and(|(figure, sum)| figure.abs() >= NEARLY * sum)
        };
        if labelled.has_values || filled.iter().any(reaches_sum) {
            return true;
        }
        if labelled.has_keys {
            let is_blank = |at: usize| cells.get(at).is_none_or(|cell| is_without_value(cell));
            return (column + 1..self.width).any(|at| is_blank(at) && !profiles[at].has_blanks)
                || (filled.is_empty() && self.width > 2);
        }
        filled.is_empty() && self.width > 2 && !self.is_a_category(&cells[column], column)
    }

    /// Whether some of the first rows have this word, with other cells beside it.
    fn is_a_category(&self, word: &str, column: usize) -> bool {
        self.first_rows.iter().any(|SampleRow { cells, .. }| {
            let filled = cells.iter().filter(|cell| !is_without_value(cell));
            cells.get(column).is_some_and(|cell| cell == word) && filled.count() > 1
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_total(above: &[&str], row: &str) -> bool {
        let cells = |row: &str| row.split(',').map(String::from).collect::<Vec<_>>();
        let rows: Vec<_> =
            above.iter().map(|row| SampleRow { line: 0, cells: cells(row) }).collect();
        may_start_with_label(row.as_bytes(), b',')
            && Totals::of(rows, cells(above[0]).len()).include(&cells(row))
    }

    #[test]
    fn a_label_among_numbers_or_beside_a_sum_or_an_unusual_blank_is_a_total() {
        assert!(is_total(&["30,100,own", "40,200,rent"], "Total,150,"));
        assert!(is_total(&["30,100,own", "40,200,rent"], ", GRAND TOTAL: ,-"));
        assert!(is_total(&["A01,100", "A02,200"], "Summe,300"));
        assert!(is_total(&["A01,100,own", "A02,200,rent"], "Total,150,"));
        assert!(is_total(&["own,100", "rent,200", "own,300"], "Total (3 rows),600"));
    }

    #[test]
    fn a_category_called_total_is_data() {
        let covers = ["Partial,100,own", "Basic,200,rent", "Partial,300,own"];
        assert!(!is_total(&covers, "Total,350,"));
        assert!(!is_total(&covers, "Total,9000,own"));
        assert!(!is_total(&["3 months,1", "6 months,2"], "Total,2"));
        assert!(!is_total(&["A01,100", "A02,200"], "Total Oil,300"));
        assert!(!is_total(&["A01,100,0", "A02,200,1"], "Total,150,1"));
        assert!(!is_total(&["Partial,100,1", "Total,200,0", "Partial,300,0"], "Total,,"));
    }
}
