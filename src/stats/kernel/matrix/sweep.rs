//! The sweep operator.

use super::{Columns, Matrix};
use crate::vectors::add_multiple;

/// Moves variables in and out of a least-squares problem. A move costs one pass over the matrix.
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
        let pivots = self.matrix.column_slice(index).to_vec();
        let pivot = pivots[index];
        let sign = if self.is_in[index] { -1.0 } else { 1.0 };
        for (column, &in_column) in pivots.iter().enumerate() {
            let cells = self.matrix.column_slice_mut(column);
            let factor = in_column / pivot;
            add_multiple(cells, -factor, &pivots);
            cells[index] = sign * factor;
        }
        for (cell, old) in self.matrix.column_slice_mut(index).iter_mut().zip(&pivots) {
            *cell = sign * old / pivot;
        }
        self.matrix[(index, index)] = -1.0 / pivot;
        self.is_in[index] ^= true;
    }

    pub fn diagonal(&self, index: usize) -> f64 {
        self.matrix[(index, index)]
    }
}
