//! The linear predictor of many rows, from their codes and a look-up table for each term.

use std::ops::Range;

use super::stretches::BLOCK_ROWS;
use crate::parallel::InParallel;

/// Indexing a full-size table by a byte needs no bounds check.
pub fn lookup(values: impl Iterator<Item = f64>) -> [f64; 256] {
    let mut table = [0.0; 256];
    for (slot, value) in table.iter_mut().zip(values) {
        *slot = value;
    }
    table
}

/// Adds up the terms of a linear predictor.
pub struct Predictor<'a> {
    pub intercept: f64,
    pub terms: Vec<(&'a [u8], [f64; 256])>,
}

impl Predictor<'_> {
    pub fn all(&self, rows: usize) -> Vec<f64> {
        const BLOCK: usize = 4 * BLOCK_ROWS;
        let mut sums = vec![0.0; rows];
        sums.chunks_mut(BLOCK).enumerate().for_each_in_parallel(|(block, sums)| {
            let start = block * BLOCK;
            self.fill(start..start + sums.len(), sums);
        });
        sums
    }

    pub fn fill(&self, rows: Range<usize>, sums: &mut [f64]) {
        sums.fill(self.intercept);
        let (fours, rest) = self.terms.as_chunks::<4>();
        for four in fours {
            let [a, b, c, d] = four.each_ref().map(|(codes, _)| &codes[rows.clone()]);
            let value = |term: usize, code: u8| four[term].1[usize::from(code)];
            for ((((sum, &a), &b), &c), &d) in sums.iter_mut().zip(a).zip(b).zip(c).zip(d) {
                *sum += (value(0, a) + value(1, b)) + (value(2, c) + value(3, d));
            }
        }
        for (codes, table) in rest {
            for (sum, &code) in sums.iter_mut().zip(&codes[rows.clone()]) {
                *sum += table[usize::from(code)];
            }
        }
    }
}
