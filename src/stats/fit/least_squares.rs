//! All that weighted least squares needs to know of the rows, where every bin has its own value.
//!
//! Weights are rounded so that no sum of them is. A sum is then the same to the bit however it is
//! reached: from the rows, from two bins that were joined, or from an earlier fit.

use std::ops::Range;
use std::sync::Arc;

use crate::ordering::ShortSort;
use crate::parallel::InParallel;
use crate::stats::kernel::crossing::{Classed, shared_weights};
use crate::stats::kernel::matrix::Matrix;

/// What the bins' values are to add up to, row by row.
pub struct Target {
    weights: Vec<f64>,
    weighted_values: Vec<f64>,
}

/// One variable's bin in every row.
#[derive(Clone)]
pub struct Coded {
    pub codes: Arc<Vec<u8>>,
    pub slots: usize,
}

/// Over the slots of all columns in turn.
#[derive(Clone)]
pub struct Sums {
    columns: Vec<Coded>,
    /// The weight that each two slots share.
    pub shared: Matrix,
    /// Each slot's weighted sum of the target.
    pub of_target: Vec<f64>,
}

impl Target {
    pub fn new(weights: Vec<f64>, mut values: Vec<f64>) -> Self {
        for (value, weight) in values.iter_mut().zip(&weights) {
            *value *= weight;
        }
        Self { weights: summable(weights), weighted_values: summable(values) }
    }

    /// The weight and the weighted target of each slot.
    fn by_slot(&self, column: &Coded) -> Vec<[f64; 2]> {
        // Neighbouring rows have sums of their own, so that additions need not wait.
        const LANES: usize = 4;
        let mut sums = [[[0.0; 2]; LANES]; 256];
        let rows = column.codes.iter().zip(&self.weights).zip(&self.weighted_values);
        for (row, ((&code, weight), value)) in rows.enumerate() {
            let sum = &mut sums[usize::from(code)][row % LANES];
            *sum = [sum[0] + weight, sum[1] + value];
        }
        let of_slot = |lanes: &[[f64; 2]; LANES]| {
            lanes.iter().fold([0.0; 2], |sum, lane| [sum[0] + lane[0], sum[1] + lane[1]])
        };
        sums[..column.slots].iter().map(of_slot).collect()
    }
}

/// Rounds to whole numbers of a unit in which even the sum of their sizes fits a float exactly.
fn summable(mut numbers: Vec<f64>) -> Vec<f64> {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    let size: f64 = numbers.iter().map(|number| number.abs()).sum();
    let power_of_two = f64::from_bits(size.to_bits() & EXPONENT_BITS);
    // Adding this drops every bit under the unit.
    let rounder = 6.0 * power_of_two;
    for number in &mut numbers {
        *number = (*number + rounder) - rounder;
    }
    numbers
}

impl Coded {
    fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.codes, &other.codes)
    }
}

impl Sums {
    /// Takes what it can from `known` sums of the same target, and counts the rest.
    pub fn of(target: &Target, columns: Vec<Coded>, known: &[&Self]) -> Self {
        let size = columns.iter().map(|column| column.slots).sum();
        let mut sums =
            Self { columns, shared: Matrix::zeros(size, size), of_target: vec![0.0; size] };
        // Whether each pair of columns is still to be counted.
        let mut is_open = vec![vec![true; sums.columns.len()]; sums.columns.len()];
        for earlier in known {
            sums.copy_from(earlier, &mut is_open);
        }
        sums.count_slots(target, &is_open);
        sums.count_pairs(target, &is_open);
        sums
    }

    pub fn span(&self, column: usize) -> Range<usize> {
        let start = self.columns[..column].iter().map(|column| column.slots).sum();
        start..start + self.columns[column].slots
    }

    /// After a column's slots were renumbered, or some of them joined.
    pub fn regrouped(&self, column: usize, now: Coded, new_slots: &[usize]) -> Self {
        let span = self.span(column);
        let place = |old: usize| {
            if old < span.start {
                old
            } else if old < span.end {
                span.start + new_slots[old - span.start]
            } else {
                old + now.slots - span.len()
            }
        };
        let places: Vec<_> = (0..self.of_target.len()).map(place).collect();
        let size = places.len() + now.slots - span.len();
        let mut shared = Matrix::zeros(size, size);
        let mut of_target = vec![0.0; size];
        for (a, &new_a) in places.iter().enumerate() {
            of_target[new_a] += self.of_target[a];
            for (b, &new_b) in places.iter().enumerate() {
                shared[(new_b, new_a)] += self.shared[(b, a)];
            }
        }
        let mut columns = self.columns.clone();
        columns[column] = now;
        Self { columns, shared, of_target }
    }

