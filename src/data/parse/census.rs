//! Counts what a column's cells could be read as.

use chrono::Datelike;
use hashbrown::HashSet;

use super::markers::{is_missing_marker, is_stand_in};
use super::{date, number};
use crate::data::{Cells, Levels, Numbers, category_of};
use crate::text::clip;

/// More different numbers than this are a quantity, and not grades or classes.
pub const MANY_NUMBERS: usize = 20;
const EXAMPLE_WIDTH: usize = 20;

/// How many cells read under each convention.
#[derive(Default)]
pub struct CellCensus {
    /// The cells that are neither missing nor stand-ins.
    pub filled: usize,
    pub stand_ins: usize,
    /// The cells with spaces around them.
    pub padded: usize,

    /// The plain numbers, which count under both conventions.
    pub plain: usize,
    /// Those of them with a fraction. They are counted only if there are numbers with a comma.
    pub fractions: usize,
    pub with_point: usize,
    pub with_comma: usize,
    /// Some point can only be a decimal point.
    pub has_decimal_point: bool,
    /// Some plain number's point could also separate thousands.
    pub has_unclear_point: bool,
    /// A number whose value depends on the convention.
    pub unclear_number: Option<String>,
    /// Some value is like `3-`, which is a grade unless there are many numbers.
    pub has_notch: bool,
    /// Some value is like `007`, which would lose something as a number.
    pub has_code: bool,

    pub day_first: usize,
    pub month_first: usize,
    /// The dates that are the first of a month if the month comes first, as a panel's are.
    pub month_starts: usize,
    /// A date whose value depends on the convention.
    pub unclear_date: Option<String>,
    pub has_time: bool,

    /// Plain ones are counted only up to just past [`MANY_NUMBERS`].
    pub different_numbers: usize,
    pub different_words: usize,
    pub first_word: Option<String>,
    pub keeps_na: bool,
}

impl CellCensus {
    pub fn gather(cells: &Cells) -> Self {
        let plain = cells.numbers.len() - cells.numbers.missing_count();
        let mut census = Self {
            filled: plain,
            plain,
            with_point: plain,
            with_comma: plain,
            has_decimal_point: cells.spelling.has_decimal_point,
            has_unclear_point: cells.spelling.has_unclear_point,
            different_numbers: count_different(&cells.numbers),
            keeps_na: has_na_among_codes(&cells.levels),
            ..Self::default()
        };
        for (text, count) in cells.levels.names().zip(cells.level_counts()) {
            if is_missing_marker(text) {
                continue;
            }
            if is_stand_in(text) {
                census.stand_ins += count;
            } else {
                census.add(text, count);
            }
        }
        if census.with_comma > plain {
            let has_fraction = |number: &f64| number.fract().abs() > 0.0;
            census.fractions = cells.numbers.iter().filter(has_fraction).count();
        }
        census
    }

    /// Adds a text that `count` cells have.
    fn add(&mut self, text: &str, count: usize) {
        self.filled += count;
        if text.trim_matches(' ') != text {
            self.padded += count;
        }
        let is_code = number::is_code(text.trim());
        self.has_code |= is_code;
        self.has_notch |=
            matches!(text.trim().as_bytes(), [b'0'..=b'9', b'-'] | [_, b'0'..=b'9', b'-']);

        let is_number = self.add_as_number(text, count);
        if is_number {
            self.different_numbers += 1;
        } else {
            self.different_words += 1;
            self.add_as_date(text, count);
        }
        if is_code || !is_number {
            self.first_word.get_or_insert_with(|| clip(text, EXAMPLE_WIDTH));
        }
    }

    /// Returns whether it is a number under either convention.
    fn add_as_number(&mut self, text: &str, count: usize) -> bool {
        match (number::dressed(text, false), number::dressed(text, true)) {
            (Some(with_point), Some(with_comma)) => {
                self.with_point += count;
                self.with_comma += count;
                if with_point != with_comma {
                    self.unclear_number.get_or_insert_with(|| text.trim().into());
                }
            }
            (Some(_), None) => {
                self.with_point += count;
                self.has_decimal_point = true;
            }
            (None, Some(_)) => self.with_comma += count,
            (None, None) => return false,
        }
        true
    }

    fn add_as_date(&mut self, text: &str, count: usize) {
        let day_first = date::parse(text, true);
        let month_first = date::parse(text, false);
        if day_first.is_some() {
            self.day_first += count;
        }
        if month_first.is_some() {
            self.month_first += count;
        }
        if month_first.and_then(date::calendar).is_some_and(|date| date.day() == 1) {
            self.month_starts += count;
        }
        if day_first.is_some() && month_first.is_some() && day_first != month_first {
            self.unclear_date.get_or_insert_with(|| text.trim().into());
        }
        self.has_time |= text.contains(':');
    }
}

/// Stops just past [`MANY_NUMBERS`].
fn count_different(numbers: &Numbers) -> usize {
    let mut different = HashSet::new();
    for number in numbers.filled() {
        different.insert(number.to_bits());
        if different.len() > MANY_NUMBERS {
            break;
        }
    }
    different.len()
}

/// Whether `NA` stands among the codes of countries or regions, as Namibia or North America.
fn has_na_among_codes(levels: &Levels) -> bool {
    let categories = || levels.names().map(category_of);
    if !categories().any(|text| text == "NA") {
        return false;
    }
    let others: Vec<_> = categories().filter(|text| !is_missing_marker(text)).collect();
    let codes = others.iter().filter(|text| is_two_letter_code(text)).count();
    let are_regions = others.iter().all(|text| is_region_code(text));
    codes > 0 && (codes * 2 > others.len() || are_regions)
}

fn is_two_letter_code(text: &str) -> bool {
    text.len() == 2
        && text.bytes().all(|byte| byte.is_ascii_alphabetic())
        && !["no", "ok"].contains(&text.to_lowercase().as_str())
}

/// Such as `EU` or `LATAM`.
fn is_region_code(text: &str) -> bool {
    const MOST_LETTERS: usize = 5;
    text.len() <= MOST_LETTERS && text.bytes().all(|byte| byte.is_ascii_uppercase())
}
