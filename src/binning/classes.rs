//! Fine classes: a column boiled down to about a hundred ordered groups, in one or two passes over
//! all its rows. Finding bins then costs per class, not per row.

use std::collections::BTreeSet;
use std::ops::Range;

use super::codes::{beside_amounts, likely_codes};
use super::gaps::gaps;
use super::partition::{parts, sum};
use super::rounding::round_cut;
use super::runs::{Grain, Run, Sorted};
use super::{Bins, rare};
use crate::data::{Categories, Numbers, Values};
use crate::ordering::ShortSort;
use crate::stats::{Counts, Outcomes};
use crate::text::exact;

/// A category is too rare for its bad rate to place it if it is under both a class's share and
/// this count.
const RARE_ROWS: f64 = 500.0;

#[derive(Clone, Debug)]
pub enum Members {
    /// The least and greatest value.
    Span(f64, f64),
    Categories(Vec<String>),
}

#[derive(Clone, Debug)]
pub struct Class {
    pub members: Members,
    pub counts: Counts,
}

impl Class {
    fn of_run(run: Run) -> Self {
        Self { members: Members::Span(run.least, run.greatest), counts: run.counts }
    }
}

/// One category, or the pool of the rare ones.
#[derive(Default)]
struct Level {
    names: Vec<String>,
    counts: Counts,
}

#[derive(Clone, Debug, Default)]
pub struct Classes {
    /// By value, or for categories that have no order by bad rate.
    pub ordered: Vec<Class>,
    pub grain: Grain,
    pub is_numeric: bool,
    /// The order of the categories, if they have one.
    pub order: Vec<String>,
    /// The categories that the order leaves out, such as "unknown".
    pub unranked: Vec<String>,
    /// How many categories, or pools of rare ones, were free to be sorted by their bad rate.
    pub sorted_levels: usize,
    /// Those of the special codes that were found, and not declared.
    pub found_codes: Vec<f64>,
    /// Where none are taken, those that look like codes, each with the nearest real amount.
    pub unheeded_codes: Vec<(f64, f64)>,
    /// A cut in each wide gap between the values. Classes part there.
    pub gaps: Vec<f64>,
    /// Each special code, whether or not it occurs.
    pub specials: Vec<(f64, Counts)>,
    pub missing: Counts,
    pub total: Counts,
    /// Of each level of a text column.
    pub(super) of_levels: Vec<Counts>,
    runs: Vec<Run>,
}

impl Classes {
    pub fn of(
        values: &Values,
        outcomes: &Outcomes,
        specials: &[f64],
        order: &[String],
        grain: Grain,
    ) -> Self {
        let specials = specials.iter().map(|&code| (code, Counts::default())).collect();
        let mut classes = Self { specials, grain, total: outcomes.total, ..Self::default() };
        match values {
            Values::Numbers(numbers) | Values::Dates(numbers) => {
                classes.add_numbers(numbers, outcomes);
            }
            Values::Text(text) => classes.add_categories(text, outcomes, order),
        }
        classes
    }

    /// Whether the classes have an order of their own, which a trend can follow.
    pub fn is_ordered(&self) -> bool {
        self.is_numeric || !self.order.is_empty()
    }

    /// How many of these bins, from the first, hold ordinary values. Ordered ones must be in their
    /// order.
    pub fn regular_bins(&self, bins: &Bins) -> usize {
        if self.is_ordered() {
            return bins.ranges().max(bins.groups_in_order(&self.order));
        }
        let codes: Vec<_> = self.codes().into_iter().map(exact).collect();
        let is_special = |group: &[String]| group.iter().all(|name| codes.contains(name));
        bins.groups().iter().take_while(|group| !is_special(group)).count()
    }

    pub fn codes(&self) -> Vec<f64> {
        self.specials.iter().map(|(code, _)| *code).collect()
    }

    pub fn counts(&self) -> Vec<Counts> {
        self.ordered.iter().map(|class| class.counts).collect()
    }

    pub fn span(&self, class: usize) -> (f64, f64) {
        match self.ordered[class].members {
            Members::Span(least, greatest) => (least, greatest),
            Members::Categories(_) => (class as f64, class as f64),
        }
    }

    /// The cut between this class and the one before.
    pub fn cut_before(&self, class: usize) -> f64 {
        round_cut(self.span(class - 1).1, self.span(class).0)
    }

