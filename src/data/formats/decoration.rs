//! Rows that reports put among their data: lines of dashes, and units under the names.

use crate::data::parse::number;

#[rustfmt::skip]
const UNIT_WORDS: &[&str] = &[
    // Time
    "year", "years", "yrs", "yr", "month", "months", "mths", "week", "weeks", "day", "days",
    "hours", "annual", "monthly",
    // Money
    "eur", "euro", "euros", "usd", "gbp", "pln", "chf", "cny", "jpy", "inr", "dm", "dollars",
    "pounds", "currency", "money",
    // Other measures
    "k", "m", "thousands", "millions", "kg", "km", "cm", "pct", "percent", "bps", "ratio",
    "points", "count", "unit", "units",
    // Parts of phrases and patterns
    "in", "per", "of", "y", "n", "yes", "no", "yyyy", "mm", "dd",
    // Types
    "type", "flag", "code", "category", "categorical", "text", "string", "str", "char", "varchar",
    "binary", "bool", "boolean", "number", "numeric", "num", "int", "integer", "float", "double",
    "decimal", "date", "datetime",
];

/// A dash or two may stand for missing values.
const FEWEST_STROKES: usize = 3;

/// Whether the text draws a line across a table.
pub fn is_rule(text: &[u8], delimiter: u8) -> bool {
    let is_stroke = |byte: u8| matches!(byte, b'-' | b'=' | b'_' | b'`');
    let is_joint = |byte: u8| matches!(byte, b'+' | b'|' | b':' | b' ' | b'"') || byte == delimiter;
    text.iter().all(|&byte| is_stroke(byte) || is_joint(byte))
        && text.iter().filter(|&&byte| is_stroke(byte)).count() >= FEWEST_STROKES
}

fn is_unit(cell: &str) -> bool {
    let cell = cell.trim().to_lowercase();
    let is_bracketed = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
    let mut words = cell.split(|character: char| !character.is_alphabetic());
    is_bracketed || words.all(|word| word.is_empty() || UNIT_WORDS.contains(&word))
}

/// Whether none of the cells is a number, and most name a unit or a type.
pub fn are_units(cells: &[String]) -> bool {
    let filled: Vec<_> = cells.iter().filter(|cell| !cell.trim().is_empty()).collect();
    filled.iter().all(|cell| number::dressed(cell, false).is_none())
        && 2 * filled.iter().filter(|cell| is_unit(cell)).count() > filled.len()
}
