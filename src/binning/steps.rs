//! Bins from a curve: the few steps that follow it best, by exact weighted least squares.

use super::{BinningOptions, methods, rare};
use crate::stats::Counts;
use crate::stats::fit::isotonic::Point;

/// The penalty has smoothed the curve already, so a step can be smaller than a classic bin.
pub const LEAST_SHARE: f64 = 0.01;
/// What a further step must gain, as a share of the curve's variation.
const LEAST_GAIN: f64 = 0.002;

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
    let price = scatter(curve) * if options.max_bins.is_some() { 1e-9 } else { LEAST_GAIN } + 1e-12;
    let cost = |start: usize, end: usize| {
        let is_allowed = problem.allows(classes[start..end].iter().copied().sum());
        if is_allowed { scatter(&curve[start..end]) + price } else { f64::INFINITY }
    };
    let costs: Vec<Vec<_>> =
        (0..=curve.len()).map(|end| (0..end).map(|start| cost(start, end)).collect()).collect();

    // The least cost of the first so many classes, and the starts that give it. Each round allows a step more.
    let mut best = vec![(f64::INFINITY, Vec::new()); curve.len() + 1];
    best[0].0 = 0.0;
    for _ in 0..problem.most_bins.min(curve.len()) {
        for end in (1..=curve.len()).rev() {
            for start in 0..end {
                if best[start].0 + costs[end][start] < best[end].0 {
                    best[end] = (
                        best[start].0 + costs[end][start],
                        [&best[start].1[..], &[start]].concat(),
                    );
                }
            }
        }
    }
    let mut starts =
        methods::within_limits(&problem, best[curve.len()].1.iter().copied().skip(1).collect());
    if options.spares_rare_flags() {
        let is_a_step = |&start: &usize| curve[start - 1].value != curve[start].value;
        let known = starts.clone();
        rare::split_ends(classes, &mut starts, problem.least_rows, |split| {
            split.iter().all(|start| known.contains(start) || is_a_step(start))
        });
    }
    starts
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]
        #[test]
        fn the_steps_equal_brute_force(given in prop::collection::vec((-50i32..50, 1u32..30), 8), most in 1usize..5) {
            let curve: Vec<_> = given.iter().map(|&(value, weight)| Point { value: value.into(), weight: weight.into(), fixed: None }).collect();
            let classes: Vec<_> = curve.iter().map(|point| Counts::new(point.weight, 0.0)).collect();
            let total: Counts = classes.iter().copied().sum();
            let error = |starts: &[usize]| {
                let edges = [&[0], starts, &[8]].concat();
                let parts: Vec<_> = edges.windows(2).map(|edge| &curve[edge[0]..edge[1]]).collect();
                let is_large = |part: &&[Point]| part.iter().map(|point| point.weight).sum::<f64>() >= 0.125 * total.goods;
                (parts.len() <= most && parts.iter().all(is_large)).then(|| parts.into_iter().map(scatter).sum::<f64>())
            };
            let all = (0..128u32).map(|mask| (1..8).filter(|start| mask >> (start - 1) & 1 == 1).collect::<Vec<_>>());
            let best = all.filter_map(|starts| error(&starts)).fold(f64::MAX, f64::min);
            let options = BinningOptions { max_bins: Some(most), min_bin_size: Some(0.125), ..BinningOptions::default() };
            prop_assert!(error(&starts(&curve, &classes, total, &options)).is_some_and(|found| found <= best + 1e-3));
        }
    }
}
