//! Why a column is set aside before any model sees it.

use std::fmt;

use crate::binning::WoeTable;
use crate::data::{Numbers, Values};
use crate::stats::Outcomes;
use crate::text::{count, percent};

/// Beyond this, a text column is free text or a key, and grouping it would only learn noise.
const MOST_LEVELS: usize = 1000;
const FEW_ROWS: usize = 20;
/// These make `days_since_id_issued` a quantity.
const MEASURE_WORDS: [&str; 12] = [
    "days", "weeks", "months", "mths", "years", "age", "since", "count", "amount", "score",
    "price", "ratio",
];
/// No honest predictor of credit risk comes near this Gini alone.
const SEPARATING_GINI: f64 = 0.95;

#[derive(Clone, Debug, PartialEq)]
pub enum ScreeningFailure {
    Blank,
    Constant,
    Date,
    Identifier,
    RowNumber,
    ManyLevels(usize),
    Separates,
    /// The share of all bads that lie in bins with hardly a good.
    Leaks(f64),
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
            Self::Separates => out.write_str(
                "separates goods from bads almost perfectly: it likely leaks the outcome",
            ),
            Self::Leaks(share) => write!(
                out,
                "separates {} of the bads from all goods: it likely leaks the outcome",
                percent(*share)
            ),
        }
    }
}

impl ScreeningFailure {
    /// Whether bins would mean nothing.
    pub fn rules_out_bins(&self) -> bool {
        !matches!(self, Self::RowNumber | Self::Separates | Self::Leaks(_))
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
        let first = values.key(rows().next()?);
        if rows().all(|row| values.key(row) == first) {
            return Some(if first == u64::MAX { Self::Blank } else { Self::Constant });
        }
        let filled = || rows().filter(|&row| !values.is_missing(row));
        match values {
            Values::Dates(_) => Some(Self::Date),
            Values::Text(text) if text.levels.len() < FEW_ROWS => None,
            Values::Text(text) => {
                let mut is_used = vec![false; text.levels.len()];
                for row in filled() {
                    is_used[text.codes.at(row) as usize] = true;
                }
                let (levels, filled) =
                    (is_used.iter().filter(|&&is_used| is_used).count(), filled().count());
                match levels {
                    ..FEW_ROWS => None,
                    _ if levels * 10 >= filled * 9 => Some(Self::Identifier),
                    _ if levels > MOST_LEVELS || levels * 4 > filled => {
                        Some(Self::ManyLevels(levels))
                    }
                    _ => None,
                }
            }
            Values::Numbers(numbers)
                if is_named_like_a_key(name)
                    && filled().all(|row| numbers.at(row).fract() == 0.0) =>
            {
                let distinct =
                    filled().map(|row| values.key(row)).collect::<foldhash::HashSet<_>>().len();
                (distinct >= FEW_ROWS && distinct * 4 >= filled().count())
                    .then_some(Self::Identifier)
            }
            Values::Numbers(numbers) => {
                let is_index =
                    || inspects_values && is_an_index(name, filled().map(|row| numbers.at(row)));
                (counts_the_rows(numbers) || is_index()).then_some(Self::RowNumber)
            }
        }
    }

    /// What shows once the variable is binned.
    pub fn of_woe_table(woe_table: &WoeTable) -> Option<Self> {
        let in_pure_bins: f64 = woe_table
            .counts
            .iter()
            .filter(|counts| counts.goods <= 0.01 * counts.bads)
            .map(|counts| counts.bads)
            .sum();
        let share = in_pure_bins / woe_table.total.bads;
        if woe_table.distribution().gini()? >= SEPARATING_GINI {
            Some(Self::Separates)
        } else {
            (share >= 0.5 && in_pure_bins >= FEW_ROWS as f64).then_some(Self::Leaks(share))
        }
    }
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
    // `score_id` is a key, whatever comes before.
    words.last() == Some(&"id") && !words.contains(&"since")
        || (words.contains(&"id") || ends_like_one) && !is_a_measure
        || name.ends_with("Id")
        || (name.ends_with("ID") && name.contains(char::is_lowercase))
}

/// Distinct whole numbers that fill their range, in any order.
fn counts_the_rows(numbers: &Numbers) -> bool {
    let Some(first) = numbers.iter().next().filter(|_| numbers.len() >= 5 * FEW_ROWS) else {
        return false;
    };
    let mut seen = foldhash::HashSet::default();
    let is_near = |number: f64| (number - first).abs() <= 1.1 * numbers.len() as f64;
    numbers
        .iter()
        .all(|number| number.fract() == 0.0 && is_near(number) && seen.insert(number.to_bits()))
}

/// The row numbers of a larger table, of which some rows are left. They are whole, and either have the name that
/// pandas gives them, or never repeat where a measure of their range would have.
fn is_an_index(name: &str, numbers: impl Iterator<Item = f64>) -> bool {
    const FEWEST_REPEATS_EXPECTED: f64 = 10.0;
    let is_named_so = ["Unnamed: ", "__index_level_"].iter().any(|start| name.starts_with(start));
    let mut seen = foldhash::HashSet::default();
    let (mut rows, mut least, mut most) = (0usize, f64::MAX, f64::MIN);
    for number in numbers {
        let is_new = seen.insert(number.to_bits());
        if number.fract() != 0.0 || !is_new && !is_named_so {
            return false;
        }
        (rows, least, most) = (rows + 1, least.min(number), most.max(number));
    }
    let repeats_expected = (rows as f64).powi(2) / (2.0 * (most - least + 1.0));
    seen.len() >= FEW_ROWS
        && if is_named_so {
            seen.len() * 4 >= rows
        } else {
            repeats_expected >= FEWEST_REPEATS_EXPECTED
        }
}
