//! The rows of a linked table by their key, and within a key by their date.

use std::ops::Range;

use hashbrown::HashMap;
use rayon::prelude::*;

use crate::data::{Levels, Numbers, Table, Values, key_of, number};
use crate::text::{clip, exact, plural};

/// Each part of an index is made in one pass over all rows, so more would gain little.
const MOST_PARTS: usize = 8;
/// In a message.
const WIDEST_KEY: usize = 40;

/// The day of a row whose date is blank. It comes after any application.
pub(super) const NEVER: i32 = i32::MAX;
/// The group of a key that is blank, or that the table lacks.
pub(super) const NO_GROUP: u32 = u32::MAX;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    /// 0 in a table without dates.
    pub day: i32,
    pub row: u32,
}

/// Each key's group. A number and a text are one key if the number prints as that text.
enum Groups {
    OfNumbers(HashMap<u64, u32>),
    OfTexts(Levels),
}

pub struct Index {
    groups: Groups,
    /// Where each group starts among the entries, and at last where they end.
    starts: Vec<u32>,
    pub(super) entries: Vec<Entry>,
}

/// Rows of one key that differ.
pub struct Conflict {
    pub key: String,
    /// The first in which they do.
    pub column: String,
    /// How many keys have such rows.
    pub keys: usize,
}

impl Conflict {
    pub fn describe(&self, key_column: &str) -> String {
        let Self { key, column, keys } = self;
        let key = clip(key, WIDEST_KEY);
        let others = match keys - 1 {
            0 => String::new(),
            others => format!(", like those of {}", plural(others, "other key")),
        };
        format!("the rows of {key_column} {key} conflict: they differ in {column}{others}")
    }
}

impl Groups {
    /// Also returns the group of each row.
    fn of(keys: &Values) -> (Self, Vec<u32>) {
        match keys {
            Values::Text(text) => {
                (Self::OfTexts(text.levels.iter().collect()), text.codes.iter().collect())
            }
            Values::Numbers(numbers) | Values::Dates(numbers) => {
                let mut groups = HashMap::new();
                let mut of_rows = Vec::with_capacity(numbers.len());
                for block in numbers.blocks() {
                    of_rows.extend(block.iter().map(|&key| {
                        let next = groups.len() as u32;
                        if key.is_nan() {
                            NO_GROUP
                        } else {
                            *groups.entry(key_of(key)).or_insert(next)
                        }
                    }));
                }
                (Self::OfNumbers(groups), of_rows)
            }
        }
    }

    fn len(&self) -> usize {
        match self {
            Self::OfNumbers(groups) => groups.len(),
            Self::OfTexts(groups) => groups.len(),
        }
    }

    fn of_number(&self, key: f64) -> Option<u32> {
        match self {
            _ if key.is_nan() => None,
            Self::OfNumbers(groups) => groups.get(&key_of(key)).copied(),
            Self::OfTexts(groups) => groups.find(&exact(key)),
        }
    }

    fn of_text(&self, key: &str) -> Option<u32> {
        match self {
            Self::OfNumbers(_) => {
                self.of_number(number::plain(key).filter(|&it| exact(it) == key)?)
            }
            Self::OfTexts(groups) => groups.find(key),
        }
    }
}

impl Index {
    pub fn of(keys: &Values, dates: Option<&Values>) -> Self {
        let (groups, of_rows) = Groups::of(keys);
        let mut starts = vec![0; groups.len() + 1];
        for &group in of_rows.iter().filter(|&&group| group != NO_GROUP) {
            starts[group as usize + 1] += 1;
        }
        for group in 0..groups.len() {
            starts[group + 1] += starts[group];
        }

        let mut entries = vec![Entry::default(); starts[groups.len()] as usize];
        let rows = Rows { groups: &of_rows, dates: dates.and_then(Values::numbers) };
        rows.fill(&mut entries, 0, &starts, rayon::current_num_threads().min(MOST_PARTS));
        Self { groups, starts, entries }
    }

    pub fn key_count(&self) -> usize {
        self.groups.len()
    }

    /// The rows that have a key.
    pub fn row_count(&self) -> usize {
        self.entries.len()
    }

    /// The group of each of these keys.
    pub(super) fn groups_of(&self, keys: &Values) -> Vec<u32> {
        match keys {
            Values::Text(text) => {
                let group = |key: &String| self.groups.of_text(key).unwrap_or(NO_GROUP);
                let of_levels: Vec<_> = text.levels.par_iter().map(group).collect();
                text.codes.look_up(&of_levels, NO_GROUP)
            }
            Values::Numbers(numbers) | Values::Dates(numbers) => {
                let group = |row| self.groups.of_number(numbers.at(row)).unwrap_or(NO_GROUP);
                (0..numbers.len()).into_par_iter().map(group).collect()
            }
        }
    }

    pub(super) fn span_of(&self, group: u32) -> Range<usize> {
        match group {
            NO_GROUP => 0..0,
            _ => self.starts[group as usize] as usize..self.starts[group as usize + 1] as usize,
        }
    }

    /// `None` if the rows of each key are alike in all columns of the table.
    pub fn conflict(&self, keys: &Values, table: &Table) -> Option<Conflict> {
        let of_group = |group: u32| {
            let (first, others) = self.entries[self.span_of(group)].split_first()?;
            let first = first.row as usize;
            let differs = |values: &Values| {
                others.iter().any(|other| values.key(other.row as usize) != values.key(first))
            };
            Some((first, table.columns.iter().find(|column| differs(&column.values))?))
        };
        let groups = (0..self.key_count() as u32).into_par_iter();
        let (row, column) = groups.clone().find_map_first(of_group)?;
        Some(Conflict {
            key: keys.text(row).unwrap_or_default(),
            column: column.name.clone(),
            keys: groups.filter_map(of_group).count(),
        })
    }
}

/// The group and the date of each row.
struct Rows<'a> {
    groups: &'a [u32],
    dates: Option<&'a Numbers>,
}

impl Rows<'_> {
    /// Puts the rows of the groups from `first` on in their places, which `starts` bound. Each of
    /// the `parts` takes some of the groups.
    fn fill(&self, entries: &mut [Entry], first: u32, starts: &[u32], parts: usize) {
        let place = |group: usize| starts[group] - starts[0];
        if parts > 1 {
            let middle = starts.len() / 2;
            let (low, high) = entries.split_at_mut(place(middle) as usize);
            rayon::join(
                || self.fill(low, first, &starts[..=middle], parts / 2),
                || self.fill(high, first + middle as u32, &starts[middle..], parts / 2),
            );
            return;
        }

        let mut next: Vec<_> = (0..starts.len() - 1).map(place).collect();
        let mut put = |row: usize, date: f64| {
            let Some(next) = next.get_mut(self.groups[row].wrapping_sub(first) as usize) else {
                return;
            };
            let day = if date.is_nan() { NEVER } else { date.floor() as i32 };
            entries[*next as usize] = Entry { day, row: row as u32 };
            *next += 1;
        };
        let Some(dates) = self.dates else {
            for row in 0..self.groups.len() {
                put(row, 0.0);
            }
            return;
        };
        let mut row = 0;
        for block in dates.blocks() {
            for &date in block.iter() {
                put(row, date);
                row += 1;
            }
        }
        for group in 1..starts.len() {
            entries[place(group - 1) as usize..place(group) as usize].sort_unstable();
        }
    }
}
