//! Overrides for each guess that reading makes.

use std::collections::{BTreeMap, BTreeSet};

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
    /// Used in place of a guess when the file is not UTF-8: a few rows are too little to guess from.
    pub likely_encoding: Option<&'static Encoding>,
    /// A zip archive's file.
    pub member: Option<String>,
    /// A workbook's sheet, or else a zip archive's file.
    pub sheet: Option<String>,
    pub ragged: Ragged,
    pub retyped: BTreeMap<String, Reading>,
    /// By column, the last year that two digits stand for.
    pub last_years: BTreeMap<String, u32>,
    /// The columns whose categories stay as they are spelled.
    pub kept_spellings: BTreeSet<String>,
    /// Columns that the caller will look for, which decide between sheets.
    pub needed: Vec<String>,
    /// The readings of another file that this one is to join. They apply where this one's kind would differ.
    pub expected: BTreeMap<String, Reading>,
}

const DELIMITERS: [(&str, &str); 5] =
    [("tab", "\t"), ("semicolon", ";"), ("bar", "|"), ("comma", ","), ("space", " ")];
const LONGEST_DELIMITER: usize = 4;

pub(super) fn delimiter_name(delimiter: &str) -> String {
    DELIMITERS
        .iter()
        .find(|(_, text)| *text == delimiter)
        .map_or(delimiter, |(name, _)| name)
        .into()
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

    pub fn set(&mut self, option: &str, value: &str) -> Result<()> {
        let value = Some(value).filter(|value| *value != "auto");
        match Self::NAMES[find_name("reading option", option, Self::NAMES.iter().copied())?] {
            "delimiter" => self.delimiter = value.map(parse_delimiter).transpose()?,
            "header" => self.header = value.map(parse_header).transpose()?,
            "encoding" => self.encoding = value.map(parse_encoding).transpose()?,
            "sheet" => self.sheet = value.map(String::from),
            "member" => self.member = value.map(String::from),
            "quotes" => self.quotes = value.map(Quotes::named).transpose()?.unwrap_or_default(),
            _ => self.ragged = value.map(Ragged::named).transpose()?.unwrap_or_default(),
        }
        Ok(())
    }

    pub fn retype(&mut self, column: &str, how: &str) -> Result<()> {
        if let Some(year) = how.strip_prefix("until-") {
            let year = year.parse().ok().filter(|year| (1900..=2200).contains(year));
            self.last_years.insert(
                column.into(),
                year.ok_or_else(|| {
                    usage!("write the last two-digit year in full, as in until-2029")
                })?,
            );
            return Ok(());
        }
        let reading =
            match Self::RETYPINGS[find_name("kind", how, Self::RETYPINGS.iter().copied())?] {
                "numeric" | "decimal-point" => Reading::plain(Kind::Numeric),
                "decimal-comma" => Reading { decimal_comma: true, ..Reading::plain(Kind::Numeric) },
                "date" | "day-first" => Reading { day_first: true, ..Reading::plain(Kind::Date) },
                "month-first" => Reading::plain(Kind::Date),
                "categorical" => Reading::plain(Kind::Categorical),
                "keep-na" => Reading { keeps_na: true, ..Reading::plain(Kind::Categorical) },
                counted @ ("excel-days" | "sas-days") => Reading {
                    day_count: Some(DayCount::named(counted)?),
                    day_first: true,
                    ..Reading::plain(Kind::Date)
                },
                "keep-spellings" => {
                    self.kept_spellings.insert(column.into());
                    return Ok(());
                }
                _ => {
                    self.retyped.remove(column);
                    self.last_years.remove(column);
                    self.kept_spellings.remove(column);
                    return Ok(());
                }
            };
        self.retyped.insert(column.into(), reading);
        Ok(())
    }
}

pub(super) fn parse_delimiter(text: &str) -> Result<String> {
    let length = text.chars().count();
    let is_signs = length <= LONGEST_DELIMITER && !text.contains(char::is_alphanumeric);
    match DELIMITERS.iter().find(|(name, _)| *name == text) {
        Some((_, delimiter)) => Ok((*delimiter).into()),
        None if text == "\\t" => Ok("\t".into()),
        None if (length == 1 || length > 1 && is_signs) && !text.contains(['"', '\r', '\n']) => {
            Ok(text.into())
        }
        None => Err(usage!(
            "a delimiter is comma, semicolon, tab, bar, space, one character or a few signs, not \"{text}\""
        )),
    }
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
