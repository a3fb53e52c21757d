//! The normal approximation to the effects, in which a variable is weighed and taken out without a
//! pass over the rows.

use std::ops::Range;

use crate::stats::kernel::matrix::{self, Columns, Matrix};
use crate::vectors::add_multiple;

pub struct Posterior {
    effects: Vec<f64>,
    covariance: Matrix,
    /// Each block's place and its prior precision, until it is taken out.
    blocks: Vec<Option<(Range<usize>, Matrix)>>,
}

/// What speaks for one variable, beside the others.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Support {
    /// The log of the Bayes factor for having it.
    pub evidence: f64,
    /// Wald's, of all its effects being zero.
    pub chi_square: f64,
    /// Its effective degrees of freedom.
    pub freedom: f64,
}

/// A block's classes, less the part of them that the prior and not the rows decides.
pub(super) fn freedom(covariance: &Matrix, span: Range<usize>, precision: &Matrix) -> f64 {
    let shrunk = |(own, index): (usize, usize)| {
        matrix::dot(&covariance.column_slice(index)[span.clone()], precision.column_slice(own))
    };
    (span.len() as f64 - span.clone().enumerate().map(shrunk).sum::<f64>()).max(0.0)
}

impl Posterior {
    pub(super) fn new(
        effects: Vec<f64>,
        covariance: Matrix,
        blocks: Vec<(Range<usize>, Matrix)>,
    ) -> Self {
        Self { effects, covariance, blocks: blocks.into_iter().map(Some).collect() }
    }

    /// Those that have not been taken out.
    pub fn blocks(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.blocks.len()).filter(|&block| self.blocks[block].is_some())
    }

    pub(super) fn effects(&self) -> &[f64] {
        &self.effects
    }

    fn own_covariance(&self, span: &Range<usize>) -> Matrix {
        self.covariance.view_range(span.clone(), span.clone()).into_owned()
    }

    /// Nothing speaks for a block that is out, or that rounding has left without a variance.
    pub fn support(&self, block: usize) -> Support {
        self.weigh(block).unwrap_or_default()
    }

    fn weigh(&self, block: usize) -> Option<Support> {
        let (span, precision) = self.blocks[block].as_ref()?;
        let own = self.own_covariance(span);
        let effects = &self.effects[span.clone()];
        let chi_square = matrix::quadratic_form(&matrix::inverse(&own)?, effects);
        let narrowing = matrix::log_determinant(&own)? + matrix::log_determinant(precision)?;
        let freedom = freedom(&self.covariance, span.clone(), precision);
        Some(Support { evidence: (chi_square + narrowing) / 2.0, chi_square, freedom })
    }

    /// Conditions the other effects on this block's being zero.
    pub fn take_out(&mut self, block: usize) {
        let Some((span, _)) = self.blocks[block].take() else { return };
        let Some(inverse) = matrix::inverse(&self.own_covariance(&span)) else { return };
        let shared = self.covariance.columns_range(span.clone()).into_owned();
        let gain = &shared * &inverse;
        let own = self.effects[span].to_vec();
        for (class, value) in own.iter().enumerate() {
            add_multiple(&mut self.effects, -value, gain.column_slice(class));
        }
        matrix::subtract_product(&mut self.covariance, &gain, &shared);
    }
}
