//! Fine classes: a column boiled down to about a hundred ordered groups, in one or two passes over
//! all its rows. Finding bins then costs per class, not per row.

use std::ops::Range;

use super::codes::likely_codes;
use super::gaps::gaps;
use super::rounding::round_cut;
use super::runs::{Grain, Run, Sorted, recount};
use super::{Bins, rare};
use crate::data::{Categories, Numbers, Values};
use crate::stats::{Counts, Outcomes};
use crate::text::exact;

/// A category is too rare for its bad rate to place it if it is under both a class's share and this count.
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
    /// A cut in each wide gap between the values. Classes part there.
    pub gaps: Vec<f64>,
    /// Each special code, whether or not it occurs.
    pub specials: Vec<(f64, Counts)>,
    pub missing: Counts,
    pub total: Counts,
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
                classes.add_numbers(numbers, outcomes)
            }
            Values::Text(text) => classes.add_categories(text, outcomes, order),
        }
        classes
    }

    /// Whether the classes have an order of their own, which a trend can follow.
    pub fn is_ordered(&self) -> bool {
        self.is_numeric || !self.order.is_empty()
    }

    /// How many of these bins, from the first, hold ordinary values. Ordered ones must be in their order.
    pub fn regular_bins(&self, bins: &Bins) -> usize {
        if self.is_ordered() {
            return bins.ranges().max(bins.groups_in_order(&self.order));
        }
        let codes: Vec<_> = self.codes().into_iter().map(exact).collect();
        bins.groups()
            .iter()
            .take_while(|group| !group.iter().all(|name| codes.contains(name)))
            .count()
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
        names.sort_by_key(|name| (self.order.iter().position(|other| other == name), name.clone()));
        names
    }

    fn add_numbers(&mut self, numbers: &Numbers, outcomes: &Outcomes) {
        self.is_numeric = true;
        let Sorted { mut runs, specials, missing } =
            Sorted::of(numbers, &outcomes.rows, &self.codes(), self.grain);
        self.specials = self.codes().into_iter().zip(specials).collect();
        self.missing = missing;
        if self.grain.finds_codes {
            self.found_codes = likely_codes(&runs, self.grain.inspects_values);
            let coded = runs.extract_if(.., |run| self.found_codes.contains(&run.least));
            self.specials.extend(coded.map(|run| (run.least, run.counts)));
        }
        let weights: Vec<_> = runs.iter().map(|run| run.counts).collect();
        let gaps = if self.grain.inspects_values { gaps(&runs) } else { Vec::new() };
        self.gaps =
            gaps.iter().map(|&run| round_cut(runs[run - 1].greatest, runs[run].least)).collect();
        let parts: Vec<_> = group(self.grain, &weights, &gaps).collect();
        let class =
            |least, greatest, counts| Class { members: Members::Span(least, greatest), counts };
        self.ordered = if self.grain.is_round && parts.len() < runs.len() {
            let cuts = round_boundaries(&runs, &parts, &gaps);
            let rounded = recount(numbers, &outcomes.rows, &self.codes(), &cuts);
            rounded.into_iter().map(|run| class(run.least, run.greatest, run.counts)).collect()
        } else {
            let whole = |(part, counts): (Range<usize>, _)| {
                class(runs[part.start].least, runs[part.end - 1].greatest, counts)
            };
            parts.into_iter().map(whole).collect()
        };
        self.runs = if self.grain.keeps_runs { runs } else { Vec::new() };
    }

    /// The same rows in other classes: as fine as can be near these starts, and whole between them.
    pub(super) fn finer_near(&self, starts: &[usize]) -> Self {
        const CLASSES_EACH_WAY: usize = 3;
        const MOST_CLASSES: usize = 600;
        let run_of = |class: usize| {
            self.ordered.get(class).map_or(self.runs.len(), |_| {
                self.runs.partition_point(|run| run.least < self.span(class).0)
            })
        };
        let mut edges = std::collections::BTreeSet::from([0, self.runs.len()]);
        for &start in starts {
            let near =
                run_of(start.saturating_sub(CLASSES_EACH_WAY))..run_of(start + CLASSES_EACH_WAY);
            edges.extend(
                near.clone()
                    .step_by((near.len() * starts.len()).div_ceil(MOST_CLASSES))
                    .chain([run_of(start)]),
            );
        }
        let class = |runs: &[Run]| Class {
            members: Members::Span(runs[0].least, runs[runs.len() - 1].greatest),
            counts: runs.iter().map(|run| run.counts).sum(),
        };
        let ordered = edges
            .iter()
            .zip(edges.iter().skip(1))
            .map(|(&start, &end)| class(&self.runs[start..end]))
            .collect();
        Self { ordered, grain: self.grain, is_numeric: true, total: self.total, ..Self::default() }
    }

    fn add_categories(&mut self, text: &Categories, outcomes: &Outcomes, order: &[String]) {
        let mut sums = vec![Counts::default(); text.levels.len()];
        for (code, &counts) in text.codes.iter().zip(&outcomes.rows) {
            *sums.get_mut(code as usize).unwrap_or(&mut self.missing) += counts;
        }
        let mut levels = Vec::new();
        for (name, counts) in
            text.levels.iter().zip(sums).filter(|(_, counts)| counts.total() > 0.0)
        {
            match self.specials.iter_mut().find(|(code, _)| exact(*code) == *name) {
                Some(special) => special.1 = counts,
                None => levels.push((name.clone(), counts)),
            }
        }
        self.order = order.to_vec();
        let sorted =
            if order.is_empty() { self.by_bad_rate(levels) } else { self.by_order(levels) };
        let names =
            |part: Range<usize>| sorted[part].iter().flat_map(|(names, _)| names.clone()).collect();
        self.ordered =
            group(self.grain, &sorted.iter().map(|(_, counts)| *counts).collect::<Vec<_>>(), &[])
                .map(|(part, counts)| Class { members: Members::Categories(names(part)), counts })
                .collect();
    }

    fn by_order(&mut self, mut levels: Vec<(String, Counts)>) -> Vec<(Vec<String>, Counts)> {
        let rank = |name: &String| self.order.iter().position(|other| other == name);
        levels.sort_by_key(|(name, _)| (rank(name), name.clone()));
        let (ranked, unranked): (Vec<_>, Vec<_>) =
            levels.into_iter().partition(|(name, _)| rank(name).is_some());
        self.unranked = unranked.into_iter().map(|(name, _)| name).collect();
        ranked.into_iter().map(|(name, counts)| (vec![name], counts)).collect()
    }

    /// The rare ones are pooled first.
    fn by_bad_rate(&mut self, levels: Vec<(String, Counts)>) -> Vec<(Vec<String>, Counts)> {
        let least_rows = (self.total.total() / self.grain.classes as f64).min(RARE_ROWS);
        let (mut common, mut pool) = (Vec::new(), (Vec::new(), Counts::default()));
        for (name, counts) in levels {
            let is_flag =
                self.grain.keeps_rare_flags && rare::stands_out(counts, self.total - counts);
            if counts.total() < least_rows && !is_flag {
                pool.0.push(name);
                pool.1 += counts;
            } else {
                common.push((vec![name], counts));
            }
        }
        pool.0.sort();
        common.extend((!pool.0.is_empty()).then_some(pool));
        let rate = |counts: Counts| counts.bads / counts.total();
        common.sort_by(|a, b| rate(a.1).total_cmp(&rate(b.1)).then_with(|| a.0.cmp(&b.0)));
        self.sorted_levels = common.len();
        common
    }
}

