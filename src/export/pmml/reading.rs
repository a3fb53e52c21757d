//! Reads an input in PMML as the card does.

use super::terms::{apply, field, looked_up, number, only_if, text};
use super::xml::Element;
use crate::card::Input;
use crate::data::number::plain;
use crate::data::{Kind, Reading};
use crate::export::program::{Program, respellings};
use crate::text::exact;

const NUMBER: &str = r"\A-?\d+\.?\d*(?:E-?\d+)?\z";
const ISO_DATE: &str = r"\A(\d{4})-(\d\d)-(\d\d).*";
const NOT_BLANK: &str = "(?s).*[^ ].*";
/// The first group of each of these two is the part to keep.
const PADDED: &str = r"\A *((?s).*?) *\z";
const WITH_ZERO_DECIMALS: &str = r"\A(-?(0|[1-9][0-9]{0,14}))[.]00?\z";

/// Java spells a double of this size or more with an exponent.
const LEAST_WITH_EXPONENT: f64 = 1e7;

pub fn read(program: &Program, symbol: &str, input: &Input) -> Element {
    let column = field(&input.name);
    let reading = &input.reading;
    let known = match reading.kind {
        Kind::Numeric if reading.bounds.is_empty() => finite_number(&column),
        Kind::Numeric => number_or_bound(&column, reading),
        Kind::Date => only_if(matches(&column, ISO_DATE), replace(&column, ISO_DATE, "$1$2$3")),
        Kind::Categorical => category(&column, reading, program.has_numeric_categories(symbol)),
    };
    only_if(apply("isNotMissing", [column]), known)
}

fn matches(value: &Element, pattern: &str) -> Element {
    apply("matches", [value.clone(), text(pattern)])
}

fn replace(value: &Element, pattern: &str, replacement: &str) -> Element {
    apply("replace", [value.clone(), text(pattern), text(replacement)])
}

fn finite_number(column: &Element) -> Element {
    let is_finite = apply("lessOrEqual", [apply("abs", [column]), number(f64::MAX)]);
    only_if(is_finite, column.clone())
}

/// The column is text, since it may hold a bound such as `25+`.
fn number_or_bound(column: &Element, reading: &Reading) -> Element {
    let pairs: Vec<_> =
        reading.bound_values().map(|(bound, value)| (text(bound), text(&exact(value)))).collect();
    let digits = looked_up(column, &pairs, column);
    only_if(matches(&digits, NUMBER), digits)
}

fn category(column: &Element, reading: &Reading, has_numeric_categories: bool) -> Element {
    let trimmed = replace(column, PADDED, "$1");
    // The first of the missing texts is the empty one, which has its own test.
    let markers = reading.missing_texts().skip(1).map(text);
    let is_no_marker = apply("isNotIn", [trimmed.clone()].into_iter().chain(markers));
    let is_filled = apply("and", [matches(column, NOT_BLANK), is_no_marker]);
    if has_numeric_categories {
        only_if(is_filled, replace(&trimmed, WITH_ZERO_DECIMALS, "$1"))
    } else {
        only_if(is_filled, trimmed)
    }
}

/// The usual spelling of a category that has been read as `given`, if it can have others.
pub fn respelled(
    program: &Program,
    symbol: &str,
    given: &str,
    reading: &Reading,
) -> Option<Element> {
    let mut forms = respellings(reading);
    for code in program.categories_of(symbol) {
        if let Some(form) = as_java_double(code) {
            forms.push((form, code));
        }
    }
    if reading.kind != Kind::Categorical || forms.is_empty() {
        return None;
    }

    let pairs: Vec<_> =
        forms.iter().map(|(form, usual)| (text(&form.to_lowercase()), text(usual))).collect();
    let category = field(given);
    let usual = looked_up(&apply("lowercase", [&category]), &pairs, &category);
    Some(only_if(apply("isNotMissing", [category]), usual))
}

/// An engine that is given a large code as a double spells it as Java does, such as `1.0E7`.
fn as_java_double(code: &str) -> Option<String> {
    let number = plain(code).filter(|number| number.abs() >= LEAST_WITH_EXPONENT)?;
    let form = format!("{number:e}");
    Some(if form.contains('.') { form } else { form.replace('e', ".0e") })
}
