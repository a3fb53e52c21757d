//! Sorts a numeric column into runs of neighbouring values, in one or two passes.

use crate::stats::{Counts, in_lanes};

/// Up to this many rows, runs that are kept are single values.
const EXACT_ROWS: f64 = 50_000.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Grain {
    /// About how many classes there may be.
    pub classes: usize,
    /// A class also ends this far from either end, so that the outer bins can be as small as allowed.
    pub tail_rows: f64,
    /// Whether the pieces of the classes are kept, so that cuts can be placed inside them.
    pub keeps_runs: bool,
    /// Whether classes part at round numbers.
    pub is_round: bool,
    pub finds_codes: bool,
    pub keeps_rare_flags: bool,
}

/// Neighbouring values that no cut will part.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub least: f64,
    pub greatest: f64,
    pub counts: Counts,
}

impl Run {
    const EMPTY: Self =
        Self { least: f64::INFINITY, greatest: f64::NEG_INFINITY, counts: Counts { goods: 0.0, bads: 0.0 } };
}

/// A numeric column: its ordinary values in runs, and the rest counted.
pub(super) struct Sorted {
    pub runs: Vec<Run>,
    /// For each special code.
    pub specials: Vec<Counts>,
    pub missing: Counts,
}

impl Sorted {
    /// Sorts all rows into runs without a full sort, and counts the missing and special ones on the way.
    /// Rows are counted into buckets by the leading bits of their value; only a bucket that is too
    /// heavy for one class is then taken apart.
    pub fn of(numbers: &[f64], outcomes: &[Counts], codes: &[f64], grain: Grain) -> Self {
        /// 256 buckets for each of 32 doublings below the largest size, on either side of zero.
        const SIDE: u64 = 256 * 32;
        const DROPPED_BITS: u32 = 44;
        /// Missing rows go to a bucket past the others, which spares a branch that is hard to predict.
        const MISSING: usize = 2 * SIDE as usize + 2;
        let larger = |largest: f64, number: f64| if number.abs() > largest { number.abs() } else { largest };
        let floor = (in_lanes(numbers, 0.0, larger).to_bits() >> DROPPED_BITS).saturating_sub(SIDE);
        let bucket_of = |number: f64| {
            let size = (number.abs().to_bits() >> DROPPED_BITS).saturating_sub(floor);
            if number.is_nan() {
                MISSING
            } else {
                (if number < 0.0 { SIDE - size } else { SIDE + 1 + size }) as usize
            }
        };

        let mut specials = vec![Counts::default(); codes.len()];
        let mut buckets = vec![Run::EMPTY; MISSING + 1];
        for (&number, &counts) in numbers.iter().zip(outcomes) {
            if let Some(special) = codes.iter().position(|&code| code == number) {
                specials[special] += counts;
                continue;
            }
            let (bucket, seen) =
                (&mut buckets[bucket_of(number)], if counts.total() > 0.0 { number } else { f64::NAN });
            bucket.least = if seen < bucket.least { seen } else { bucket.least };
            bucket.greatest = if seen > bucket.greatest { seen } else { bucket.greatest };
            bucket.counts += counts;
        }
        let missing = std::mem::replace(&mut buckets[MISSING], Run::EMPTY).counts;
        let used = buckets.iter().filter(|bucket| bucket.counts.total() > 0.0);
        let weight: f64 = used.clone().map(|bucket| bucket.counts.total()).sum();
        let is_exact = used.count() <= grain.classes || (grain.keeps_runs && weight <= EXACT_ROWS);
        let light = if is_exact { 0.0 } else { weight / grain.classes as f64 / 2.0 };
        let mut is_mixed: Vec<_> = buckets
            .iter()
            .map(|bucket| bucket.least < bucket.greatest && bucket.counts.total() > light)
            .collect();

        // Codes such as 9998 and 9999 share the last bucket.
        if grain.finds_codes
            && let Some(last) = buckets.iter().rposition(|bucket| bucket.counts.total() > 0.0)
        {
            is_mixed[last] |= [1.0, 2.0].contains(&(buckets[last].greatest - buckets[last].least));
        }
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
        Self { runs, specials, missing }
    }
}

/// The runs between these cuts, counted anew. Special codes and missing values are passed over.
pub(super) fn recount(numbers: &[f64], outcomes: &[Counts], codes: &[f64], cuts: &[f64]) -> Vec<Run> {
    let mut runs = vec![Run::EMPTY; cuts.len() + 1];
    for (&number, &counts) in numbers.iter().zip(outcomes) {
        if counts.total() > 0.0 && !number.is_nan() && !codes.contains(&number) {
            let run = &mut runs[cuts.partition_point(|&cut| cut <= number)];
            run.least = if number < run.least { number } else { run.least };
            run.greatest = if number > run.greatest { number } else { run.greatest };
            run.counts += counts;
        }
    }
    runs.retain(|run| run.counts.total() > 0.0);
    runs
}
