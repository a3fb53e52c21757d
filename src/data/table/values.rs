//! The typed values of a column, in memory.

use std::borrow::Cow;
use std::hash::Hash;
use std::iter::repeat_n;

use hashbrown::HashMap;

use super::codes::{Codes, MISSING};
use super::levels::Levels;
use super::tally::Tally;
use crate::data::Numbers;
use crate::data::parse::date;
use crate::text::{exact, named};

named! {
    Kind as "kind" {
        Numeric = "numeric",
        Categorical = "categorical",
        Date = "date",
    }
}

/// Text stored once per distinct level.
#[derive(Clone, Debug, Default)]
pub struct Categories {
    pub levels: Vec<String>,
    pub codes: Codes,
}

impl Categories {
    pub fn get(&self, row: usize) -> Option<&str> {
        self.levels.get(self.codes.at(row) as usize).map(String::as_str)
    }

    /// Codes each row by a cheap key, and names each distinct key once. Equal names share a level.
    pub fn from_keys<K: Copy + Eq + Hash>(
        keys: impl Iterator<Item = K>,
        name: impl Fn(K) -> Option<String>,
    ) -> Self {
        let mut levels = Levels::default();
        let codes = keys.map(coder(&mut levels, name)).collect();
        Self { levels: levels.to_strings(), codes }
    }

    fn followed_by(&self, more: &Self) -> Self {
        let parts = [self, more];
        let keys_of = |part: usize| parts[part].codes.iter().map(move |code| (part, code));
        let name = |(part, code): (usize, u32)| parts[part].levels.get(code as usize).cloned();
        Self::from_keys(keys_of(0).chain(keys_of(1)), name)
    }
}

/// Finds a key's code, and asks for its name only the first time.
fn coder<K: Copy + Eq + Hash>(
    levels: &mut Levels,
    name: impl Fn(K) -> Option<String>,
) -> impl FnMut(K) -> u32 {
    let mut known = HashMap::new();
    move |key| {
        *known.entry(key).or_insert_with(|| name(key).map_or(MISSING, |name| levels.code(&name)))
    }
}

/// Numbers and dates use NaN for missing. A date is a count of days from 1970.
#[derive(Clone, Debug)]
pub enum Values {
    Numbers(Numbers),
    Dates(Numbers),
    Text(Categories),
}

const MISSING_KEY: u64 = u64::MAX;

/// Equal numbers have equal keys.
pub fn key_of(number: f64) -> u64 {
    // Adding zero turns -0 into 0.
    if number.is_nan() { MISSING_KEY } else { (number + 0.0).to_bits() }
}

impl Values {
    pub fn missing(kind: Kind, rows: usize) -> Self {
        match kind {
            Kind::Numeric => Self::Numbers(vec![f64::NAN; rows].into()),
            Kind::Date => Self::Dates(vec![f64::NAN; rows].into()),
            Kind::Categorical => Self::Text(Categories {
                levels: Vec::new(),
                codes: repeat_n(MISSING, rows).collect(),
            }),
        }
    }

    pub fn kind(&self) -> Kind {
        match self {
            Self::Numbers(_) => Kind::Numeric,
            Self::Dates(_) => Kind::Date,
            Self::Text(_) => Kind::Categorical,
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) | Self::Dates(numbers) => numbers.len(),
            Self::Text(text) => text.codes.len(),
        }
    }

    /// The numbers, or the dates as days.
    pub fn numbers(&self) -> Option<&Numbers> {
        match self {
            Self::Numbers(numbers) | Self::Dates(numbers) => Some(numbers),
            Self::Text(_) => None,
        }
    }

    pub fn is_missing(&self, row: usize) -> bool {
        match self {
            Self::Numbers(numbers) | Self::Dates(numbers) => numbers.at(row).is_nan(),
            Self::Text(text) => text.codes.at(row) == MISSING,
        }
    }

    /// A number that is equal for equal values of this column.
    #[inline]
    pub fn key(&self, row: usize) -> u64 {
        match self {
            Self::Numbers(numbers) | Self::Dates(numbers) => key_of(numbers.at(row)),
            Self::Text(text) => match text.codes.at(row) {
                MISSING => MISSING_KEY,
                code => code.into(),
            },
        }
    }

    pub fn text(&self, row: usize) -> Option<String> {
        self.text_of_key(self.key(row))
    }

    fn text_of_key(&self, key: u64) -> Option<String> {
        (key != MISSING_KEY).then(|| match self {
            Self::Numbers(_) => exact(f64::from_bits(key)),
            Self::Dates(_) => date::format(f64::from_bits(key)),
            Self::Text(text) => text.levels[key as usize].clone(),
        })
    }

    /// Any column seen as categories.
    pub fn categories(&self) -> Cow<'_, Categories> {
        match self {
            Self::Text(text) => Cow::Borrowed(text),
            Self::Numbers(numbers) | Self::Dates(numbers) => {
                let mut levels = Levels::default();
                let mut coder = coder(&mut levels, |key| self.text_of_key(key));
                let codes = numbers.coded(move |number| coder(key_of(number)));
                Cow::Owned(Categories { levels: levels.to_strings(), codes })
            }
        }
    }

    pub fn missing_count(&self) -> usize {
        match self {
            Self::Numbers(numbers) | Self::Dates(numbers) => numbers.missing_count(),
            Self::Text(text) => text.codes.iter().filter(|&code| code == MISSING).count(),
        }
    }

    pub fn distinct_count(&self) -> usize {
        match self {
            Self::Numbers(numbers) | Self::Dates(numbers) => numbers.distinct_count(),
            Self::Text(_) => self.tally(|_| 1.0).points.len(),
        }
    }

    /// As [`Numbers::tally`]. A category has the number of its level.
    pub fn tally(&self, weight: impl Fn(usize) -> f64) -> Tally {
        let text = match self {
            Self::Numbers(numbers) | Self::Dates(numbers) => return numbers.tally(weight),
            Self::Text(text) => text,
        };
        let mut missing = 0.0;
        let mut points: Vec<_> = (0..text.levels.len()).map(|level| (level as f64, 0.0)).collect();
        for (row, code) in text.codes.iter().enumerate() {
            *points.get_mut(code as usize).map_or(&mut missing, |(_, sum)| sum) += weight(row);
        }
        points.retain(|(_, sum)| *sum > 0.0);
        Tally { points, missing }
    }

    /// The values of these rows, in their order.
    pub fn of_rows(&self, rows: &[usize]) -> Self {
        let picked = |numbers: &Numbers| {
            if rows.is_sorted() {
                numbers.of_rising_rows(rows)
            } else {
                numbers.of_rows(rows).into()
            }
        };
        match self {
            Self::Numbers(numbers) => Self::Numbers(picked(numbers)),
            Self::Dates(days) => Self::Dates(picked(days)),
            Self::Text(text) => Self::Text(Categories {
                levels: text.levels.clone(),
                codes: text.codes.of_rows(rows),
            }),
        }
    }

    /// These values followed by others of the same kind.
    pub fn followed_by(&self, more: &Self) -> Self {
        let joined = |first: &Numbers, second| {
            let mut all = first.clone();
            all.append(second);
            all
        };
        match (self, more) {
            (Self::Numbers(a), Self::Numbers(b)) => Self::Numbers(joined(a, b)),
            (Self::Dates(a), Self::Dates(b)) => Self::Dates(joined(a, b)),
            _ => Self::Text(self.categories().followed_by(&more.categories())),
        }
    }
}
