//! What a variable would add to a model, by cross-validation of one Newton step.

use crate::stats::kernel::matrix::{self, Matrix};
use crate::stats::{Counts, probability};
use crate::vectors::add_multiple;

pub const FOLDS: usize = 5;
/// The terms that may be scaled anew beside it: those of its two parts, and the whole model.
const RESCALED: usize = 3;
const RIDGE: f64 = 3.0;

/// Classes in an order are held by their neighbours too, and so need less.
const RIDGE_IN_AN_ORDER: f64 = RIDGE / 10.0;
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

/// Sums over the rows of one class in one fold.
#[derive(Clone, Copy, Default)]
struct ClassSums {
    slope: f64,
    curvature: f64,
    curvature_by_term: [f64; RESCALED],
}

/// Sums over the rows of one fold, each times one of the rescaled terms.
#[derive(Clone, Copy, Default)]
struct TermSums {
    slope: f64,
    curvature_by_term: [f64; RESCALED],
}

/// The derivatives of one fold's log-likelihood: by the rescaled terms, and then by the classes.
struct Moments {
    slopes: Vec<f64>,
    curvatures: Matrix,
}

impl Moments {
    fn of(terms: &[TermSums; RESCALED], classes: &[ClassSums]) -> Self {
        let curvature = |a: usize, b: usize| match (a.min(b), a.max(b)) {
            (a, b @ ..RESCALED) => terms[a].curvature_by_term[b],
            (a @ ..RESCALED, b) => classes[b - RESCALED].curvature_by_term[a],
            (a, b) if a == b => classes[a - RESCALED].curvature,
            _ => 0.0,
        };
        let size = RESCALED + classes.len();
        let of_terms = terms.iter().map(|sums| sums.slope);
        let of_classes = classes.iter().map(|sums| sums.slope);
        Self {
            slopes: of_terms.chain(of_classes).collect(),
            curvatures: Matrix::from_fn(size, size, curvature),
        }
    }
}

impl Standing {
    pub fn new(log_odds: Vec<f64>, outcomes: Vec<Counts>, folds: Vec<u8>) -> Self {
        let derivatives = |(&log_odds, counts): (&f64, &Counts)| {
            let pd = probability(log_odds);
            let slope = counts.bads - counts.total() * pd;
            let expected = counts.total() * pd * (1.0 - pd);
            // The observed curvature bounds a step where the model is sure and wrong.
            let observed = counts.bads * (1.0 - pd).powi(2) + counts.goods * pd * pd;
            (slope, expected.midpoint(observed))
        };
        let (slopes, curvatures) = log_odds.iter().zip(&outcomes).map(derivatives).unzip();
        Self { log_odds, outcomes, folds, slopes, curvatures }
    }

    /// A row's values of the terms that are rescaled.
    #[inline]
    fn terms(&self, parts: [&[f64]; 2], row: usize) -> [f64; RESCALED] {
        [parts[0][row], parts[1][row], self.log_odds[row]]
    }

    /// For each fold.
    fn moments(&self, variable: &Classed, parts: [&[f64]; 2]) -> Vec<Moments> {
        let mut of_classes = vec![ClassSums::default(); FOLDS * variable.classes];
        let mut of_terms = [[TermSums::default(); RESCALED]; FOLDS];
        for (row, (&class, &fold)) in variable.of_row.iter().zip(&self.folds).enumerate() {
            let slope = self.slopes[row];
            let curvature = self.curvatures[row];
            let terms = self.terms(parts, row);

            let fold = usize::from(fold);
            let of_class = &mut of_classes[fold * variable.classes + usize::from(class)];
            of_class.slope += slope;
            of_class.curvature += curvature;
            for (term, of_term) in of_terms[fold].iter_mut().enumerate() {
                let weighted = curvature * terms[term];
                of_class.curvature_by_term[term] += weighted;
                of_term.slope += slope * terms[term];
                add_multiple(&mut of_term.curvature_by_term, weighted, &terms);
            }
        }
        let folds = of_terms.iter().zip(of_classes.chunks(variable.classes));
        folds.map(|(terms, classes)| Moments::of(terms, classes)).collect()
    }

    /// The gain in log-likelihood on each fold, from the step that the other folds suggest.
    pub fn gain(&self, variable: &Classed, parts: [&[f64]; 2]) -> f64 {
        let folds = self.moments(variable, parts);
        let of_fold = |(fold, own): (usize, &Moments)| {
            let others = folds[..fold].iter().chain(&folds[fold + 1..]);
            let step = step(others, variable);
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
            let rescaled = matrix::dot(&step, &self.terms(parts, row));
            self.log_odds[row] + rescaled + step[RESCALED + usize::from(variable.of_row[row])]
        };
        let log_odds = (0..self.log_odds.len()).map(moved).collect();
        Self::new(log_odds, self.outcomes.clone(), self.folds.clone())
    }
}

/// The ridge on everything, and the roughness between neighbouring classes.
fn penalty(variable: &Classed) -> Matrix {
    let size = RESCALED + variable.classes;
    let ordered = RESCALED..RESCALED + variable.ordered;
    let mut penalty = Matrix::zeros(size, size);
    for at in 0..size {
        penalty[(at, at)] = if ordered.contains(&at) { RIDGE_IN_AN_ORDER } else { RIDGE };
    }
    for high in ordered.skip(1) {
        let low = high - 1;
        penalty[(high, high)] += ROUGHNESS;
        penalty[(low, low)] += ROUGHNESS;
        penalty[(high, low)] -= ROUGHNESS;
        penalty[(low, high)] -= ROUGHNESS;
    }
    penalty
}

/// The Newton step that these folds suggest, or zeros if there is none.
fn step<'a>(folds: impl Iterator<Item = &'a Moments>, variable: &Classed) -> Vec<f64> {
    let size = RESCALED + variable.classes;
    let mut slopes = vec![0.0; size];
    let mut curvatures = penalty(variable);
    for fold in folds {
        curvatures += &fold.curvatures;
        for (sum, slope) in slopes.iter_mut().zip(&fold.slopes) {
            *sum += slope;
        }
    }
    match matrix::inverse(&curvatures) {
        Some(inverse) => matrix::times(&inverse, &slopes),
        None => vec![0.0; size],
    }
}
