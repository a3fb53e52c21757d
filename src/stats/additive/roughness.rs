//! The penalty on one variable's class effects.

use crate::stats::matrix::{self, Matrix};

const BEND_WEIGHT: f64 = 4.0;
/// Holds the ordered effects' sum at zero, which leaves their level to the intercept.
const LEVEL_WEIGHT: f64 = 1e3;
const CATEGORY_RIDGE: f64 = 1.0;
/// Missing values and special codes often differ more than categories do.
const EXTRA_RIDGE: f64 = 0.1;

/// A variable's classes: first the ordered ones, then the others.
#[derive(Clone, Copy, Debug)]
pub struct Roughness {
    pub ordered: usize,
    pub others: usize,
}

impl Roughness {
    pub fn penalty(self) -> Matrix {
        let size = self.ordered + self.others;
        let ridge = if self.ordered == 0 { CATEGORY_RIDGE } else { EXTRA_RIDGE };
        let ordered = of_ordered(self.ordered);
        Matrix::from_fn(size, size, |row, column| match row.max(column) < self.ordered {
            true => ordered[(row, column)],
            false if row == column => ridge,
            false => 0.0,
        })
    }
}

/// Squared first and second differences, scaled so that the effects' mean prior variance is 1.
fn of_ordered(size: usize) -> Matrix {
    let mut differences = Matrix::zeros(size, size);
    for (stencil, weight) in [(&[-1.0, 1.0][..], 1.0), (&[1.0, -2.0, 1.0][..], BEND_WEIGHT)] {
        for start in 0..(size + 1).saturating_sub(stencil.len()) {
            for (row, a) in (start..).zip(stencil) {
                for (column, b) in (start..).zip(stencil) {
                    differences[(row, column)] += weight * a * b;
                }
            }
        }
    }
    // Differences leave the level free. Adding it with a variance of 1 makes the inverse exist.
    let level = 1.0 / size as f64;
    let with_level = Matrix::from_fn(size, size, |row, column| differences[(row, column)] + level);
    let variances =
        matrix::inverse(&with_level).map_or(1.0, |inverse| (0..size).map(|at| inverse[(at, at)]).sum());
    let mean_variance = (variances - 1.0) * level;
    Matrix::from_fn(size, size, |row, column| {
        mean_variance * differences[(row, column)] + LEVEL_WEIGHT * level
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_classes_have_a_prior_variance_of_one_each() {
        // Effects of +x and -x cost x², as a standard normal x does.
        let penalty = Roughness { ordered: 2, others: 1 }.penalty();
        assert!((matrix::quadratic_form(&penalty, &[3.0, -3.0, 0.0]) - 9.0).abs() < 1e-9);
        assert!((matrix::quadratic_form(&penalty, &[0.0, 0.0, 2.0]) - 0.4).abs() < 1e-12);
    }
}
