//! Overrides for each guess that reading makes.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use encoding_rs::Encoding;

use super::parse::date::DayCount;
use super::{Kind, Reading};
use crate::error::{Result, usage};
use crate::text::{Named, find_name, named};

named! {
    /// What to do with a row that has too few or too many fields.
    Ragged as "way to treat ragged rows" {
        Refuse = "refuse",
        Skip = "skip",
        /// Fills short rows with blanks. A long row is still refused.
        Pad = "pad",
    }
}

named! {
    /// How far a quoted cell may reach.
    Quotes as "way to read quotes" {
        /// Over several lines, unless those look like rows of their own.
        Careful = "careful",
        Span = "span",
        /// To the end of its line. A quote that is not closed there is text.
        Line = "line",
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReadOptions {
    /// A space stands for any run of spaces and tabs.
    pub delimiter: Option<String>,
    pub quotes: Quotes,
    /// The header's line from 1, or 0 for no header.
    pub header: Option<u64>,
    pub encoding: Option<&'static Encoding>,
    /// Used in place of a guess when the file is not UTF-8, since a few rows tell too little.
    pub likely_encoding: Option<&'static Encoding>,
    /// A zip archive's file.
    pub member: Option<String>,
    /// A workbook's sheet, or else a zip archive's file.
    pub sheet: Option<String>,
    pub ragged: Ragged,
    /// The caller tells any row of totals by itself.
    pub keeps_totals: bool,
    pub retyped: BTreeMap<String, Reading>,
    /// By column, the last year that two digits stand for.
    pub last_years: BTreeMap<String, u32>,
    /// The columns whose categories stay as they are spelled.
    pub kept_spellings: BTreeSet<String>,
    /// Columns that the caller will look for, which decide between sheets.
    pub needed: Vec<String>,
    /// The readings of another file that this one is to join. They apply where this one's kind
    /// would differ.
    pub expected: BTreeMap<String, Reading>,
}

const DELIMITERS: [(&str, &str); 5] =
    [("tab", "\t"), ("semicolon", ";"), ("bar", "|"), ("comma", ","), ("space", " ")];
const LONGEST_DELIMITER: usize = 4;
const LAST_YEARS: RangeInclusive<u32> = 1900..=2200;

pub(super) fn delimiter_name(delimiter: &str) -> String {
    let named = DELIMITERS.iter().find(|(_, text)| *text == delimiter);
    named.map_or(delimiter, |(name, _)| name).into()
}

impl ReadOptions {
    pub const NAMES: &[&str] =
        &["delimiter", "header", "encoding", "sheet", "ragged", "quotes", "member"];
    pub const RETYPINGS: &[&str] = &[
        "numeric",
        "categorical",
        "date",
        "decimal-comma",
        "decimal-point",
        "day-first",
        "month-first",
        "keep-na",
        "keep-spellings",
        "excel-days",
        "sas-days",
        "until-2029",
        "auto",
    ];

    /// The choices that are about leniency, and not about one file.
    pub fn for_other_file(&self) -> Self {
        Self { ragged: self.ragged, quotes: self.quotes, ..Self::default() }
    }

    /// With what is `stated` for single columns, of those that have a name in this file.
    pub fn with_columns_of(self, stated: &Self, name: impl Fn(&str) -> Option<String>) -> Self {
        let retyped = stated.retyped.iter().filter_map(|(it, how)| Some((name(it)?, how.clone())));
        let last_years = stated.last_years.iter().filter_map(|(it, year)| Some((name(it)?, *year)));
        Self {
            retyped: retyped.collect(),
            last_years: last_years.collect(),
            kept_spellings: stated.kept_spellings.iter().filter_map(|it| name(it)).collect(),
            ..self
        }
    }

    /// With what is stated for one file in place of these.
    pub fn overridden_by(self, stated: &Self) -> Self {
        let stated = stated.clone();
        Self {
            delimiter: stated.delimiter.or(self.delimiter),
            quotes: if stated.quotes == Quotes::default() { self.quotes } else { stated.quotes },
            header: stated.header.or(self.header),
            encoding: stated.encoding.or(self.encoding),
            member: stated.member.or(self.member),
            sheet: stated.sheet.or(self.sheet),
            ragged: if stated.ragged == Ragged::default() { self.ragged } else { stated.ragged },
            retyped: self.retyped.into_iter().chain(stated.retyped).collect(),
            last_years: self.last_years.into_iter().chain(stated.last_years).collect(),
            ..self
        }
    }

    pub fn set(&mut self, option: &str, value: &str) -> Result<()> {
        let index = find_name("reading option", option, Self::NAMES.iter().copied())?;
        match Self::NAMES[index] {
            "delimiter" => self.delimiter = unless_auto(value, parse_delimiter)?,
            "header" => self.header = unless_auto(value, parse_header)?,
            "encoding" => self.encoding = unless_auto(value, parse_encoding)?,
            "sheet" => self.sheet = unless_auto(value, |name| Ok(name.into()))?,
            "member" => self.member = unless_auto(value, |name| Ok(name.into()))?,
            "quotes" => self.quotes = unless_auto(value, Quotes::named)?.unwrap_or_default(),
            _ => self.ragged = unless_auto(value, Ragged::named)?.unwrap_or_default(),
        }
        Ok(())
    }

    pub fn retype(&mut self, column: &str, how: &str) -> Result<()> {
        if let Some(year) = how.strip_prefix("until-") {
            self.last_years.insert(column.into(), parse_last_year(year)?);
            return Ok(());
        }
        let index = find_name("kind", how, Self::RETYPINGS.iter().copied())?;
        let how = Self::RETYPINGS[index];
        if let Some(reading) = reading_named(how) {
            self.retyped.insert(column.into(), reading);
        } else if how == "keep-spellings" {
            self.kept_spellings.insert(column.into());
        } else {
            self.retyped.remove(column);
            self.last_years.remove(column);
            self.kept_spellings.remove(column);
        }
        Ok(())
    }
}

fn unless_auto<T>(value: &str, parse: fn(&str) -> Result<T>) -> Result<Option<T>> {
    if value == "auto" { Ok(None) } else { parse(value).map(Some) }
}

fn reading_named(how: &str) -> Option<Reading> {
    let numbers = Reading::plain(Kind::Numeric);
    let categories = Reading::plain(Kind::Categorical);
    let dates = Reading { day_first: true, ..Reading::plain(Kind::Date) };
    Some(match how {
        "numeric" | "decimal-point" => numbers,
        "decimal-comma" => Reading { decimal_comma: true, ..numbers },
        "categorical" => categories,
        "keep-na" => Reading { keeps_na: true, ..categories },
        "date" | "day-first" => dates,
        "month-first" => Reading { day_first: false, ..dates },
        "excel-days" => Reading { day_count: Some(DayCount::Excel), ..dates },
        "sas-days" => Reading { day_count: Some(DayCount::Sas), ..dates },
        _ => return None,
    })
}

fn parse_last_year(text: &str) -> Result<u32> {
    match text.parse() {
        Ok(year) if LAST_YEARS.contains(&year) => Ok(year),
        _ => Err(usage!("write the last two-digit year in full, as in until-2029")),
    }
}

pub(super) fn parse_delimiter(text: &str) -> Result<String> {
    if let Some(&(_, delimiter)) = DELIMITERS.iter().find(|(name, _)| *name == text) {
        return Ok(delimiter.into());
    }
    if text == "\\t" {
        return Ok("\t".into());
    }
    let is_short = match text.chars().count() {
        1 => true,
        2..=LONGEST_DELIMITER => !text.contains(char::is_alphanumeric),
        _ => false,
    };
    if !is_short || text.contains(['"', '\r', '\n']) {
        return Err(usage!(
            "a delimiter is comma, semicolon, tab, bar, space, one character or a few signs, \
             not \"{text}\""
        ));
    }
    Ok(text.into())
}

fn parse_header(text: &str) -> Result<u64> {
    if text == "none" {
        Ok(0)
    } else {
        text.parse().map_err(|_| usage!("header is a line number or none, not \"{text}\""))
    }
}

fn parse_encoding(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        usage!("there is no encoding \"{label}\"; try utf-8, utf-16le, windows-1252 or gbk")
    })
}
