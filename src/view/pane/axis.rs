//! An axis of a chart, with round ends and round ticks.

use crate::text::{round_step, significant};

/// Numbers this close differ only by rounding.
pub const TOLERANCE: f64 = 1e-9;
/// An axis is widened to a multiple of about one in so many parts of its span.
const END_STEPS: f64 = 16.0;
/// Digits beyond these are the noise of multiplying a step.
const TICK_DIGITS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub low: f64,
    pub high: f64,
}

impl Axis {
    /// Widened a little, to round numbers.
    pub(super) fn around(values: impl Iterator<Item = f64> + Clone) -> Self {
        let least = values.clone().reduce(f64::min).unwrap_or(0.0);
        let most = values.reduce(f64::max).unwrap_or(1.0);
        let size = most.abs().max(1.0);
        let span = if most - least > TOLERANCE * size { most - least } else { size };

        let step = round_step(span / END_STEPS);
        let low = (least / step + TOLERANCE).floor() * step;
        let high = (most / step - TOLERANCE).ceil() * step;
        Self { low, high: high.max(low + step) }
    }

    /// Round numbers, with at most so many steps between the ends.
    pub fn ticks(self, most_steps: u16) -> Vec<f64> {
        let step = round_step((self.high - self.low) / f64::from(most_steps.max(1)));
        let first = (self.low / step - TOLERANCE).ceil() as i64;
        let last = (self.high / step + TOLERANCE).floor() as i64;
        let ticks = if first < last {
            (first..=last).map(|at| at as f64 * step).collect()
        } else {
            vec![self.low, self.high]
        };
        // Adding zero turns -0 into 0.
        ticks.into_iter().map(|tick| significant(tick, TICK_DIGITS) + 0.0).collect()
    }

    /// From 0 at the low end to 1 at the high one.
    pub fn share(self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}
