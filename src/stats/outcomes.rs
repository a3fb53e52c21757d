//! Goods and bads, by row and in total.

use std::borrow::Cow;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub};

use serde::{Deserialize, Serialize};

use super::primitives::ratio;
use crate::text::{named, significant};
use crate::vectors::{ROUNDER, positions};

/// Whole numbers are added without rounding up to here, and some way beyond.
const EXACT_TOTAL: f64 = 1e15;
/// A count in another unit is shown with so many digits, which hides what the change of unit lost.
const WEIGHT_DIGITS: usize = 11;

named! {
    WeightKind as "kind of weight" {
        /// The row is so many observations.
        Frequency = "frequency",
        /// The row stands for so many accounts, and is one observation.
        Sampling = "sampling",
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Counts {
    pub goods: f64,
    pub bads: f64,
}

impl Counts {
    pub fn new(goods: f64, bads: f64) -> Self {
        Self { goods, bads }
    }

    pub fn of(bad_share: f64, weight: f64) -> Self {
        Self { goods: weight * (1.0 - bad_share), bads: weight * bad_share }
    }

    pub fn total(self) -> f64 {
        self.goods + self.bads
    }

    pub fn bad_rate(self) -> Option<f64> {
        ratio(self.bads, self.total())
    }

    pub fn has_both(self) -> bool {
        self.goods > 0.0 && self.bads > 0.0
    }

    /// Has rows, but of one outcome only.
    pub fn is_pure(self) -> bool {
        self.total() > 0.0 && !self.has_both()
    }

    /// The inverse of the variance of their log-odds.
    pub fn information(self) -> f64 {
        ratio(self.goods * self.bads, self.total()).unwrap_or_default()
    }

    pub fn squared(self) -> Self {
        Self { goods: self.goods * self.goods, bads: self.bads * self.bads }
    }

    /// How many equal rows of each outcome would say as much as these sums of weights, given the
    /// sums of their squares.
    pub fn effective(self, squares: Self) -> Self {
        let rows = |sum: f64, squares: f64| ratio(sum * sum, squares).unwrap_or_default();
        Self { goods: rows(self.goods, squares.goods), bads: rows(self.bads, squares.bads) }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { goods: self.goods * factor, bads: self.bads * factor }
    }
}

impl Add for Counts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { goods: self.goods + other.goods, bads: self.bads + other.bads }
    }
}

/// Never below zero, which rounding could give.
impl Sub for Counts {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { goods: (self.goods - other.goods).max(0.0), bads: (self.bads - other.bads).max(0.0) }
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for Counts {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        counts.fold(Self::default(), |sum, more| sum + more)
    }
}

/// How many observations some rows are worth. Unlike that number itself, it can be added up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Size {
    sums: Counts,
    squares: Counts,
}

impl Size {
    /// Of rows that are as many observations as their weight.
    pub fn counted(counts: Counts) -> Self {
        Self { sums: counts, squares: counts }
    }

    /// Of one row that is one observation, whatever its weight.
    pub fn sampled(row: Counts) -> Self {
        Self { sums: row, squares: row.scaled(row.total()) }
    }

    pub fn effective(self) -> Counts {
        self.sums.effective(self.squares)
    }

    pub fn rows(self) -> f64 {
        self.effective().total()
    }
}

impl Add for Size {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { sums: self.sums + other.sums, squares: self.squares + other.squares }
    }
}

/// Each row's weight as a good and as a bad. A row that takes no part has neither, and an inferred
/// reject may have both, so one set of columns serves every sample.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcomes {
    pub rows: Vec<Counts>,
    pub total: Counts,
    /// The weight that one of these counts stands for.
    pub unit: f64,
    /// Whole counts give the same sum to the bit in any order, so sums of parts can stand in for a
    /// pass over the rows.
    pub are_whole: bool,
}

impl FromIterator<Counts> for Outcomes {
    fn from_iter<I: IntoIterator<Item = Counts>>(rows: I) -> Self {
        let rows: Vec<_> = rows.into_iter().collect();
        let total: Counts = rows.iter().copied().sum();
        let is_whole = |count: f64| (count + ROUNDER) - ROUNDER == count;
        let are_whole = total.total() < EXACT_TOTAL
            && rows.iter().all(|counts| is_whole(counts.goods) & is_whole(counts.bads));
        Self { rows, total, unit: 1.0, are_whole }
    }
}

