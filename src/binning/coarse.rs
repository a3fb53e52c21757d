//! The classes that a smooth curve is estimated on: about twenty for a number, and the
//! categories. Apart from rare flags, the outcome has no say in them.

use std::collections::BTreeSet;
use std::f64::consts::FRAC_PI_2;

use super::partition::parts;

use super::rare::FEWEST_ROWS;
use super::rounding::complexity;
use super::{BinningOptions, Bins, Classes, Manual, design};
use crate::data::{Categories, Values};
use crate::math::sin;
use crate::ordering::ShortSort;
use crate::stats::{Counts, Outcomes};

const CLASSES: usize = 20;
/// A value with more than this share of the rows stands alone.
const HEAVY_SHARE: f64 = 0.05;
/// A boundary may move by this part of a class, to a rounder number.
const LEEWAY: f64 = 0.35;
const MOST_CATEGORIES: usize = 100;

/// `kept_cuts` are boundaries whatever the quantiles say.
pub fn classes(fine: &Classes, values: &Values, outcomes: &Outcomes, kept_cuts: &[f64]) -> Bins {
    let mut manual = Manual::default();
    match values {
        Values::Text(_) if fine.is_ordered() => {
            let starts = starts(fine, &[]);
            let groups = parts(&starts, fine.ordered.len()).map(|part| fine.categories(part));
            manual.groups = Some(groups.collect());
        }
        Values::Text(text) => manual.groups = Some(single_categories(fine, text, outcomes)),
        _ if fine.ordered.is_empty() => {}
        _ => {
            let cuts = starts(fine, kept_cuts).into_iter().map(|class| fine.cut_before(class));
            manual.cuts = Some(cuts.collect());
        }
    }
    design(fine, &BinningOptions::default(), &manual)
}

fn weights_of_levels(text: &Categories, outcomes: &Outcomes) -> Vec<f64> {
    let mut sums = vec![0.0; text.levels.len()];
    for (row, weight) in outcomes.weights() {
        if let Some(sum) = sums.get_mut(text.codes.at(row) as usize) {
            *sum += weight;
        }
    }
    sums
}

/// Those that are left out form one more class.
fn single_categories(fine: &Classes, text: &Categories, outcomes: &Outcomes) -> Vec<Vec<String>> {
    let rows = if outcomes.are_whole {
        fine.of_levels.iter().map(|counts| counts.total()).collect()
    } else {
        weights_of_levels(text, outcomes)
    };
    let ordinary = fine.categories(0..fine.ordered.len());
    let mut levels: Vec<_> = text.levels.iter().zip(rows).collect();
    levels.retain(|(name, rows)| *rows >= FEWEST_ROWS && ordinary.binary_search(name).is_ok());
    levels.order_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(b.0)));
    levels.into_iter().take(MOST_CATEGORIES).map(|(name, _)| vec![name.clone()]).collect()
}

/// The fine classes at which a new class starts.
fn starts(fine: &Classes, kept_cuts: &[f64]) -> Vec<usize> {
    let rows: Vec<_> = fine.counts().into_iter().map(Counts::total).collect();
    let below: Vec<f64> = (0..=rows.len()).map(|class| rows[..class].iter().sum()).collect();
    let all = below[rows.len()];
    let is_heavy = |class: usize| rows[class] > HEAVY_SHARE * all;
    let starts_at = |class: usize, cuts: &[f64]| {
        cuts.iter().any(|&cut| fine.span(class - 1).1 < cut && cut <= fine.span(class).0)
    };

    let mut wanted: BTreeSet<_> =
        (1..CLASSES).filter_map(|step| near_quantile(fine, &below, step)).collect();
    let mut after_gaps = Vec::new();
    for class in 1..rows.len() {
        let is_beside_heavy = is_heavy(class - 1) || is_heavy(class);
        if rows.len() <= CLASSES || is_beside_heavy || starts_at(class, kept_cuts) {
            wanted.insert(class);
        }
        if starts_at(class, &fine.gaps) {
            wanted.insert(class);
            after_gaps.push(class);
        }
    }

    // A gap always starts a class. Any other start must leave enough rows on both of its sides.
    let mut starts = Vec::new();
    for start in wanted {
        let previous = starts.last().map_or(0.0, |&class: &usize| below[class]);
        let next = after_gaps.iter().find(|&&gap| gap > start).map_or(all, |&gap| below[gap]);
        let has_room = below[start] - previous >= FEWEST_ROWS && next - below[start] >= FEWEST_ROWS;
        if has_room || after_gaps.contains(&start) {
            starts.push(start);
        }
    }
    starts
}

/// The fine class with the roundest cut near this step's quantile, or else the nearest. `below` has
/// the rows before each fine class, and last all rows.
fn near_quantile(fine: &Classes, below: &[f64], step: usize) -> Option<usize> {
    let count = fine.ordered.len();
    // These quantiles crowd towards the ends, where risk changes fastest.
    let quantile = |step: f64| below[count] * sin(FRAC_PI_2 * step / CLASSES as f64).powi(2);
    let [low, middle, high] = [-LEEWAY, 0.0, LEEWAY].map(|shift| quantile(step as f64 + shift));

    let may_round = fine.is_numeric && fine.grain.is_round;
    let candidates = (1..count).map(|class| {
        let can_round = may_round && (low..=high).contains(&below[class]);
        Candidate {
            class,
            complexity: if can_round { complexity(fine.cut_before(class)) } else { usize::MAX },
            distance: (below[class] - middle).abs(),
        }
    });
    let best = candidates
        .min_by(|a, b| a.complexity.cmp(&b.complexity).then(a.distance.total_cmp(&b.distance)))?;
    Some(best.class)
}

struct Candidate {
    class: usize,
    complexity: usize,
    /// In rows, from the quantile.
    distance: f64,
}
