//! Sorts a numeric column into runs of neighbouring values, in one or two passes.

use std::hint::cold_path;

use hashbrown::HashMap;

use crate::data::Numbers;
use crate::stats::{Counts, Outcomes};
use crate::vectors::vectorised;

/// Up to this many rows, runs that are kept are single values.
const EXACT_ROWS: f64 = 50_000.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Grain {
    /// About how many classes there may be.
    pub classes: usize,
    /// A class also ends this far from either end, so that the outer bins can be as small as
    /// allowed.
    pub tail_rows: f64,
    /// Whether the pieces of the classes are kept, so that cuts can be placed inside them.
    pub keeps_runs: bool,
    /// Whether classes part at round numbers.
    pub is_round: bool,
    pub finds_codes: bool,
    pub keeps_rare_flags: bool,
    pub inspects_values: bool,
}

/// Neighbouring values that no cut will part.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub least: f64,
    pub greatest: f64,
    pub counts: Counts,
}

impl Run {
    const EMPTY: Self = Self {
        least: f64::INFINITY,
        greatest: f64::NEG_INFINITY,
        counts: Counts { goods: 0.0, bads: 0.0 },
    };

    pub(super) fn of_value(value: f64, counts: Counts) -> Self {
        Self { least: value, greatest: value, counts }
    }

    /// Neighbours as one. There must be some.
    pub(super) fn joined(runs: &[Self]) -> Self {
        Self {
            least: runs[0].least,
            greatest: runs[runs.len() - 1].greatest,
            counts: runs.iter().map(|run| run.counts).sum(),
        }
    }

    fn has_rows(&self) -> bool {
        self.counts.total() > 0.0
    }

    /// A row that takes no part does not widen the run.
    #[inline(always)]
    fn add(&mut self, number: f64, counts: Counts) {
        if (number < self.least) | (number > self.greatest) {
            cold_path();
            if counts.total() > 0.0 {
                self.least = if number < self.least { number } else { self.least };
                self.greatest = if number > self.greatest { number } else { self.greatest };
            }
        }
        self.counts += counts;
    }

    fn take_in(&mut self, other: &Self) {
        self.least = self.least.min(other.least);
        self.greatest = self.greatest.max(other.greatest);
        self.counts += other.counts;
    }
}

pub(super) fn weight_of(runs: &[Run]) -> f64 {
    runs.iter().map(|run| run.counts.total()).sum()
}

/// A numeric column: its ordinary values in runs, and the rest counted.
pub(super) struct Sorted {
    pub runs: Vec<Run>,
    /// For each special code.
    pub specials: Vec<Counts>,
    pub missing: Counts,
    pub buckets: Bucketed,
}

/// A column's ordinary values by bucket. Only a bucket that must be divided needs its rows again.
pub(super) struct Bucketed {
    order: Buckets,
    buckets: Vec<Run>,
}

/// Orders numbers into buckets by their leading bits: 256 for each of 32 doublings below the
/// largest size, on either side of zero.
#[derive(Clone, Copy)]
struct Buckets {
    floor: u64,
}

impl Buckets {
    const SIDE: u64 = 256 * 32;
    const DROPPED_BITS: u32 = 44;
    /// Missing rows go to a bucket past the others, which spares an unpredictable branch.
    const MISSING: usize = 2 * Self::SIDE as usize + 2;

    fn up_to(size: f64) -> Self {
        Self { floor: (size.to_bits() >> Self::DROPPED_BITS).saturating_sub(Self::SIDE) }
    }

    /// Larger sizes than were expected share the outermost buckets.
    #[inline(always)]
    fn of(self, number: f64) -> usize {
        let size = (number.abs().to_bits() >> Self::DROPPED_BITS)
            .saturating_sub(self.floor)
            .min(Self::SIDE);
        let bucket = if number < 0.0 { Self::SIDE - size } else { Self::SIDE + 1 + size };
        if number.is_nan() { Self::MISSING } else { bucket as usize }
    }

    fn of_each(self, numbers: &[f64]) -> Vec<u16> {
        let mut buckets = vec![0; numbers.len()];
        vectorised!({
            for (bucket, &number) in buckets.iter_mut().zip(numbers) {
                *bucket = self.of(number) as u16;
            }
        });
        buckets
    }

    /// Visits each row's number, counts and bucket.
    #[inline(always)]
    fn for_each_row(
        self,
        numbers: &Numbers,
        outcomes: &[Counts],
        mut visit: impl FnMut(f64, Counts, usize),
    ) {
        for (numbers, outcomes) in numbers.blocks_with(outcomes) {
            let buckets = self.of_each(&numbers);
            for ((&number, &counts), bucket) in numbers.iter().zip(outcomes).zip(buckets) {
                visit(number, counts, usize::from(bucket));
            }
        }
    }

