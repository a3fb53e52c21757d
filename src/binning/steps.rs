//! Bins from a curve: the few steps that follow it best, by exact weighted least squares.

use super::optimal::Problem;
use super::partition::{Path, sum};
use super::{BinningOptions, methods, rare};
use crate::stats::Counts;
use crate::stats::fit::isotonic::Point;

/// The penalty has smoothed the curve already, so a step can be smaller than a classic bin.
pub const LEAST_SHARE: f64 = 0.01;
/// What a further step must gain, as a share of the curve's variation.
const LEAST_GAIN: f64 = 0.002;
/// Where the most bins are stated, a step need only gain more than rounding could.
const ANY_GAIN: f64 = 1e-9;
/// Added to the price of a step, so that a level curve has only one.
const TIE_BREAK: f64 = 1e-12;

/// What a further step must gain on a curve with this scatter.
pub(super) fn price_of_step(scatter: f64, options: &BinningOptions) -> f64 {
    scatter * if options.max_bins.is_some() { ANY_GAIN } else { LEAST_GAIN }
}

fn scatter(points: &[Point]) -> f64 {
    let weight: f64 = points.iter().map(|point| point.weight).sum();
    let mean = points.iter().map(|point| point.weight * point.value).sum::<f64>()
        / weight.max(f64::MIN_POSITIVE);
    points.iter().map(|point| point.weight * (point.value - mean).powi(2)).sum()
}

/// The classes at which a new bin starts. `curve` and `classes` are in the same order.
pub fn starts(
    curve: &[Point],
    classes: &[Counts],
    total: Counts,
    options: &BinningOptions,
) -> Vec<usize> {
    let mut problem = options.problem(classes, total);
    problem.least_rows = options.min_bin_size.unwrap_or(LEAST_SHARE) * total.total();
    let price = price_of_step(scatter(curve), options) + TIE_BREAK;
    let mut starts = methods::within_limits(&problem, cheapest_steps(curve, &problem, price));

    if options.spares_rare_flags() {
        let known = starts.clone();
        let is_a_step = |start: usize| curve[start - 1].value != curve[start].value;
        let follows_curve =
            |split: &[usize]| split.iter().all(|&start| known.contains(&start) || is_a_step(start));
        rare::split_ends(classes, &mut starts, problem.least_rows, follows_curve);
    }
    starts
}

/// A step costs its price, and the curve's scatter around it.
fn cheapest_steps(curve: &[Point], problem: &Problem, price: f64) -> Vec<usize> {
    let cost = |start: usize, end: usize| {
        let is_allowed = problem.allows(sum(&problem.classes[start..end]));
        if is_allowed { scatter(&curve[start..end]) + price } else { f64::INFINITY }
    };
    let costs: Vec<Vec<_>> =
        (0..=curve.len()).map(|end| (0..end).map(|start| cost(start, end)).collect()).collect();

    // Each round allows one step more.
    let mut best = Path::unsearched(curve.len());
    for _ in 0..problem.most_bins.min(curve.len()) {
        for end in (1..=curve.len()).rev() {
            for start in 0..end {
                let cost = best[start].cost + costs[end][start];
                if cost < best[end].cost {
                    best[end] = best[start].with_bin(start, cost);
                }
            }
        }
    }
    best.swap_remove(curve.len()).starts
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::binning::partition::{every_partition, parts};

    const CLASSES: usize = 8;
    const MIN_BIN_SIZE: f64 = 0.125;

    fn any_point() -> impl Strategy<Value = Point> {
        (-50i32..50, 1u32..30).prop_map(|(value, weight)| Point {
            value: value.into(),
            weight: weight.into(),
            fixed: None,
        })
    }

    /// The squared error of these steps, if they keep the limits.
    fn error_of(curve: &[Point], starts: &[usize], most: usize) -> Option<f64> {
        let weight = |points: &[Point]| points.iter().map(|point| point.weight).sum::<f64>();
        let steps: Vec<_> = parts(starts, CLASSES).map(|part| &curve[part]).collect();
        let are_large = steps.iter().all(|step| weight(step) >= MIN_BIN_SIZE * weight(curve));
        (steps.len() <= most && are_large).then(|| steps.into_iter().map(scatter).sum())
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]
        #[test]
        fn the_steps_equal_brute_force(
            curve in prop::collection::vec(any_point(), CLASSES),
            most in 1usize..5,
        ) {
            let best = every_partition(CLASSES)
                .filter_map(|starts| error_of(&curve, &starts, most))
                .fold(f64::MAX, f64::min);

            let classes: Vec<_> =
                curve.iter().map(|point| Counts::new(point.weight, 0.0)).collect();
            let options = BinningOptions {
                max_bins: Some(most),
                min_bin_size: Some(MIN_BIN_SIZE),
                ..BinningOptions::default()
            };
            let found = starts(&curve, &classes, sum(&classes), &options);
            prop_assert!(error_of(&curve, &found, most).is_some_and(|error| error <= best + 1e-3));
        }
    }
}
