//! Other spellings of one category: in another letter case or width, or with accents composed otherwise.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

use crate::data::table::values::Categories;

/// Each category's usual spelling, with the others that were met.
pub type Spellings = BTreeMap<String, Vec<String>>;

/// Beyond this a column is keys or free text, where letter case may matter.
const MOST_LEVELS: usize = 1000;

/// What all spellings of a category have in common.
pub fn folded(text: &str) -> String {
    text.nfkc().collect::<String>().trim_matches(' ').to_lowercase()
}

/// The forms that a system needs to be told of, if all that it can do is lower the case of ASCII letters.
pub fn likely_forms(usual: &str, others: &[String]) -> Vec<String> {
    let lower = folded(usual);
    let mut letters = lower.chars();
    let capitalised =
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
    let cases = [usual.to_owned(), lower.to_uppercase(), capitalised, lower]
        .into_iter()
        .filter(|form| folded(form) == folded(usual));
    let mut forms: Vec<String> = Vec::new();
    for form in
        cases.flat_map(|form| [form.clone(), form.nfd().collect()]).chain(others.iter().cloned())
    {
        if !forms.iter().any(|known| known.eq_ignore_ascii_case(&form)) {
            forms.push(form);
        }
    }
    forms
}

/// The commonest spelling is the usual one.
pub fn spellings_in(text: &Categories) -> Spellings {
    if text.levels.len() > MOST_LEVELS {
        return Spellings::new();
    }
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (code, level) in (0..).zip(&text.levels) {
        groups.entry(folded(level)).or_default().push((code, level));
    }
    let rows = |code: u32| text.codes.iter().filter(|&other| other == code).count();
    let usual_first = |mut group: Vec<(u32, &String)>| {
        group.sort_by_cached_key(|&(code, level)| (std::cmp::Reverse(rows(code)), level));
        (group[0].1.clone(), group[1..].iter().map(|(_, level)| (*level).clone()).collect())
    };
    groups.into_values().map(usual_first).collect()
}

/// The same rows in the usual spellings, and each change that was made. `None` if they are all so already.
pub fn respelled(
    text: &Categories,
    spellings: &Spellings,
) -> Option<(Categories, Vec<(String, String)>)> {
    let others =
        text.levels.iter().filter(|level| !spellings.is_empty() && !spellings.contains_key(*level));
    let mut others = others.peekable();
    others.peek()?;
    let usual: BTreeMap<_, _> = spellings.keys().map(|usual| (folded(usual), usual)).collect();
    let changes: BTreeMap<_, _> = others
        .filter_map(|other| Some((other.clone(), (*usual.get(&folded(other))?).clone())))
        .collect();
    let name = |code: u32| {
        text.levels.get(code as usize).map(|level| changes.get(level).unwrap_or(level).clone())
    };
    (!changes.is_empty())
        .then(|| Categories::from_keys(text.codes.iter(), name))
        .map(|text| (text, changes.into_iter().collect()))
}
