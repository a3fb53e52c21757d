//! An existing score as an offset: its effect is a given straight line, and the other variables
//! add what it misses.

use crate::binning::{BinningOptions, Method};

/// A card has bins and no slopes, so the line is followed in this many steps.
const BANDS: usize = 40;

/// Tied scores make bands uneven, so one may be this much smaller than its fair share.
const LEAST_SHARE_OF_A_BAND: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Offset {
    /// The points of the score that double the odds of good. Unless stated, they are estimated from
    /// the score alone.
    pub pdo: Option<f64>,
}

impl Offset {
    pub fn limits(usual: &BinningOptions) -> BinningOptions {
        BinningOptions {
            method: Method::EqualFrequency,
            max_bins: Some(BANDS),
            min_bin_size: Some(LEAST_SHARE_OF_A_BAND / BANDS as f64),
            heuristics: usual.heuristics,
            ..BinningOptions::default()
        }
    }
}
