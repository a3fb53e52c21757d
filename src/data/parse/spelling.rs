//! Other spellings of one category: in another letter case or width, or with accents composed
//! otherwise.

use std::cmp::Reverse;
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

/// The forms that a system needs to be told of, if it can only lower the case of ASCII letters.
pub fn likely_forms(usual: &str, others: &[String]) -> Vec<String> {
    let lower = folded(usual);
    let mut candidates = Vec::new();
    for case in [usual.to_owned(), lower.to_uppercase(), capitalised(&lower), lower.clone()] {
        // A change of case can lead to another word, as from `ß` to `SS`.
        if folded(&case) == lower {
            let decomposed = case.nfd().collect();
            candidates.extend([case, decomposed]);
        }
    }
    candidates.extend_from_slice(others);

    let mut forms: Vec<String> = Vec::new();
    for form in candidates {
        if !forms.iter().any(|known| known.eq_ignore_ascii_case(&form)) {
            forms.push(form);
        }
    }
    forms
}

fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    match letters.next() {
        Some(first) => first.to_uppercase().chain(letters).collect(),
        None => String::new(),
    }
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
    let mut spellings = Spellings::new();
    for mut group in groups.into_values() {
        group.sort_by_cached_key(|&(code, level)| (Reverse(rows(code)), level));
        let mut levels: Vec<_> = group.into_iter().map(|(_, level)| level.clone()).collect();
        let usual = levels.remove(0);
        spellings.insert(usual, levels);
    }
    spellings
}

/// The same rows in the usual spellings, and each change that was made. `None` if there is none.
pub fn respelled(
    text: &Categories,
    spellings: &Spellings,
) -> Option<(Categories, Vec<(String, String)>)> {
    let is_unusual = |level: &String| !spellings.contains_key(level);
    if spellings.is_empty() || !text.levels.iter().any(is_unusual) {
        return None;
    }

    let by_folded: BTreeMap<_, _> = spellings.keys().map(|usual| (folded(usual), usual)).collect();
    let mut changes = BTreeMap::new();
    for other in text.levels.iter().filter(|level| is_unusual(level)) {
        if let Some(&usual) = by_folded.get(&folded(other)) {
            changes.insert(other.clone(), usual.clone());
        }
    }
    if changes.is_empty() {
        return None;
    }

    let name = |code: u32| {
        let level = text.levels.get(code as usize)?;
        Some(changes.get(level).unwrap_or(level).clone())
    };
    let respelled = Categories::from_keys(text.codes.iter(), name);
    Some((respelled, changes.into_iter().collect()))
}
