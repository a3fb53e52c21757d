//! The weighted distribution of one numeric column.

use crate::ordering::join_equal;

/// A sum of weights that is this near a share has reached it, but for rounding.
const ROUNDING: f64 = 1e-9;
/// In interquartile ranges.
const FENCE_DISTANCE: f64 = 3.0;

/// Distinct values in order, each with its weight.
pub struct Distribution {
    pub points: Vec<(f64, f64)>,
    pub weight: f64,
}

impl Distribution {
    /// Missing values are passed over. `None` if nothing is left.
    pub fn of(weighted: impl Iterator<Item = (f64, f64)>) -> Option<Self> {
        let mut points: Vec<_> =
            weighted.filter(|(value, weight)| !value.is_nan() && *weight > 0.0).collect();
        points.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let points = join_equal(points);
        let weight = points.iter().map(|(_, weight)| weight).sum();
        (!points.is_empty()).then_some(Self { points, weight })
    }

    /// The distinct values that end each of so many equal parts, but the last.
    pub fn equal_cuts(&self, parts: usize) -> Vec<f64> {
        let last_part = parts as f64 - 1.0;
        let part =
            |weight: f64| (weight / self.weight * parts as f64 + ROUNDING).floor().min(last_part);
        let mut cuts = Vec::new();
        let mut reached = 0.0;
        for &(value, weight) in &self.points {
            if part(reached + weight) > part(reached) && cuts.last() != Some(&value) {
                cuts.push(value);
            }
            reached += weight;
        }
        cuts
    }

    pub fn mean(&self) -> f64 {
        self.points.iter().map(|(value, weight)| value * (weight / self.weight)).sum()
    }

    /// The first value at which the share is reached. Where it is reached exactly, the midpoint to
    /// the next.
    pub fn quantile(&self, share: f64) -> f64 {
        let mut left = share * self.weight;
        for pair in self.points.windows(2) {
            let ((value, weight), (next, _)) = (pair[0], pair[1]);
            left -= weight;
            if left.abs() < ROUNDING * self.weight {
                return value.midpoint(next);
            } else if left < 0.0 {
                return value;
            }
        }
        self.points[self.points.len() - 1].0
    }

    /// Tukey's outer fences. `None` if the quartiles coincide.
    pub fn fences(&self) -> Option<(f64, f64)> {
        let (low, high) = (self.quantile(0.25), self.quantile(0.75));
        let distance = FENCE_DISTANCE * (high - low);
        (high > low).then_some((low - distance, high + distance))
    }
}

/// Each value's mid-rank as a share, given the weight at each. Pearson's correlation of these is
/// Spearman's.
pub fn mid_ranks(values: &[f64], weights: &[f64]) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    let rank = |value: &f64| {
        // A lower value counts whole, and an equal one as half.
        let share =
            |other: &f64| f64::from(u8::from(other < value) + u8::from(other <= value)) / 2.0;
        values.iter().zip(weights).map(|(other, weight)| share(other) * weight).sum::<f64>() / total
    };
    values.iter().map(rank).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_count_as_repeats() {
        let spread =
            Distribution::of([(9.0, 1.0), (1.0, 2.0), (f64::NAN, 5.0), (4.0, 1.0)].into_iter())
                .unwrap();
        assert_eq!((spread.quantile(0.5), spread.mean()), (2.5, 3.75));
        assert_eq!(mid_ranks(&[5.0, 1.0], &[1.0, 3.0]), [0.875, 0.375]);
    }
}
