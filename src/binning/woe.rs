//! Weight of evidence and information value.

use crate::math::ln;
use crate::stats::{Counts, ScoreDistribution};

/// ln(share of goods / share of bads), and the bin's part of the IV. A bin that lacks one outcome
/// has half a row added to both of its counts.
pub(super) fn woe_and_iv(counts: Counts, total: Counts) -> (f64, f64) {
    if counts.total() <= 0.0 || !total.has_both() {
        return (0.0, 0.0);
    }
    let counts = if counts.is_pure() { counts + Counts::new(0.5, 0.5) } else { counts };
    let (goods, bads) = (counts.goods / total.goods, counts.bads / total.bads);
    let woe = ln(goods / bads);
    (woe, (goods - bads) * woe)
}

/// What a sample says about each bin of a variable.
#[derive(Clone, Debug)]
pub struct WoeTable {
    pub counts: Vec<Counts>,
    pub woe: Vec<f64>,
    pub iv_parts: Vec<f64>,
    pub iv: f64,
    pub total: Counts,
}

impl WoeTable {
    pub fn new(counts: Vec<Counts>) -> Self {
        let total = counts.iter().copied().sum();
        let (woe, iv_parts): (Vec<_>, Vec<_>) =
            counts.iter().map(|&counts| woe_and_iv(counts, total)).unzip();
        Self { counts, woe, iv: iv_parts.iter().sum(), iv_parts, total }
    }

    /// The WOE that some other group of these rows has.
    pub fn woe_of(&self, counts: Counts) -> f64 {
        woe_and_iv(counts, self.total).0
    }

    /// The variable alone as a score.
    pub fn distribution(&self) -> ScoreDistribution {
        ScoreDistribution::of(&self.woe, &self.counts)
    }

    pub fn weights(&self) -> Vec<f64> {
        self.counts.iter().map(|counts| counts.total()).collect()
    }

    /// Of two values of each bin, over the rows.
    pub fn covariance(&self, first: &[f64], second: &[f64]) -> f64 {
        let mean = |value: &dyn Fn(usize) -> f64| {
            self.counts
                .iter()
                .enumerate()
                .map(|(bin, counts)| counts.total() * value(bin))
                .sum::<f64>()
                / self.total.total()
        };
        let means = [first, second].map(|values| mean(&|bin| values[bin]));
        mean(&|bin| (first[bin] - means[0]) * (second[bin] - means[1]))
    }
}

pub fn strength(iv: f64) -> &'static str {
    match iv {
        ..0.02 => "useless",
        ..0.1 => "weak",
        ..0.3 => "medium",
        ..=0.5 => "strong",
        _ => "suspicious",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table_of(goods: &[u32], bads: &[u32]) -> WoeTable {
        WoeTable::new(
            goods
                .iter()
                .zip(bads)
                .map(|(&goods, &bads)| Counts::new(goods.into(), bads.into()))
                .collect(),
        )
    }

    #[test]
    fn woe_matches_the_first_worked_example() {
        let found = table_of(
            &[860, 3040, 4920, 8100, 9500, 6800, 2940],
            &[140, 960, 1080, 900, 500, 200, 60],
        );
        let expected = [-0.4272, -1.0898, -0.7261, -0.0453, 0.7020, 1.2839, 1.6493];
        assert!(
            found.woe.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 5e-5)
        );
        assert!((found.iv - 0.66806).abs() < 5e-6);
    }

    #[test]
    fn woe_matches_the_flipped_worked_example() {
        let found = table_of(
            &[18953, 21618, 17679, 36480, 44362, 54306, 44807, 32889, 19852, 14873],
            &[1581, 1382, 888, 1362, 1325, 1392, 961, 569, 241, 135],
        );
        let expected = [95.30, 68.69, 44.58, 14.91, -7.40, -22.69, -40.52, -62.01, -97.43, -126.51];
        assert!(
            found
                .woe
                .iter()
                .zip(expected)
                .all(|(found, expected)| (-100.0 * found - expected).abs() < 5e-3)
        );
        assert!((found.iv - 0.30250).abs() < 5e-6);
    }

    #[test]
    fn only_a_pure_bin_is_smoothed_and_an_empty_one_is_neutral() {
        let found = table_of(&[10, 90, 0], &[0, 20, 0]);
        assert_eq!(found.woe, [((10.5 / 100.0) / (0.5 / 20.0f64)).ln(), 0.9f64.ln(), 0.0]);
    }
}
