//! What a variable would add to a model, by cross-validation of one Newton step.

use crate::stats::kernel::matrix::{self, Matrix};
use crate::stats::{Counts, probability};

pub const FOLDS: usize = 5;
/// The terms that may be scaled anew beside it: those of its two parts, and the whole model.
const RESCALED: usize = 3;
const RIDGE: f64 = 3.0;
/// Between neighbours in an order.
const ROUGHNESS: f64 = 8.0;

/// The rows of a variable in classes. The first `ordered` of them have an order.
pub struct Classed {
    pub of_row: Vec<u8>,
    pub classes: usize,
    pub ordered: usize,
}

/// A model's fit to some rows, each in a fold.
pub struct Standing {
    pub log_odds: Vec<f64>,
    outcomes: Vec<Counts>,
    folds: Vec<u8>,
    slopes: Vec<f64>,
    curvatures: Vec<f64>,
}

#[derive(Clone)]
struct Moments {
    slopes: Vec<f64>,
    curvatures: Matrix,
}

impl Standing {
    pub fn new(log_odds: Vec<f64>, outcomes: Vec<Counts>, folds: Vec<u8>) -> Self {
        let derivatives = |(&log_odds, counts): (&f64, &Counts)| {
            let pd = probability(log_odds);
            // The observed curvature bounds a step where the model is sure and wrong.
            (
                counts.bads - counts.total() * pd,
                (counts.total() * pd * (1.0 - pd))
                    .midpoint(counts.bads * (1.0 - pd).powi(2) + counts.goods * pd * pd),
            )
        };
        let (slopes, curvatures) = log_odds.iter().zip(&outcomes).map(derivatives).unzip();
        Self { log_odds, outcomes, folds, slopes, curvatures }
    }

    fn moments(&self, variable: &Classed, parts: [&[f64]; 2]) -> Vec<Moments> {
        let mut of_class = vec![[0.0; 2 + RESCALED]; FOLDS * variable.classes];
        let mut of_terms = [[[0.0; 1 + RESCALED]; RESCALED]; FOLDS];
        for (row, (&class, &fold)) in variable.of_row.iter().zip(&self.folds).enumerate() {
            let (slope, curvature, terms) = (
                self.slopes[row],
                self.curvatures[row],
                [parts[0][row], parts[1][row], self.log_odds[row]],
            );
            let sums = &mut of_class[usize::from(fold) * variable.classes + usize::from(class)];
            (sums[RESCALED], sums[RESCALED + 1]) =
                (sums[RESCALED] + slope, sums[RESCALED + 1] + curvature);
            for (term, products) in of_terms[usize::from(fold)].iter_mut().enumerate() {
                sums[term] += curvature * terms[term];
                products[RESCALED] += slope * terms[term];
                for other in 0..RESCALED {
                    products[other] += curvature * terms[term] * terms[other];
                }
            }
        }
        let of_fold =
            |(classes, terms): (&[[f64; 2 + RESCALED]], &[[f64; 1 + RESCALED]; RESCALED])| {
                let size = RESCALED + classes.len();
                let curvatures = Matrix::from_fn(size, size, |a, b| match (a.min(b), a.max(b)) {
                    (a, b @ ..RESCALED) => terms[a][b],
                    (a @ ..RESCALED, b) => classes[b - RESCALED][a],
                    (a, b) if a == b => classes[a - RESCALED][RESCALED + 1],
                    _ => 0.0,
                });
                Moments {
                    slopes: terms
                        .iter()
                        .map(|sums| sums[RESCALED])
                        .chain(classes.iter().map(|sums| sums[RESCALED]))
                        .collect(),
                    curvatures,
                }
            };
        of_class.chunks(variable.classes).zip(&of_terms).map(of_fold).collect()
    }

    /// The gain in log-likelihood on each fold, from the step that the other folds suggest.
    pub fn gain(&self, variable: &Classed, parts: [&[f64]; 2]) -> f64 {
        let folds = self.moments(variable, parts);
        let of_fold = |(fold, own): (usize, &Moments)| {
            let step = step(
                folds
                    .iter()
                    .enumerate()
                    .filter(|(other, _)| *other != fold)
                    .map(|(_, moments)| moments),
                variable,
            );
            matrix::dot(&step, &own.slopes) - matrix::quadratic_form(&own.curvatures, &step) / 2.0
        };
        folds.iter().enumerate().map(of_fold).sum()
    }

    /// What each of the variable's classes would add to the log-odds.
    pub fn effects(&self, variable: &Classed, parts: [&[f64]; 2]) -> Vec<f64> {
        step(self.moments(variable, parts).iter(), variable).split_off(RESCALED)
    }

    /// With the variable in.
    pub fn with(&self, variable: &Classed, parts: [&[f64]; 2]) -> Self {
        let step = step(self.moments(variable, parts).iter(), variable);
        let moved = |row: usize| {
            let rescaled = matrix::dot(&step, &[parts[0][row], parts[1][row], self.log_odds[row]]);
            self.log_odds[row] + rescaled + step[RESCALED + usize::from(variable.of_row[row])]
        };
        Self::new(
            (0..self.log_odds.len()).map(moved).collect(),
            self.outcomes.clone(),
            self.folds.clone(),
        )
    }
}

fn step<'a>(folds: impl Iterator<Item = &'a Moments>, variable: &Classed) -> Vec<f64> {
    let size = RESCALED + variable.classes;
    let ridge = |at: usize| {
        if (RESCALED..RESCALED + variable.ordered).contains(&at) { RIDGE / 10.0 } else { RIDGE }
    };
    let (mut slopes, mut curvatures) =
        (vec![0.0; size], Matrix::from_fn(size, size, |a, b| if a == b { ridge(a) } else { 0.0 }));
    for high in RESCALED + 1..RESCALED + variable.ordered {
        for (a, b, sign) in [
            (high, high, 1.0),
            (high - 1, high - 1, 1.0),
            (high, high - 1, -1.0),
            (high - 1, high, -1.0),
        ] {
            curvatures[(a, b)] += sign * ROUGHNESS;
        }
    }
    for fold in folds {
        curvatures += &fold.curvatures;
        for (sum, slope) in slopes.iter_mut().zip(&fold.slopes) {
            *sum += slope;
        }
    }
    matrix::inverse(&curvatures).map_or(vec![0.0; size], |inverse| matrix::times(&inverse, &slopes))
}
