//! The penalty on one variable's class effects.

use crate::stats::kernel::matrix::{self, Matrix};

/// What a bend costs, beside a slope of the same size.
const BEND_WEIGHT: f64 = 4.0;
/// Holds the ordered effects' sum at zero, which leaves their level to the intercept.
const LEVEL_WEIGHT: f64 = 1e3;
const CATEGORY_RIDGE: f64 = 1.0;
/// Missing values and special codes often differ more than categories do.
const EXTRA_RIDGE: f64 = 0.1;

/// A variable's classes: first the ordered ones, then the others.
#[derive(Clone, Debug)]
pub struct Roughness {
    pub ordered: usize,
    pub others: usize,
    /// The ordered classes that come after a gap. The curve may jump there, as it may to a special
    /// code.
    pub gaps: Vec<usize>,
}

impl Roughness {
    pub fn penalty(&self) -> Matrix {
        let size = self.ordered + self.others;
        let ridge = if self.ordered == 0 { CATEGORY_RIDGE } else { EXTRA_RIDGE };
        let ordered = of_ordered(self.ordered, &self.gaps);
        Matrix::from_fn(size, size, |row, column| {
            if row.max(column) < self.ordered {
                ordered[(row, column)]
            } else if row == column {
                ridge
            } else {
                0.0
            }
        })
    }
}

/// Squared first and second differences, but for those that would cross a gap.
fn differences(size: usize, gaps: &[usize]) -> Matrix {
    let mut differences = Matrix::zeros(size, size);
    for (stencil, weight) in [(&[-1.0, 1.0][..], 1.0), (&[1.0, -2.0, 1.0][..], BEND_WEIGHT)] {
        let crosses_a_gap =
            |start: usize| gaps.iter().any(|&gap| start < gap && gap < start + stencil.len());
        let starts = 0..(size + 1).saturating_sub(stencil.len());
        for start in starts.filter(|&start| !crosses_a_gap(start)) {
            for (row, a) in (start..).zip(stencil) {
                for (column, b) in (start..).zip(stencil) {
                    differences[(row, column)] += weight * a * b;
                }
            }
        }
    }
    differences
}

/// Scaled so that without gaps the effects' mean prior variance is 1.
fn of_ordered(size: usize, gaps: &[usize]) -> Matrix {
    // Differences leave the level free. Adding it with a variance of 1 makes the inverse exist.
    let level = 1.0 / size as f64;
    let with_level = differences(size, &[]).add_scalar(level);
    let variances = matrix::inverse(&with_level)
        .map_or(1.0, |inverse| (0..size).map(|at| inverse[(at, at)]).sum());
    let mean_variance = (variances - 1.0) * level;
    let mut penalty = (differences(size, gaps) * mean_variance).add_scalar(LEVEL_WEIGHT * level);

    // A jump across a gap costs what a special code's effect does.
    for &gap in gaps {
        penalty[(gap - 1, gap - 1)] += EXTRA_RIDGE;
        penalty[(gap, gap)] += EXTRA_RIDGE;
        penalty[(gap - 1, gap)] -= EXTRA_RIDGE;
        penalty[(gap, gap - 1)] -= EXTRA_RIDGE;
    }
    penalty
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_classes_have_a_prior_variance_of_one_each() {
        // Effects of +x and -x cost x², as a standard normal x does.
        let penalty = Roughness { ordered: 2, others: 1, gaps: Vec::new() }.penalty();
        assert!((matrix::quadratic_form(&penalty, &[3.0, -3.0, 0.0]) - 9.0).abs() < 1e-9);
        assert!((matrix::quadratic_form(&penalty, &[0.0, 0.0, 2.0]) - 0.4).abs() < 1e-12);
    }
}
