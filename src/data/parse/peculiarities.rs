//! What a column's cells show beyond its kind, so that scoring and the exports can read it the same way.

use super::date::{self, USUAL_LAST_YEAR};
use super::markers::is_missing_marker;
use super::reading::{Reading, category_of};
use super::{century, number, zone};
use crate::data::formats::cells::Cells;
use crate::data::table::values::Kind;
use crate::text::{exact, some_of};

const MOST_BOUNDS: usize = 20;

impl Reading {
    /// Adds to what is stated already. Returns what the analyst should know.
    pub fn learn(&mut self, column: &str, cells: &Cells) -> Option<String> {
        let texts = &cells.levels.names;
        match self.kind {
            Kind::Categorical => {
                self.truths =
                    self.truths.take().or_else(|| truths_among(flag_values(cells)?.iter()));
                None
            }
            Kind::Numeric => {
                self.truths = flag_values(cells)
                    .filter(|values| values.len() > 1)
                    .map(|_| ["0", "1"].map(String::from));
                let bounds =
                    texts.iter().filter(|text| number::bound(text, self.decimal_comma).is_some());
                self.bounds = bounds.take(MOST_BOUNDS).map(|text| text.trim().to_owned()).collect();
                let read = self
                    .bound_values()
                    .map(|(text, value)| format!("\"{text}\" is read as {}", exact(value)));
                (!self.bounds.is_empty()).then(|| some_of(read, 3))
            }
            Kind::Date => {
                self.zone =
                    cells.zone.or_else(|| zone::of_texts(texts)).map(|zone| zone.name().to_owned());
                if self.last_year.is_some() {
                    return None;
                }
                self.last_year = century::last_year(column, texts, self.day_first);
                let is_short = || {
                    texts
                        .iter()
                        .take(100)
                        .any(|text| date::short_year(text, self.day_first).is_some())
                };
                let last = self.last_year.or(is_short().then_some(USUAL_LAST_YEAR))?;
                Some(format!(
                    "two-digit years are read as {} to {last} (retype as until-YEAR for others)",
                    last - 99
                ))
            }
        }
    }
}

/// The different values, if each is a way to write true or false.
fn flag_values(cells: &Cells) -> Option<Vec<String>> {
    let texts = cells
        .levels
        .names
        .iter()
        .filter(|text| !is_missing_marker(text))
        .map(|text| category_of(text));
    let mut values = texts
        .map(|text| number::truth(text).map(|_| text.to_owned()))
        .collect::<Option<Vec<_>>>()?;
    if !cells.numbers.filled().all(|number| number == 0.0 || number == 1.0) {
        return None;
    }
    values.extend(
        [0.0, 1.0]
            .into_iter()
            .filter(|&flag| cells.numbers.iter().any(|number| number == flag))
            .map(exact),
    );
    Some(values)
}

/// How these categories spell false and true, if they are just those two.
pub fn truths_among<'a>(categories: impl Iterator<Item = &'a String>) -> Option<[String; 2]> {
    let mut categories: Vec<_> = categories.cloned().collect();
    categories.sort_by_key(|category| number::truth(category));
    categories.dedup();
    let truths: Vec<_> = categories.iter().map(|category| number::truth(category)).collect();
    categories.try_into().ok().filter(|_| truths == [Some(false), Some(true)])
}
