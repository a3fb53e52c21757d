//! The line between log-odds and scores.

use serde::{Deserialize, Serialize};

pub const MOST_DECIMALS: u32 = 6;

/// Score = offset + factor × ln(good:bad odds).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Scale {
    pub factor: f64,
    pub offset: f64,
    pub decimals: u32,
}

impl Scale {
    pub fn is_sound(self) -> bool {
        self.factor > 0.0
            && self.factor.is_finite()
            && self.offset.is_finite()
            && self.decimals <= MOST_DECIMALS
    }

    pub fn units_per_point(self) -> f64 {
        10f64.powi(self.decimals as i32)
    }

    pub fn round(self, points: f64) -> f64 {
        (points * self.units_per_point()).round() / self.units_per_point() + 0.0
    }

    pub fn score(self, log_odds_of_bad: f64) -> f64 {
        self.offset - self.factor * log_odds_of_bad
    }

    pub fn log_odds_of_bad(self, score: f64) -> f64 {
        (self.offset - score) / self.factor
    }

    /// The points that double the odds.
    pub fn pdo(self) -> f64 {
        self.factor * std::f64::consts::LN_2
    }
}
