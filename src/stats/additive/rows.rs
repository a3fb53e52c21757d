//! The passes over the rows. Each sum is taken in row order by one thread, whatever the number of threads.

use std::ops::Range;

use rayon::prelude::*;

use super::Block;
use crate::stats::Outcomes;
use crate::stats::design::{BLOCK_ROWS, Predictor, lookup};
use crate::stats::matrix::Matrix;
use crate::stats::packed::into_residuals;

/// So many rows' weights and classes stay in the cache while every pair of variables reads them.
const CACHED_ROWS: usize = 8192;

pub(super) struct Rows {
    pub blocks: Vec<Block>,
    pub outcomes: Outcomes,
    pub offsets: Vec<f64>,
}

/// What the rows say at some effects.
pub(super) struct Pass {
    pub log_odds: Vec<f64>,
    pub log_likelihood: f64,
    pub gradient: Vec<f64>,
    pub class_information: Vec<f64>,
    row_information: Vec<f64>,
}

impl Rows {
    pub fn span(&self, block: usize) -> Range<usize> {
        let start = 1 + self.blocks[..block].iter().map(|block| block.penalty.nrows()).sum::<usize>();
        start..start + self.blocks[block].penalty.nrows()
    }

    pub fn size(&self) -> usize {
        1 + self.blocks.iter().map(|block| block.penalty.nrows()).sum::<usize>()
    }

    pub fn pass(&self, effects: &[f64]) -> Pass {
        let term =
            |block: usize| (&self.blocks[block].codes[..], lookup(effects[self.span(block)].iter().copied()));
        let predictor =
            Predictor { intercept: effects[0], terms: (0..self.blocks.len()).map(term).collect() };
        let mut log_odds = predictor.all(self.outcomes.rows.len());
        for (log_odds, offset) in log_odds.iter_mut().zip(&self.offsets) {
            *log_odds += offset;
        }
        let mut residuals = log_odds.clone();
        let stretches = residuals.par_chunks_mut(BLOCK_ROWS).zip(self.outcomes.rows.par_chunks(BLOCK_ROWS));
        let heights: Vec<_> = stretches.map(|(cells, outcomes)| into_residuals(cells, outcomes)).collect();
        let information_of = |(residual, counts): (&f64, &crate::stats::Counts)| {
            let expected_bads = counts.bads - residual;
            (expected_bads * (counts.goods + residual) / counts.total()).max(0.0)
        };
        let row_information: Vec<f64> =
            residuals.par_iter().zip(&self.outcomes.rows).map(information_of).collect();

        let by_class = |block: &Block| {
            let mut sums = [[0.0; 2]; 256];
            for ((&code, residual), information) in block.codes.iter().zip(&residuals).zip(&row_information) {
                let sum = &mut sums[usize::from(code)];
                *sum = [sum[0] + residual, sum[1] + information];
            }
            sums[..block.penalty.nrows()].to_vec()
        };
        let sums: Vec<_> = self.blocks.par_iter().map(by_class).collect();
        let of_intercept = [residuals.iter().sum(), row_information.iter().sum()];
        let (gradient, class_information) = std::iter::once(of_intercept)
            .chain(sums.concat())
            .map(|[slope, information]| (slope, information))
            .unzip();
        Pass { log_odds, log_likelihood: heights.iter().sum(), gradient, class_information, row_information }
    }

    /// Minus the Hessian of the log-likelihood.
    pub fn information(&self, pass: &Pass) -> Matrix {
        let blocks = (0..self.blocks.len()).into_par_iter().rev().with_max_len(1);
        let tables: Vec<_> =
            blocks.map(|block| (block, self.with_earlier(block, &pass.row_information))).collect();
        let mut information = Matrix::zeros(self.size(), self.size());
        let mut set =
            |a: usize, b: usize, value: f64| (information[(a, b)], information[(b, a)]) = (value, value);
        for (block, table) in tables {
            let span = self.span(block);
            for (index, sums) in span.clone().zip(table.chunks(span.start)) {
                for (other, &sum) in sums.iter().enumerate() {
                    set(index, other, sum);
                }
            }
        }
        for (index, &own) in pass.class_information.iter().enumerate() {
            set(index, index, own);
            set(index, 0, own);
        }
        information
    }

    /// For each class of the block, the weight that it shares with each effect before the block.
    fn with_earlier(&self, block: usize, weights: &[f64]) -> Vec<f64> {
        let (span, own) = (self.span(block), &self.blocks[block].codes);
        let earlier: Vec<_> =
            (0..block).map(|other| (self.span(other).start, &self.blocks[other].codes)).collect();
        let (fours, rest) = earlier.as_chunks::<4>();
        let (width, mut table) = (span.start, vec![0.0; span.len() * span.start]);
        for start in (0..weights.len()).step_by(CACHED_ROWS) {
            let rows = start..(start + CACHED_ROWS).min(weights.len());
            let lines = || {
                own[rows.clone()].iter().map(|&code| usize::from(code) * width).zip(&weights[rows.clone()])
            };
            // Four at a time, so that additions to a common class need not wait for each other.
            for four in fours {
                let ([a, b, c, d], starts) =
                    (four.map(|(_, codes)| &codes[rows.clone()]), four.map(|(start, _)| start));
                for (((((line, weight), &a), &b), &c), &d) in lines().zip(a).zip(b).zip(c).zip(d) {
                    table[line + starts[0] + usize::from(a)] += weight;
                    table[line + starts[1] + usize::from(b)] += weight;
                    table[line + starts[2] + usize::from(c)] += weight;
                    table[line + starts[3] + usize::from(d)] += weight;
                }
            }
            for (start, codes) in rest {
                for ((line, weight), &code) in lines().zip(&codes[rows.clone()]) {
                    table[line + start + usize::from(code)] += weight;
                }
            }
        }
        table
    }
}
