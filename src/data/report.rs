//! What reading found: the account of every line, and of every cell that did not fit.

use serde::Serialize;

use crate::text::{clip, plural, some_of};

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
        Some(sheet).filter(|_| self.sheet.as_ref() != Some(sheet))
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
    /// The lines of ragged rows that were left out on request.
    pub skipped: Vec<u64>,
    /// The lines, among the data, of short rows that were filled on request.
    pub padded: Vec<u64>,
    /// A row and its line, wherever rows and lines stop running in step.
    #[serde(skip)]
    landmarks: Vec<(u64, u64)>,
}

impl Lines {
    #[inline]
    pub(super) fn add_row(&mut self, line: u64) {
        if self.landmarks.last().is_none_or(|&(row, at)| at + self.data - row != line) {
            self.landmarks.push((self.data, line));
        }
        self.data += 1;
    }

    pub(super) fn of_rows(first_line: u64, rows: usize) -> Self {
        Self { data: rows as u64, landmarks: vec![(0, first_line)], ..Self::default() }
    }

    pub fn append(&mut self, more: &Self) {
        self.landmarks.extend(more.landmarks.iter().map(|&(row, line)| (row + self.data, line)));
        self.data += more.data;
        self.continued += more.continued;
        self.blank += more.blank;
        self.decoration += more.decoration;
        self.skipped.extend(&more.skipped);
        self.padded.extend(&more.padded);
    }

    pub fn line_of(&self, row: usize) -> u64 {
        let row = row as u64;
        let passed = self.landmarks.partition_point(|&(start, _)| start <= row);
        self.landmarks[..passed].last().map_or(row + 1, |&(start, line)| line + row - start)
    }

    pub fn notes(&self) -> Vec<String> {
        let ragged = |lines: &[u64], what| {
            (!lines.is_empty()).then(|| {
                format!("{} {what}: line {}", plural(lines.len(), "row"), some_of(lines, 10))
            })
        };
        let counted = |count, what| {
            (count > 0).then(|| format!("{} passed over", plural(count as usize, what)))
        };
        let notes = [
            counted(self.title, "title line"),
            counted(self.blank, "blank line"),
            (self.decoration > 0).then(|| {
                format!(
                    "{} of units, dashes or repeated names passed over",
                    plural(self.decoration as usize, "line")
                )
            }),
            ragged(&self.skipped, "with the wrong number of fields skipped"),
            ragged(&self.padded, "too short and padded with blanks"),
        ];
        notes.into_iter().flatten().collect()
    }
}

/// Cells that did not read as their column's kind, or that may have been meant otherwise.
#[derive(Clone, Debug, Default)]
pub struct Strays {
    pub count: usize,
    /// A stray that would read the other way, and a value that reads differently the other way.
    pub contrary: Option<String>,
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

    pub(super) fn add(&mut self, row: u64, text: &str) {
        self.count += 1;
        if self.examples.len() < Self::EXAMPLES {
            self.examples.push((row, clip(text, 30)));
        }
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
        let examples: Vec<_> =
            self.examples.iter().map(|(line, text)| format!("line {line} \"{text}\"")).collect();
        let more = if self.count > examples.len() { ", …" } else { "" };
        (self.count > 0).then(|| {
            format!(
                "{column}: {} taken as missing: {}{more}",
                plural(self.count, "unreadable value"),
                examples.join(", ")
            )
        })
    }
}
