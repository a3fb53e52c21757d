//! The log-likelihood and its gradient, which a fit asks for many times.
//!
//! Two variables of a dozen bins fit in one byte together, and one table gives the sum of their
//! parts. Packing them once halves the work of every pass.

use std::ops::{Add, Range};

use super::design::{Design, Term};
use super::likelihood::{into_curvature, into_residuals};
use super::matrix::Matrix;
use super::predictor::{Predictor, lookup};
use super::stretches::{BLOCK_ROWS, blocks, over_stretches};
use crate::parallel::InParallel;
use crate::stats::in_lanes;

pub struct Slope {
    pub log_likelihood: f64,
    /// The intercept first.
    pub gradient: Vec<f64>,
}

/// Consecutive terms whose codes are the digits of one byte, the first term's lowest.
struct Pack<'a> {
    terms: &'a [Term<'a>],
    codes: Vec<u8>,
}

pub struct Packed<'a> {
    packs: Vec<Pack<'a>>,
    design: &'a Design<'a>,
}

/// What the rows of one stretch add up to.
struct StretchSums {
    log_likelihood: f64,
    residuals: f64,
    /// The residuals at each code of each pack.
    by_code: Vec<[f64; 256]>,
}

/// How many of these terms, from the first, fit in one byte together. It is one at least.
fn fitting_in_a_byte(terms: &[Term]) -> usize {
    let mut combinations = 1;
    for (count, term) in terms.iter().enumerate() {
        combinations *= term.values.len();
        if combinations > 256 {
            return count.max(1);
        }
    }
    terms.len()
}

impl<'a> Pack<'a> {
    fn new(terms: &'a [Term<'a>]) -> Self {
        let mut codes = vec![0u8; terms[0].codes.len()];
        for term in terms.iter().rev() {
            let base = term.values.len() as u8;
            for (packed, &code) in codes.iter_mut().zip(term.codes) {
                *packed = packed.wrapping_mul(base).wrapping_add(code);
            }
        }
        Self { terms, codes }
    }

    /// The sum of the terms' parts at each packed code.
    fn table(&self, coefficients: &[f64]) -> [f64; 256] {
        let mut sums = vec![0.0];
        for (term, coefficient) in self.terms.iter().zip(coefficients) {
            let lower = &sums;
            let with_value = |value: f64| lower.iter().map(move |sum| sum + value * coefficient);
            sums = term.values.iter().copied().flat_map(with_value).collect();
        }
        lookup(sums.into_iter())
    }

    /// Each term's slope, from the residuals at each packed code.
    fn slopes<'r>(&'r self, residuals: &'r [f64]) -> impl Iterator<Item = f64> + 'r {
        self.terms.iter().scan(1, |run, term| {
            let runs = residuals.chunks(*run).zip(term.values.iter().cycle());
            *run *= term.values.len();
            Some(runs.map(|(residuals, value)| residuals.iter().sum::<f64>() * value).sum())
        })
    }
}

impl<'a> Packed<'a> {
    pub fn of(design: &'a Design<'a>) -> Self {
        let mut groups = Vec::new();
        let mut rest = &design.terms[..];
        while !rest.is_empty() {
            let (group, later) = rest.split_at(fitting_in_a_byte(rest));
            groups.push(group);
            rest = later;
        }
        Self { packs: groups.into_iter().map_in_parallel(Pack::new), design }
    }

    fn predictor(&self, coefficients: &[f64]) -> Predictor<'_> {
        let mut rest = &coefficients[1..];
        let mut terms = Vec::with_capacity(self.packs.len());
        for pack in &self.packs {
            let (own, later) = rest.split_at(pack.terms.len());
            terms.push((&pack.codes[..], pack.table(own)));
            rest = later;
        }
        Predictor { intercept: coefficients[0], terms }
    }

    /// With minus the Hessian, in the same pass.
    pub fn slope_and_curvature(&self, coefficients: &[f64]) -> (Slope, Matrix) {
        let predictor = self.predictor(coefficients);
        let sums = self.design.weighted(|rows, block| {
            let outcomes = &self.design.outcomes.rows[rows.clone()];
            predictor.fill(rows, block.weights);
            block.responses.copy_from_slice(block.weights);
            let log_likelihood = into_residuals(block.responses, outcomes);
            into_curvature(block, outcomes);
            log_likelihood
        });
        let log_likelihood = sums.of_blocks.iter().sum();
        (Slope { log_likelihood, gradient: sums.with_responses }, sums.products)
    }

    pub fn slope(&self, coefficients: &[f64]) -> Slope {
        let predictor = self.predictor(coefficients);
        let parts = over_stretches(self.design.outcomes.rows.len(), |stretch| {
            self.sums_in(&predictor, stretch)
        });

        let mut gradient = vec![parts.iter().map(|part| part.residuals).sum()];
        for (index, pack) in self.packs.iter().enumerate() {
            let mut residuals = [0.0; 256];
            for part in &parts {
                for (sum, more) in residuals.iter_mut().zip(part.by_code[index]) {
                    *sum += more;
                }
            }
            gradient.extend(pack.slopes(&residuals));
        }
        Slope { log_likelihood: parts.iter().map(|part| part.log_likelihood).sum(), gradient }
    }

    fn sums_in(&self, predictor: &Predictor, stretch: Range<usize>) -> StretchSums {
        let mut log_likelihood = 0.0;
        let mut total = 0.0;
        let mut sums = vec![[0.0; 256]; self.packs.len().next_multiple_of(4)];
        let mut buffer = [0.0; BLOCK_ROWS];
        for rows in blocks(stretch) {
            let residuals = &mut buffer[..rows.len()];
            predictor.fill(rows.clone(), residuals);
            log_likelihood += into_residuals(residuals, &self.design.outcomes.rows[rows.clone()]);
            total += in_lanes(residuals, 0.0, f64::add);

            // Four packs at a time, so that a common code's additions do not wait for each other.
            for (packs, sums) in self.packs.chunks(4).zip(sums.as_chunks_mut::<4>().0) {
                let [a, b, c, d] = std::array::from_fn(|lane| {
                    &packs[lane.min(packs.len() - 1)].codes[rows.clone()]
                });
                let [to_a, to_b, to_c, to_d] = sums;
                for ((((residual, &a), &b), &c), &d) in residuals.iter().zip(a).zip(b).zip(c).zip(d)
                {
                    to_a[usize::from(a)] += residual;
                    to_b[usize::from(b)] += residual;
                    to_c[usize::from(c)] += residual;
                    to_d[usize::from(d)] += residual;
                }
            }
        }
        StretchSums { log_likelihood, residuals: total, by_code: sums }
    }
}
