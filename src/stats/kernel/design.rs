//! A design matrix that is never laid out: each column is row codes and a look-up table.

use std::borrow::Cow;

use super::predictor::{Predictor, lookup};
use crate::parallel::InParallel;
use crate::stats::{Outcomes, TakingPart};

#[derive(Clone)]
pub struct Term<'a> {
    pub codes: &'a [u8],
    /// The value of every code that occurs.
    pub values: Vec<f64>,
}

/// Coefficients, gradients and matrices all have the intercept first, then the terms.
#[derive(Clone)]
pub struct Design<'a> {
    pub terms: Vec<Term<'a>>,
    pub outcomes: &'a Outcomes,
}

/// A design without the rows that take no part, for a fit's many passes. If all take part, nothing
/// is copied.
pub struct Dense<'a> {
    terms: Vec<(Cow<'a, [u8]>, Vec<f64>)>,
    outcomes: Cow<'a, Outcomes>,
}

impl<'a> Dense<'a> {
    pub fn of(design: &Design<'a>) -> Self {
        let taking_part = TakingPart::of(design.outcomes);
        let term = |term: &Term<'a>| (taking_part.select(term.codes), term.values.clone());
        let (outcomes, terms) =
            rayon::join(|| taking_part.outcomes(), || design.terms.iter().map_in_parallel(term));
        Self { terms, outcomes }
    }

    pub fn design(&self) -> Design<'_> {
        let terms = self.terms.iter().map(|(codes, values)| Term { codes, values: values.clone() });
        Design { terms: terms.collect(), outcomes: &self.outcomes }
    }
}

impl<'a> Design<'a> {
    pub fn subset(&self, terms: &[usize]) -> Self {
        Self {
            terms: terms.iter().map(|&term| self.terms[term].clone()).collect(),
            outcomes: self.outcomes,
        }
    }

    pub(super) fn predictor(&self, coefficients: &[f64]) -> Predictor<'a> {
        let mut terms = Vec::new();
        for (term, &coefficient) in self.terms.iter().zip(&coefficients[1..]) {
            if coefficient != 0.0 {
                let parts = term.values.iter().map(|value| value * coefficient);
                terms.push((term.codes, lookup(parts)));
            }
        }
        Predictor { intercept: coefficients[0], terms }
    }

    /// For every row, the intercept and its terms as they are.
    pub fn sum_from(&self, intercept: f64) -> Vec<f64> {
        self.predict(&[vec![intercept], vec![1.0; self.terms.len()]].concat())
    }

    /// The linear predictor of every row, also those that take no part.
    pub fn predict(&self, coefficients: &[f64]) -> Vec<f64> {
        self.predictor(coefficients).all(self.outcomes.rows.len())
    }
}

/// The positions of the intercept and these terms among all coefficients.
pub fn with_intercept(terms: &[usize]) -> Vec<usize> {
    std::iter::once(0).chain(terms.iter().map(|term| term + 1)).collect()
}
