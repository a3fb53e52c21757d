//! A column as the file has it, before its kind is known. Every format is read into this.

use std::borrow::Cow;

use super::number;
use super::values::{Levels, MISSING};
use crate::text::exact;

/// A cell is a plain number, a text or blank. Either list stops at its last cell,
/// so a column of one sort pays for one list.
#[derive(Clone, Default)]
pub struct Cells {
    pub(super) rows: usize,
    pub(super) numbers: Vec<f64>,
    pub(super) codes: Vec<u32>,
    pub(super) levels: Levels,
    pub(super) spelling: Spelling,
    /// The zone in which a typed format's instants were given their dates.
    pub(super) zone: Option<chrono_tz::Tz>,
    /// The column as Parquet typed it, so that a kept column can be written back alike.
    pub(super) native: Option<polars::prelude::Column>,
}

/// What the plain numbers looked like as text. All false for numbers from a typed format.
#[derive(Clone, Copy, Default)]
pub(super) struct Spelling {
    /// Some number, such as `1.50`, does not print back as it was written.
    pub is_lost: bool,
    /// Some point can only be a decimal point.
    pub has_decimal_point: bool,
    /// Some point could also separate thousands.
    pub has_unclear_point: bool,
}

impl Cells {
    /// With `verbatim`, even plain numbers are kept as text.
    pub fn from_texts<'a>(texts: impl Iterator<Item = &'a str>, verbatim: bool) -> Self {
        let mut cells = Self::default();
        for text in texts {
            cells.push_spelled(text, verbatim);
        }
        cells
    }

    /// The same for a column whose nulls hold no text. Polars holds a short text inside its view, where most
    /// numbers can be read without a look at the text.
    pub(super) fn from_strings(strings: &polars::prelude::StringChunked, verbatim: bool) -> Self {
        let mut cells = Self::default();
        cells.numbers.reserve_exact(if verbatim { 0 } else { strings.len() });
        for chunk in strings.downcast_iter() {
            for (row, view) in chunk.views().iter().enumerate() {
                match number::packed((view.as_u128() >> 32) as u64, view.length) {
                    Some((value, has_point))
                        if !verbatim && (cells.spelling.has_decimal_point || !has_point) =>
                    {
                        cells.push_number(value);
                    }
                    _ => cells.push_spelled(chunk.value(row), verbatim),
                }
            }
        }
        cells
    }

    fn push_spelled(&mut self, text: &str, verbatim: bool) {
        match if verbatim { None } else { number::plain(text) } {
            Some(value) => {
                self.note_spelling(text, value);
                self.push_number(value);
            }
            None => self.push_text(text),
        }
    }

    #[inline]
    fn note_spelling(&mut self, text: &str, value: f64) {
        let spelling = &mut self.spelling;
        if spelling.is_lost && spelling.has_decimal_point {
            return;
        }
        let is_integer = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
        if is_integer {
            spelling.is_lost |= value == 0.0 && text.len() > 1;
        } else {
            spelling.is_lost = true;
            let is_unclear = number::could_be_grouped(text);
            spelling.has_unclear_point |= is_unclear;
            spelling.has_decimal_point |= !is_unclear && text.contains('.');
        }
    }

    #[inline(always)]
    pub(super) fn push_number(&mut self, number: f64) {
        if number.is_infinite() {
            return self.push_text(if number > 0.0 { "inf" } else { "-inf" });
        }
        if self.numbers.len() < self.rows {
            self.numbers.resize(self.rows, f64::NAN);
        }
        self.numbers.push(number);
        self.rows += 1;
    }

    pub(super) fn push_text(&mut self, text: &str) {
        if !text.is_empty() {
            self.codes.resize(self.rows, MISSING);
            self.codes.push(self.levels.code(text));
        }
        self.rows += 1;
    }

    pub(super) fn push_integer(&mut self, integer: i128) {
        if (integer as f64).abs() < number::EXACT_BELOW {
            self.push_number(integer as f64);
        } else {
            self.push_text(&integer.to_string());
        }
    }

    pub(super) fn append(&mut self, more: Self) {
        if !more.numbers.is_empty() {
            self.numbers.resize(self.rows, f64::NAN);
            self.numbers.extend_from_slice(&more.numbers);
        }
        if !more.codes.is_empty() {
            let codes: Vec<_> = more.levels.names.iter().map(|name| self.levels.code(name)).collect();
            self.codes.resize(self.rows, MISSING);
            self.codes.extend(more.codes.iter().map(|&code| *codes.get(code as usize).unwrap_or(&MISSING)));
        }
        self.rows += more.rows;
        self.zone = self.zone.or(more.zone);
        self.spelling.is_lost |= more.spelling.is_lost;
        self.spelling.has_decimal_point |= more.spelling.has_decimal_point;
        self.spelling.has_unclear_point |= more.spelling.has_unclear_point;
    }

    pub(super) fn bytes(&self) -> usize {
        const BYTES_PER_LEVEL: usize = 100;
        self.numbers.len() * 8 + self.codes.len() * 4 + self.levels.names.len() * BYTES_PER_LEVEL
    }

    pub(super) fn number(&self, row: usize) -> Option<f64> {
        self.numbers.get(row).copied().filter(|number| !number.is_nan())
    }

    pub(super) fn level_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.levels.names.len()];
        for &code in self.codes.iter().filter(|&&code| code != MISSING) {
            counts[code as usize] += 1;
        }
        counts
    }

    pub fn text(&self, row: usize) -> Cow<'_, str> {
        match self.codes.get(row).and_then(|&code| self.levels.names.get(code as usize)) {
            Some(text) => text.into(),
            None => self.number(row).map_or_else(Cow::default, |number| exact(number).into()),
        }
    }
}
