//! What another system may do to the whole score, which is no variable's fault.

use hashbrown::HashSet;

use super::Difference;
use super::examined::gap_of;
use crate::card::Card;

/// Fewer different scores could end so by chance.
const LEAST_SCORES: usize = 5;
const ROUNDINGS: [fn(f64) -> f64; 4] = [f64::round, f64::round_ties_even, f64::floor, f64::ceil];

#[derive(Clone, Copy)]
pub enum Finish {
    Rounded { decimals: usize },
    Limited { low: Option<f64>, high: Option<f64> },
}

/// The range of the other system's scores.
#[derive(Clone, Copy)]
pub struct Extremes {
    pub low: f64,
    pub high: f64,
}

impl Extremes {
    pub const NONE: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };

    pub fn include(&mut self, score: f64) {
        self.low = self.low.min(score);
        self.high = self.high.max(score);
    }
}

impl Finish {
    /// The one that gives every difference.
    pub fn of(card: &Card, differences: &[Difference], extremes: Extremes) -> Option<Self> {
        let Extremes { low, high } = extremes;
        let expected = || differences.iter().map(|difference| difference.expected);
        let scores: HashSet<_> = expected().map(f64::to_bits).collect();
        if scores.len() < LEAST_SCORES || low >= high {
            return None;
        }

        let gives_all = |finish: &dyn Fn(f64) -> f64| {
            differences.iter().all(|row| {
                !row.found.is_nan() && gap_of(card, finish(row.expected) - row.found) == 0
            })
        };
        for decimals in 0..card.scale.decimals as usize {
            let steps = 10f64.powi(decimals as i32);
            if ROUNDINGS.iter().any(|round| gives_all(&|score| round(score * steps) / steps)) {
                return Some(Self::Rounded { decimals });
            }
        }
        if !gives_all(&|score| score.clamp(low, high)) {
            return None;
        }
        Some(Self::Limited {
            low: expected().any(|score| score < low).then_some(low),
            high: expected().any(|score| score > high).then_some(high),
        })
    }
}
