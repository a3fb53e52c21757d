//! From fine classes to bins: the automatic part, with the analyst's decisions laid over it.

use hashbrown::HashSet;

use super::optimal::Problem;
use super::options::{BinningOptions, USUAL_MOST_BINS};
use super::partition::parts;
use super::rounding::complexity;
use super::{Bin, BinRef, Bins, Classes, Method, Range, Trend, methods, rare};
use crate::data::number;
use crate::stats::measure::significance::likelihood_ratio;
use crate::text::exact;

/// What a rounder cut may cost, as a chi-square, and how many fine classes away it may be.
const ROUNDING_PRICE: f64 = 1.0;
const ROUNDING_REACH: usize = 3;

/// The analyst's own decisions on one variable's bins.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Manual {
    pub cuts: Option<Vec<f64>>,
    pub groups: Option<Vec<Vec<String>>>,
    /// Missing or a special code, and the bin it joins. Applied in order.
    pub placements: Vec<(BinRef, BinRef)>,
    pub unseen: Option<BinRef>,
}

impl Manual {
    pub fn is_typed(&self) -> bool {
        self.cuts.is_some() || self.groups.is_some()
    }
}

pub fn design(classes: &Classes, options: &BinningOptions, manual: &Manual) -> Bins {
    let mut bins = if classes.is_numeric {
        of_numbers(classes, options, manual)
    } else {
        of_categories(classes, options, manual)
    };
    bins.bins.push(Bin { missing: classes.missing.total() > 0.0, ..Bin::default() });
    bins.bins.retain(|bin| !bin.is_void());

    for (what, into) in &manual.placements {
        place(&mut bins, what, into);
    }
    bins.fallback = manual.unseen.as_ref().and_then(|reference| bins.find(reference));
    bins
}

/// The ranges, and then a bin for each special code that occurs.
fn of_numbers(classes: &Classes, options: &BinningOptions, manual: &Manual) -> Bins {
    let cuts = match &manual.cuts {
        Some(cuts) => Some(cuts.clone()),
        None if classes.ordered.is_empty() => None,
        None => Some(cut_at_gaps(automatic_cuts(classes, options), classes, options)),
    };

    let mut bins = Bins::default();
    if let Some(cuts) = cuts {
        for range in Range::between(&cuts) {
            bins.bins.push(Bin { range: Some(range), ..Bin::default() });
        }
    }
    for &(code, counts) in &classes.specials {
        if counts.total() > 0.0 {
            bins.bins.push(Bin { codes: vec![code], ..Bin::default() });
        } else {
            bins.unseen_codes.push(code);
        }
    }
    bins
}

/// The groups, then one for the categories that they leave out, and then one for each special code
/// that they leave out.
fn of_categories(classes: &Classes, options: &BinningOptions, manual: &Manual) -> Bins {
    let mut groups = manual.groups.clone().unwrap_or_else(|| automatic_groups(classes, options));
    let listed: HashSet<_> = groups.iter().flatten().cloned().collect();

    let mut others = classes.categories(0..classes.ordered.len());
    others.extend_from_slice(&classes.unranked);
    others.retain(|name| !listed.contains(name));
    groups.push(others);

    for &(code, counts) in &classes.specials {
        let name = exact(code);
        if counts.total() > 0.0 && !listed.contains(&name) {
            groups.push(vec![name]);
        }
    }
    let bins = groups.into_iter().map(|categories| Bin { categories, ..Bin::default() });
    Bins { bins: bins.collect(), ..Bins::default() }
}

/// Does nothing if either end no longer exists.
fn place(bins: &mut Bins, what: &BinRef, into: &BinRef) {
    let Some(slot) = bins.find(into) else { return };
    match what {
        BinRef::Value(text) => {
            let is_special =
                |code: &f64| bins.special_slots().iter().any(|(special, _)| special == code);
            let Some(code) = number::finite(text).filter(is_special) else { return };
            bins.unseen_codes.retain(|&other| other != code);
            for bin in &mut bins.bins {
                bin.codes.retain(|&other| other != code);
            }
            bins.bins[slot].codes.push(code);
        }
        _ => {
            for (index, bin) in bins.bins.iter_mut().enumerate() {
                bin.missing = index == slot;
            }
        }
    }
    bins.bins.retain(|bin| !bin.is_void());
}

fn automatic_cuts(classes: &Classes, options: &BinningOptions) -> Vec<f64> {
    if options.method == Method::EqualWidth {
        return methods::equal_width(classes, options.max_bins.unwrap_or(USUAL_MOST_BINS));
    }
    let cuts_before = |classes: &Classes, starts: Vec<usize>| {
        starts.into_iter().map(|class| classes.cut_before(class)).collect()
    };
    let rough = starts(classes, options, options.trend);
    if options.method == Method::Optimal && classes.grain.keeps_runs {
        // A better cut may lie inside a class, so the search is repeated near the first cuts.
        let finer = classes.finer_near(&rough);
        return cuts_before(&finer, starts(&finer, options, options.trend));
    }
    cuts_before(classes, rough)
}

/// With a cut in each wide gap too, unless the analyst has stated a method, a trend or a limit.
fn cut_at_gaps(mut cuts: Vec<f64>, classes: &Classes, options: &BinningOptions) -> Vec<f64> {
    if options.are_usual() {
        cuts.extend(&classes.gaps);
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
    }
    cuts
}

