//! A column as the file has it, before its kind is known. Every format is read into this.

use std::borrow::Cow;
use std::mem;

use polars::prelude::{self as pl, StringChunked};

use crate::data::Numbers;
use crate::data::parse::form::Form;
use crate::data::parse::number;
use crate::data::parse::zone::Zone;
use crate::data::table::codes::{Codes, MISSING};
use crate::data::table::levels::Levels;
use crate::text::exact;

/// A cell is a plain number, a text or blank. Either list stops at its last cell,
/// so a column of one sort pays for one list.
#[derive(Clone, Default)]
pub struct Cells {
    pub rows: usize,
    pub numbers: Numbers,
    pub codes: Codes,
    pub levels: Levels,
    pub spelling: Spelling,
    /// The zone in which a typed format's instants were given their dates.
    pub zone: Option<Zone>,
    /// If the numbers are durations in days, how many of the file's own units make a day.
    pub ticks_per_day: Option<i64>,
    /// The type that a typed format gave the column, where its cells no longer show it.
    pub stored: Option<Form>,
    /// The column as Parquet typed it, so that a kept column can be written back alike.
    pub native: Option<pl::Column>,
}

/// What the plain numbers looked like as text. All false for numbers from a typed format.
#[derive(Clone, Copy, Default)]
pub struct Spelling {
    /// Some number, such as `1.50`, does not print back as it was written.
    pub is_lost: bool,
    /// Some point can only be a decimal point.
    pub has_decimal_point: bool,
    /// Some point could also separate thousands.
    pub has_unclear_point: bool,
}

impl Cells {
    /// Verbatim cells hold no numbers.
    pub fn with_room(rows: usize, verbatim: bool) -> Self {
        Self { numbers: Numbers::with_capacity(if verbatim { 0 } else { rows }), ..Self::default() }
    }

    /// With `verbatim`, even plain numbers are kept as text.
    pub fn from_texts<'a>(texts: impl Iterator<Item = &'a str>, verbatim: bool) -> Self {
        let mut cells = Self::default();
        for text in texts {
            cells.push_spelled(text, verbatim);
        }
        cells
    }

    /// The same for a column whose nulls hold no text. Polars holds a short text inside its view,
    /// after its length, where most numbers can be read without a look at the text.
    pub fn from_strings(strings: &StringChunked, verbatim: bool) -> Self {
        let mut cells = Self::with_room(strings.len(), verbatim);
        for chunk in strings.downcast_iter() {
            for (row, view) in chunk.views().iter().enumerate() {
                let first_bytes = (view.as_u128() >> u32::BITS) as u64;
                let (number, has_point) = number::packed(first_bytes, view.length.into());
                if verbatim || number.is_nan() || cells.must_see_spelling(has_point) {
                    cells.push_spelled(chunk.value(row), verbatim);
                } else {
                    cells.push_number(number);
                }
            }
        }
        cells
    }

    /// Whether the text of a short plain number could tell something new of the column's spelling.
    #[inline(always)]
    pub fn must_see_spelling(&self, has_point: bool) -> bool {
        has_point & !self.spelling.has_decimal_point
    }

    /// Finite numbers, and NaN for blanks.
    pub fn push_numbers(&mut self, numbers: &[f64]) {
        self.numbers.pad_to(self.rows);
        self.numbers.extend(numbers);
        self.rows += numbers.len();
    }

    /// Any numbers, and NaN for blanks.
    pub fn push_floats(&mut self, numbers: &[f64]) {
        if !numbers.iter().fold(false, |found, number| found | number.is_infinite()) {
            return self.push_numbers(numbers);
        }
        for &number in numbers {
            self.push_number(number);
        }
    }

    pub fn push_spelled(&mut self, text: &str, verbatim: bool) {
        if !verbatim && let Some(value) = number::plain(text) {
            self.note_spelling(text, value);
            self.push_number(value);
        } else {
            self.push_text(text);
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
            // Of whole numbers, only `-0` prints back otherwise.
            spelling.is_lost |= value == 0.0 && text.len() > 1;
        } else {
            spelling.is_lost = true;
            let is_unclear = number::could_be_grouped(text);
            spelling.has_unclear_point |= is_unclear;
            spelling.has_decimal_point |= !is_unclear && text.contains('.');
        }
    }

    #[inline(always)]
    pub fn push_number(&mut self, number: f64) {
        if number.is_infinite() {
            return self.push_text(if number > 0.0 { "inf" } else { "-inf" });
        }

        self.numbers.pad_to(self.rows);
        self.numbers.push(number);
        self.rows += 1;
    }

    pub fn push_text(&mut self, text: &str) {
        if text.is_empty() {
            return self.push_blank();
        }
        let code = self.levels.code(text);
        self.push_code(code);
    }

    #[inline(always)]
    pub fn push_code(&mut self, code: u32) {
        self.codes.pad_to(self.rows);
        self.codes.push(code);
        self.rows += 1;
    }

    /// `None` if the last cell is a number or blank.
    pub fn last_code(&self) -> Option<u32> {
        Some(self.codes.at(self.rows - 1)).filter(|&code| code != MISSING)
    }

    #[inline]
    pub fn push_blank(&mut self) {
        self.rows += 1;
    }

    pub fn push_integer(&mut self, integer: i128) {
        if (integer as f64).abs() < number::EXACT_BELOW {
            self.push_number(integer as f64);
        } else {
            self.push_text(&integer.to_string());
        }
    }

    pub fn append(&mut self, more: Self) {
        if !more.numbers.is_empty() {
            self.numbers.pad_to(self.rows);
            self.numbers.append(&more.numbers);
        }
        if !more.codes.is_empty() {
            let codes = self.levels.codes_of(&more.levels);
            self.codes.pad_to(self.rows);
            self.codes.append(&more.codes, &codes);
        }
        self.rows += more.rows;
        self.zone = self.zone.or(more.zone);
        self.stored = self.stored.or(more.stored);
        self.spelling.is_lost |= more.spelling.is_lost;
        self.spelling.has_decimal_point |= more.spelling.has_decimal_point;
        self.spelling.has_unclear_point |= more.spelling.has_unclear_point;
    }

    pub fn rewrite_texts(&mut self, rewrite: impl Fn(&str) -> String) {
        let (levels, codes) = (mem::take(&mut self.levels), mem::take(&mut self.codes));
        let new_codes: Vec<_> =
            levels.names().map(|text| self.levels.code(&rewrite(text))).collect();
        self.codes.append(&codes, &new_codes);
    }

    /// Durations as the counts that the file stores. Any other cells stay as they are.
    pub fn into_ticks(mut self) -> Self {
        if let Some(per_day) = self.ticks_per_day.take() {
            self.numbers =
                self.numbers.iter().map(|days| (days * per_day as f64).round()).collect();
        }
        self
    }

    pub fn bytes(&self) -> usize {
        self.numbers.bytes() + self.codes.bytes() + self.levels.bytes()
    }

    pub fn number(&self, row: usize) -> Option<f64> {
        if row >= self.numbers.len() {
            return None;
        }
        Some(self.numbers.at(row)).filter(|number| !number.is_nan())
    }

    pub fn level_counts(&self) -> Vec<usize> {
        self.codes.counts(self.levels.len())
    }

    pub fn text(&self, row: usize) -> Cow<'_, str> {
        if let Some(text) = self.levels.name(self.codes.at(row)) {
            return text.into();
        }
        match self.number(row) {
            Some(number) => exact(number).into(),
            None => Cow::default(),
        }
    }
}
