//! Why a column is set aside before any model sees it.

use std::fmt;

use hashbrown::HashSet;

use super::leaks::Proof;
use crate::data::{Categories, Numbers, Values};
use crate::stats::Outcomes;
use crate::text::count;

/// Beyond this, a text column is free text or a key, and grouping it would only learn noise.
const MOST_LEVELS: usize = 1000;
const FEW_ROWS: usize = 20;
/// A key may repeat, as a customer's does. With more rows to a value than this, it is a category.
pub(super) const ROWS_PER_KEY: usize = 4;
/// Text with so many distinct values in a hundred rows is an identifier.
const NEARLY_ALL_PERCENT: usize = 90;
/// These make `days_since_id_issued` a quantity.
const MEASURE_WORDS: [&str; 12] = [
    "days", "weeks", "months", "mths", "years", "age", "since", "count", "amount", "score",
    "price", "ratio",
];

#[derive(Clone, Debug, PartialEq)]
pub enum ScreeningFailure {
    Blank,
    Constant,
    Date,
    Identifier,
    RowNumber,
    ManyLevels(usize),
    Leak(Proof),
}

impl fmt::Display for ScreeningFailure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Blank => out.write_str("all blank: every training value is missing"),
            Self::Constant => out.write_str("constant: one value in every training row"),
            Self::Date => {
                out.write_str("a date: use the months elapsed to a reference date instead")
            }
            Self::Identifier => out.write_str("an identifier: its values are nearly all distinct"),
            Self::RowNumber => out.write_str("an identifier: its values count the rows"),
            Self::ManyLevels(levels) => write!(
                out,
                "too many distinct levels ({}): an identifier or free text",
                count(*levels as f64)
            ),
            Self::Leak(proof) => proof.fmt(out),
        }
    }
}

impl ScreeningFailure {
    /// Whether bins would mean nothing.
    pub fn rules_out_bins(&self) -> bool {
        !matches!(self, Self::RowNumber | Self::Leak(_))
    }

    /// Whether the analyst can keep the variable in spite of it.
    pub fn can_be_overruled(&self) -> bool {
        !matches!(self, Self::Blank | Self::Constant | Self::Date)
    }

    /// What shows in the values alone.
    pub fn of_values(
        name: &str,
        values: &Values,
        outcomes: &Outcomes,
        inspects_values: bool,
    ) -> Option<Self> {
        let rows = || outcomes.weights().map(|(row, _)| row);
        let first = rows().next()?;
        let first_key = values.key(first);
        if rows().all(|row| values.key(row) == first_key) {
            return Some(if values.is_missing(first) { Self::Blank } else { Self::Constant });
        }

        let filled = || rows().filter(|&row| !values.is_missing(row));
        match values {
            Values::Dates(_) => Some(Self::Date),
            Values::Text(text) => Self::of_categories(text, filled()),
            Values::Numbers(numbers) => {
                let is_whole = |row: usize| numbers.at(row).fract() == 0.0;
                if is_named_like_a_key(name) && filled().all(is_whole) {
                    let distinct: HashSet<_> = filled().map(|row| values.key(row)).collect();
                    let is_key = could_be_keys(distinct.len(), filled().count());
                    return is_key.then_some(Self::Identifier);
                }
                let is_row_number = counts_the_rows(numbers)
                    || inspects_values && is_an_index(name, filled().map(|row| numbers.at(row)));
                is_row_number.then_some(Self::RowNumber)
            }
        }
    }

    /// `filled` are the rows that take part and have a value.
    fn of_categories(text: &Categories, filled: impl Iterator<Item = usize>) -> Option<Self> {
        if text.levels.len() < FEW_ROWS {
            return None;
        }
        let mut is_used = vec![false; text.levels.len()];
        let mut rows = 0;
        for row in filled {
            is_used[text.codes.at(row) as usize] = true;
            rows += 1;
        }

        let levels = is_used.iter().filter(|&&is_used| is_used).count();
        if levels < FEW_ROWS {
            None
        } else if levels * 100 >= rows * NEARLY_ALL_PERCENT {
            Some(Self::Identifier)
        } else if levels > MOST_LEVELS || levels * ROWS_PER_KEY > rows {
            Some(Self::ManyLevels(levels))
        } else {
            None
        }
    }
}

fn could_be_keys(distinct: usize, rows: usize) -> bool {
    distinct >= FEW_ROWS && distinct * ROWS_PER_KEY >= rows
}

pub fn is_named_like_a_key(name: &str) -> bool {
    let lower = name.to_lowercase();
    let words: Vec<_> = lower
        .split(|character: char| !character.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let ends_like_one = words
        .last()
        .is_some_and(|last| ["key", "ref", "no", "nr", "number", "index"].contains(last));
    let is_a_measure = words.iter().any(|word| MEASURE_WORDS.contains(word));
    let has_a_key_word = words.contains(&"id") || ends_like_one;
    // `score_id` is a key, whatever comes before.
    let ends_with_id = words.last() == Some(&"id") && !words.contains(&"since");
    // In capitals throughout, PAID is no key.
    let ends_with_joined_id =
        name.ends_with("Id") || name.ends_with("ID") && name.contains(char::is_lowercase);
    ends_with_id || ends_with_joined_id || has_a_key_word && !is_a_measure
}

/// Distinct whole numbers that fill their range, in any order.
fn counts_the_rows(numbers: &Numbers) -> bool {
    const FEWEST_ROWS: usize = 100;
    /// How far they may lie from the first, for each row. It allows for a few that were removed.
    const REACH: f64 = 1.1;
    if numbers.len() < FEWEST_ROWS {
        return false;
    }
    let first = numbers.at(0);
    let mut seen = HashSet::new();
    let is_near = |number: f64| (number - first).abs() <= REACH * numbers.len() as f64;
    numbers
        .iter()
        .all(|number| number.fract() == 0.0 && is_near(number) && seen.insert(number.to_bits()))
}

/// The row numbers of a larger table, of which some rows are left. They are whole, and either have
/// the name that pandas gives them, or never repeat where a measure of their range would have.
fn is_an_index(name: &str, numbers: impl Iterator<Item = f64>) -> bool {
    const FEWEST_REPEATS_EXPECTED: f64 = 10.0;
    let is_named_so = ["Unnamed: ", "__index_level_"].iter().any(|start| name.starts_with(start));
    let mut seen = HashSet::new();
    let mut rows = 0;
    let (mut least, mut most) = (f64::MAX, f64::MIN);
    for number in numbers {
        let is_new = seen.insert(number.to_bits());
        if number.fract() != 0.0 || !is_new && !is_named_so {
            return false;
        }
        rows += 1;
        least = least.min(number);
        most = most.max(number);
    }
    if is_named_so {
        return could_be_keys(seen.len(), rows);
    }

    // Each pair of rows would be equal once in as many times as the range has values.
    let repeats_expected = (rows as f64).powi(2) / (2.0 * (most - least + 1.0));
    seen.len() >= FEW_ROWS && repeats_expected >= FEWEST_REPEATS_EXPECTED
}
