//! Dates as files spell them, held as days from 1970.

use std::ops::{Range, RangeInclusive};

use chrono::{Datelike, NaiveDate};

use super::number::narrowed;
use crate::text::named;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// The last year that two digits stand for, unless a column says otherwise. It is fixed, so that a
/// file always reads the same.
pub const USUAL_LAST_YEAR: u32 = 2049;
/// The years that four digits can spell.
pub const YEARS: RangeInclusive<i32> = 1..=9999;
/// The years for which a bare number is believed to be a date.
const COMPACT_YEARS: Range<u32> = 1800..2300;
/// Before this year, only a date in ISO's form is believed, such as the placeholder `0001-01-01`.
const FIRST_USUAL_YEAR: u32 = 1000;
/// A year, a month and a day.
const MOST_PARTS: usize = 3;
const SEPARATORS: [char; 11] = ['-', '/', '.', ' ', ',', '年', '月', '日', '년', '월', '일'];

named! {
    /// The day that a tool counts dates from.
    DayCount as "count of days" {
        Excel = "excel-days",
        Sas = "sas-days",
    }
}

impl DayCount {
    /// Its day 0, from 1970. Excel's is right from March 1900, after a leap day that never was.
    pub fn origin(self) -> f64 {
        match self {
            Self::Excel => -25_569.0,
            Self::Sas => -3_653.0,
        }
    }

    pub fn date(self, count: f64) -> Option<f64> {
        calendar(count + self.origin()).filter(|date| YEARS.contains(&date.year())).map(days)
    }
}

pub fn days(date: NaiveDate) -> f64 {
    date.to_epoch_days().into()
}

pub fn calendar(days: f64) -> Option<NaiveDate> {
    if days.is_finite() { NaiveDate::from_epoch_days(days.floor() as i32) } else { None }
}

pub fn format(days: f64) -> String {
    calendar(days).map_or_else(String::new, |date| date.to_string())
}

/// Months from the year 0, so that a difference is a count of calendar months.
pub fn month_index(days: f64) -> Option<i32> {
    calendar(days).map(|date| date.year() * 12 + date.month0() as i32)
}

pub fn format_month(index: i32) -> String {
    format!("{:04}-{:02}", index.div_euclid(12), index.rem_euclid(12) + 1)
}

/// Reads `20160131` or `201601`, which pass for dates only where a date is asked for.
pub fn compact(number: f64) -> Option<f64> {
    let lacks_day = number < 1e6;
    let digits = if lacks_day { number * 100.0 + 1.0 } else { number } as u32;
    let year = digits / 10_000;
    if number.fract() != 0.0 || !COMPACT_YEARS.contains(&year) {
        return None;
    }
    NaiveDate::from_ymd_opt(year as i32, digits / 100 % 100, digits % 100).map(days)
}

#[derive(Clone, Copy)]
enum Part {
    /// A value and how many digits spell it.
    Digits(u32, usize),
    Month(u32),
}

/// Reads the usual spellings. A time of day is ignored, and a bare month is its first day.
pub fn parse(text: &str, day_first: bool) -> Option<f64> {
    parse_until(text, day_first, USUAL_LAST_YEAR)
}

/// A two-digit year is one of the hundred that end with `last_year`.
pub fn parse_until(text: &str, day_first: bool, last_year: u32) -> Option<f64> {
    use Part::{Digits, Month};
    let text = narrowed(text.trim());
    let text = without_time(&text);
    let full_year = |part| full_year(part, last_year);
    let is_slashed = text.contains(['-', '/', '年', '년']);
    let (year, month, day) = match parts(text)?[..] {
        [Digits(year, 4), Digits(month, 1 | 2) | Month(month), Digits(day, 1 | 2)] => {
            (year, month, day)
        }
        [Digits(year, 4), Digits(month, 2)] | [Digits(month, 1 | 2), Digits(year, 4)]
            if is_slashed =>
        {
            (year, month, 1)
        }
        [Digits(year, 4), Month(month)] => (year, month, 1),
        [Month(month), year] => (full_year(year)?, month, 1),
        [Digits(day, 1 | 2), Month(month), year] | [Month(month), Digits(day, 1 | 2), year] => {
            (full_year(year)?, month, day)
        }
        [Digits(first, 1 | 2), Digits(second, 1 | 2), year] if !text.contains([' ', ',']) => {
            let (day, month) = if day_first { (first, second) } else { (second, first) };
            (full_year(year)?, month, day)
        }
        _ => return None,
    };
    if year == 0 || (year < FIRST_USUAL_YEAR && !is_iso(text)) {
        return None;
    }
    NaiveDate::from_ymd_opt(year as i32, month, day).map(days)
}

