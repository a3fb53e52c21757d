//! The passes over the rows. No sum depends on the number of threads.

use std::ops::Range;

use crate::parallel::InParallel;
use crate::stats::Outcomes;
use crate::stats::kernel::crossing::{Classed, Shared, shared_weights};
use crate::stats::kernel::likelihood::{information_of, into_residuals};
use crate::stats::kernel::matrix::Matrix;
use crate::stats::kernel::predictor::{Predictor, lookup};
use crate::stats::kernel::stretches::{BLOCK_ROWS, blocks, over_stretches};

/// So many variables are counted in one sweep. They share each row's loads, and additions to a
/// common class need not wait for each other.
const AT_ONCE: usize = 4;
/// Room for any byte, so that no index is checked, and a little more, so that tables do not
/// compete for the same places in the cache.
const TABLE_ROOM: usize = 256 + 24;

/// One variable.
pub struct Block {
    /// Each row's class.
    pub codes: Vec<u8>,
    pub penalty: Matrix,
}

impl Block {
    fn classes(&self) -> usize {
        self.penalty.nrows()
    }
}

pub(super) struct Rows<'a> {
    pub blocks: Vec<Block>,
    pub outcomes: &'a Outcomes,
    pub offsets: Vec<f64>,
}

/// What the rows say at some effects.
pub(super) struct Pass {
    pub log_likelihood: f64,
    pub gradient: Vec<f64>,
    pub class_information: Vec<f64>,
}

/// The classes of these rows in each block of a group. A short group repeats its last block.
fn classes_of(group: &[Block], rows: Range<usize>) -> [&[u8]; AT_ONCE] {
    std::array::from_fn(|lane| &group[lane.min(group.len() - 1)].codes[rows.clone()])
}

impl Rows<'_> {
    pub fn span(&self, block: usize) -> Range<usize> {
        let start = 1 + self.blocks[..block].iter().map(|block| block.classes()).sum::<usize>();
        start..start + self.blocks[block].classes()
    }

    pub fn size(&self) -> usize {
        1 + self.blocks.iter().map(|block| block.classes()).sum::<usize>()
    }

    fn predictor(&self, effects: &[f64]) -> Predictor<'_> {
        let term = |block: usize| {
            (&self.blocks[block].codes[..], lookup(effects[self.span(block)].iter().copied()))
        };
        Predictor { intercept: effects[0], terms: (0..self.blocks.len()).map(term).collect() }
    }

    pub fn log_odds(&self, effects: &[f64]) -> Vec<f64> {
        let mut log_odds = self.predictor(effects).all(self.outcomes.rows.len());
        for (log_odds, offset) in log_odds.iter_mut().zip(&self.offsets) {
            *log_odds += offset;
        }
        log_odds
    }

    /// Returns the rows' log-likelihood.
    fn fill_residuals(
        &self,
        predictor: &Predictor,
        rows: Range<usize>,
        residuals: &mut [f64],
    ) -> f64 {
        predictor.fill(rows.clone(), residuals);
        let offsets = self.offsets.get(rows.clone()).unwrap_or_default();
        for (log_odds, offset) in residuals.iter_mut().zip(offsets) {
            *log_odds += offset;
        }
        into_residuals(residuals, &self.outcomes.rows[rows])
    }

    pub fn pass(&self, effects: &[f64]) -> Pass {
        let predictor = self.predictor(effects);
        let mut pass = Pass {
            log_likelihood: 0.0,
            gradient: vec![0.0; self.size()],
            class_information: vec![0.0; self.size()],
        };
        let rows = self.outcomes.rows.len();
        let parts = over_stretches(rows, |stretch| self.sums_in(&predictor, stretch));
        for (log_likelihood, sums) in parts {
            pass.log_likelihood += log_likelihood;
            for (index, [slope, information]) in sums.into_iter().enumerate() {
                pass.gradient[index] += slope;
                pass.class_information[index] += information;
            }
        }
        pass
    }

    /// The rows' log-likelihood, and for each effect their residuals and their information.
    fn sums_in(&self, predictor: &Predictor, stretch: Range<usize>) -> (f64, Vec<[f64; 2]>) {
        let add = |sum: &mut [f64; 2], more: [f64; 2]| *sum = [sum[0] + more[0], sum[1] + more[1]];
        let mut log_likelihood = 0.0;
        let mut total = [0.0; 2];
        let mut tables =
            vec![[[[0.0; 2]; TABLE_ROOM]; AT_ONCE]; self.blocks.len().div_ceil(AT_ONCE)];
        let mut residuals = [0.0; BLOCK_ROWS];
        let mut parts = [[0.0; 2]; BLOCK_ROWS];
        for rows in blocks(stretch) {
            let residuals = &mut residuals[..rows.len()];
            let parts = &mut parts[..rows.len()];
            let outcomes = &self.outcomes.rows[rows.clone()];
            log_likelihood += self.fill_residuals(predictor, rows.clone(), residuals);
            for ((part, &residual), &counts) in parts.iter_mut().zip(&*residuals).zip(outcomes) {
                *part = [residual, information_of(residual, counts)];
                add(&mut total, *part);
            }
            for (group, tables) in self.blocks.chunks(AT_ONCE).zip(&mut tables) {
                let [a, b, c, d] = classes_of(group, rows.clone());
                for ((((&part, &a), &b), &c), &d) in parts.iter().zip(a).zip(b).zip(c).zip(d) {
                    let classes = [a, b, c, d];
                    for lane in 0..AT_ONCE {
                        add(&mut tables[lane][usize::from(classes[lane])], part);
                    }
                }
            }
        }

        let mut sums = vec![total];
        for (table, block) in tables.as_flattened().iter().zip(&self.blocks) {
            sums.extend(&table[..block.classes()]);
        }
        (log_likelihood, sums)
    }

    /// Minus the Hessian of the log-likelihood. `pass` is at the same effects.
    pub fn information(&self, effects: &[f64], pass: &Pass) -> Matrix {
        let weights = self.row_information(effects);
        let mut information = Matrix::zeros(self.size(), self.size());
        let mut set = |a: usize, b: usize, value: f64| {
            information[(a, b)] = value;
            information[(b, a)] = value;
        };
        let columns: Vec<_> = self
            .blocks
            .iter()
            .map(|block| Classed { codes: &block.codes, classes: block.classes() })
            .collect();
        for Shared { columns, weights } in shared_weights(&columns, &weights, |_, _| true) {
            let across = self.span(columns.1);
            for (row, a) in self.span(columns.0).enumerate() {
                for (column, b) in across.clone().enumerate() {
                    set(a, b, weights[(row, column)]);
                }
            }
        }
        for (index, &own) in pass.class_information.iter().enumerate() {
            set(index, index, own);
            set(index, 0, own);
        }
        information
    }

    fn row_information(&self, effects: &[f64]) -> Vec<f64> {
        const JOB_ROWS: usize = 8 * BLOCK_ROWS;
        let predictor = self.predictor(effects);
        let mut weights = vec![0.0; self.outcomes.rows.len()];
        weights.chunks_mut(JOB_ROWS).enumerate().for_each_in_parallel(|(job, weights)| {
            let first = job * JOB_ROWS;
            for rows in blocks(first..first + weights.len()) {
                let weights = &mut weights[rows.start - first..rows.end - first];
                self.fill_residuals(&predictor, rows.clone(), weights);
                for (cell, &counts) in weights.iter_mut().zip(&self.outcomes.rows[rows]) {
                    *cell = information_of(*cell, counts);
                }
            }
        });
        weights
    }
}
