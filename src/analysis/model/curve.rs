//! One variable's part of a smooth fit, before it is binned.

use crate::binning::Bins;
use crate::stats::Counts;
use crate::stats::fit::additive::Support;

#[derive(Clone)]
pub struct Curve {
    pub classes: Bins,
    /// How many classes, from the first, hold ordinary values, and whether those have an order.
    pub regular: usize,
    pub is_ordered: bool,
    /// The classes that come after a wide gap in the values.
    pub gaps: Vec<usize>,
    pub counts: Vec<Counts>,
    /// Each class's part of the log-odds of bad.
    pub effects: Vec<f64>,
    pub information: Vec<f64>,
    /// Of its roughness penalty.
    pub strength: f64,
    pub support: Support,
}

impl Curve {
    /// How many classes, from the first, are in an order.
    pub fn ordered(&self) -> usize {
        if self.is_ordered { self.regular } else { 0 }
    }
}
