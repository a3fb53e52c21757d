//! Seeded draws that are the same on every machine and in every release.

use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};

use super::Outcomes;

/// Only the generator's raw words are used, since `rand` may change how it shuffles or samples.
pub struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// In `[0, 1)`.
    pub fn uniform(&mut self) -> f64 {
        const BITS: u32 = f64::MANTISSA_DIGITS;
        (self.0.next_u64() >> (u64::BITS - BITS)) as f64 / (1u64 << BITS) as f64
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.uniform() * bound as f64) as usize
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

/// At most so many of the rows that take part, in random order.
pub fn some_rows(outcomes: &Outcomes, most: usize, seed: u64) -> Vec<usize> {
    let mut rows: Vec<_> = outcomes.weights().map(|(row, _)| row).collect();
    Random::new(seed).shuffle(&mut rows);
    rows.truncate(most);
    rows
}

/// Deals the rows into folds, goods and bads evenly. Rows of one `group` stay together.
pub fn folds(outcomes: &Outcomes, count: usize, seed: u64, group: Option<&[u32]>) -> Vec<usize> {
    let mut order: Vec<_> = outcomes.weights().map(|(row, _)| row).collect();
    Random::new(seed).shuffle(&mut order);
    let is_bad: Vec<_> = outcomes.rows.iter().map(|counts| counts.bads > counts.goods).collect();
    let (bads, goods): (Vec<_>, Vec<_>) = order.into_iter().partition(|&row| is_bad[row]);
    let mut folds = vec![0; outcomes.rows.len()];
    let mut of_group = hashbrown::HashMap::new();
    for (turn, row) in goods.into_iter().chain(bads).enumerate() {
        let next = of_group.len();
        let turn = group.map_or(turn, |group| *of_group.entry(group[row]).or_insert(next));
        folds[row] = turn % count;
    }
    folds
}