    pub fn categories(&self, classes: Range<usize>) -> Vec<String> {
        let names = self.ordered[classes].iter().flat_map(|class| match &class.members {
            Members::Categories(names) => &names[..],
            Members::Span(..) => &[],
        });
        let mut names: Vec<_> = names.cloned().collect();
        names
            .order_by_key(|name| (self.order.iter().position(|other| other == name), name.clone()));
        names
    }

    fn add_numbers(&mut self, numbers: &Numbers, outcomes: &Outcomes) {
        self.is_numeric = true;
        let Sorted { mut runs, specials, missing, buckets } =
            Sorted::of(numbers, &outcomes.rows, &self.codes(), self.grain);
        self.specials = self.codes().into_iter().zip(specials).collect();
        self.missing = missing;
        if self.grain.finds_codes {
            self.found_codes = likely_codes(&runs, self.grain.inspects_values);
            let coded = runs.extract_if(.., |run| self.found_codes.contains(&run.least));
            self.specials.extend(coded.map(|run| (run.least, run.counts)));
        } else {
            self.unheeded_codes = beside_amounts(&runs, self.grain.inspects_values);
        }

        let gaps = if self.grain.inspects_values { gaps(&runs) } else { Vec::new() };
        self.gaps = gaps.iter().map(|&run| cut_before_run(&runs, run)).collect();

        let weights: Vec<_> = runs.iter().map(|run| run.counts).collect();
        let parts = group(self.grain, &weights, &gaps);
        self.ordered = if self.grain.is_round && parts.len() < runs.len() {
            let cuts = round_boundaries(&runs, &parts, &gaps);
            let rounded = buckets.between(&cuts, numbers, outcomes, &self.codes());
            rounded.into_iter().map(Class::of_run).collect()
        } else {
            parts.into_iter().map(|part| Class::of_run(Run::joined(&runs[part]))).collect()
        };
        if self.grain.keeps_runs {
            self.runs = runs;
        }
    }

    /// The same rows in other classes: as fine as can be near these starts, and whole between them.
    pub(super) fn finer_near(&self, starts: &[usize]) -> Self {
        const CLASSES_EACH_WAY: usize = 3;
        const MOST_CLASSES: usize = 600;
        let mut edges = BTreeSet::from([0, self.runs.len()]);
        for &start in starts {
            let first = self.first_run_of(start.saturating_sub(CLASSES_EACH_WAY));
            let near = first..self.first_run_of(start + CLASSES_EACH_WAY);
            let stride = (near.len() * starts.len()).div_ceil(MOST_CLASSES);
            edges.extend(near.step_by(stride));
            edges.insert(self.first_run_of(start));
        }

        let ordered = edges
            .iter()
            .zip(edges.iter().skip(1))
            .map(|(&start, &end)| Class::of_run(Run::joined(&self.runs[start..end])))
            .collect();
        Self { ordered, grain: self.grain, is_numeric: true, total: self.total, ..Self::default() }
    }

    /// Past the last class, it is the number of runs.
    fn first_run_of(&self, class: usize) -> usize {
        if class >= self.ordered.len() {
            return self.runs.len();
        }
        let (least, _) = self.span(class);
        self.runs.partition_point(|run| run.least < least)
    }

    fn add_categories(&mut self, text: &Categories, outcomes: &Outcomes, order: &[String]) {
        let ordinary = self.count_categories(text, outcomes);
        self.order = order.to_vec();
        let levels =
            if order.is_empty() { self.by_bad_rate(ordinary) } else { self.by_order(ordinary) };

        let weights: Vec<_> = levels.iter().map(|level| level.counts).collect();
        let class = |part: Range<usize>| {
            let names = levels[part.clone()].iter().flat_map(|level| level.names.clone());
            Class { members: Members::Categories(names.collect()), counts: sum(&weights[part]) }
        };
        self.ordered = group(self.grain, &weights, &[]).into_iter().map(class).collect();
    }

    /// Keeps the counts of the missing and the special rows, and returns the categories of the
    /// others.
    fn count_categories(
        &mut self,
        text: &Categories,
        outcomes: &Outcomes,
    ) -> Vec<(String, Counts)> {
        self.of_levels = vec![Counts::default(); text.levels.len()];
        for (code, &counts) in text.codes.iter().zip(&outcomes.rows) {
            *self.of_levels.get_mut(code as usize).unwrap_or(&mut self.missing) += counts;
        }

        let mut ordinary = Vec::new();
        let seen = text.levels.iter().zip(&self.of_levels).filter(|(_, it)| it.total() > 0.0);
        for (name, &counts) in seen {
            match self.specials.iter_mut().find(|(code, _)| exact(*code) == *name) {
                Some((_, of_code)) => *of_code = counts,
                None => ordinary.push((name.clone(), counts)),
            }
        }
        ordinary
    }

