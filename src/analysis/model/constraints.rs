//! What the analyst holds fixed in a variable's values, in either fit.

use crate::binning::{BinRef, Trend};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Constraints {
    pub trend: Option<Trend>,
    pub neutral: Vec<BinRef>,
    pub ties: Vec<(BinRef, BinRef)>,
}

/// A bin whose value is given, on the scale of WOE.
pub struct Pin {
    pub slot: usize,
    pub value: f64,
    /// Completes "bin X is", for when it cannot hold.
    pub why: String,
}

impl Constraints {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Whether one names a bin that other cuts or groups would change.
    pub fn depend_on_bins(&self) -> bool {
        !self.ties.is_empty() || self.neutral.iter().any(|bin| *bin != BinRef::Missing)
    }
}
