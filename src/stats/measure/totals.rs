//! The count, the sum and the extremes of some numbers, in one pass.

use crate::stats::ratio;

#[derive(Clone, Copy)]
pub struct Totals {
    pub count: usize,
    pub sum: f64,
    least: f64,
    greatest: f64,
}

impl Totals {
    /// Missing numbers are passed over.
    #[inline]
    pub fn of(numbers: impl IntoIterator<Item = f64>) -> Self {
        let mut totals =
            Self { count: 0, sum: 0.0, least: f64::INFINITY, greatest: f64::NEG_INFINITY };
        // Without branches, since blanks come at random. A comparison with one is false.
        for number in numbers {
            let is_filled = !number.is_nan();
            totals.count += usize::from(is_filled);
            totals.sum += if is_filled { number } else { 0.0 };
            totals.least = if number < totals.least { number } else { totals.least };
            totals.greatest = if number > totals.greatest { number } else { totals.greatest };
        }
        totals
    }

    pub fn mean(self) -> Option<f64> {
        ratio(self.sum, self.count as f64)
    }

    pub fn least(self) -> Option<f64> {
        (self.count > 0).then_some(self.least)
    }

    pub fn greatest(self) -> Option<f64> {
        (self.count > 0).then_some(self.greatest)
    }

    /// The largest size of a number, whatever its sign.
    pub fn size(self) -> Option<f64> {
        Some(self.least()?.abs().max(self.greatest.abs()))
    }
}