/// Rounds off the last twelve bits, so that weights that differ only by a constant factor give the
/// very same counts.
fn without_last_bits(count: f64) -> f64 {
    const DROPPED: u64 = 0xfff;
    const HALF: u64 = 0x800;
    f64::from_bits((count.to_bits() + HALF) & !DROPPED)
}

impl Outcomes {
    pub fn only(&self, keep: impl Fn(usize) -> bool) -> Self {
        let kept = self
            .rows
            .iter()
            .enumerate()
            .map(|(row, &counts)| if keep(row) { counts } else { Counts::default() });
        Self { unit: self.unit, ..kept.collect() }
    }

    /// For rows that are each one observation, whatever their weights.
    pub fn effective(&self) -> Counts {
        self.total.effective(self.rows.iter().map(|counts| counts.squared()).sum())
    }

    /// The same rows in a unit in which their counts are worth as much evidence as `worth`.
    pub fn as_evidence(&self, worth: Counts) -> Self {
        let Some(factor) = ratio(worth.information(), self.total.information()) else {
            return self.clone();
        };
        let rounded = |count: f64| without_last_bits(count * factor);
        let rows =
            self.rows.iter().map(|counts| Counts::new(rounded(counts.goods), rounded(counts.bads)));
        Self { unit: self.unit / factor, ..rows.collect() }
    }

    /// Counts of these rows as the weights that the analyst gave.
    pub fn weighed(&self, counts: Counts) -> Counts {
        if self.unit == 1.0 {
            return counts;
        }
        let weight = |count: f64| significant(count * self.unit, WEIGHT_DIGITS);
        Counts::new(weight(counts.goods), weight(counts.bads))
    }

    /// The counts of each of the codes `0..slots`.
    pub fn by_code(&self, codes: &[u8], slots: usize) -> Vec<Counts> {
        // Four rows at a time, each with sums of its own, so that additions to a common code need
        // not wait.
        const LANES: usize = 4;
        let mut sums = [[Counts::default(); LANES]; 256];
        let rows = codes.len().min(self.rows.len());
        let (codes, last_codes) = codes[..rows].as_chunks::<LANES>();
        let (outcomes, last) = self.rows[..rows].as_chunks::<LANES>();
        for (codes, outcomes) in codes.iter().zip(outcomes) {
            for lane in 0..LANES {
                sums[usize::from(codes[lane])][lane] += outcomes[lane];
            }
        }
        for (&code, &counts) in last_codes.iter().zip(last) {
            sums[usize::from(code)][0] += counts;
        }
        sums[..slots].iter().map(|lanes| lanes.iter().copied().sum()).collect()
    }

    /// The rows that take part, with their weights.
    pub fn weights(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.rows
            .iter()
            .map(|counts| counts.total())
            .enumerate()
            .filter(|(_, weight)| *weight > 0.0)
    }
}

/// The rows that have a weight.
pub struct TakingPart<'a> {
    outcomes: &'a Outcomes,
    /// Absent if they are all.
    rows: Option<Vec<u32>>,
}

impl<'a> TakingPart<'a> {
    pub fn of(outcomes: &'a Outcomes) -> Self {
        let takes_part = |counts: &Counts| counts.total() > 0.0;
        let are_all = outcomes.rows.iter().all(takes_part);
        Self { outcomes, rows: (!are_all).then(|| positions(&outcomes.rows, takes_part)) }
    }

    pub fn select<'c, T: Copy>(&self, column: &'c [T]) -> Cow<'c, [T]> {
        match &self.rows {
            Some(rows) => rows.iter().map(|&row| column[row as usize]).collect(),
            None => Cow::Borrowed(column),
        }
    }

    pub fn outcomes(&self) -> Cow<'a, Outcomes> {
        match self.select(&self.outcomes.rows) {
            Cow::Borrowed(_) => Cow::Borrowed(self.outcomes),
            Cow::Owned(rows) => Cow::Owned(Outcomes { rows, ..*self.outcomes }),
        }
    }
}
