//! What another system may do to the whole score, which is no variable's fault.

use foldhash::HashSet;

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

impl Finish {
    /// The one that gives every difference.
    pub fn of(
        card: &Card,
        differences: &[Difference],
        Extremes { low, high }: Extremes,
    ) -> Option<Self> {
        let scores: HashSet<_> =
            differences.iter().map(|difference| difference.expected.to_bits()).collect();
        if scores.len() < LEAST_SCORES || low >= high {
            return None;
        }
        let gives_all = |finish: &dyn Fn(f64) -> f64| {
            let gives = |row: &Difference| {
                !row.found.is_nan() && gap_of(card, finish(row.expected) - row.found) == 0
            };
            differences.iter().all(gives)
        };
        for decimals in 0..card.scale.decimals as usize {
            let steps = 10f64.powi(decimals as i32);
            if ROUNDINGS.iter().any(|round| gives_all(&|score| round(score * steps) / steps)) {
                return Some(Self::Rounded { decimals });
            }
        }
        gives_all(&|score| score.clamp(low, high)).then(|| Self::Limited {
            low: differences.iter().any(|difference| difference.expected < low).then_some(low),
            high: differences.iter().any(|difference| difference.expected > high).then_some(high),
        })
    }
}
