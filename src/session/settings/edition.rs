//! Editions. A session stores only decisions, so a default may never change: a better one goes into
//! an edition that no release has yet.

use crate::error::{Result, usage};
use crate::text::{Named, clip, named};

named! {
    /// The first is what holds where none is stated, for ever.
    Edition as "edition" {
        First = "1",
        Second = "2",
        Third = "3",
    }
}

/// The settings whose default depends on the edition, with the value in each.
#[rustfmt::skip]
pub const DEFAULTS: &[(&str, [&str; 3])] = &[
    ("fit", ["woe", "smooth", "smooth"]),
    ("join-spellings", ["off", "on", "on"]),
    ("blank-codes", ["off", "on", "on"]),
    ("denoise", ["off", "on", "on"]),
    ("find-codes", ["off", "on", "on"]),
    ("find-order", ["off", "on", "on"]),
    ("rare-flags", ["off", "on", "on"]),
    ("round-cuts", ["off", "on", "on"]),
    ("allow-for-binning", ["off", "on", "on"]),
    ("keep-pure-bins", ["off", "on", "on"]),
    ("refit-own-points", ["off", "on", "on"]),
    ("weight-kind", ["frequency", "sampling", "sampling"]),
    ("discount-rejects", ["off", "on", "on"]),
    ("band-rejects", ["off", "on", "on"]),
    ("keep-unshared", ["off", "on", "on"]),
    ("sound-card", ["off", "off", "on"]),
    ("drop-fading", ["off", "off", "on"]),
    ("inspect-values", ["off", "off", "on"]),
    ("split-counts", ["off", "off", "on"]),
    ("forget-excluded", ["off", "off", "on"]),
    ("follow-goals", ["off", "off", "on"]),
    ("calibrate-grades", ["off", "off", "on"]),
    ("reserve-benchmark", ["on", "on", "off"]),
];

impl Edition {
    /// What new work in the workbench starts with.
    pub const LATEST: Self = Self::Third;

    pub fn parse(typed: &str) -> Result<Self> {
        Self::named(typed).map_err(|_| {
            usage!(
                "there is no edition \"{}\"; this release of scoredesk has {}",
                clip(typed, 30),
                Self::NAMES.join(", ")
            )
        })
    }

    pub fn number(self) -> usize {
        self as usize + 1
    }

    pub fn command(self) -> String {
        format!("edition {self}")
    }

    pub fn defaults(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        DEFAULTS.iter().map(move |(setting, values)| (*setting, values[self as usize]))
    }
}
