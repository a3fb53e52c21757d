//! Tests of rating grades against the defaults that they have had.

use statrs::distribution::{Continuous, ContinuousCDF, Normal};
use statrs::function::beta::checked_beta_reg;

use crate::math::ln;
use crate::stats::Counts;

/// The common factor is summed over in steps of this size, out to seven standard deviations.
const FACTOR_STEP: f64 = 0.02;
const FACTOR_STEPS_EACH_WAY: i32 = 350;
const BISECTIONS: usize = 36;

/// Small where the PD is too low for the defaults.
pub fn jeffreys_p(observed: Counts, pd: f64) -> Option<f64> {
    let p_value = checked_beta_reg(observed.bads + 0.5, observed.goods + 0.5, pd).ok()?;
    (observed.total() > 0.0).then_some(p_value)
}

/// The chance of so many defaults or more, where one normal factor moves them all.
pub fn chance_of_at_least(defaults: f64, accounts: f64, pd: f64, correlation: f64) -> f64 {
    // The beta function refuses the two ends: no default is certain, and too many are impossible.
    let at_an_end = if defaults <= 0.0 { 1.0 } else { 0.0 };
    let given =
        |pd: f64| checked_beta_reg(defaults, accounts - defaults + 1.0, pd).unwrap_or(at_an_end);
    if correlation == 0.0 {
        return given(pd);
    }

    let normal = Normal::standard();
    let threshold = normal.inverse_cdf(pd);
    let density_at = |factor: f64| {
        let own_threshold = (threshold - correlation.sqrt() * factor) / (1.0 - correlation).sqrt();
        normal.pdf(factor) * given(normal.cdf(own_threshold))
    };
    let steps = -FACTOR_STEPS_EACH_WAY..=FACTOR_STEPS_EACH_WAY;
    let factors = steps.map(|step| f64::from(step) * FACTOR_STEP);
    factors.map(|factor| FACTOR_STEP * density_at(factor)).sum::<f64>().min(1.0)
}

/// Where a test that fails below `low` and holds at `high` begins to hold.
fn boundary(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..BISECTIONS {
        let middle = low.midpoint(high);
        if holds(middle) { high = middle } else { low = middle }
    }
    high
}

/// The fewest defaults that reject the PD at this level.
pub fn critical_count(accounts: f64, pd: f64, correlation: f64, level: f64) -> f64 {
    let rejects =
        |defaults: f64| chance_of_at_least(defaults.floor(), accounts, pd, correlation) <= level;
    boundary(0.0, accounts + 1.0, rejects).floor()
}

/// The upper confidence bound of the default rate. Over a grade and all worse ones, it is Pluto and
/// Tasche's most prudent PD.
pub fn upper_bound(observed: Counts, correlation: f64, confidence: f64) -> f64 {
    boundary(0.0, 1.0, |pd| {
        chance_of_at_least(observed.bads + 1.0, observed.total(), pd, correlation) >= confidence
    })
}

/// From 0 for equal grades to 1 for all accounts in one.
pub fn concentration(sizes: &[f64]) -> Option<f64> {
    let total: f64 = sizes.iter().sum();
    let count = sizes.len() as f64;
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
        let critical = |correlation: f64| critical_count(1000.0, 0.01, correlation, 0.01);
        assert_eq!([0.0, 0.05, 0.1, 0.2].map(critical), [19.0, 35.0, 49.0, 77.0]);
        let sizes = [0.13, 0.14, 0.23, 0.20, 0.11, 0.10, 0.09];
        assert!((concentration(&sizes).unwrap() - 0.05695).abs() < 1e-5);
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
                let bound = upper_bound(of(accounts, defaults), correlation, 0.9);
                assert!((100.0 * bound - percent).abs() < tolerance, "{percent}");
            }
        }
    }
}
