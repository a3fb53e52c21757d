//! The sums of products of a design's columns, and the correlations that follow from them.

use super::design::{Design, with_intercept};
use super::matrix::{self, Matrix};

/// Weighted sums of products of the columns, and of each column with the bads.
#[derive(Clone)]
pub struct Moments {
    pub products: Matrix,
    pub with_bads: Vec<f64>,
}

impl Design<'_> {
    pub fn moments(&self) -> Moments {
        let sums = self.weighted(|rows, block| {
            let cells = block.weights.iter_mut().zip(block.responses);
            for ((weight, response), counts) in cells.zip(&self.outcomes.rows[rows]) {
                *weight = counts.total();
                *response = counts.bads;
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
        Self { products: matrix::select(&self.products, &indices), with_bads }
    }

    /// Pearson correlations between the terms. A constant term correlates with nothing.
    pub fn correlations(&self) -> Matrix {
        let products = &self.products;
        let covariance = |a: usize, b: usize| {
            products[(a + 1, b + 1)]
                - products[(a + 1, 0)] * products[(b + 1, 0)] / products[(0, 0)]
        };
        let correlation = |a: usize, b: usize| {
            if a == b {
                return 1.0;
            }
            let spread = (covariance(a, a) * covariance(b, b)).sqrt();
            if spread > 0.0 { (covariance(a, b) / spread).clamp(-1.0, 1.0) } else { 0.0 }
        };
        let size = products.nrows() - 1;
        Matrix::from_fn(size, size, correlation)
    }
}
