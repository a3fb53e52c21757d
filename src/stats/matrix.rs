//! Operations on small symmetric matrices.

mod products;

pub use products::{PANEL, PanelRow, Products};

use faer::linalg::solvers::DenseSolveCore;
use faer::{Mat, Side};

use crate::math::ln;

pub type Matrix = Mat<f64>;

/// Below this share of unexplained variance, a variable is a combination of the others.
pub const COLLINEAR: f64 = 1e-9;

pub fn select(matrix: &Matrix, indices: &[usize]) -> Matrix {
    Matrix::from_fn(indices.len(), indices.len(), |row, column| matrix[(indices[row], indices[column])])
}

/// faer would otherwise split large work by the number of threads, and round differently.
fn run_sequentially() {
    faer::set_global_parallelism(faer::Par::Seq);
}

/// `None` unless the matrix is positive definite.
pub fn inverse(matrix: &Matrix) -> Option<Matrix> {
    run_sequentially();
    matrix.llt(Side::Lower).ok().map(|factors| factors.inverse())
}

/// `None` unless the matrix is positive definite.
pub fn log_determinant(matrix: &Matrix) -> Option<f64> {
    let factors = matrix.llt(Side::Lower).ok()?;
    Some(2.0 * (0..matrix.nrows()).map(|index| ln(factors.L()[(index, index)])).sum::<f64>())
}

/// x'Mx.
pub fn quadratic_form(matrix: &Matrix, vector: &[f64]) -> f64 {
    dot(&times(matrix, vector), vector)
}

pub fn times(matrix: &Matrix, vector: &[f64]) -> Vec<f64> {
    (0..matrix.ncols()).map(|column| dot(matrix.col_as_slice(column), vector)).collect()
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Eigenvalues with their unit vectors, largest first. A vector's largest element is positive.
pub fn eigen(matrix: &Matrix) -> Vec<(f64, Vec<f64>)> {
    run_sequentially();
    let Some(Ok(parts)) = (matrix.nrows() > 0).then(|| matrix.self_adjoint_eigen(Side::Lower)) else {
        return Vec::new();
    };
    let pair = |index: usize| {
        let mut vector: Vec<f64> = parts.U().col(index).iter().copied().collect();
        point_upwards(&mut vector);
        (parts.S()[index].max(0.0), vector)
    };
    (0..matrix.nrows()).rev().map(pair).collect()
}

pub fn point_upwards(vector: &mut [f64]) {
    let largest = vector.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(1.0);
    for element in vector.iter_mut() {
        *element *= largest.signum();
    }
}

/// Moves variables in and out of a least-squares problem, each move costing one pass over the matrix.
///
/// For a variable that is out, the diagonal is its variance left unexplained by those that are in.
/// For one that is in, it is minus the diagonal of their inverse.
pub struct Sweep {
    pub matrix: Matrix,
    pub is_in: Vec<bool>,
}

impl Sweep {
    pub fn new(matrix: Matrix) -> Self {
        Self { is_in: vec![false; matrix.nrows()], matrix }
    }

    pub fn toggle(&mut self, index: usize) {
        let pivots = self.matrix.col_as_slice(index).to_vec();
        let pivot = pivots[index];
        let sign = if self.is_in[index] { -1.0 } else { 1.0 };
        for (column, &in_column) in pivots.iter().enumerate() {
            let cells = self.matrix.col_as_slice_mut(column);
            let factor = in_column / pivot;
            for (cell, in_row) in cells.iter_mut().zip(&pivots) {
                *cell -= in_row * factor;
            }
            cells[index] = sign * factor;
        }
        for (cell, old) in self.matrix.col_as_slice_mut(index).iter_mut().zip(&pivots) {
            *cell = sign * old / pivot;
        }
        self.matrix[(index, index)] = -1.0 / pivot;
        self.is_in[index] ^= true;
    }

    pub fn diagonal(&self, index: usize) -> f64 {
        self.matrix[(index, index)]
    }
}
