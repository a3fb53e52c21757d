//! Which column is the outcome, and which of its values mean bad.

use hashbrown::HashSet;

use super::sensitive::attribute_in;
use crate::data::{Column, Kind, Values, category_of, number};
use crate::error::{Result, input, usage};
use crate::ordering::ShortSort;
use crate::quoting;
use crate::text::{count, exact, find_name, named, some_of};

#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    pub column: String,
    pub bad: Vec<String>,
    /// If empty, every other value that is not blank is good.
    pub good: Vec<String>,
    /// If it is ordinal, its grades, best first. The worse ones are then the bad values, and the
    /// others the good.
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
    counts.order_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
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
    let find = |typed: &String| -> Result<String> {
        let typed = spelled(column, typed);
        let values = || counts.iter().map(|(value, _)| value.as_str());
        let exactly = values().find(|value| *value == typed);
        let same = exactly.or_else(|| values().find(|value| value.eq_ignore_ascii_case(&typed)));
        match same {
            Some(value) => Ok(value.into()),
            None => Ok(counts[find_name(&what, &typed, values())?].0.clone()),
        }
    };

    let is_any_found = typed.iter().any(|typed| find(typed).is_ok());
    let or_absent_number = |typed: &String| match (find(typed), number::finite(typed)) {
        (Err(_), Some(number)) if is_any_found => Ok(exact(number)),
        (found, _) => found,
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
/// A bad word is denied by one of these among the few words before it.
const DENIALS: [&str; 4] = ["no", "not", "non", "never"];
const DENIAL_REACH: usize = 2;
/// A column's name that starts so says the opposite of its other words.
const NEGATING_STARTS: [&str; 4] = ["not", "non", "no_", "never"];
/// An outcome's column often has one of the first as its name, or one of the second within it.
const OUTCOME_NAMES: [&str; 2] = ["y", "gb"];
const OUTCOME_WORDS: [&str; 6] =
    ["target", "outcome", "performance", "label", "class", "loan_status"];

fn is_among(words: &[&str], value: &str) -> bool {
    words.contains(&value.to_lowercase().as_str())
}

/// Such as `Late (31-120 days)`, and not `never late`.
pub fn reads_as_bad(value: &str) -> bool {
    let words: Vec<_> = value
        .split(|character: char| !character.is_alphanumeric())
        .map(str::to_lowercase)
        .collect();
    let is_bad_at = |at: usize| {
        let before = &words[at.saturating_sub(DENIAL_REACH)..at];
        let is_denied = before.iter().any(|word| DENIALS.contains(&word.as_str()));
        let phrases = [words[at].clone(), words[at..words.len().min(at + 2)].join(" ")];
        !is_denied
            && phrases.iter().any(|phrase| phrase == "late" || BAD_WORDS.contains(&phrase.as_str()))
    };
    (0..words.len()).any(is_bad_at)
}

/// The value that means bad, where the coding leaves no doubt.
pub fn evident_bad(column: &Column) -> Result<String> {
    let name = &column.name;
    let counts = value_counts(&column.values);
    let listed =
        counts.iter().map(|(value, rows)| format!("\"{value}\" ({})", count(*rows as f64)));
    let listing = some_of(listed, 8);
    let how = format!("(--bad, or :target {typed} bad VALUE)", typed = quoting::column(name));
    match &counts[..] {
        [] => Err(input!("the target {name} is blank in every row")),
        [_] => Err(input!(
            "the target {name} has one class only, {listing}; a card needs both goods and bads"
        )),
        [common, rare] => bad_of_two(name, common, rare).cloned().ok_or_else(|| {
            usage!("it is unclear which value of {name} means bad: {listing}; say which {how}")
        }),
        _ => Err(usage!("{name} has the values {listing}; say which mean bad {how}")),
    }
}

/// A value that is a bad word, or else the yes of a flag. Each comes with its number of rows.
fn bad_of_two<'a>(
    name: &str,
    (common, common_rows): &'a (String, usize),
    (rare, rare_rows): &'a (String, usize),
) -> Option<&'a String> {
    if let Some(bad) = [rare, common].into_iter().find(|value| is_among(&BAD_WORDS, value)) {
        return Some(bad);
    }

    let name = name.to_lowercase();
    let is_named = |words: &[&str]| words.iter().any(|word| name.contains(word));
    let is_negated = NEGATING_STARTS.iter().any(|start| name.starts_with(start));
    if is_named(&GOOD_WORDS) || is_negated {
        return None;
    }

    let is_flag =
        |yes: &str, no: &str| is_among(&["1", "yes", "y"], yes) && is_among(&["0", "no", "n"], no);
    if is_flag(rare, common) {
        return Some(rare);
    }
    // Bads are seldom the most, so a yes in over half the rows is bad only if the name says so.
    let may_be_common = is_named(&BAD_WORDS) || common_rows == rare_rows;
    (is_flag(common, rare) && may_be_common).then_some(common)
}

/// How likely a column is to be the outcome. The fields decide in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Likelihood {
    /// It does not describe the applicant, as their sex does.
    is_impersonal: bool,
    /// Of its name and its values, how many speak of an outcome.
    hints: usize,
    has_two_values: bool,
    /// It is a yes or a no, and the yes is the rarer.
    has_evident_bad: bool,
}

/// For ordering the choices. `None` if it cannot be the outcome.
pub fn likelihood(column: &Column) -> Option<Likelihood> {
    const MOST_VALUES: usize = 20;
    let mut seen = HashSet::new();
    for row in (0..column.values.len()).filter(|&row| !column.values.is_missing(row)) {
        if seen.insert(column.values.key(row)) && seen.len() > MOST_VALUES {
            return None;
        }
    }
    if seen.len() < 2 {
        return None;
    }

    let name = column.name.to_lowercase();
    let mut hints = OUTCOME_WORDS.iter().chain(&BAD_WORDS).chain(&GOOD_WORDS);
    let is_hinted = OUTCOME_NAMES.contains(&name.as_str()) || hints.any(|hint| name.contains(hint));
    let says_bad = match &*column.values {
        Values::Text(text) => text.levels.iter().any(|level| is_among(&BAD_WORDS, level)),
        _ => false,
    };
    let has_two_values = seen.len() == 2;
    Some(Likelihood {
        is_impersonal: attribute_in(&column.name, &column.values).is_none(),
        hints: usize::from(is_hinted) + usize::from(says_bad),
        has_two_values,
        has_evident_bad: has_two_values && evident_bad(column).is_ok(),
    })
}
