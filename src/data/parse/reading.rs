//! How a column's cells become values. It is saved with the card, so scoring reads as training did.

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

use super::date::DayCount;
use super::form::Form;
use super::markers::{MISSING_MARKERS, is_missing_marker};
use super::spelling::{self, Spellings};
use super::{date, number};
use crate::data::table::codes::{Codes, MISSING};
use crate::data::table::levels::Levels;
use crate::data::{Categories, Cells, Kind, Numbers, Strays, Values};
use crate::text::exact;

/// What a tool adds when it writes a whole number from a float column.
pub const WHOLE_NUMBER_ENDINGS: [&str; 2] = [".0", ".00"];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub kind: Kind,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub decimal_comma: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub day_first: bool,
    /// `NA` is a category here, as it is among country codes.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub keeps_na: bool,
    /// The numbers had a `%`. Data without one may hold fractions instead.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub percent: bool,
    /// The last year that two digits stand for, if not the usual.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub last_year: Option<u32>,
    /// The dates are given as numbers of days.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub day_count: Option<DayCount>,
    /// The time zone in which an instant has its date.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub zone: Option<String>,
    /// The values such as `5+` that stood among the numbers. The exports cannot parse them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bounds: Vec<String>,
    /// How the column spells false and true, if it holds nothing else.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub truths: Option<[String; 2]>,
    /// Empty unless other spellings of a category are read as its usual one.
    #[serde(default, skip_serializing_if = "Spellings::is_empty")]
    pub spellings: Spellings,
    /// Cards of earlier releases do not have it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub form: Option<Form>,
}

/// The category that a text stands for: no padding, and `1.0` is `1`.
pub fn category_of(text: &str) -> &str {
    let text = text.trim_matches(' ');
    match WHOLE_NUMBER_ENDINGS.iter().find_map(|ending| text.strip_suffix(ending)) {
        Some(digits) if number::plain(digits).is_some() && !digits.contains(['.', 'e', 'E']) => {
            digits
        }
        _ => text,
    }
}

impl Reading {
    pub fn plain(kind: Kind) -> Self {
        Self { kind, ..Self::default() }
    }

    /// With the conventions that the analyst has stated. What was learned of the column stays.
    pub fn restated(&self, stated: &Self) -> Self {
        let Self { decimal_comma, day_first, keeps_na, day_count, .. } = *stated;
        Self { decimal_comma, day_first, keeps_na, day_count, ..self.clone() }
    }

    /// Each of the bounds with the number that it is read as.
    pub fn bound_values(&self) -> impl Iterator<Item = (&str, f64)> {
        self.bounds
            .iter()
            .filter_map(|text| Some((text.as_str(), number::bound(text, self.decimal_comma)?)))
    }

    /// Whether the cells' own spelling matters, so that `1.50` must not be read as 1.5 on the way.
    pub fn needs_verbatim(&self) -> bool {
        self.kind == Kind::Categorical || self.decimal_comma
    }

    /// The `retype` that reads this way, and the one that reads the other way.
    pub fn conventions(&self) -> [&'static str; 2] {
        match self.kind {
            Kind::Date if self.day_first => ["day-first", "month-first"],
            Kind::Date => ["month-first", "day-first"],
            _ if self.decimal_comma => ["decimal-comma", "decimal-point"],
            _ => ["decimal-point", "decimal-comma"],
        }
    }

    /// A warning for further data that has a `%` where this column had none, or the reverse.
    pub fn percent_doubt(&self, column: &str, strays: &Strays) -> Option<String> {
        if strays.has_percent? == self.percent {
            return None;
        }
        let (here, there) = if self.percent { ("no ", "them") } else { ("", "none") };
        Some(format!(
            "{column} has {here}% signs, and had {there} in training; \
             83.7% is read as 83.7, not 0.837"
        ))
    }

    /// The texts that mean a missing category.
    pub fn missing_texts(&self) -> impl Iterator<Item = &'static str> + '_ {
        std::iter::once("")
            .chain(MISSING_MARKERS)
            .filter(|&marker| !(self.keeps_na && marker == "NA"))
    }

    /// Converts the cells. Those that fit neither the kind nor a missing marker become missing,
    /// and are returned as strays for the caller to report.
    pub fn convert(&self, cells: Cells) -> (Values, Strays) {
        match self.kind {
            Kind::Categorical => self.respelled_categories(&cells),
            Kind::Numeric => self.numbers(cells),
            Kind::Date => self.dates(cells),
        }
    }

    fn numbers(&self, cells: Cells) -> (Values, Strays) {
        let parse = |text: &str, way: Way| self.number(text, way);
        let is_percentage = |text: &str| text.contains('%') && parse(text, Way::Own).is_some();
        let has_percent = cells.levels.names().any(is_percentage);

        let mut strays = Strays::default();
        let numbers = parse_texts(cells, parse, &mut strays);
        if numbers.filled().next().is_some() {
            strays.has_percent = Some(has_percent);
        }
        (Values::Numbers(numbers), strays)
    }

