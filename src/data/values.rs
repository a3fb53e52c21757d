//! The typed values of a column, in memory.

use foldhash::{HashMap, HashSet};

use super::date;
use crate::text::{exact, named};

named! {
    Kind as "kind" {
        Numeric = "numeric",
        Categorical = "categorical",
        Date = "date",
    }
}

/// The code of a missing category.
pub const MISSING: u32 = u32::MAX;

/// Text stored once per distinct level.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Categories {
    pub levels: Vec<String>,
    pub codes: Vec<u32>,
}

impl Categories {
    pub fn get(&self, row: usize) -> Option<&str> {
        self.levels.get(self.codes[row] as usize).map(String::as_str)
    }

    /// Codes each row by a cheap key, and names each distinct key once. Equal names share a level.
    pub fn from_keys<K: Copy + Eq + std::hash::Hash>(
        keys: impl Iterator<Item = K>,
        name: impl Fn(K) -> Option<String>,
    ) -> Self {
        let mut levels = Levels::default();
        let mut known = HashMap::default();
        let mut code_of = |key| name(key).map_or(MISSING, |name| levels.code(&name));
        let codes = keys.map(|key| *known.entry(key).or_insert_with(|| code_of(key))).collect();
        Self { levels: levels.names, codes }
    }
}

/// Gives each distinct text a code, in order of appearance.
#[derive(Clone, Default)]
pub(super) struct Levels {
    pub names: Vec<String>,
    codes: HashMap<Box<str>, u32>,
}

impl Levels {
    pub fn code(&mut self, name: &str) -> u32 {
        if let Some(&code) = self.codes.get(name) {
            return code;
        }
        let code = self.names.len() as u32;
        self.codes.insert(name.into(), code);
        self.names.push(name.into());
        code
    }
}

/// Numbers and dates use NaN for missing. A date is a count of days from 1970.
#[derive(Clone, Debug)]
pub enum Values {
    Numbers(Vec<f64>),
    Dates(Vec<f64>),
    Text(Categories),
}

impl Values {
    pub fn missing(kind: Kind, rows: usize) -> Self {
        match kind {
            Kind::Numeric => Self::Numbers(vec![f64::NAN; rows]),
            Kind::Date => Self::Dates(vec![f64::NAN; rows]),
            Kind::Categorical => Self::Text(Categories { levels: Vec::new(), codes: vec![MISSING; rows] }),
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
    pub fn numbers(&self) -> Option<&[f64]> {
        match self {
            Self::Numbers(numbers) | Self::Dates(numbers) => Some(numbers),
            Self::Text(_) => None,
        }
    }

    pub fn is_missing(&self, row: usize) -> bool {
        match self {
            Self::Numbers(numbers) | Self::Dates(numbers) => numbers[row].is_nan(),
            Self::Text(text) => text.codes[row] == MISSING,
        }
    }

    /// A number that is equal for equal values of this column.
    pub fn key(&self, row: usize) -> u64 {
        match self {
            _ if self.is_missing(row) => u64::MAX,
            // Adding zero turns -0 into 0.
            Self::Numbers(numbers) | Self::Dates(numbers) => (numbers[row] + 0.0).to_bits(),
            Self::Text(text) => text.codes[row].into(),
        }
    }

    pub fn text(&self, row: usize) -> Option<String> {
        self.text_of_key(self.key(row))
    }

    fn text_of_key(&self, key: u64) -> Option<String> {
        (key != u64::MAX).then(|| match self {
            Self::Numbers(_) => exact(f64::from_bits(key)),
            Self::Dates(_) => date::format(f64::from_bits(key)),
            Self::Text(text) => text.levels[key as usize].clone(),
        })
    }

    /// Any column seen as categories.
    pub fn categories(&self) -> std::borrow::Cow<'_, Categories> {
        match self {
            Self::Text(text) => std::borrow::Cow::Borrowed(text),
            _ => std::borrow::Cow::Owned(Categories::from_keys(
                (0..self.len()).map(|row| self.key(row)),
                |key| self.text_of_key(key),
            )),
        }
    }

    pub fn missing_count(&self) -> usize {
        (0..self.len()).filter(|&row| self.is_missing(row)).count()
    }

    pub fn distinct_count(&self) -> usize {
        let keys: HashSet<_> = (0..self.len()).map(|row| self.key(row)).collect();
        keys.len() - usize::from(keys.contains(&u64::MAX))
    }

    /// These values followed by others of the same kind.
    pub fn followed_by(&self, more: &Self) -> Self {
        match (self, more) {
            (Self::Numbers(a), Self::Numbers(b)) => Self::Numbers([&a[..], b].concat()),
            (Self::Dates(a), Self::Dates(b)) => Self::Dates([&a[..], b].concat()),
            _ => {
                let parts = [self.categories(), more.categories()];
                let keys = (0..2).flat_map(|part| parts[part].codes.iter().map(move |&code| (part, code)));
                Self::Text(Categories::from_keys(keys, |(part, code)| {
                    parts[part].levels.get(code as usize).cloned()
                }))
            }
        }
    }
}