fn automatic_groups(classes: &Classes, options: &BinningOptions) -> Vec<Vec<String>> {
    // Categories without an order of their own are sorted by bad rate.
    let trend = if classes.is_ordered() { options.trend } else { Trend::Rising };
    let starts = starts(classes, options, trend);
    parts(&starts, classes.ordered.len()).map(|part| classes.categories(part)).collect()
}

fn starts(classes: &Classes, options: &BinningOptions, trend: Trend) -> Vec<usize> {
    let counts = classes.counts();
    let problem = options.problem(&counts, classes.total);
    match options.method {
        Method::EqualFrequency => {
            methods::within_limits(&problem, methods::equal_frequency(&problem))
        }
        Method::KMeans if classes.is_numeric => {
            methods::within_limits(&problem, methods::k_means(classes, problem.most_bins))
        }
        Method::Tree => methods::tree(&problem),
        Method::ChiMerge => methods::chi_merge(&problem),
        // Categories have no widths or distances.
        Method::Optimal | Method::EqualWidth | Method::KMeans => {
            let mut starts = problem.solve(trend);
            if options.heuristics.rounds_cuts && classes.is_numeric && options.max_bins.is_none() {
                move_to_round_cuts(&problem, classes, &mut starts);
            }
            if options.spares_rare_flags() {
                split_off_rare_flags(&problem, trend, &mut starts);
            }
            starts
        }
    }
}

/// Gives a rare flag at either end a bin of its own, if the bins keep their shape.
fn split_off_rare_flags(problem: &Problem, trend: Trend, starts: &mut Vec<usize>) {
    let shape = Trend::of(&problem.bins(starts)).unwrap_or(trend);
    let keeps_shape =
        |split: &[usize]| Trend::of(&problem.bins(split)).is_some_and(|now| shape.is_met_by(now));
    rare::split_ends(problem.classes, starts, problem.least_rows, keeps_shape);
}

/// Moves each cut to the roundest one nearby that keeps the limits and the trend, and costs next to
/// nothing.
fn move_to_round_cuts(problem: &Problem, classes: &Classes, starts: &mut [usize]) {
    for index in 0..starts.len() {
        let before = problem.bins(starts);
        let is_as_good = |&start: &usize| {
            let mut moved = starts.to_vec();
            moved[index] = start;
            if !moved.is_sorted_by(|a, b| a < b) {
                return false;
            }
            let bins = problem.bins(&moved);
            problem.allows_all(&bins)
                && Trend::of(&bins) == Trend::of(&before)
                && likelihood_ratio(&before) - likelihood_ratio(&bins) <= ROUNDING_PRICE
        };
        let from = starts[index];
        let first = from.saturating_sub(ROUNDING_REACH).max(1);
        let end = (from + ROUNDING_REACH + 1).min(problem.classes.len());
        let roundest = (first..end)
            .filter(is_as_good)
            .min_by_key(|&start| (complexity(classes.cut_before(start)), start.abs_diff(from)));
        starts[index] = roundest.unwrap_or(from);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::Values;
    use crate::stats::{Counts, Outcomes};

    fn fine_classes(values: &[f64], outcomes: &Outcomes) -> Classes {
        let grain = BinningOptions::default().grain(outcomes.total);
        Classes::of(&Values::Numbers(values.to_vec().into()), outcomes, &[], &[], grain)
    }

    /// Ten rows at each value, of which `bads` says how many are bad.
    fn cuts(method: Method, max_bins: usize, values: &[f64], bads: &[f64]) -> Vec<f64> {
        let outcomes: Outcomes = bads.iter().map(|&bads| Counts::new(10.0 - bads, bads)).collect();
        let options = BinningOptions { method, max_bins: Some(max_bins), ..Default::default() };
        design(&fine_classes(values, &outcomes), &options, &Manual::default()).cuts()
    }

    #[test]
    fn each_method_cuts_where_its_definition_says() {
        let values = [0.0, 1.0, 2.0, 3.0, 4.0, 39.0, 40.0, 100.0];
        let bads = [1.0, 1.0, 8.0, 8.0, 8.0, 8.0, 8.0, 8.0];
        assert_eq!(cuts(Method::EqualWidth, 4, &values, &bads), [25.0, 50.0, 75.0]);
        assert_eq!(cuts(Method::EqualFrequency, 2, &values, &bads), [4.0]);
        assert_eq!(cuts(Method::KMeans, 3, &values, &bads), [20.0, 100.0]);
        for method in [Method::Tree, Method::ChiMerge, Method::Optimal] {
            assert_eq!(cuts(method, 5, &values, &bads), [2.0], "{method}");
        }
    }

    #[test]
    fn fine_classes_hold_every_row_in_order_and_isolate_a_heavy_value() {
        let numbers: Vec<_> = (0..5000)
            .map(|row| if row % 4 == 0 { 0.0 } else { f64::from(row * 7919 % 4001 - 2000) / 8.0 })
            .collect();
        let outcomes: Outcomes = numbers.iter().map(|_| Counts::new(1.0, 0.0)).collect();
        let classes = fine_classes(&numbers, &outcomes);
        let spans: Vec<_> = (0..classes.ordered.len()).map(|class| classes.span(class)).collect();
        assert!(spans.contains(&(0.0, 0.0)) && spans.windows(2).all(|pair| pair[0].1 < pair[1].0));
        for ((least, greatest), counts) in spans.into_iter().zip(classes.counts()) {
            let inside = numbers.iter().filter(|number| (least..=greatest).contains(number));
            assert_eq!(inside.count() as f64, counts.goods);
        }
    }
}