    fn number(&self, text: &str, way: Way) -> Option<f64> {
        let decimal_comma = way.applied_to(self.decimal_comma);
        let number =
            number::dressed(text, decimal_comma).or_else(|| number::bound(text, decimal_comma));
        if number.is_none() && self.truths.is_some() {
            return number::truth(text).map(f64::from);
        }
        number
    }

    fn dates(&self, mut cells: Cells) -> (Values, Strays) {
        let mut strays = Strays::default();
        let day_of = |(row, number): (usize, f64)| {
            if number.is_nan() {
                return number;
            }
            self.day_of_number(number).unwrap_or_else(|| {
                strays.add(row as u64, &exact(number));
                f64::NAN
            })
        };
        cells.numbers = cells.numbers.iter().enumerate().map(day_of).collect();

        let days = parse_texts(cells, |text, way| self.day_of_text(text, way), &mut strays);
        (Values::Dates(days), strays)
    }

    fn day_of_number(&self, number: f64) -> Option<f64> {
        match self.day_count {
            Some(count) => count.date(number),
            None => date::compact(number),
        }
    }

    fn day_of_text(&self, text: &str, way: Way) -> Option<f64> {
        let last_year = self.last_year.unwrap_or(date::USUAL_LAST_YEAR);
        date::parse_until(text, way.applied_to(self.day_first), last_year)
            .or_else(|| self.day_of_number(number::plain(text.trim())?))
    }

    fn respelled_categories(&self, cells: &Cells) -> (Values, Strays) {
        let mut categories = self.categories(cells);
        let mut strays = Strays::default();
        if let Some((respelled, changes)) = spelling::respelled(&categories, &self.spellings) {
            categories = respelled;
            strays.respelled = changes.into_iter().next();
        }
        (Values::Text(categories), strays)
    }

    fn categories(&self, cells: &Cells) -> Categories {
        let mut levels = Levels::default();
        let mut code_of =
            |text: &str| self.category(text).map_or(MISSING, |name| levels.code(name));
        let recoded: Vec<_> = cells.levels.names().map(&mut code_of).collect();

        if cells.numbers.is_empty() {
            let mut codes = Codes::default();
            codes.append(&cells.codes, &recoded);
            codes.pad_to(cells.rows);
            return Categories { levels: levels.to_strings(), codes };
        }

        let mut number_codes = HashMap::new();
        let code_of_row = |row: usize| match cells.number(row) {
            Some(number) => {
                *number_codes.entry(number.to_bits()).or_insert_with(|| code_of(&exact(number)))
            }
            None => *recoded.get(cells.codes.at(row) as usize).unwrap_or(&MISSING),
        };
        let codes = (0..cells.rows).map(code_of_row).collect();
        Categories { levels: levels.to_strings(), codes }
    }

    /// `None` is missing. Any spelling of false or true is read as the column's own.
    fn category<'a>(&'a self, text: &'a str) -> Option<&'a str> {
        let text = category_of(text);
        if self.missing_texts().any(|marker| marker == text) {
            return None;
        }
        match (&self.truths, number::truth(text)) {
            (Some(truths), Some(truth)) => Some(&truths[usize::from(truth)]),
            _ => Some(text),
        }
    }
}

/// By the column's own convention, or with the other decimal mark, or with day and month swapped.
#[derive(Clone, Copy)]
enum Way {
    Own,
    Other,
}

impl Way {
    fn applied_to(self, convention: bool) -> bool {
        match self {
            Self::Own => convention,
            Self::Other => !convention,
        }
    }
}

/// The cells' numbers, with their texts parsed into the gaps.
fn parse_texts(
    cells: Cells,
    parse: impl Fn(&str, Way) -> Option<f64>,
    strays: &mut Strays,
) -> Numbers {
    let Cells { rows, mut numbers, codes, levels, .. } = cells;
    numbers.pad_to(rows);

    let mut parsed = Vec::with_capacity(levels.len());
    for text in levels.names() {
        let value = if is_missing_marker(text) { Some(f64::NAN) } else { parse(text, Way::Own) };
        if text.contains([',', '.', '/', '-']) {
            strays.compare_ways(text, value, parse(text, Way::Other));
        }
        parsed.push(value);
    }

    if !codes.is_empty() {
        let mut all = numbers.to_vec();
        for (row, code) in codes.iter().enumerate().filter(|(_, code)| *code != MISSING) {
            match parsed[code as usize] {
                Some(value) => all[row] = value,
                None => strays.add(row as u64, levels.name(code).unwrap_or_default()),
            }
        }
        numbers = all.into();
    }
    numbers.pack();
    numbers
}
