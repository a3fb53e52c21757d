//! Which column is the outcome, and which of its values mean bad.

use crate::data::{Column, Kind, Values, category_of, number};
use crate::error::{Result, input, usage};
use crate::text::{count, exact, find_name, named, some_of};

#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    pub column: String,
    pub bad: Vec<String>,
    /// If empty, every other value that is not blank is good.
    pub good: Vec<String>,
    /// If it is ordinal, its grades, best first. The worse ones are then the bad values, and the others the good.
    pub order: Vec<String>,
}

named! {
    CountsAs as "outcome" {
        Good = "good",
        Indeterminate = "indeterminate",
        Bad = "bad",
    }
}

impl Target {
    pub fn new(column: String, bad: Vec<String>, good: Vec<String>) -> Self {
        Self { column, bad, good, order: Vec::new() }
    }

    pub fn counts(&self, value: &String) -> CountsAs {
        if self.bad.contains(value) {
            CountsAs::Bad
        } else if self.good.is_empty() || self.good.contains(value) {
            CountsAs::Good
        } else {
            CountsAs::Indeterminate
        }
    }
}

/// Each value and its number of rows, commonest first.
pub fn value_counts(values: &Values) -> Vec<(String, usize)> {
    let text = values.categories();
    let mut counts: Vec<_> =
        text.levels.iter().cloned().zip(text.codes.counts(text.levels.len())).collect();
    counts.retain(|(_, rows)| *rows > 0);
    counts.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
    counts
}

/// A typed value as the column spells it: `1.0` and `true` are `1` among numbers.
pub fn spelled(column: &Column, typed: &str) -> String {
    match number::dressed(typed, false).filter(|_| column.kind() == Kind::Numeric) {
        Some(number) => exact(number),
        None => category_of(typed).into(),
    }
}

/// The column's own spelling of each typed value. A value that does not occur is a mistake,
/// unless it is one of a list of numbers, such as statuses 2 to 5 of which 5 is absent.
pub fn find_values(column: &Column, typed: &[String]) -> Result<Vec<String>> {
    let counts = value_counts(&column.values);
    let what = format!("{} value", column.name);
    let find = |typed: &String| {
        let typed = spelled(column, typed);
        let same = counts.iter().find(|(value, _)| {
            *value == typed
                || value.eq_ignore_ascii_case(&typed) && counts.iter().all(|other| other.0 != typed)
        });
        let index = || find_name(&what, &typed, counts.iter().map(|(value, _)| value.as_str()));
        same.map_or_else(
            || index().map(|index| counts[index].0.clone()),
            |(value, _)| Ok(value.clone()),
        )
    };
    let is_any_found = typed.iter().any(|typed| find(typed).is_ok());
    let or_absent_number = |typed: &String| {
        find(typed)
            .or_else(|error| number::finite(typed).filter(|_| is_any_found).map(exact).ok_or(error))
    };
    typed.iter().map(or_absent_number).collect()
}

/// The usual ways that a decision column says no.
pub const DECLINED_WORDS: [&str; 6] =
    ["declined", "decline", "rejected", "reject", "denied", "refused"];
pub const BAD_WORDS: [&str; 6] =
    ["bad", "default", "defaulted", "delinquent", "charged off", "chargeoff"];
const GOOD_WORDS: [&str; 7] =
    ["good", "paid", "repaid", "creditworthy", "creditability", "approved", "performing"];

/// Such as `Late (31-120 days)`, and not `never late`.
pub fn reads_as_bad(value: &str) -> bool {
    let words: Vec<_> = value
        .split(|character: char| !character.is_alphanumeric())
        .map(str::to_lowercase)
        .collect();
    let is_bad_at = |at: usize| {
        let is_denied = words[..at]
            .iter()
            .rev()
            .take(2)
            .any(|word| ["no", "not", "non", "never"].contains(&word.as_str()));
        let phrases = [words[at].clone(), words[at..words.len().min(at + 2)].join(" ")];
        !is_denied
            && phrases.iter().any(|phrase| phrase == "late" || BAD_WORDS.contains(&phrase.as_str()))
    };
    (0..words.len()).any(is_bad_at)
}

/// The value that means bad, where the coding leaves no doubt.
pub fn evident_bad(column: &Column) -> Result<String> {
    let (name, counts) = (&column.name, value_counts(&column.values));
    let listing = some_of(
        counts.iter().map(|(value, rows)| format!("\"{value}\" ({})", count(*rows as f64))),
        8,
    );
    let [common, rare] = match &counts[..] {
        [] => return Err(input!("the target {name} is blank in every row")),
        [_] => {
            return Err(input!(
                "the target {name} has one class only, {listing}; a card needs both goods and bads"
            ));
        }
        [common, rare] => [common, rare].map(|(value, _)| value),
        _ => {
            return Err(usage!(
                "{name} has the values {listing}; say which mean bad (--bad, or :target {name} bad VALUE)"
            ));
        }
    };
    let lower_name = name.to_lowercase();
    let is_named = |words: &[&str]| words.iter().any(|word| lower_name.contains(word));
    let is_yes = |value: &String| ["1", "yes", "y"].contains(&value.to_lowercase().as_str());
    let is_no = |value: &String| ["0", "no", "n"].contains(&value.to_lowercase().as_str());
    let by_word =
        [rare, common].into_iter().find(|value| BAD_WORDS.contains(&value.to_lowercase().as_str()));
    let by_flag = match (is_yes(rare) && is_no(common), is_yes(common) && is_no(rare)) {
        _ if is_named(&GOOD_WORDS)
            || ["not", "non", "no_", "never"]
                .iter()
                .any(|negation| lower_name.starts_with(negation)) =>
        {
            None
        }
        (true, _) => Some(rare),
        (_, true) if is_named(&BAD_WORDS) || counts[0].1 == counts[1].1 => Some(common),
        _ => None,
    };
    let unclear = || {
        usage!(
            "it is unclear which value of {name} means bad: {listing}; say which (--bad, or :target {name} bad VALUE)"
        )
    };
    by_word.or(by_flag).cloned().ok_or_else(unclear)
}

/// How likely a column is to be the outcome, for ordering the choices. `None` if it cannot be.
pub fn likelihood(column: &Column) -> Option<usize> {
    const MOST_VALUES: usize = 20;
    let mut seen = foldhash::HashSet::default();
    for row in (0..column.values.len()).filter(|&row| !column.values.is_missing(row)) {
        if seen.insert(column.values.key(row)) && seen.len() > MOST_VALUES {
            return None;
        }
    }
    let name = column.name.to_lowercase();
    let is_hinted = ["y", "gb"].contains(&name.as_str())
        || ["target", "outcome", "performance", "label", "class", "loan_status"]
            .iter()
            .chain(&BAD_WORDS)
            .chain(&GOOD_WORDS)
            .any(|hint| name.contains(hint));
    let is_bad_word = |level: &String| BAD_WORDS.contains(&level.to_lowercase().as_str());
    let says_bad =
        matches!(&*column.values, Values::Text(text) if text.levels.iter().any(is_bad_word));
    (seen.len() > 1).then(|| {
        2 * usize::from(is_hinted) + 2 * usize::from(says_bad) + usize::from(seen.len() == 2)
    })
}
