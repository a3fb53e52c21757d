//! The type that a column had in its file. It changes no value. The exports test themselves on
//! columns of this type, and warn where a target cannot read it.

use serde::{Deserialize, Serialize};

use super::reading::{Reading, category_of};
use super::{date, number};
use crate::data::{Cells, Kind};

/// So many cells, spread over the column, are enough to tell its form.
const ENOUGH_CELLS: usize = 2000;
/// Of a date such as `2016-01-31`.
const ISO_LENGTH: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Form {
    /// Also codes, counts of days, and dates such as `20160131`.
    Whole,
    Double,
    /// Of 4 bytes.
    Float,
    /// Doubles that were 4-byte floats once, such as 0.699999988079071.
    Widened,
    Boolean,
    /// Also timestamps.
    Date,
    /// A duration or an interval, which is read as days, or a time of day, as seconds.
    Duration,
    /// Categories, ISO dates, `true` and `false`, or numbers with bounds such as `5+`.
    Text,
    /// Text such as `1.234,5 €` or `31JAN2016`, which generated code does not read.
    Dressed,
}

/// The double that a 4-byte float becomes in a system that has none, and the number that the
/// float prints as.
pub fn widened_and_printed(number: f64) -> (f64, f64) {
    let float = number as f32;
    (f64::from(float), float.to_string().parse().unwrap_or(f64::NAN))
}

/// Whether a 4-byte float holds the number exactly.
pub fn fits_a_float(number: f64) -> bool {
    f64::from(number as f32) == number
}

/// Whether a 64-bit integer prints as this text.
pub fn is_integer(text: &str) -> bool {
    text.parse::<i64>().is_ok_and(|integer| integer.to_string() == text)
}

impl Form {
    pub fn of(reading: &Reading, cells: &Cells) -> Self {
        let names = cells.levels.names();
        let step = names.len() / ENOUGH_CELLS + 1;
        let mut texts = names.clone().step_by(step).map(str::trim);
        let has_digit = |text: &&str| text.chars().any(char::is_numeric);

        match (reading.kind, cells.stored) {
            (Kind::Numeric, Some(form @ (Self::Float | Self::Duration))) => form,
            (Kind::Date, Some(Self::Date)) => Self::Date,
            (_, Some(Self::Boolean)) => Self::Boolean,
            (Kind::Categorical, _) => {
                let is_missing = |text: &str| reading.missing_texts().any(|marker| marker == text);
                let are_codes = texts.all(|text| is_missing(text) || is_integer(category_of(text)));
                if are_codes && are_whole(cells) { Self::Whole } else { Self::Text }
            }
            (Kind::Date, _) => Self::of_dates(texts.filter(has_digit).collect(), cells),
            (Kind::Numeric, _) => {
                let is_dressed = |text: &str| {
                    let is_plain = number::finite(text).is_some()
                        && !(reading.decimal_comma && text.contains('.'));
                    !is_plain
                        && number::dressed(text, reading.decimal_comma).is_some()
                        && !reading.bounds.iter().any(|bound| bound == text)
                };
                let has_words = names.take(ENOUGH_CELLS).any(is_boolean);
                if texts.filter(has_digit).any(is_dressed) {
                    Self::Dressed
                } else if has_words || !reading.bounds.is_empty() {
                    Self::Text
                } else {
                    Self::of_numbers(cells)
                }
            }
        }
    }

    fn of_dates(texts: Vec<&str>, cells: &Cells) -> Self {
        let is_date = |text: &&str| date::parse(text, true).or(date::parse(text, false)).is_some();
        let is_iso = |text: &&str| {
            let rest = text.get(ISO_LENGTH..).unwrap_or_default();
            let start = &text[..text.len() - rest.len()];
            matches!(
                start.as_bytes(),
                [_, _, _, _, b'-', _, _] | [_, _, _, _, b'-', _, _, b'-', _, _]
            )
        };
        let dates: Vec<_> = texts.into_iter().filter(is_date).collect();
        if dates.is_empty() {
            if are_whole(cells) { Self::Whole } else { Self::Double }
        } else if dates.iter().all(is_iso) {
            Self::Text
        } else {
            Self::Dressed
        }
    }

    fn of_numbers(cells: &Cells) -> Self {
        let is_widened = |number: f64| {
            fits_a_float(number) && number.fract() != 0.0 && widened_and_printed(number).1 != number
        };
        if some_numbers(cells).any(is_widened) {
            Self::Widened
        } else if are_whole(cells) {
            Self::Whole
        } else {
            Self::Double
        }
    }
}

fn is_boolean(text: &str) -> bool {
    number::truth(text).is_some() && text.contains(char::is_alphabetic)
}

fn some_numbers(cells: &Cells) -> impl Iterator<Item = f64> {
    let rows = cells.numbers.len();
    (0..rows).step_by(rows / ENOUGH_CELLS + 1).filter_map(|row| cells.number(row))
}

fn are_whole(cells: &Cells) -> bool {
    some_numbers(cells).all(|number| number.fract() == 0.0 && number.abs() < number::EXACT_BELOW)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_form_follows_the_cells() {
        let cases = [
            (Kind::Numeric, "1;20;NA", Form::Whole),
            (Kind::Numeric, "1;0.7;0.5", Form::Double),
            (Kind::Numeric, "1;0.699999988079071", Form::Widened),
            (Kind::Numeric, "true;false", Form::Text),
            (Kind::Numeric, "1;25+", Form::Text),
            (Kind::Numeric, "1;$1,200", Form::Dressed),
            (Kind::Categorical, "1;2.0;1234567890123450;NA", Form::Whole),
            (Kind::Categorical, "1;007", Form::Text),
            (Kind::Date, "20160131;0", Form::Whole),
            (Kind::Date, "2016-01-31;2016-02;2016-01-31 10:00;none", Form::Text),
            (Kind::Date, "31JAN2016", Form::Dressed),
        ];
        for (kind, texts, form) in cases {
            let mut reading = Reading::plain(kind);
            let cells = Cells::from_texts(texts.split(';'), reading.needs_verbatim());
            reading.learn("x", &cells);
            assert_eq!(reading.form, Some(form), "{texts}");
        }
    }
}
