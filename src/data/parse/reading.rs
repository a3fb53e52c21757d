//! How a column's cells become values. It is saved with the card, so scoring reads as training did.

use serde::{Deserialize, Serialize};

use super::date::DayCount;
use super::markers::{MISSING_MARKERS, is_missing_marker};
use super::spelling::{self, Spellings};
use super::{date, number};
use crate::data::table::codes::{Codes, MISSING};
use crate::data::table::values::Levels;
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
    /// The values such as `5+` that stood among the numbers, for the exports, which cannot parse them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bounds: Vec<String>,
    /// How the column spells false and true, if it holds nothing else.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub truths: Option<[String; 2]>,
    /// Empty unless other spellings of a category are read as its usual one.
    #[serde(default, skip_serializing_if = "Spellings::is_empty")]
    pub spellings: Spellings,
}

/// The category that a text stands for: no padding, and `1.0` is `1`.
pub fn category_of(text: &str) -> &str {
    let text = text.trim_matches(' ');
    let is_whole =
        |digits: &&str| number::plain(digits).is_some() && !digits.contains(['.', 'e', 'E']);
    WHOLE_NUMBER_ENDINGS
        .iter()
        .find_map(|ending| text.strip_suffix(ending))
        .filter(is_whole)
        .unwrap_or(text)
}

impl Reading {
    pub fn plain(kind: Kind) -> Self {
        Self { kind, ..Self::default() }
    }

    /// With the conventions that the analyst has stated, and what was learned of the column as before.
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
        let (names, is_first) = if self.kind == Kind::Date {
            (["day-first", "month-first"], self.day_first)
        } else {
            (["decimal-comma", "decimal-point"], self.decimal_comma)
        };
        if is_first { names } else { [names[1], names[0]] }
    }

    /// A warning for further data that has a `%` where this column had none, or the reverse.
    pub fn percent_doubt(&self, column: &str, strays: &Strays) -> Option<String> {
        let (here, there) = if self.percent { ("no ", "them") } else { ("", "none") };
        (strays.has_percent? != self.percent).then(|| {
            format!(
                "{column} has {here}% signs, and had {there} in training; 83.7% is read as 83.7, not 0.837"
            )
        })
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
            Kind::Categorical => {
                let (text, mut strays) = (self.categories(&cells), Strays::default());
                let (text, changes) =
                    spelling::respelled(&text, &self.spellings).unwrap_or((text, Vec::new()));
                strays.respelled = changes.into_iter().next();
                (Values::Text(text), strays)
            }
            Kind::Numeric => {
                let parse = |text: &str, is_other_way: bool| {
                    let decimal_comma = self.decimal_comma != is_other_way;
                    let as_flag =
                        || number::truth(text).filter(|_| self.truths.is_some()).map(f64::from);
                    number::dressed(text, decimal_comma)
                        .or_else(|| number::bound(text, decimal_comma))
                        .or_else(as_flag)
                };
                let has_percent = cells
                    .levels
                    .names
                    .iter()
                    .any(|text| text.contains('%') && parse(text, false).is_some());
                let (numbers, mut strays) = parse_texts(cells, parse, Strays::default());
                strays.has_percent = numbers.filled().next().map(|_| has_percent);
                (Values::Numbers(numbers), strays)
            }
            Kind::Date => self.dates(cells),
        }
    }

    fn dates(&self, mut cells: Cells) -> (Values, Strays) {
        let of_number = |number: f64| {
            self.day_count.map_or_else(|| date::compact(number), |count| count.date(number))
        };
        let last_year = self.last_year.unwrap_or(date::USUAL_LAST_YEAR);
        let mut strays = Strays::default();
        let day_of = |(row, number): (usize, f64)| match of_number(number) {
            _ if number.is_nan() => number,
            Some(day) => day,
            None => {
                strays.add(row as u64, &exact(number));
                f64::NAN
            }
        };
        cells.numbers = cells.numbers.iter().enumerate().map(day_of).collect();
        let parse = |text: &str, is_other_way: bool| {
            date::parse_until(text, self.day_first != is_other_way, last_year)
                .or_else(|| of_number(number::plain(text.trim())?))
        };
        let (days, strays) = parse_texts(cells, parse, strays);
        (Values::Dates(days), strays)
    }

    fn categories(&self, cells: &Cells) -> Categories {
        let mut levels = Levels::default();
        let mut code_of = |text: &str| match category_of(text) {
            text if self.missing_texts().any(|marker| marker == text) => MISSING,
            text => match self.truths.as_ref().zip(number::truth(text)) {
                Some((truths, truth)) => levels.code(&truths[usize::from(truth)]),
                None => levels.code(text),
            },
        };
        let recoded: Vec<_> = cells.levels.names.iter().map(|name| code_of(name)).collect();

        if cells.numbers.is_empty() {
            let mut codes = Codes::default();
            codes.append(&cells.codes, &recoded);
            codes.pad_to(cells.rows);
            return Categories { levels: levels.names, codes };
        }
        let mut number_codes = foldhash::HashMap::default();
        let codes = (0..cells.rows)
            .map(|row| match cells.number(row) {
                Some(number) => {
                    *number_codes.entry(number.to_bits()).or_insert_with(|| code_of(&exact(number)))
                }
                None => *recoded.get(cells.codes.at(row) as usize).unwrap_or(&MISSING),
            })
            .collect();
        Categories { levels: levels.names, codes }
    }
}

/// `parse` can also read the other way: with the other decimal mark, or day and month swapped.
fn parse_texts(
    cells: Cells,
    parse: impl Fn(&str, bool) -> Option<f64>,
    mut strays: Strays,
) -> (Numbers, Strays) {
    let Cells { rows, mut numbers, codes, levels, .. } = cells;
    numbers.pad_to(rows);
    let parsed: Vec<_> = levels
        .names
        .iter()
        .map(|text| if is_missing_marker(text) { Some(f64::NAN) } else { parse(text, false) })
        .collect();
    for (text, value) in
        levels.names.iter().zip(&parsed).filter(|(text, _)| text.contains([',', '.', '/', '-']))
    {
        match (value, parse(text, true)) {
            (None, Some(_)) => strays.contrary.get_or_insert_with(|| text.clone()),
            (Some(value), Some(other)) if *value != other => {
                strays.ambiguous.get_or_insert_with(|| text.clone())
            }
            _ => continue,
        };
    }
    if !codes.is_empty() {
        let mut all = numbers.to_vec();
        for (row, code) in codes.iter().enumerate().filter(|(_, code)| *code != MISSING) {
            match parsed[code as usize] {
                Some(value) => all[row] = value,
                None => strays.add(row as u64, &levels.names[code as usize]),
            }
        }
        numbers = all.into();
    }
    numbers.pack();
    (numbers, strays)
}
