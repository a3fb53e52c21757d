//! Numbers that are likely codes, such as -9 or 99999999, and not amounts.

use super::Run;
use crate::stats::Counts;
use crate::stats::summary::Distribution;
use crate::text::exact;

/// Repeated whole numbers at either end that stand apart: a few negatives below amounts, or a top
/// value far beyond the rest. `runs` are a column's values in order.
pub fn likely_codes(runs: &[Run]) -> Vec<f64> {
    let weight: f64 = runs.iter().map(|run| run.counts.total()).sum();
    let is_repeated = |run: &Run| {
        run.least == run.greatest
            && run.least.fract() == 0.0
            && run.counts.total() >= (0.002 * weight).max(3.0)
    };
    let negatives = runs.partition_point(|run| run.least < 0.0);
    let is_apart_below = (1..=4).contains(&negatives)
        && runs.len() > negatives + 2
        && runs[..negatives].iter().all(is_repeated)
        && (runs[0].least <= -7.0 || runs.len() > 20);
    let (low, rest) = runs.split_at(if is_apart_below { negatives } else { 0 });

    let is_apart_above = |&first: &usize| {
        let (top, below) = (rest[first].least, rest[first - 1].greatest);
        let is_nines = top >= 97.0 && exact(rest[rest.len() - 1].least).bytes().all(|digit| digit == b'9');
        rest[first..].iter().all(is_repeated)
            && top - below > (below - rest[0].least) * if is_nines { 0.2 } else { 10.0 }
    };
    let first_high =
        (rest.len().saturating_sub(3).max(2)..rest.len()).find(is_apart_above).unwrap_or(rest.len());
    low.iter().chain(&rest[first_high..]).map(|run| run.least).collect()
}

pub fn likely_codes_in(spread: &Distribution) -> Vec<f64> {
    let single = |&(value, weight): &(f64, f64)| Run {
        least: value,
        greatest: value,
        counts: Counts::new(weight, 0.0),
    };
    likely_codes(&spread.points.iter().map(single).collect::<Vec<_>>())
}
