//! Fine classes: a column boiled down to about a hundred ordered groups, in one or two passes over
//! all its rows. Finding bins then costs per class, not per row.

use super::rounding::round_cut;
use crate::data::{Categories, Values};
use crate::stats::{Counts, Outcomes};
use crate::text::exact;

const FINE_CLASSES: usize = 100;
/// A category is too rare for its bad rate to place it if it is under both this share and this count.
const RARE_SHARE: f64 = 0.01;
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
    /// By value, or for categories by bad rate.
    pub ordered: Vec<Class>,
    pub is_numeric: bool,
    /// Each declared code, whether or not it occurs.
    pub specials: Vec<(f64, Counts)>,
    pub missing: Counts,
    pub total: Counts,
}

impl Classes {
    pub fn of(values: &Values, outcomes: &Outcomes, specials: &[f64]) -> Self {
        let specials = specials.iter().map(|&code| (code, Counts::default())).collect();
        let mut classes = Self { specials, total: outcomes.total, ..Self::default() };
        match values {
            Values::Numbers(numbers) | Values::Dates(numbers) => classes.add_numbers(numbers, outcomes),
            Values::Text(text) => classes.add_categories(text, outcomes),
        }
        classes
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

    pub fn categories(&self, classes: std::ops::Range<usize>) -> Vec<String> {
        let names = self.ordered[classes].iter().flat_map(|class| match &class.members {
            Members::Categories(names) => &names[..],
            Members::Span(..) => &[],
        });
        let mut names: Vec<_> = names.cloned().collect();
        names.sort();
        names
    }

    fn add_numbers(&mut self, numbers: &[f64], outcomes: &Outcomes) {
        self.is_numeric = true;
        let codes: Vec<_> = self.specials.iter().map(|(code, _)| *code).collect();
        let runs = self.runs(numbers, &outcomes.rows, &codes);
        self.ordered = group(&runs.iter().map(|run| run.counts).collect::<Vec<_>>())
            .map(|(part, counts)| Class {
                members: Members::Span(runs[part.start].least, runs[part.end - 1].greatest),
                counts,
            })
            .collect();
    }

    fn add_categories(&mut self, text: &Categories, outcomes: &Outcomes) {
        let mut sums = vec![Counts::default(); text.levels.len()];
        for (&code, &counts) in text.codes.iter().zip(&outcomes.rows) {
            *sums.get_mut(code as usize).unwrap_or(&mut self.missing) += counts;
        }
        let rare = (self.total.total() * RARE_SHARE).min(RARE_ROWS);
        let (mut common, mut pool) = (Vec::new(), (Vec::new(), Counts::default()));
        for (name, counts) in text.levels.iter().zip(sums).filter(|(_, counts)| counts.total() > 0.0) {
            if let Some(special) = self.specials.iter_mut().find(|(code, _)| exact(*code) == *name) {
                special.1 = counts;
            } else if counts.total() < rare {
                pool.0.push(name.clone());
                pool.1 += counts;
            } else {
                common.push((vec![name.clone()], counts));
            }
        }
        pool.0.sort();
        common.extend((!pool.0.is_empty()).then_some(pool));
        let rate = |counts: Counts| counts.bads / counts.total();
        common.sort_by(|a, b| rate(a.1).total_cmp(&rate(b.1)).then_with(|| a.0.cmp(&b.0)));
        let names =
            |part: std::ops::Range<usize>| common[part].iter().flat_map(|(names, _)| names.clone()).collect();
        self.ordered = group(&common.iter().map(|(_, counts)| *counts).collect::<Vec<_>>())
            .map(|(part, counts)| Class { members: Members::Categories(names(part)), counts })
            .collect();
    }
}

/// Joins neighbours into classes of about equal weight. One that is heavy by itself, such as a
/// common zero, stays alone, and so does each of a few.
fn group(items: &[Counts]) -> impl Iterator<Item = (std::ops::Range<usize>, Counts)> + '_ {
    let size = items.iter().map(|counts| counts.total()).sum::<f64>() / FINE_CLASSES as f64;
    let (mut starts, mut below, mut previous) = (Vec::new(), 0.0, (usize::MAX, true));
    for (index, counts) in items.iter().enumerate() {
        let (class, is_heavy) = (((below + counts.total() / 2.0) / size) as usize, counts.total() > size);
        if items.len() <= FINE_CLASSES || class != previous.0 || is_heavy || previous.1 {
            starts.push(index);
        }
        (below, previous) = (below + counts.total(), (class, is_heavy));
    }
    starts.push(items.len());
    (1..starts.len())
        .map(move |end| starts[end - 1]..starts[end])
        .map(|part| (part.clone(), items[part].iter().copied().sum()))
}

