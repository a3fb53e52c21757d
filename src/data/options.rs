//! Overrides for each guess that reading makes.

use std::collections::BTreeMap;

use encoding_rs::Encoding;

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

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReadOptions {
    /// A space stands for any run of spaces and tabs.
    pub delimiter: Option<u8>,
    /// The header's line from 1, or 0 for no header.
    pub header: Option<u64>,
    pub encoding: Option<&'static Encoding>,
    /// Used in place of a guess when the file is not UTF-8: a few rows are too little to guess from.
    pub likely_encoding: Option<&'static Encoding>,
    /// A workbook's sheet, or a zip archive's file.
    pub sheet: Option<String>,
    pub ragged: Ragged,
    pub retyped: BTreeMap<String, Reading>,
    /// The readings of another file that this one is to join. They apply where this one's kind would differ.
    pub expected: BTreeMap<String, Reading>,
}

const DELIMITERS: [(&str, u8); 5] =
    [("tab", b'\t'), ("semicolon", b';'), ("bar", b'|'), ("comma", b','), ("space", b' ')];

pub(super) fn delimiter_name(delimiter: u8) -> String {
    let named = DELIMITERS.iter().find(|(_, byte)| *byte == delimiter);
    named.map_or_else(|| char::from(delimiter).into(), |(name, _)| (*name).into())
}

impl ReadOptions {
    pub const NAMES: &[&str] = &["delimiter", "header", "encoding", "sheet", "ragged"];
    pub const RETYPINGS: &[&str] = &[
        "numeric",
        "categorical",
        "date",
        "decimal-comma",
        "decimal-point",
        "day-first",
        "month-first",
        "keep-na",
        "auto",
    ];

    pub fn set(&mut self, option: &str, value: &str) -> Result<()> {
        let value = Some(value).filter(|value| *value != "auto");
        match Self::NAMES[find_name("reading option", option, Self::NAMES.iter().copied())?] {
            "delimiter" => self.delimiter = value.map(parse_delimiter).transpose()?,
            "header" => self.header = value.map(parse_header).transpose()?,
            "encoding" => self.encoding = value.map(parse_encoding).transpose()?,
            "sheet" => self.sheet = value.map(String::from),
            _ => self.ragged = value.map(Ragged::named).transpose()?.unwrap_or_default(),
        }
        Ok(())
    }

    pub fn retype(&mut self, column: &str, how: &str) -> Result<()> {
        let reading = match Self::RETYPINGS[find_name("kind", how, Self::RETYPINGS.iter().copied())?] {
            "numeric" | "decimal-point" => Reading::plain(Kind::Numeric),
            "decimal-comma" => Reading { decimal_comma: true, ..Reading::plain(Kind::Numeric) },
            "date" | "day-first" => Reading { day_first: true, ..Reading::plain(Kind::Date) },
            "month-first" => Reading::plain(Kind::Date),
            "categorical" => Reading::plain(Kind::Categorical),
            "keep-na" => Reading { keeps_na: true, ..Reading::plain(Kind::Categorical) },
            _ => {
                self.retyped.remove(column);
                return Ok(());
            }
        };
        self.retyped.insert(column.into(), reading);
        Ok(())
    }
}

fn parse_delimiter(text: &str) -> Result<u8> {
    match (DELIMITERS.iter().find(|(name, _)| *name == text), text.as_bytes()) {
        (Some(&(_, byte)), _) => Ok(byte),
        (_, b"\\t") => Ok(b'\t'),
        (_, &[byte]) if !matches!(byte, b'"' | b'\r' | b'\n') => Ok(byte),
        _ => Err(usage!("a delimiter is comma, semicolon, tab, bar, space or one character, not \"{text}\"")),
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
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| usage!("there is no encoding \"{label}\"; try utf-8, utf-16le, windows-1252 or gbk"))
}
