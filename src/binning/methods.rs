//! The classic ways to bin, over the same fine classes as the optimal one.

use std::cmp::Ordering;

use super::Classes;
use super::optimal::Problem;
use super::partition::{Path, parts, sum};
use super::rounding::round_cut;
use super::woe::woe_and_iv;
use crate::stats::measure::significance::{chi_square_at, chi_square_between};
use crate::stats::{Counts, ScoreDistribution};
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

/// A cut of equal width may move by one part in so many of a step, to a rounder number.
const PARTS_OF_A_STEP: f64 = 1000.0;
/// Unless the analyst states another, ChiMerge keeps neighbours apart below this p-value.
const CHI_MERGE_P_VALUE: f64 = 0.05;

pub(super) fn equal_width(classes: &Classes, bins: usize) -> Vec<f64> {
    let (least, _) = classes.span(0);
    let (_, greatest) = classes.span(classes.ordered.len() - 1);
    // Each is divided first, since their difference could overflow.
    let step = greatest / bins as f64 - least / bins as f64;
    let leeway = step / PARTS_OF_A_STEP;
    let near = |cut: f64| round_cut(cut - leeway, cut + leeway);
    let mut cuts: Vec<_> = (1..bins)
        .map(|count| near(least + step * count as f64))
        .filter(|&cut| cut > least)
        .collect();
    cuts.dedup();
    cuts
}

pub(super) fn equal_frequency(problem: &Problem) -> Vec<usize> {
    let ranked: ScoreDistribution =
        problem.classes.iter().enumerate().map(|(class, &counts)| (class as f64, counts)).collect();
    ranked.equal_cuts(problem.most_bins).into_iter().map(|class| class as usize).collect()
}

/// Exact one-dimensional k-means of the classes' midpoints.
pub(super) fn k_means(classes: &Classes, bins: usize) -> Vec<usize> {
    let count = classes.ordered.len();
    let point = |class: usize| {
        let (least, greatest) = classes.span(class);
        (least.midpoint(greatest), classes.ordered[class].counts.total())
    };

    // The cost is the scatter within the bins. Each round allows one bin more.
    let mut best = Path::unsearched(count);
    for _ in 0..bins.min(count) {
        for end in (1..=count).rev() {
            let mut weight = 0.0;
            let mut mean = 0.0;
            let mut scatter = 0.0;
            for start in (0..end).rev() {
                let (value, more) = point(start);
                let gap = value - mean;
                weight += more;
                mean += gap * more / weight;
                scatter += more * gap * (value - mean);

                let cost = best[start].cost + scatter;
                if cost < best[end].cost {
                    best[end] = best[start].with_bin(start, cost);
                }
            }
        }
    }
    best.swap_remove(count).starts
}

/// Splits one bin after another, as a decision tree does.
pub(super) fn tree(problem: &Problem) -> Vec<usize> {
    let mut starts = Vec::new();
    while starts.len() + 1 < problem.most_bins {
        let Some(at) = purest_split(problem, &starts) else { break };
        starts.insert(starts.partition_point(|&start| start < at), at);
    }
    starts
}

/// Of the splits that the limits allow, the one that lowers the Gini impurity most.
fn purest_split(problem: &Problem, starts: &[usize]) -> Option<usize> {
    let impurity = |counts: Counts| counts.goods * counts.bads / counts.total();
    let mut gains = Vec::new();
    for bin in parts(starts, problem.classes.len()) {
        for at in bin.start + 1..bin.end {
            let left = sum(&problem.classes[bin.start..at]);
            let right = sum(&problem.classes[at..bin.end]);
            let are_allowed = problem.allows(left) && problem.allows(right);
            if are_allowed && chi_square_between(left, right) > problem.least_difference {
                gains.push((at, impurity(left + right) - impurity(left) - impurity(right)));
            }
        }
    }
    gains.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map(|(at, _)| at)
}

/// Merges the most alike neighbours, until all differ significantly.
pub(super) fn chi_merge(problem: &Problem) -> Vec<usize> {
    let least = if problem.least_difference > 0.0 {
        problem.least_difference
    } else {
        chi_square_at(CHI_MERGE_P_VALUE)
    };
    let singles = (1..problem.classes.len()).collect();
    merge_while(problem, singles, least)
}

/// Merges bins that break a limit into their most alike neighbour.
pub(super) fn within_limits(problem: &Problem, starts: Vec<usize>) -> Vec<usize> {
    merge_while(problem, starts, problem.least_difference)
}

fn merge_while(problem: &Problem, mut starts: Vec<usize>, least_difference: f64) -> Vec<usize> {
    while let Some(cut) = cut_to_remove(problem, &problem.bins(&starts), least_difference) {
        starts.remove(cut);
    }
    starts
}

/// The cut between the most alike neighbours: first of those that are too alike or too many, and
/// then of those beside a bin that is too small.
fn cut_to_remove(problem: &Problem, bins: &[Counts], least_difference: f64) -> Option<usize> {
    let difference = |cut: usize| chi_square_between(bins[cut], bins[cut + 1]);
    let by_difference = |&a: &usize, &b: &usize| difference(a).total_cmp(&difference(b));
    let is_spare =
        |&cut: &usize| bins.len() > problem.most_bins || difference(cut) < least_difference;
    let is_beside_small =
        |&cut: &usize| !problem.allows(bins[cut]) || !problem.allows(bins[cut + 1]);

    let cuts = 0..bins.len() - 1;
    let spare = cuts.clone().filter(is_spare).min_by(by_difference);
    spare.or_else(|| cuts.filter(is_beside_small).min_by(by_difference))
}

/// Where to split these classes for the most IV. Halves of `least_rows` or more are preferred.
pub fn best_split(classes: &[Counts], total: Counts, least_rows: f64) -> Option<usize> {
    let merit = |at: usize| {
        let halves = [sum(&classes[..at]), sum(&classes[at..])];
        let is_sound = halves.iter().all(|half| half.total() >= least_rows && half.has_both());
        (is_sound, halves.iter().map(|&half| woe_and_iv(half, total).1).sum::<f64>())
    };
    (1..classes.len()).max_by(|&a, &b| merit(a).partial_cmp(&merit(b)).unwrap_or(Ordering::Equal))
}
