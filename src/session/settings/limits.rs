//! The settings of binning.

use super::setting::{FROM_ZERO, RATE, SHARE, Setting, Value, WORD, settings};
use crate::binning::BinningOptions;

/// These can also be set for one variable, with `auto`.
#[rustfmt::skip]
pub const LIMITS: &[Setting<BinningOptions>] = settings! {
    "method", method, WORD, "How bins are found";
    "trend", trend, WORD, "The shape of the bad rate, for optimal bins";
    "max-bins", max_bins, 1.0..=100.0,
        "The most bins, besides missing and special ones. auto: 10, each having to earn its place";
    "min-bin-size", min_bin_size, SHARE,
        "The least share of all rows in a bin. auto: 1% to 5%, by the amount of data";
    "min-bads", min_bads, FROM_ZERO, "The fewest bads in a bin";
    "max-bin-p", max_p_value, RATE, "Neighbouring bins must differ at this p-value. auto: no test";
};