/// Neighbouring values that no cut will part.
#[derive(Clone, Copy)]
struct Run {
    least: f64,
    greatest: f64,
    counts: Counts,
}

impl Classes {
    /// Sorts all rows into runs without a full sort, and counts the missing and special ones on the way.
    /// Rows are counted into buckets by the leading bits of their value; only a bucket that is too
    /// heavy for one class is then taken apart.
    fn runs(&mut self, numbers: &[f64], outcomes: &[Counts], codes: &[f64]) -> Vec<Run> {
        /// 256 buckets for each of 32 doublings below the largest size, on either side of zero.
        const SIDE: u64 = 256 * 32;
        const DROPPED_BITS: u32 = 44;
        /// Missing rows go to a bucket past the others, which spares a branch that is hard to predict.
        const MISSING: usize = 2 * SIDE as usize + 2;
        let floor = (largest_size(numbers).to_bits() >> DROPPED_BITS).saturating_sub(SIDE);
        let bucket_of = |number: f64| {
            let size = (number.abs().to_bits() >> DROPPED_BITS).saturating_sub(floor);
            if number.is_nan() {
                MISSING
            } else {
                (if number < 0.0 { SIDE - size } else { SIDE + 1 + size }) as usize
            }
        };
        let empty = Run { least: f64::INFINITY, greatest: f64::NEG_INFINITY, counts: Counts::default() };
        let mut buckets = vec![empty; MISSING + 1];
        for (&number, &counts) in numbers.iter().zip(outcomes) {
            if let Some(special) = codes.iter().position(|&code| code == number) {
                self.specials[special].1 += counts;
                continue;
            }
            let (bucket, seen) =
                (&mut buckets[bucket_of(number)], if counts.total() > 0.0 { number } else { f64::NAN });
            bucket.least = if seen < bucket.least { seen } else { bucket.least };
            bucket.greatest = if seen > bucket.greatest { seen } else { bucket.greatest };
            bucket.counts += counts;
        }
        self.missing = std::mem::replace(&mut buckets[MISSING], empty).counts;
        let used = buckets.iter().filter(|bucket| bucket.counts.total() > 0.0);
        let weight: f64 = used.clone().map(|bucket| bucket.counts.total()).sum();
        let light = if used.count() <= FINE_CLASSES { 0.0 } else { weight / FINE_CLASSES as f64 / 2.0 };
        let is_mixed: Vec<_> = buckets
            .iter()
            .map(|bucket| bucket.least < bucket.greatest && bucket.counts.total() > light)
            .collect();

        let mut exact = foldhash::HashMap::<u64, Counts>::default();
        if is_mixed.contains(&true) {
            for (&number, &counts) in numbers.iter().zip(outcomes) {
                if is_mixed[bucket_of(number)] && counts.total() > 0.0 && !codes.contains(&number) {
                    *exact.entry((number + 0.0).to_bits()).or_default() += counts;
                }
            }
        }
        let single =
            |(bits, counts)| Run { least: f64::from_bits(bits), greatest: f64::from_bits(bits), counts };
        let whole = buckets
            .into_iter()
            .zip(is_mixed)
            .filter(|(bucket, is_mixed)| !is_mixed && bucket.counts.total() > 0.0);
        let mut runs: Vec<_> = whole.map(|(bucket, _)| bucket).chain(exact.into_iter().map(single)).collect();
        runs.sort_unstable_by(|a, b| a.least.total_cmp(&b.least));
        runs
    }
}

/// Separate lanes let it run on vector instructions.
fn largest_size(numbers: &[f64]) -> f64 {
    let larger = |largest: f64, number: &f64| if number.abs() > largest { number.abs() } else { largest };
    let (blocks, rest) = numbers.as_chunks::<8>();
    let lanes = blocks
        .iter()
        .fold([0.0; 8], |lanes, block| std::array::from_fn(|lane| larger(lanes[lane], &block[lane])));
    lanes.iter().chain(rest).fold(0.0, larger)
}