/// Joins neighbours into classes of about equal weight. One that is heavy by itself, such as a
/// common zero, stays alone, and so does each of a few. A class starts after each of the `gaps`.
fn group<'a>(
    grain: Grain,
    items: &'a [Counts],
    gaps: &[usize],
) -> impl Iterator<Item = (Range<usize>, Counts)> + use<'a> {
    let all = items.iter().map(|counts| counts.total()).sum::<f64>();
    let size = all / grain.classes as f64;
    let (mut starts, mut below, mut previous) = (Vec::new(), 0.0, (usize::MAX, true));
    for (index, counts) in items.iter().enumerate() {
        let (class, is_heavy) =
            (((below + counts.total() / 2.0) / size) as usize, counts.total() > size);
        let before = below - index.checked_sub(1).map_or(0.0, |last| items[last].total());
        let is_tail_end = (before < grain.tail_rows && below >= grain.tail_rows)
            || (all - below >= grain.tail_rows && all - below - counts.total() < grain.tail_rows);
        let must_start = items.len() <= grain.classes || is_tail_end || gaps.contains(&index);
        if must_start || class != previous.0 || is_heavy || previous.1 {
            starts.push(index);
        }
        (below, previous) = (below + counts.total(), (class, is_heavy));
    }
    starts.push(items.len());
    (1..starts.len())
        .map(move |end| starts[end - 1]..starts[end])
        .map(|part| (part.clone(), items[part].iter().copied().sum()))
}

/// Moves each boundary to the roundest number between the middles of its two classes. One beside a
/// class of a single value stays, so that the value stays alone, and so does one in a gap.
fn round_boundaries(runs: &[Run], parts: &[(Range<usize>, Counts)], gaps: &[usize]) -> Vec<f64> {
    let is_single = |part: &Range<usize>| runs[part.start].least == runs[part.end - 1].greatest;
    let middle = |part: &Range<usize>| {
        runs[(part.start + part.end - 1) / 2]
            .least
            .midpoint(runs[(part.start + part.end) / 2].greatest)
    };
    let boundary = |pair: &[(Range<usize>, Counts)]| match (&pair[0].0, &pair[1].0) {
        (below, above) if is_single(below) || is_single(above) || gaps.contains(&above.start) => {
            round_cut(runs[below.end - 1].greatest, runs[above.start].least)
        }
        (below, above) => round_cut(middle(below), middle(above)),
    };
    parts.windows(2).map(boundary).collect()
}
