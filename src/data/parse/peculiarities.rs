//! What a column's cells show beyond its kind, so that scoring and the exports can read it the
//! same way.

use super::date::{self, USUAL_LAST_YEAR};
use super::form::Form;
use super::markers::is_missing_marker;
use super::reading::{Reading, category_of};
use super::{century, number, zone};
use crate::data::advice;
use crate::data::formats::cells::Cells;
use crate::data::table::values::Kind;
use crate::ordering::ShortSort;
use crate::text::{exact, some_of};

const MOST_BOUNDS: usize = 20;
const BOUNDS_SHOWN: usize = 3;
/// So many different dates are enough to tell whether years have two digits.
const ENOUGH_DATES: usize = 100;

impl Reading {
    /// Adds to what is stated already. Returns what the analyst should know.
    pub fn learn(&mut self, column: &str, cells: &Cells) -> Option<String> {
        let note = self.learn_conventions(column, cells);
        self.form = Some(Form::of(self, cells));
        note
    }

    fn learn_conventions(&mut self, column: &str, cells: &Cells) -> Option<String> {
        let texts: &[_] = &cells.levels.names().collect::<Vec<_>>();
        match self.kind {
            Kind::Categorical => {
                if self.truths.is_none() {
                    self.truths = flag_values(cells).and_then(|values| truths_among(values.iter()));
                }
                None
            }
            Kind::Numeric => {
                let is_flag = flag_values(cells).is_some_and(|values| values.len() > 1);
                self.truths = is_flag.then(|| ["0", "1"].map(String::from));
                self.learn_bounds(texts)
            }
            Kind::Date => {
                let zone = cells.zone.or_else(|| zone::of_texts(texts));
                self.zone = zone.map(zone::Zone::name);
                self.learn_century(column, texts)
            }
        }
    }

    fn learn_bounds(&mut self, texts: &[&str]) -> Option<String> {
        let bounds = texts.iter().filter(|text| number::bound(text, self.decimal_comma).is_some());
        self.bounds = bounds.take(MOST_BOUNDS).map(|text| text.trim().to_owned()).collect();
        if self.bounds.is_empty() {
            return None;
        }
        let told = |(text, value)| format!("\"{text}\" is read as {}", exact(value));
        Some(some_of(self.bound_values().map(told), BOUNDS_SHOWN))
    }

    fn learn_century(&mut self, column: &str, texts: &[&str]) -> Option<String> {
        if self.last_year.is_some() {
            return None;
        }
        self.last_year = century::last_year(column, texts, self.day_first);

        let is_short = |text: &&str| date::short_year(text, self.day_first).is_some();
        let last = match self.last_year {
            Some(last) => last,
            None if texts.iter().take(ENOUGH_DATES).any(is_short) => USUAL_LAST_YEAR,
            None => return None,
        };
        let first = last - 99;
        Some(format!(
            "two-digit years are read as {first} to {last}{}",
            advice::retype(column, "until-YEAR")
        ))
    }
}

/// The different values, if each is a way to write true or false.
fn flag_values(cells: &Cells) -> Option<Vec<String>> {
    let mut values = Vec::new();
    for text in cells.levels.names().filter(|text| !is_missing_marker(text)) {
        let text = category_of(text);
        number::truth(text)?;
        values.push(text.to_owned());
    }

    if !cells.numbers.filled().all(|number| number == 0.0 || number == 1.0) {
        return None;
    }
    for flag in [0.0, 1.0] {
        if cells.numbers.iter().any(|number| number == flag) {
            values.push(exact(flag));
        }
    }
    Some(values)
}

/// How these categories spell false and true, if they are just those two.
pub fn truths_among<'a>(categories: impl Iterator<Item = &'a String>) -> Option<[String; 2]> {
    let mut categories: Vec<_> = categories.cloned().collect();
    categories.order_by_key(|category| number::truth(category));
    categories.dedup();
    let pair: [String; 2] = categories.try_into().ok()?;
    let truths = pair.each_ref().map(|category| number::truth(category));
    (truths == [Some(false), Some(true)]).then_some(pair)
}
