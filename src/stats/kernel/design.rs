//! A design matrix that is never laid out: each column is row codes and a look-up table.
//!
//! Passes run over fixed stretches of rows, whose results are added in order, so that no number
//! depends on the number of threads.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;

use super::exponential::decay;
use super::matrix::Matrix;
use super::weighted::Weights;
use crate::stats::{Counts, Outcomes, TakingPart};
use crate::vectors::vectorised;

pub const BLOCK_ROWS: usize = 512;
const MOST_STRETCHES: usize = 32;

#[derive(Clone)]
pub struct Term<'a> {
    pub codes: &'a [u8],
    /// The value of every code that occurs.
    pub values: Vec<f64>,
}

/// Coefficients, gradients and matrices all have the intercept first, then the terms.
#[derive(Clone)]
pub struct Design<'a> {
    pub terms: Vec<Term<'a>>,
    pub outcomes: &'a Outcomes,
}

/// A design without the rows that take no part, for a fit's many passes. If all take part, nothing is copied.
pub struct Dense<'a> {
    terms: Vec<(Cow<'a, [u8]>, Vec<f64>)>,
    outcomes: Cow<'a, Outcomes>,
}

impl<'a> Dense<'a> {
    pub fn of(design: &Design<'a>) -> Self {
        let taking_part = TakingPart::of(design.outcomes);
        let term = |term: &Term<'a>| (taking_part.select(term.codes), term.values.clone());
        let (outcomes, terms) =
            rayon::join(|| taking_part.outcomes(), || design.terms.par_iter().map(term).collect());
        Self { terms, outcomes }
    }

    pub fn design(&self) -> Design<'_> {
        Design {
            terms: self
                .terms
                .iter()
                .map(|(codes, values)| Term { codes, values: values.clone() })
                .collect(),
            outcomes: &self.outcomes,
        }
    }
}

/// Weighted sums of products of the columns, and of each column with the bads.
#[derive(Clone)]
pub struct Moments {
    pub products: Matrix,
    pub with_bads: Vec<f64>,
}

/// Indexing a full-size table by a byte needs no bounds check.
pub fn lookup(values: impl Iterator<Item = f64>) -> [f64; 256] {
    let mut table = [0.0; 256];
    for (slot, value) in table.iter_mut().zip(values) {
        *slot = value;
    }
    table
}

pub fn over_stretches<T: Send>(rows: usize, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    let length = rows.div_ceil(MOST_STRETCHES).next_multiple_of(4 * BLOCK_ROWS).max(1);
    let starts: Vec<_> = (0..rows).step_by(length).collect();
    starts.into_par_iter().map(|start| work(start..(start + length).min(rows))).collect()
}

