//! Editions. A session stores only decisions, so a default may never change: a better one goes into
//! an edition that no release has yet.

use crate::error::{Result, usage};
use crate::text::{Named, clip, named};

named! {
    /// The first is what holds where none is stated, for ever.
    Edition as "edition" {
        First = "1",
        Second = "2",
    }
}

/// The settings whose default depends on the edition, with the value in each.
#[rustfmt::skip]
pub const DEFAULTS: &[(&str, [&str; 2])] = &[
    ("fit", ["woe", "smooth"]),
    ("join-spellings", ["off", "on"]),
    ("blank-codes", ["off", "on"]),
    ("denoise", ["off", "on"]),
    ("find-codes", ["off", "on"]),
    ("find-order", ["off", "on"]),
    ("rare-flags", ["off", "on"]),
    ("round-cuts", ["off", "on"]),
    ("allow-for-binning", ["off", "on"]),
    ("keep-pure-bins", ["off", "on"]),
    ("refit-own-points", ["off", "on"]),
    ("weight-kind", ["frequency", "sampling"]),
    ("discount-rejects", ["off", "on"]),
    ("band-rejects", ["off", "on"]),
    ("keep-unshared", ["off", "on"]),
];

impl Edition {
    /// What new work in the workbench starts with.
    pub const LATEST: Self = Self::Second;

    pub fn parse(typed: &str) -> Result<Self> {
        Self::named(typed).map_err(|_| {
            usage!(
                "there is no edition \"{}\"; this release of scoredesk has {}",
                clip(typed, 30),
                Self::NAMES.join(" and ")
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