    fn by_order(&mut self, mut categories: Vec<(String, Counts)>) -> Vec<Level> {
        let rank = |name: &String| self.order.iter().position(|other| other == name);
        categories.order_by_key(|(name, _)| (rank(name), name.clone()));
        let (ranked, unranked): (Vec<_>, Vec<_>) =
            categories.into_iter().partition(|(name, _)| rank(name).is_some());
        self.unranked = unranked.into_iter().map(|(name, _)| name).collect();
        ranked.into_iter().map(|(name, counts)| Level { names: vec![name], counts }).collect()
    }

    /// The rare ones are pooled first.
    fn by_bad_rate(&mut self, categories: Vec<(String, Counts)>) -> Vec<Level> {
        let least_rows = (self.total.total() / self.grain.classes as f64).min(RARE_ROWS);
        let mut levels = Vec::new();
        let mut pool = Level::default();
        for (name, counts) in categories {
            let is_flag =
                self.grain.keeps_rare_flags && rare::stands_out(counts, self.total - counts);
            if counts.total() < least_rows && !is_flag {
                pool.names.push(name);
                pool.counts += counts;
            } else {
                levels.push(Level { names: vec![name], counts });
            }
        }
        if !pool.names.is_empty() {
            pool.names.sort();
            levels.push(pool);
        }

        let rate = |level: &Level| level.counts.bads / level.counts.total();
        levels.order_by(|a, b| rate(a).total_cmp(&rate(b)).then_with(|| a.names.cmp(&b.names)));
        self.sorted_levels = levels.len();
        levels
    }
}

/// Joins neighbours into classes of about equal weight. One that is heavy by itself, such as a
/// common zero, stays alone, and so does each of a few. A class starts after each of the `gaps`.
fn group(grain: Grain, items: &[Counts], gaps: &[usize]) -> Vec<Range<usize>> {
    if items.is_empty() {
        return Vec::new();
    }
    let are_few = items.len() <= grain.classes;
    let all: f64 = items.iter().map(|counts| counts.total()).sum();
    let size = all / grain.classes as f64;
    // An item goes to the class in which the middle of its weight lies.
    let class_of = |below: f64, weight: f64| ((below + weight / 2.0) / size) as usize;

    let mut starts = Vec::new();
    let mut below = items[0].total();
    let mut previous_class = class_of(0.0, below);
    for index in 1..items.len() {
        let (previous_weight, weight) = (items[index - 1].total(), items[index].total());
        let class = class_of(below, weight);
        let is_beside_heavy = previous_weight > size || weight > size;

        let above = all - below;
        let ends_low_tail = below - previous_weight < grain.tail_rows && below >= grain.tail_rows;
        let starts_high_tail = above >= grain.tail_rows && above - weight < grain.tail_rows;
        let must_start = are_few || ends_low_tail || starts_high_tail || gaps.contains(&index);

        if must_start || is_beside_heavy || class != previous_class {
            starts.push(index);
        }
        below += weight;
        previous_class = class;
    }
    parts(&starts, items.len()).collect()
}

fn cut_before_run(runs: &[Run], run: usize) -> f64 {
    round_cut(runs[run - 1].greatest, runs[run].least)
}

/// Moves each boundary to the roundest number between the middles of its two classes. One beside a
/// class of a single value stays, so that the value stays alone, and so does one in a gap.
fn round_boundaries(runs: &[Run], parts: &[Range<usize>], gaps: &[usize]) -> Vec<f64> {
    let is_single = |part: &Range<usize>| runs[part.start].least == runs[part.end - 1].greatest;
    let middle = |part: &Range<usize>| {
        let lower = runs[(part.start + part.end - 1) / 2];
        let upper = runs[(part.start + part.end) / 2];
        lower.least.midpoint(upper.greatest)
    };
    let boundary = |pair: &[Range<usize>]| {
        let (below, above) = (&pair[0], &pair[1]);
        if is_single(below) || is_single(above) || gaps.contains(&above.start) {
            cut_before_run(runs, above.start)
        } else {
            round_cut(middle(below), middle(above))
        }
    };
    parts.windows(2).map(boundary).collect()
}