pub fn blocks(rows: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    rows.clone().step_by(BLOCK_ROWS).map(move |start| start..(start + BLOCK_ROWS).min(rows.end))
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
        sums.par_chunks_mut(BLOCK)
            .enumerate()
            .for_each(|(block, sums)| self.fill(block * BLOCK..block * BLOCK + sums.len(), sums));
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

/// For each row, the odds of the rarer outcome.
pub fn odds_of_rarer(log_odds: &[f64]) -> [f64; BLOCK_ROWS] {
    let mut odds = [0.0; BLOCK_ROWS];
    vectorised!({
        for (odds, log_odds) in odds.iter_mut().zip(log_odds) {
            *odds = decay(-log_odds.abs());
        }
    });
    odds
}

/// The probabilities of bad and of good, each accurate even where the other rounds to 1.
#[inline(always)]
pub fn chances(log_odds: f64, odds_of_rarer: f64) -> (f64, f64) {
    let likelier = 1.0 / (1.0 + odds_of_rarer);
    if log_odds > 0.0 {
        (likelier, odds_of_rarer * likelier)
    } else {
        (odds_of_rarer * likelier, likelier)
    }
}

/// Replaces the log-odds that `block` has as its weights by each row's information. The responses become the residuals.
pub fn into_curvature(block: Weights, outcomes: &[Counts]) {
    let odds = odds_of_rarer(block.weights);
    vectorised!({
        for (((cell, response), counts), &odds) in
            block.weights.iter_mut().zip(block.responses).zip(outcomes).zip(&odds)
        {
            let (bad, good) = chances(*cell, odds);
            (*cell, *response) =
                (counts.total() * bad * good, counts.bads * good - counts.goods * bad);
        }
    });
}

impl<'a> Design<'a> {
    pub fn subset(&self, terms: &[usize]) -> Self {
        Self {
            terms: terms.iter().map(|&term| self.terms[term].clone()).collect(),
            outcomes: self.outcomes,
        }
    }

    fn predictor(&self, coefficients: &[f64]) -> Predictor<'a> {
        let used = self
            .terms
            .iter()
            .zip(&coefficients[1..])
            .filter(|(_, coefficient)| **coefficient != 0.0);
        let terms = used.map(|(term, coefficient)| {
            (term.codes, lookup(term.values.iter().map(|value| value * coefficient)))
        });
        Predictor { intercept: coefficients[0], terms: terms.collect() }
    }

    /// The linear predictor of every row, also those that take no part.
    pub fn predict(&self, coefficients: &[f64]) -> Vec<f64> {
        self.predictor(coefficients).all(self.outcomes.rows.len())
    }

    /// Minus the Hessian of the log-likelihood, and the gradient.
    pub fn curvature(&self, coefficients: &[f64]) -> (Matrix, Vec<f64>) {
        let predictor = self.predictor(coefficients);
        let sums = self.weighted(|rows, block| {
            predictor.fill(rows.clone(), block.weights);
            into_curvature(block, &self.outcomes.rows[rows]);
        });
        (sums.products, sums.with_responses)
    }

    /// The sum of the outer products of each row's gradient: the filling of the sandwich estimator.
    pub fn scatter(&self, coefficients: &[f64]) -> Matrix {
        let predictor = self.predictor(coefficients);
        let sums = self.weighted(|rows, Weights { weights, responses }| {
            predictor.fill(rows.clone(), weights);
            into_curvature(Weights { weights, responses }, &self.outcomes.rows[rows]);
            for (weight, residual) in weights.iter_mut().zip(responses) {
                *weight = residual.powi(2);
            }
        });
        sums.products
    }

    pub fn moments(&self) -> Moments {
        let sums = self.weighted(|rows, block| {
            for ((weight, response), counts) in
                block.weights.iter_mut().zip(block.responses).zip(&self.outcomes.rows[rows])
            {
                (*weight, *response) = (counts.total(), counts.bads);
            }
        });
        Moments { products: sums.products, with_bads: sums.with_responses }
    }
}

impl Moments {
    /// The moments of the intercept and these terms.
    pub fn subset(&self, terms: &[usize]) -> Self {
        let indices = with_intercept(terms);
        let with_bads = indices.iter().map(|&index| self.with_bads[index]).collect();
        Self { products: crate::stats::kernel::matrix::select(&self.products, &indices), with_bads }
    }

    /// Pearson correlations between the terms. A constant term correlates with nothing.
    pub fn correlations(&self) -> Matrix {
        let products = &self.products;
        let covariance = |a: usize, b: usize| {
            products[(a + 1, b + 1)]
                - products[(a + 1, 0)] * products[(b + 1, 0)] / products[(0, 0)]
        };
        let size = products.nrows() - 1;
        Matrix::from_fn(size, size, |a, b| match (covariance(a, a) * covariance(b, b)).sqrt() {
            _ if a == b => 1.0,
            spread if spread > 0.0 => (covariance(a, b) / spread).clamp(-1.0, 1.0),
            _ => 0.0,
        })
    }
}

/// The positions of the intercept and these terms among all coefficients.
pub fn with_intercept(terms: &[usize]) -> Vec<usize> {
    std::iter::once(0).chain(terms.iter().map(|term| term + 1)).collect()
}
