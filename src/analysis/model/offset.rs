//! An existing score as an offset: its effect is a given straight line, and the other variables
//! add what it misses.

use crate::binning::{BinningOptions, Method};

/// A card has bins and no slopes, so the line is followed in this many steps.
const BANDS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Offset {
    /// The points of the score that double the odds of good. Estimated from the score alone unless stated.
    pub pdo: Option<f64>,
}

impl Offset {
    pub fn limits(usual: &BinningOptions) -> BinningOptions {
        BinningOptions {
            method: Method::EqualFrequency,
            max_bins: Some(BANDS),
            min_bin_size: Some(0.25 / BANDS as f64),
            heuristics: usual.heuristics,
            ..BinningOptions::default()
        }
    }
}
