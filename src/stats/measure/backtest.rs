//! Tests of rating grades against the defaults that they have had.

use statrs::distribution::{Continuous, ContinuousCDF, Normal};
use statrs::function::beta::checked_beta_reg;

use crate::math::ln;
use crate::stats::Counts;

/// Small where the PD is too low for the defaults.
pub fn jeffreys_p(observed: Counts, pd: f64) -> Option<f64> {
    checked_beta_reg(observed.bads + 0.5, observed.goods + 0.5, pd)
        .ok()
        .filter(|_| observed.total() > 0.0)
}

/// The chance of so many defaults or more, where one normal factor moves them all.
pub fn chance_of_at_least(defaults: f64, accounts: f64, pd: f64, correlation: f64) -> f64 {
    const STEP: f64 = 0.02;
    let given = |pd: f64| {
        checked_beta_reg(defaults, accounts - defaults + 1.0, pd)
            .unwrap_or(f64::from(u8::from(defaults <= 0.0)))
    };
    if correlation == 0.0 {
        return given(pd);
    }
    let normal = Normal::standard();
    let threshold = normal.inverse_cdf(pd);
    let at = |factor: f64| {
        normal.pdf(factor)
            * given(
                normal.cdf((threshold - correlation.sqrt() * factor) / (1.0 - correlation).sqrt()),
            )
    };
    (-350..=350).map(|step| STEP * at(f64::from(step) * STEP)).sum::<f64>().min(1.0)
}

/// Where a test that fails below `low` and holds at `high` begins to hold.
fn boundary(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..36 {
        let middle = low.midpoint(high);
        if holds(middle) { high = middle } else { low = middle }
    }
    high
}

/// The fewest defaults that reject the PD at this level.
pub fn critical_count(accounts: f64, pd: f64, correlation: f64, level: f64) -> f64 {
    boundary(0.0, accounts + 1.0, |defaults| {
        chance_of_at_least(defaults.floor(), accounts, pd, correlation) <= level
    })
    .floor()
}

/// The upper confidence bound of the default rate. Over a grade and all worse ones, it is Pluto and Tasche's most prudent PD.
pub fn upper_bound(observed: Counts, correlation: f64, confidence: f64) -> f64 {
    boundary(0.0, 1.0, |pd| {
        chance_of_at_least(observed.bads + 1.0, observed.total(), pd, correlation) >= confidence
    })
}

/// From 0 for equal grades to 1 for all accounts in one.
pub fn concentration(sizes: &[f64]) -> Option<f64> {
    let (total, count) = (sizes.iter().sum::<f64>(), sizes.len() as f64);
    let squares: f64 = sizes.iter().map(|size| (size / total).powi(2)).sum();
    (sizes.len() > 1 && total > 0.0).then(|| 1.0 + ln(squares) / ln(count))
}

/// Small where the AUC has fallen.
pub fn auc_fall_p(first: f64, present: f64, present_error: f64) -> f64 {
    Normal::standard().sf((first - present) / present_error.max(f64::MIN_POSITIVE))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(accounts: f64, defaults: f64) -> Counts {
        Counts::new(accounts - defaults, defaults)
    }

    #[test]
    fn published_examples_come_out() {
        for (accounts, defaults, pd, p) in [
            (1000.0, 15.0, 0.01, 0.063228),
            (1000.0, 10.0, 0.01, 0.479057),
            (500.0, 0.0, 0.002, 0.843012),
            (200.0, 12.0, 0.03, 0.012120),
        ] {
            assert!((jeffreys_p(of(accounts, defaults), pd).unwrap() - p).abs() < 1e-6);
        }
        assert_eq!(
            [0.0, 0.05, 0.1, 0.2].map(|correlation| critical_count(
                1000.0,
                0.01,
                correlation,
                0.01
            )),
            [19.0, 35.0, 49.0, 77.0]
        );
        assert!(
            (concentration(&[0.13, 0.14, 0.23, 0.20, 0.11, 0.10, 0.09]).unwrap() - 0.05695).abs()
                < 1e-5
        );
        assert!((auc_fall_p(0.8, 0.78, 0.01) - 0.02275).abs() < 1e-5);
    }

    #[test]
    fn the_most_prudent_pds_are_pluto_and_tasches() {
        let cases = [
            ([3.0, 3.0, 1.0], 0.0, [0.833, 0.952, 1.290], 6e-4),
            ([0.0; 3], 0.0, [0.287, 0.328, 0.765], 6e-4),
            ([3.0, 3.0, 1.0], 0.12, [2.49, 2.76, 3.18], 6e-3),
        ];
        for (defaults, correlation, percents, tolerance) in cases {
            for ((accounts, defaults), percent) in
                [800.0, 700.0, 300.0].into_iter().zip(defaults).zip(percents)
            {
                assert!(
                    (100.0 * upper_bound(of(accounts, defaults), correlation, 0.9) - percent).abs()
                        < tolerance,
                    "{percent}"
                );
            }
        }
    }
}