    /// The same for the rows of some buckets. Those are listed first, which needs no branch.
    #[inline(always)]
    fn for_each_row_in(
        self,
        is_wanted: &[bool],
        numbers: &Numbers,
        outcomes: &[Counts],
        mut visit: impl FnMut(f64, Counts, usize),
    ) {
        if !is_wanted.contains(&true) {
            return;
        }
        let mut rows = Vec::new();
        for (numbers, outcomes) in numbers.blocks_with(outcomes) {
            let buckets = self.of_each(&numbers[..numbers.len().min(outcomes.len())]);
            rows.resize(buckets.len(), 0);
            let mut wanted = 0;
            for (row, &bucket) in buckets.iter().enumerate() {
                rows[wanted] = row;
                wanted += usize::from(is_wanted[usize::from(bucket)]);
            }
            for &row in &rows[..wanted] {
                visit(numbers[row], outcomes[row], usize::from(buckets[row]));
            }
        }
    }
}

impl Sorted {
    /// Sorts all rows into runs without a full sort, and counts the missing and special ones on the
    /// way. Rows are counted into buckets by the leading bits of their value; only a bucket that is
    /// too heavy for one class is then taken apart.
    pub fn of(numbers: &Numbers, outcomes: &[Counts], codes: &[f64], grain: Grain) -> Self {
        let order = Buckets::up_to(numbers.largest_size());
        let mut specials = vec![Counts::default(); codes.len()];
        let mut buckets = vec![Run::EMPTY; Buckets::MISSING + 1];
        order.for_each_row(numbers, outcomes, |number, counts, bucket| {
            match codes.iter().position(|&code| code == number) {
                Some(special) => specials[special] += counts,
                None => buckets[bucket].add(number, counts),
            }
        });
        let missing = std::mem::replace(&mut buckets[Buckets::MISSING], Run::EMPTY).counts;

        let is_mixed = to_take_apart(&buckets, grain);
        let mut by_value = HashMap::<u64, Counts>::new();
        order.for_each_row_in(&is_mixed, numbers, outcomes, |number, counts, _| {
            if counts.total() > 0.0 && !codes.contains(&number) {
                // Adding zero turns -0 into 0.
                *by_value.entry((number + 0.0).to_bits()).or_default() += counts;
            }
        });

        let mut runs = Vec::new();
        for (&bucket, is_mixed) in buckets.iter().zip(is_mixed) {
            if !is_mixed && bucket.has_rows() {
                runs.push(bucket);
            }
        }
        let single = |(bits, counts)| Run::of_value(f64::from_bits(bits), counts);
        runs.extend(by_value.into_iter().map(single));
        runs.sort_unstable_by(|a, b| a.least.total_cmp(&b.least));
        Self { runs, specials, missing, buckets: Bucketed { order, buckets } }
    }
}

/// For each bucket, whether its values must be counted one by one: it has several, and over half
/// the weight of a class.
fn to_take_apart(buckets: &[Run], grain: Grain) -> Vec<bool> {
    let used = buckets.iter().filter(|bucket| bucket.has_rows());
    let weight: f64 = used.clone().map(|bucket| bucket.counts.total()).sum();
    let is_exact = used.count() <= grain.classes || (grain.keeps_runs && weight <= EXACT_ROWS);
    let light = if is_exact { 0.0 } else { weight / grain.classes as f64 / 2.0 };
    let mut is_mixed: Vec<_> = buckets
        .iter()
        .map(|bucket| bucket.least < bucket.greatest && bucket.counts.total() > light)
        .collect();

    // Codes such as 9998 and 9999 share the last bucket.
    if grain.finds_codes
        && let Some(last) = buckets.iter().rposition(Run::has_rows)
    {
        is_mixed[last] |= [1.0, 2.0].contains(&(buckets[last].greatest - buckets[last].least));
    }
    is_mixed
}

impl Bucketed {
    /// The runs between these cuts. Special codes and missing values are passed over.
    pub fn between(
        &self,
        cuts: &[f64],
        numbers: &Numbers,
        outcomes: &Outcomes,
        codes: &[f64],
    ) -> Vec<Run> {
        let run_of = |number: f64| cuts.partition_point(|&cut| cut <= number);
        let mut runs = vec![Run::EMPTY; cuts.len() + 1];
        let mut needs_rows = vec![false; self.buckets.len()];
        let mut first_runs = vec![0; self.buckets.len()];
        for (at, bucket) in self.buckets.iter().enumerate().filter(|(_, it)| it.has_rows()) {
            first_runs[at] = run_of(bucket.least);
            let has_a_code =
                codes.iter().any(|code| (bucket.least..=bucket.greatest).contains(code));
            if outcomes.are_whole && first_runs[at] == run_of(bucket.greatest) && !has_a_code {
                runs[first_runs[at]].take_in(bucket);
            } else {
                needs_rows[at] = true;
            }
        }

        // No number reaches NaN, so the last run has no end.
        let ends = [cuts, &[f64::NAN]].concat();
        self.order.for_each_row_in(
            &needs_rows,
            numbers,
            &outcomes.rows,
            |number, counts, bucket| {
                let mut run = first_runs[bucket];
                // The first step needs no branch, and is mostly the only one.
                run += usize::from(ends[run] <= number);
                while ends[run] <= number {
                    run += 1;
                }
                if !codes.contains(&number) {
                    runs[run].add(number, counts);
                }
            },
        );
        runs.retain(Run::has_rows);
        runs
    }
}
