//! Splits a bin's rows by the amount that the other system adds to them.

use std::cmp::Reverse;

use hashbrown::{HashMap, HashSet};

use super::examined::{Gap, Group, gap_between};
use crate::card::Card;

/// The rows of one bin that get the same amount.
#[derive(Clone)]
pub struct Piece {
    pub slot: usize,
    pub by: Gap,
    pub rows: Vec<usize>,
}

/// The commonest gap and its count. A tie goes to the one nearest to `usual`.
pub fn mode(gaps: impl Iterator<Item = Gap>, usual: Gap) -> Option<(Gap, usize)> {
    let mut counts = HashMap::<_, usize>::new();
    for gap in gaps {
        *counts.entry(gap).or_default() += 1;
    }
    counts.into_iter().max_by_key(|&(gap, count)| (count, Reverse(gap.abs_diff(usual)), gap))
}

/// A bin has one amount, but for values that the other system puts in another bin. Those are at
/// either end of its range, or are a category, a code or the blanks.
pub struct BinFit<'a> {
    /// What the other variables leave of each row's gap.
    left: &'a [Gap],
    most_rows_have: Gap,
    /// The other amounts that a move to another bin would give.
    plausible: HashSet<Gap>,
}

impl<'a> BinFit<'a> {
    pub fn new(card: &Card, variable: usize, bin: &[Group], left: &'a [Gap], base: Gap) -> Self {
        let gaps = bin.iter().flat_map(|group| &group.rows).map(|&row| left[row]);
        let most_rows_have = mode(gaps, base).map_or(base, |(gap, _)| gap);
        let slots = 0..card.variables[variable].slots.len();
        let moves = slots.map(|other| gap_between(card, variable, bin[0].slot, other));
        // The majority may be the rows that stayed, or rows that moved.
        let amounts = moves.flat_map(|by| [most_rows_have + by, most_rows_have - by, base + by]);
        Self {
            left,
            most_rows_have,
            plausible: amounts.filter(|&amount| amount != most_rows_have).collect(),
        }
    }

    pub fn pieces(&self, bin: &[Group]) -> Vec<Piece> {
        let mut amounts = vec![self.most_rows_have; bin.len()];
        let in_range = bin.partition_point(|group| group.place.in_range().is_some());
        let (low_end, by) = self.moved(bin[..in_range].iter());
        amounts[..low_end].fill(by);
        let (high_end, by) = self.moved(bin[low_end..in_range].iter().rev());
        amounts[in_range - high_end..in_range].fill(by);
        for (amount, group) in amounts.iter_mut().zip(bin).skip(in_range) {
            (_, *amount) = self.moved([group].into_iter());
        }

        let mut pieces = Vec::<Piece>::new();
        for (group, by) in bin.iter().zip(amounts) {
            match pieces.iter_mut().find(|piece| piece.by == by) {
                Some(piece) => piece.rows.extend(&group.rows),
                None => pieces.push(Piece { slot: group.slot, by, rows: group.rows.clone() }),
            }
        }
        pieces
    }

    /// How many of these groups, from the first, are best taken as moved to another bin, and their
    /// amount.
    fn moved<'g>(&self, groups: impl Iterator<Item = &'g Group>) -> (usize, Gap) {
        let mut best = (0, self.most_rows_have);
        // By how many the rows that moved so outnumber those that stayed.
        let mut best_lead = 0;
        let mut moved = HashMap::<Gap, usize>::new();
        let mut stayed = 0;
        for (at, group) in groups.enumerate() {
            let gaps = || group.rows.iter().map(|&row| self.left[row]);
            stayed += gaps().filter(|&gap| gap == self.most_rows_have).count();
            for gap in gaps().filter(|gap| self.plausible.contains(gap)) {
                let count = moved.entry(gap).or_default();
                *count += 1;
                if *count > stayed + best_lead {
                    best = (at + 1, gap);
                    best_lead = *count - stayed;
                }
            }
        }
        best
    }
}