fn is_iso(text: &str) -> bool {
    matches!(text.as_bytes(), [_, _, _, _, b'-', _, _, b'-', _, _])
}

/// The year of a date that spells it with two digits, from 0 to 99.
pub fn short_year(text: &str, day_first: bool) -> Option<u32> {
    let has_long_year =
        without_time(text).as_bytes().windows(4).any(|four| four.iter().all(u8::is_ascii_digit));
    if has_long_year {
        return None;
    }
    let date = calendar(parse(text, day_first)?)?;
    Some(date.year() as u32 % 100)
}

fn full_year(part: Part, last_year: u32) -> Option<u32> {
    match part {
        Part::Digits(year, 4) => Some(year),
        Part::Digits(year, 2) => Some(last_year - (last_year - year) % 100),
        _ => None,
    }
}

/// The date part of a timestamp. Any other text stays as it is.
pub fn without_time_of_day(text: &str) -> &str {
    if text.contains(':') && parse(text, true).or(parse(text, false)).is_some() {
        without_time(text)
    } else {
        text
    }
}

fn without_time(text: &str) -> &str {
    if let Some(date) = before_dotted_time(text) {
        return date;
    }
    let Some((before, _)) = text.split_once(':') else { return text };
    // SAS writes 31JAN2016:10:30:00; others put a space or a T before the hour.
    before.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix([' ', 'T']).unwrap_or(before)
}

/// Oracle and Db2 write a time as 04.36.00.
fn before_dotted_time(text: &str) -> Option<&str> {
    const SHORTEST_DATE: usize = 8;
    let is_time = |bytes: &[u8]| {
        matches!(bytes, [b' ' | b'-', _, _, b'.', _, _, b'.', b'0'..=b'5', b'0'..=b'9'])
    };
    let at = text.as_bytes().windows(" 04.36.00".len()).skip(SHORTEST_DATE).position(is_time)?;
    Some(&text[..SHORTEST_DATE + at])
}

fn parts(text: &str) -> Option<Vec<Part>> {
    let mut parts = Vec::with_capacity(MOST_PARTS);
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let is_digits = first.is_ascii_digit();
        let same = |c: char| if is_digits { c.is_ascii_digit() } else { c.is_ascii_alphabetic() };
        let (word, after) = rest.split_at(rest.find(|c| !same(c)).unwrap_or(rest.len()));
        if parts.len() == MOST_PARTS || word.is_empty() {
            return None;
        }
        parts.push(if is_digits {
            Part::Digits(word.parse().ok()?, word.len())
        } else {
            Part::Month(month_named(word)?)
        });
        rest = after.trim_start_matches(SEPARATORS);
    }
    Some(parts)
}

/// From 1, by its name or the start of it.
fn month_named(word: &str) -> Option<u32> {
    const FEWEST_LETTERS: usize = 3;
    if word.len() < FEWEST_LETTERS {
        return None;
    }
    let word = word.to_ascii_lowercase();
    let index = MONTHS.iter().position(|month| month.starts_with(&word))?;
    Some(index as u32 + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_spellings_give_the_same_day() {
        let spellings = [
            "2016-01-31",
            "2016/1/31",
            "31.01.2016",
            "31/01/16",
            "31JAN2016",
            "31JAN2016:10:30:00",
            "January 31, 2016",
            "31-Jan-16",
            "2016-01-31T23:59:59Z",
            "2016-01-31 08:00",
        ];
        for text in spellings {
            assert_eq!(parse(text, true).map(format).as_deref(), Some("2016-01-31"), "{text}");
        }
        assert_eq!(parse("Sep-2016", true).map(format).as_deref(), Some("2016-09-01"));
        assert_eq!(parse("02/03/2016", false).map(format).as_deref(), Some("2016-02-03"));
        assert_eq!(compact(201609.0).map(format).as_deref(), Some("2016-09-01"));
    }

    #[test]
    fn other_text_is_not_a_date() {
        for text in ["2016-02-30", "may", "36 months", "1-5", "2016.01", "10:30", "1.2.3.4", "é"] {
            assert_eq!(parse(text, true), None, "{text}");
        }
    }
}
