//! What reading found: the account of every line, and of every cell that did not fit.

use serde::Serialize;

use crate::text::{clip, plural, some_of};

/// How many lines a note names.
const LINES_SHOWN: usize = 10;

#[derive(Clone, Debug, Default, Serialize)]
pub struct Import {
    pub format: String,
    pub delimiter: Option<String>,
    pub encoding: Option<String>,
    pub sheet: Option<String>,
    /// The sheets that could be read, in order, each with the names of its columns.
    #[serde(skip)]
    pub sheets: Vec<(String, Vec<String>)>,
    /// The names that the file gives to a second column, which gets another.
    #[serde(skip)]
    pub repeated_names: Vec<String>,
    /// The numeric columns with cells that are neither blank nor a plain number.
    #[serde(skip)]
    pub with_texts: Vec<String>,
    pub header_line: Option<u64>,
    pub lines: Lines,
    /// Guesses and changes that the analyst should know of.
    pub notes: Vec<String>,
}

impl Import {
    /// The first sheet that has the column, unless that is the one that was read.
    pub fn other_sheet_with(&self, column: &str) -> Option<&String> {
        let has_it = |names: &[String]| names.iter().any(|name| name.eq_ignore_ascii_case(column));
        let (sheet, _) = self.sheets.iter().find(|(_, names)| has_it(names))?;
        (self.sheet.as_ref() != Some(sheet)).then_some(sheet)
    }
}

/// Every line of the file is in exactly one of these counts.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Lines {
    pub title: u64,
    pub header: u64,
    pub data: u64,
    /// Further lines of rows that have a line break inside quotes.
    pub continued: u64,
    pub blank: u64,
    /// Lines of units, of dashes, or that repeat the header.
    pub decoration: u64,
    /// The lines of rows that sum up the others.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub totals: Vec<u64>,
    /// The lines of ragged rows that were left out on request.
    pub skipped: Vec<u64>,
    /// The lines, among the data, of short rows that were filled on request.
    pub padded: Vec<u64>,
    /// One for each place where rows and lines stop running in step.
    #[serde(skip)]
    landmarks: Vec<Landmark>,
}

/// A row from 0, and its line from 1.
#[derive(Clone, Copy, Debug)]
struct Landmark {
    row: u64,
    line: u64,
}

impl Landmark {
    /// The line of a later row, if each row up to it takes one line.
    #[inline]
    fn line_of(self, row: u64) -> u64 {
        self.line + row - self.row
    }
}

impl Lines {
    #[inline]
    pub(super) fn add_row(&mut self, line: u64) {
        let row = self.data;
        if self.landmarks.last().is_none_or(|last| last.line_of(row) != line) {
            self.landmarks.push(Landmark { row, line });
        }
        self.data += 1;
    }

    pub(super) fn of_rows(first_line: u64, rows: usize) -> Self {
        let landmarks = vec![Landmark { row: 0, line: first_line }];
        Self { data: rows as u64, landmarks, ..Self::default() }
    }

    pub fn append(&mut self, more: &Self) {
        for &Landmark { row, line } in &more.landmarks {
            self.landmarks.push(Landmark { row: self.data + row, line });
        }
        self.data += more.data;
        self.continued += more.continued;
        self.blank += more.blank;
        self.decoration += more.decoration;
        self.totals.extend(&more.totals);
        self.skipped.extend(&more.skipped);
        self.padded.extend(&more.padded);
    }

    pub fn line_of(&self, row: usize) -> u64 {
        let row = row as u64;
        let passed = self.landmarks.partition_point(|landmark| landmark.row <= row);
        self.landmarks[..passed].last().map_or(row + 1, |landmark| landmark.line_of(row))
    }

    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        for (count, noun, what) in [
            (self.title, "title line", "passed over"),
            (self.blank, "blank line", "passed over"),
            (self.decoration, "line", "of units, dashes or repeated names passed over"),
        ] {
            if count > 0 {
                notes.push(format!("{} {what}", plural(count as usize, noun)));
            }
        }
        for (lines, what) in [
            (&self.totals, "of totals skipped"),
            (&self.skipped, "with the wrong number of fields skipped"),
            (&self.padded, "too short and padded with blanks"),
        ] {
            if !lines.is_empty() {
                let rows = plural(lines.len(), "row");
                notes.push(format!("{rows} {what}: line {}", some_of(lines, LINES_SHOWN)));
            }
        }
        notes
    }
}

/// Cells that did not read as their column's kind, or that may have been meant otherwise.
#[derive(Clone, Debug, Default)]
pub struct Strays {
    pub count: usize,
    /// A stray that could be read the other way.
    pub contrary: Option<String>,
    /// A value that would be another if it were read the other way.
    pub ambiguous: Option<String>,
    /// Whether some number has a `%`, if there are numbers.
    pub has_percent: Option<bool>,
    /// A category in another spelling, and the usual one that it was read as.
    pub respelled: Option<(String, String)>,
    /// The first few, by row until [`Strays::located`] turns rows into lines.
    examples: Vec<(u64, String)>,
}

impl Strays {
    const EXAMPLES: usize = 5;
    const EXAMPLE_WIDTH: usize = 30;

    pub(super) fn add(&mut self, row: u64, text: &str) {
        self.count += 1;
        if self.examples.len() < Self::EXAMPLES {
            self.examples.push((row, clip(text, Self::EXAMPLE_WIDTH)));
        }
    }

    /// Takes note of what a text is by the column's own convention, and by the other.
    pub(super) fn compare_ways(&mut self, text: &str, own: Option<f64>, other: Option<f64>) {
        let Some(other) = other else { return };
        let example = match own {
            None => &mut self.contrary,
            Some(own) if own != other => &mut self.ambiguous,
            Some(_) => return,
        };
        example.get_or_insert_with(|| text.to_owned());
    }

    pub fn located(mut self, lines: &Lines) -> Self {
        for (place, _) in &mut self.examples {
            *place = lines.line_of(*place as usize);
        }
        self
    }

    pub fn append(&mut self, more: Self) {
        self.count += more.count;
        self.has_percent = self.has_percent.max(more.has_percent);
        self.ambiguous = self.ambiguous.take().or(more.ambiguous);
        self.respelled = self.respelled.take().or(more.respelled);
        self.examples.extend(more.examples);
        self.examples.truncate(Self::EXAMPLES);
    }

    pub fn note(&self, column: &str) -> Option<String> {
        if self.count == 0 {
            return None;
        }
        let values = plural(self.count, "unreadable value");
        let examples: Vec<_> =
            self.examples.iter().map(|(line, text)| format!("line {line} \"{text}\"")).collect();
        let more = if self.count > examples.len() { ", …" } else { "" };
        Some(format!("{column}: {values} taken as missing: {}{more}", examples.join(", ")))
    }
}
