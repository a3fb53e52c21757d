//! Tail probabilities and the stability index.

use std::f64::consts::SQRT_2;

use statrs::distribution::{ContinuousCDF, Normal};
use statrs::function::{beta, erf, gamma};

use crate::math::ln;
use crate::stats::Counts;

pub const Z_95: f64 = 1.959_963_984_540_054;
/// A p-value of zero would have no finite statistic.
const LEAST_P: f64 = 1e-300;
const BISECTIONS: usize = 60;

pub fn two_sided_p(z: f64) -> f64 {
    erf::erfc(z.abs() / SQRT_2)
}

pub fn chi_square_p(statistic: f64, degrees: f64) -> f64 {
    // The gamma function refuses zero and infinity.
    let at_an_end = if statistic > 0.0 { 0.0 } else { 1.0 };
    gamma::checked_gamma_ur(degrees / 2.0, statistic / 2.0).unwrap_or(at_an_end)
}

/// The chi-square on one degree of freedom that has this p-value.
pub fn chi_square_at(p_value: f64) -> f64 {
    Normal::standard().inverse_cdf((p_value / 2.0).clamp(LEAST_P, 0.5)).powi(2)
}

/// The chi-square on so many degrees of freedom that is as rare as `statistic` is on one.
pub fn chi_square_as_rare(statistic: f64, degrees: f64) -> f64 {
    if degrees == 1.0 {
        return statistic;
    }
    let p_value = chi_square_p(statistic, 1.0).max(LEAST_P);
    let (mut low, mut high) = (0.0f64, 4.0 * (statistic + degrees));
    for _ in 0..BISECTIONS {
        let middle = low.midpoint(high);
        if chi_square_p(middle, degrees) > p_value { low = middle } else { high = middle }
    }
    high
}

/// Pearson's chi-square for a difference in bad rate between two groups.
pub fn chi_square_between(a: Counts, b: Counts) -> f64 {
    let both = a + b;
    let spread = a.total() * b.total() * both.goods * both.bads;
    if spread > 0.0 {
        both.total() * (a.goods * b.bads - a.bads * b.goods).powi(2) / spread
    } else {
        0.0
    }
}

/// The likelihood-ratio chi-square for differences in bad rate between groups. Unlike Pearson's, a
/// few bads in a small group do not inflate it.
pub fn likelihood_ratio(groups: &[Counts]) -> f64 {
    let log_likelihood = |counts: Counts| {
        let part = |count: f64| if count > 0.0 { count * ln(count / counts.total()) } else { 0.0 };
        part(counts.goods) + part(counts.bads)
    };
    let apart: f64 = groups.iter().copied().map(log_likelihood).sum();
    let together = log_likelihood(groups.iter().copied().sum());
    2.0 * (apart - together)
}

/// Twice the smaller binomial tail of the observed bads, at the expected bad rate.
pub fn binomial_p(observed: Counts, rate: f64) -> Option<f64> {
    // The incomplete beta function extends the tails to weighted counts.
    let at_least = |count: f64, others: f64, rate: f64| {
        if count > 0.0 { beta::checked_beta_reg(count, others + 1.0, rate).ok() } else { Some(1.0) }
    };
    let Counts { goods, bads } = observed;
    let smaller = at_least(bads, goods, rate)?.min(at_least(goods, bads, 1.0 - rate)?);
    (observed.total() > 0.0).then_some((2.0 * smaller).min(1.0))
}

/// Each band's part of the stability index of `actual` counts against `expected` ones.
///
/// A band that is empty on one side only would make the index infinite. It is given half a row
/// there, but never a larger share than it has on the other side.
pub fn stability_parts(expected: &[f64], actual: &[f64]) -> Vec<f64> {
    let expected_total: f64 = expected.iter().sum();
    let actual_total: f64 = actual.iter().sum();
    let have_rows = expected_total > 0.0 && actual_total > 0.0;
    let filled = |share: f64, total: f64, other: f64| {
        if share > 0.0 { share } else { (0.5 / total).min(other) }
    };
    let part = |(&expected, &actual): (&f64, &f64)| {
        let (expected, actual) = (expected / expected_total, actual / actual_total);
        let (expected, actual) =
            (filled(expected, expected_total, actual), filled(actual, actual_total, expected));
        if expected > 0.0 && have_rows { (actual - expected) * ln(actual / expected) } else { 0.0 }
    };
    expected.iter().zip(actual).map(part).collect()
}

/// `None` if either side has no rows.
pub fn stability_index(expected: &[f64], actual: &[f64]) -> Option<f64> {
    let has_rows = |counts: &[f64]| counts.iter().any(|&count| count > 0.0);
    (has_rows(expected) && has_rows(actual)).then(|| stability_parts(expected, actual).iter().sum())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stability_index_matches_the_worked_examples() {
        let a = [2500, 2503, 2805, 2177, 2444, 2509, 2001, 2512, 2098, 2227].map(f64::from);
        let b = [2345, 2401, 2402, 2403, 2404, 2405, 2406, 2407, 2408, 2409].map(f64::from);
        assert!((stability_index(&a, &b).unwrap() - 0.009977).abs() < 5e-7);
        let expected = [8769, 7261, 3619, 1982, 818, 523, 323, 285, 140, 56].map(f64::from);
        let actual = [8339, 6796, 4292, 2239, 1468, 1012, 326, 528, 141, 62].map(f64::from);
        assert!((stability_index(&expected, &actual).unwrap() - 0.039483).abs() < 5e-7);
    }

    #[test]
    fn an_empty_band_counts_as_half_a_row() {
        let by_hand = 0.5 * 2f64.ln() + (0.005 - 0.5) * 0.01f64.ln();
        assert!(
            (stability_index(&[50.0, 50.0, 0.0], &[100.0, 0.0, 0.0]).unwrap() - by_hand).abs()
                < 1e-12
        );
        assert_eq!(stability_index(&[1.0, 1.0], &[0.0, 0.0]), None);
    }

    #[test]
    fn tails_match_tables() {
        assert!((two_sided_p(Z_95) - 0.05).abs() < 1e-10);
        assert!((chi_square_at(0.05) - 3.841459).abs() < 1e-6);
        assert!((chi_square_p(15.507313, 8.0) - 0.05).abs() < 1e-7);
        assert!((chi_square_as_rare(3.841459, 8.0) - 15.507313).abs() < 1e-5);
        // Two bads or fewer in ten fair trials: 56 of 1,024 ways.
        assert!((binomial_p(Counts::new(8.0, 2.0), 0.5).unwrap() - 112.0 / 1024.0).abs() < 1e-12);
    }
}
