//! The inverse and the determinant, from Cholesky's factor.
//!
//! Columns are worked on in strips, which are held row by row, so that each step is the same for
//! all of a strip's columns.

use super::{Columns, Matrix, dot};
use crate::math::ln;
use crate::parallel::InParallel;
use crate::vectors::{add_multiple, vectorised};

const STRIP: usize = 32;
type Row = [f64; STRIP];

/// `None` unless the matrix is positive definite.
pub fn inverse(matrix: &Matrix) -> Option<Matrix> {
    let size = matrix.nrows();
    let upper = factor(matrix)?;
    let lower = upper.transpose();
    let strip = |strip: usize| inverse_strip(&upper, &lower, strip * STRIP);
    let strips = (0..size.div_ceil(STRIP)).map_in_parallel(strip);
    Some(Matrix::from_fn(size, size, |a, b| {
        let (row, column) = (a.max(b), a.min(b));
        strips[column / STRIP][row - column / STRIP * STRIP][column % STRIP]
    }))
}

/// `None` unless the matrix is positive definite.
pub fn log_determinant(matrix: &Matrix) -> Option<f64> {
    let upper = factor(matrix)?;
    Some(2.0 * (0..matrix.nrows()).map(|index| ln(upper[(index, index)])).sum::<f64>())
}

/// The upper triangular U for which U'U is the matrix. Only the matrix's lower triangle counts.
fn factor(matrix: &Matrix) -> Option<Matrix> {
    let size = matrix.nrows();
    let mut upper = Matrix::zeros(size, size);
    for first in (0..size).step_by(STRIP) {
        let end = size.min(first + STRIP);
        let mut strip = vec![[0.0; STRIP]; end];
        for row in 0..end {
            strip[row][..end - first].copy_from_slice(&matrix.column_slice(row)[first..end]);
            if row >= first {
                let above: Vec<_> = strip[..row].iter().map(|values| values[row - first]).collect();
                let rest = matrix[(row, row)] - dot(&above, &above);
                if rest <= 0.0 || !rest.is_finite() {
                    return None;
                }
                upper[(row, row)] = rest.sqrt();
                upper.column_slice_mut(row)[..row].copy_from_slice(&above);
            }
            let factors = upper.column_slice(row);
            strip[row] = solved(strip[row], &factors[..row], &strip[..row], factors[row]);
        }
    }
    Some(upper)
}

/// The inverse's columns from `first`, and its rows from there on. The others follow by symmetry.
fn inverse_strip(upper: &Matrix, lower: &Matrix, first: usize) -> Vec<Row> {
    let mut strip = vec![[0.0; STRIP]; upper.nrows() - first];
    for row in 0..strip.len() {
        let mut unit = [0.0; STRIP];
        if let Some(own) = unit.get_mut(row) {
            *own = 1.0;
        }
        let factors = &upper.column_slice(first + row)[first..];
        strip[row] = solved(unit, &factors[..row], &strip[..row], factors[row]);
    }
    for row in (0..strip.len()).rev() {
        let factors = &lower.column_slice(first + row)[first..];
        strip[row] = solved(strip[row], &factors[row + 1..], &strip[row + 1..], factors[row]);
    }
    strip
}

/// One step of substitution: the target less a multiple of each known row, over the pivot.
fn solved(target: Row, factors: &[f64], known: &[Row], pivot: f64) -> Row {
    vectorised!({
        let mut rest = target;
        for row in 0..known.len() {
            add_multiple(&mut rest, -factors[row], &known[row]);
        }
        for rest in &mut rest {
            *rest /= pivot;
        }
        rest
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn positive_definite(size: usize) -> Matrix {
        let root =
            Matrix::from_fn(size, size, |a, b| ((a * a + 7 * b + a * b) % 23) as f64 / 23.0 - 0.4);
        &root * root.transpose() + Matrix::identity(size, size)
    }

    #[test]
    fn a_matrix_times_its_inverse_is_the_identity_at_every_width_of_the_last_strip() {
        for size in [0, 1, 2, 31, 32, 33, 64, 70] {
            let matrix = positive_definite(size);
            let error = &matrix * inverse(&matrix).unwrap() - Matrix::identity(size, size);
            assert!(error.iter().all(|cell| cell.abs() < 1e-12), "{size}");
        }
    }

    #[test]
    fn the_determinant_is_that_of_elimination() {
        let matrix = positive_definite(40);
        assert!((log_determinant(&matrix).unwrap() - ln(matrix.determinant())).abs() < 1e-10);
    }

    #[test]
    fn a_matrix_that_is_not_positive_definite_has_neither() {
        for shared in [1.0, -1.5, f64::NAN, f64::INFINITY] {
            let matrix = Matrix::from_row_slice(2, 2, &[1.0, shared, shared, 1.0]);
            assert_eq!((inverse(&matrix), log_determinant(&matrix)), (None, None), "{shared}");
        }
    }
}
