//! Operations on symmetric matrices.
//!
//! The fast matrix libraries fuse multiplication and addition where the processor can, and so round
//! differently from one to the next. The two operations that must be fast are therefore written
//! here, and nalgebra does the rest.

mod cholesky;
mod products;
mod sweep;

pub use cholesky::{inverse, log_determinant};
pub use products::{PANEL, PanelRow, Products};
pub use sweep::Sweep;

use crate::ordering::ShortSort;
use crate::vectors::{add_multiple, vectorised};

pub type Matrix = nalgebra::DMatrix<f64>;

pub trait Columns {
    fn column_slice(&self, column: usize) -> &[f64];
    fn column_slice_mut(&mut self, column: usize) -> &mut [f64];
}

impl Columns for Matrix {
    #[inline]
    fn column_slice(&self, column: usize) -> &[f64] {
        &self.as_slice()[column * self.nrows()..][..self.nrows()]
    }

    #[inline]
    fn column_slice_mut(&mut self, column: usize) -> &mut [f64] {
        let rows = self.nrows();
        &mut self.as_mut_slice()[column * rows..][..rows]
    }
}

/// Below this share of unexplained variance, a variable is a combination of the others.
pub const COLLINEAR: f64 = 1e-9;

pub fn select(matrix: &Matrix, indices: &[usize]) -> Matrix {
    Matrix::from_fn(indices.len(), indices.len(), |row, column| {
        matrix[(indices[row], indices[column])]
    })
}

/// Takes AB' from the matrix.
pub fn subtract_product(matrix: &mut Matrix, a: &Matrix, b: &Matrix) {
    vectorised!({
        for column in 0..matrix.ncols() {
            for inner in 0..a.ncols() {
                let factor = b[(column, inner)];
                add_multiple(matrix.column_slice_mut(column), -factor, a.column_slice(inner));
            }
        }
    });
}

/// x'Mx.
pub fn quadratic_form(matrix: &Matrix, vector: &[f64]) -> f64 {
    dot(&times(matrix, vector), vector)
}

pub fn times(matrix: &Matrix, vector: &[f64]) -> Vec<f64> {
    (0..matrix.ncols()).map(|column| dot(matrix.column_slice(column), vector)).collect()
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Eigenvalues with their unit vectors, largest first. A vector's largest element is positive.
pub fn eigen(matrix: &Matrix) -> Vec<(f64, Vec<f64>)> {
    const MOST_STEPS_EACH: usize = 100;
    if matrix.nrows() == 0 {
        return Vec::new();
    }
    let most_steps = MOST_STEPS_EACH * matrix.nrows();
    let Some(parts) = matrix.clone().try_symmetric_eigen(f64::EPSILON, most_steps) else {
        return Vec::new();
    };

    let pair = |index: usize| {
        let mut vector = parts.eigenvectors.column_slice(index).to_vec();
        point_upwards(&mut vector);
        (parts.eigenvalues[index].max(0.0), vector)
    };
    let mut pairs: Vec<_> = (0..matrix.nrows()).map(pair).collect();
    pairs.order_by(|a, b| b.0.total_cmp(&a.0));
    pairs
}

/// Of a vector and its opposite, chooses the one whose largest element is positive.
pub fn point_upwards(vector: &mut [f64]) {
    let largest = vector.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(1.0);
    for element in vector.iter_mut() {
        *element *= largest.signum();
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(400))]

        /// Equal and all but absent correlations are the hard cases.
        #[test]
        fn eigenvectors_give_the_matrix_back(
            size in 1..9usize,
            loadings in prop::collection::vec(
                prop_oneof![-0.7..0.7, prop::sample::select(vec![0.0, 1e-9, 1e-5, 0.5, -0.5])],
                16,
            ),
        ) {
            let shared = |a: usize, b: usize| dot(&loadings[2 * a..][..2], &loadings[2 * b..][..2]);
            let correlation = |a: usize, b: usize| if a == b { 1.0 } else { shared(a, b) };
            let correlations = Matrix::from_fn(size, size, correlation);
            let pairs = eigen(&correlations);
            prop_assert!(pairs.is_sorted_by(|a, b| a.0 >= b.0));
            let rebuilt = |a: usize, b: usize| {
                pairs.iter().map(|(value, vector)| value * vector[a] * vector[b]).sum()
            };
            prop_assert!((Matrix::from_fn(size, size, rebuilt) - correlations).amax() < 1e-12);
        }
    }
}
