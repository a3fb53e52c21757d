//! Whole numbers that only name something, such as a tariff or a branch. Binned as amounts, they
//! are grouped with their neighbours, which have nothing in common with them.

use hashbrown::HashMap;

use super::screening::is_named_like_a_key;
use crate::analysis::finding::{Finding, Kind, Remedy};
use crate::data::{Column, Values};
use crate::ordering::ShortSort;
use crate::stats::measure::significance::chi_square_between;
use crate::stats::{Counts, Outcomes};
use crate::text::words_of;

/// Two values are binned alike either way.
const FEWEST_VALUES: usize = 3;
const MOST_VALUES: usize = 1000;
/// A name that ends with one of these is of a code.
const CODE_WORDS: [&str; 12] = [
    "branch", "category", "cd", "code", "kind", "nace", "naics", "postcode", "region", "sic",
    "type", "zip",
];
/// A step between neighbours is real from this chi-square, which is three standard errors.
const REAL_STEP: f64 = 9.0;
/// The risk of an amount may turn once or twice. That of codes goes up and down at random.
const FEWEST_TURNS: usize = 3;

/// `outcomes` are those of the training rows, and `specials` the codes that are binned apart.
pub fn finding(column: &Column, outcomes: &Outcomes, specials: &[f64]) -> Option<Finding> {
    let Values::Numbers(numbers) = &*column.values else { return None };
    let mut by_value = HashMap::<i64, Counts>::new();
    for (number, &counts) in numbers.iter().zip(&outcomes.rows) {
        if number.is_nan() || specials.contains(&number) {
            continue;
        }
        if number != number as i64 as f64 || by_value.len() > MOST_VALUES {
            return None;
        }
        *by_value.entry(number as i64).or_default() += counts;
    }
    if by_value.len() < FEWEST_VALUES {
        return None;
    }

    let mut by_value = Vec::from_iter(by_value);
    by_value.order_by_key(|(value, _)| *value);
    let counts = by_value.into_iter().map(|(_, counts)| counts);
    let in_order: Vec<_> = counts.filter(|counts| counts.total() > 0.0).collect();
    let why = if is_named_like_a_code(&column.name) {
        "is named like a code"
    } else if turns(&in_order) >= FEWEST_TURNS {
        "has a risk that jumps up and down from value to value, as a code's does"
    } else {
        return None;
    };
    let detail = format!("it {why}, and is binned as an amount");
    Some(Finding::on_column(&column.name, Kind::CodedCategory, detail).mended_by(Remedy::Retype))
}

fn is_named_like_a_code(name: &str) -> bool {
    let words = words_of(name);
    let is_last =
        |listed: &[&str]| words.last().is_some_and(|last| listed.contains(&last.as_str()));
    // `dependants_no` may be a count, so of the names of keys only the plainest are taken.
    is_last(&CODE_WORDS) || (is_named_like_a_key(name) && is_last(&["id", "key"]))
}

/// How often a real step goes the other way than the real step before it.
fn turns(in_order: &[Counts]) -> usize {
    let real = in_order.windows(2).filter(|pair| chi_square_between(pair[0], pair[1]) >= REAL_STEP);
    let rises: Vec<_> = real.map(|pair| pair[1].bad_rate() > pair[0].bad_rate()).collect();
    rises.windows(2).filter(|pair| pair[0] != pair[1]).count()
}
