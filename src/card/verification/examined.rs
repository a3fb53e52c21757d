//! The rows in which causes are sought.

use std::ops::Range;

use crate::binning::Bins;
use crate::card::{Card, Scored};
use crate::data::Values;

/// The other system's score less the card's, in [`GAPS_PER_UNIT`].
pub type Gap = i64;
/// To a unit of the last decimal of the points.
const GAPS_PER_UNIT: f64 = 100.0;
/// Sums of larger gaps could overflow.
const LARGEST_GAP: f64 = 1e12;

pub fn gap_of(card: &Card, points: f64) -> Gap {
    let gap = (points * card.scale.units_per_point() * GAPS_PER_UNIT).round();
    gap.clamp(-LARGEST_GAP, LARGEST_GAP) as Gap
}

/// What a row of one slot gains if it is scored as another's.
pub fn gap_between(card: &Card, variable: usize, slot: usize, other: usize) -> Gap {
    let slots = &card.variables[variable].slots;
    gap_of(card, slots[other].points - slots[slot].points)
}

pub fn points_of(card: &Card, gap: Gap) -> f64 {
    gap as f64 / (card.scale.units_per_point() * GAPS_PER_UNIT)
}

/// Where a value lies in its bin. The order is that of the values, with those of the range first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Place {
    OnCut(f64),
    InRange(f64),
    Code(f64),
    /// A position among the bin's categories.
    Category(usize),
    Blank,
    Unseen,
}

impl Place {
    fn of(bins: &Bins, slot: usize, values: &Values, row: usize) -> Self {
        if values.is_missing(row) {
            return Self::Blank;
        }
        let Some(bin) = bins.bins.get(slot) else {
            return match values.numbers().map(|numbers| numbers.at(row)) {
                Some(number) if bins.unseen_codes.contains(&number) => Self::Code(number),
                _ => Self::Unseen,
            };
        };
        match values {
            Values::Numbers(numbers) | Values::Dates(numbers) => {
                let number = numbers.at(row);
                if bin.codes.contains(&number) {
                    Self::Code(number)
                } else if bin.range.is_some_and(|range| range.low == Some(number)) {
                    Self::OnCut(number)
                } else {
                    Self::InRange(number)
                }
            }
            Values::Text(text) => {
                let is_it = |category: &String| Some(category.as_str()) == text.get(row);
                bin.categories.iter().position(is_it).map_or(Self::Unseen, Self::Category)
            }
        }
    }

    pub fn in_range(self) -> Option<f64> {
        match self {
            Self::OnCut(number) | Self::InRange(number) => Some(number),
            _ => None,
        }
    }
}

/// One variable's slot and place for each row.
#[derive(Clone, Default)]
pub struct Positions {
    pub slots: Vec<usize>,
    pub places: Vec<Place>,
}

/// The rows of one slot that have the same value.
pub struct Group {
    pub slot: usize,
    pub place: Place,
    pub rows: Vec<usize>,
}

impl Positions {
    /// In order of slot and place.
    pub fn groups(&self, rows: impl Iterator<Item = usize>) -> Vec<Group> {
        let key = |row: usize| (self.slots[row], self.places[row]);
        let mut rows: Vec<_> = rows.collect();
        rows.sort_by(|&a, &b| key(a).partial_cmp(&key(b)).expect("a blank is not a number here"));
        let group = |rows: &[usize]| {
            let (slot, place) = key(rows[0]);
            Group { slot, place, rows: rows.to_vec() }
        };
        rows.chunk_by(|&a, &b| key(a) == key(b)).map(group).collect()
    }
}

pub struct Examined {
    /// `None` where the other system gave no score.
    pub gaps: Vec<Option<Gap>>,
    pub variables: Vec<Positions>,
}

impl Examined {
    pub fn new(card: &Card) -> Self {
        Self { gaps: Vec::new(), variables: vec![Positions::default(); card.variables.len()] }
    }

    /// `values` has each variable's column. Returns the row's position among those examined.
    pub fn add(
        &mut self,
        card: &Card,
        scored: &Scored,
        values: &[&Values],
        row: usize,
        gap: Option<Gap>,
    ) -> usize {
        for (variable, slot) in scored.slots_of(row).enumerate() {
            let place = Place::of(&card.variables[variable].bins, slot, values[variable], row);
            let positions = &mut self.variables[variable];
            positions.slots.push(slot);
            positions.places.push(place);
        }
        self.gaps.push(gap);
        self.gaps.len() - 1
    }

    pub fn rows_with_scores(&self) -> Vec<usize> {
        self.rows().filter(|&row| self.gaps[row].is_some()).collect()
    }

    pub fn rows(&self) -> Range<usize> {
        0..self.gaps.len()
    }
}