    fn copy_from(&mut self, earlier: &Self, is_open: &mut [Vec<bool>]) {
        let find = |(at, column): (usize, &Coded)| {
            let there = earlier.columns.iter().position(|other| other.is(column))?;
            Some((at, self.span(at), earlier.span(there)))
        };
        let found: Vec<_> = self.columns.iter().enumerate().filter_map(find).collect();
        for (a, down, earlier_down) in &found {
            self.of_target[down.clone()].copy_from_slice(&earlier.of_target[earlier_down.clone()]);
            for (b, across, earlier_across) in &found {
                let block = earlier.shared.view_range(earlier_down.clone(), earlier_across.clone());
                self.shared.view_range_mut(down.clone(), across.clone()).copy_from(&block);
                is_open[*a][*b] = false;
            }
        }
    }

    fn count_slots(&mut self, target: &Target, is_open: &[Vec<bool>]) {
        let open: Vec<_> = (0..self.columns.len()).filter(|&at| is_open[at][at]).collect();
        let counted = open.iter().map_in_parallel(|&at| target.by_slot(&self.columns[at]));
        for (at, sums) in open.into_iter().zip(counted) {
            for (slot, [weight, value]) in self.span(at).zip(sums) {
                self.shared[(slot, slot)] = weight;
                self.of_target[slot] = value;
            }
        }
    }

    fn count_pairs(&mut self, target: &Target, is_open: &[Vec<bool>]) {
        // A column that is new comes first, so that it is counted with two others at a time.
        let mut order: Vec<_> = (0..self.columns.len()).collect();
        order.order_by_key(|&at| is_open[at].iter().filter(|&&is_open| !is_open).count());
        let classed = |&at: &usize| Classed {
            codes: &self.columns[at].codes,
            classes: self.columns[at].slots,
        };
        let columns: Vec<_> = order.iter().map(classed).collect();
        for pair in shared_weights(&columns, &target.weights, |a, b| is_open[order[a]][order[b]]) {
            let down = self.span(order[pair.columns.0]);
            let across = self.span(order[pair.columns.1]);
            self.shared.view_range_mut(down.clone(), across.clone()).copy_from(&pair.weights);
            self.shared.view_range_mut(across, down).copy_from(&pair.weights.transpose());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROWS: usize = 5000;

    fn column(seed: usize, slots: usize) -> Coded {
        let codes = (0..ROWS).map(|row| ((row * row / seed + row) % slots) as u8).collect();
        Coded { codes: Arc::new(codes), slots }
    }

    fn weight(row: usize) -> f64 {
        1.0 / (3.0 + (row % 17) as f64)
    }

    fn target() -> Target {
        let values = (0..ROWS).map(|row| (row % 13) as f64 / 7.0 - 1.0);
        Target::new((0..ROWS).map(weight).collect(), values.collect())
    }

    #[test]
    fn two_slots_share_the_weight_of_their_rows() {
        let (first, second) = (column(3, 4), column(7, 5));
        let sums = Sums::of(&target(), vec![first.clone(), second.clone()], &[]);
        let rows = (0..ROWS).filter(|&row| first.codes[row] == 2 && second.codes[row] == 1);
        assert!((sums.shared[(2, 4 + 1)] - rows.map(weight).sum::<f64>()).abs() < 1e-9);
    }

    #[test]
    fn joined_and_reused_sums_equal_fresh_ones_to_the_bit() {
        let (target, new_slots) = (target(), [0, 1, 1, 2, 3]);
        let before = [column(3, 4), column(7, 5), column(11, 6), column(5, 3)];
        let codes =
            before[1].codes.iter().map(|&code| new_slots[usize::from(code)] as u8).collect();
        let mut after = before.clone();
        after[1] = Coded { codes: Arc::new(codes), slots: 4 };

        let earlier = Sums::of(&target, before.into(), &[]);
        let fresh = Sums::of(&target, after.to_vec(), &[]);
        let reused = Sums::of(&target, after.to_vec(), &[&earlier]);
        for sums in [earlier.regrouped(1, after[1].clone(), &new_slots), reused] {
            assert_eq!((&sums.shared, &sums.of_target), (&fresh.shared, &fresh.of_target));
        }
    }
}
