//! The classic ways to bin, over the same fine classes as the optimal one.

use std::ops::Range;

use super::Classes;
use super::optimal::Problem;
use super::rounding::round_cut;
use super::woe::woe_and_iv;
use crate::stats::Counts;
use crate::stats::measure::significance::{chi_square_at, chi_square_between};
use crate::text::named;

named! {
    Method as "binning method" {
        Optimal = "optimal",
        EqualWidth = "equal-width",
        EqualFrequency = "equal-frequency",
        KMeans = "k-means",
        Tree = "tree",
        ChiMerge = "chimerge",
    }
}

fn sum(classes: &[Counts]) -> Counts {
    classes.iter().copied().sum()
}

fn parts(starts: &[usize], classes: usize) -> Vec<Range<usize>> {
    [&[0], starts, &[classes]].concat().windows(2).map(|edge| edge[0]..edge[1]).collect()
}

/// Cuts at equal steps, each rounded within a thousandth of a step.
pub(super) fn equal_width(classes: &Classes, bins: usize) -> Vec<f64> {
    let (least, greatest) = (classes.span(0).0, classes.span(classes.ordered.len() - 1).1);
    let step = greatest / bins as f64 - least / bins as f64;
    let near = |cut: f64| round_cut(cut - step / 1000.0, cut + step / 1000.0);
    let mut cuts: Vec<_> = (1..bins)
        .map(|count| near(least + step * count as f64))
        .filter(|&cut| cut > least)
        .collect();
    cuts.dedup();
    cuts
}

pub(super) fn equal_frequency(problem: &Problem) -> Vec<usize> {
    let ranked: crate::stats::ScoreDistribution =
        problem.classes.iter().enumerate().map(|(class, &counts)| (class as f64, counts)).collect();
    ranked.equal_cuts(problem.most_bins).into_iter().map(|class| class as usize).collect()
}

/// Exact one-dimensional k-means of the classes' midpoints.
pub(super) fn k_means(classes: &Classes, bins: usize) -> Vec<usize> {
    let count = classes.ordered.len();
    let point = |class: usize| {
        (
            classes.span(class).0.midpoint(classes.span(class).1),
            classes.ordered[class].counts.total(),
        )
    };
    // The least scatter of the first so many classes, and the starts that give it.
    let mut best: Vec<(f64, Vec<usize>)> =
        (0..=count).map(|end| (if end == 0 { 0.0 } else { f64::INFINITY }, Vec::new())).collect();
    for _ in 0..bins.min(count) {
        for end in (1..=count).rev() {
            let (mut weight, mut mean, mut scatter) = (0.0, 0.0, 0.0);
            for start in (0..end).rev() {
                let (value, more) = point(start);
                let gap = value - mean;
                weight += more;
                mean += gap * more / weight;
                scatter += more * gap * (value - mean);
                if best[start].0 + scatter < best[end].0 {
                    best[end] = (best[start].0 + scatter, [&best[start].1[..], &[start]].concat());
                }
            }
        }
    }
    best[count].1.iter().copied().skip(1).collect()
}

/// Splits, again and again, the bin whose split lowers the Gini impurity most.
pub(super) fn tree(problem: &Problem) -> Vec<usize> {
    let impurity = |counts: Counts| counts.goods * counts.bads / counts.total();
    let mut starts = Vec::new();
    while starts.len() + 1 < problem.most_bins {
        let splits = parts(&starts, problem.classes.len()).into_iter().flat_map(|part| {
            (part.start + 1..part.end).map(move |at| {
                (at, sum(&problem.classes[part.start..at]), sum(&problem.classes[at..part.end]))
            })
        });
        let gains = splits
            .filter(|&(_, left, right)| problem.allows(left) && problem.allows(right))
            .filter(|&(_, left, right)| chi_square_between(left, right) > problem.least_difference)
            .map(|(at, left, right)| {
                (at, impurity(left + right) - impurity(left) - impurity(right))
            });
        let Some((at, _)) = gains.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        starts.insert(starts.partition_point(|&start| start < at), at);
    }
    starts
}

/// Merges the most alike neighbours, until all differ at the 5% level (or the stated one).
pub(super) fn chi_merge(problem: &Problem) -> Vec<usize> {
    let least =
        if problem.least_difference > 0.0 { problem.least_difference } else { chi_square_at(0.05) };
    let singles = (1..problem.classes.len()).collect();
    merge_while(problem, singles, least)
}

/// Merges bins that break a limit into their most alike neighbour.
pub(super) fn within_limits(problem: &Problem, starts: Vec<usize>) -> Vec<usize> {
    merge_while(problem, starts, problem.least_difference)
}

fn merge_while(problem: &Problem, mut starts: Vec<usize>, least_difference: f64) -> Vec<usize> {
    loop {
        let bins = problem.bins(&starts);
        let difference = |cut: usize| chi_square_between(bins[cut], bins[cut + 1]);
        let most_alike = |is_due: &dyn Fn(usize) -> bool| {
            (0..starts.len())
                .filter(|&cut| is_due(cut))
                .min_by(|&a, &b| difference(a).total_cmp(&difference(b)))
        };
        let cut =
            most_alike(&|cut| bins.len() > problem.most_bins || difference(cut) < least_difference)
                .or_else(|| {
                    most_alike(&|cut| !problem.allows(bins[cut]) || !problem.allows(bins[cut + 1]))
                });
        match cut {
            Some(cut) => starts.remove(cut),
            None => return starts,
        };
    }
}

/// Where to split these classes for the most IV. Halves of `least_rows` or more are preferred.
pub fn best_split(classes: &[Counts], total: Counts, least_rows: f64) -> Option<usize> {
    let merit = |at: usize| {
        let halves = [sum(&classes[..at]), sum(&classes[at..])];
        let is_sound = halves.iter().all(|half| half.total() >= least_rows && half.has_both());
        (is_sound, halves.iter().map(|&half| woe_and_iv(half, total).1).sum::<f64>())
    };
    (1..classes.len())
        .max_by(|&a, &b| merit(a).partial_cmp(&merit(b)).unwrap_or(std::cmp::Ordering::Equal))
}
