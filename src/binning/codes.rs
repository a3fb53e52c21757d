//! Numbers that are likely codes, such as -9 or 99999999, and not amounts.

use super::Run;
use crate::stats::Counts;
use crate::stats::measure::summary::Distribution;
use crate::text::exact;

/// A code is repeated: it has this share of the rows, and so many rows at least.
const LEAST_SHARE: f64 = 0.002;
const FEWEST_ROWS: f64 = 3.0;
const MOST_HIGH_CODES: usize = 3;
/// How far a code lies from the other values, in their ranges. The more it looks like one, the less is asked.
const GAP_OF_ANY_NUMBER: f64 = 10.0;
const GAP_OF_A_LIKELY_CODE: f64 = 2.0;
const GAP_OF_NINES: f64 = 0.2;
const GAP_OF_ZERO: f64 = 0.3;
/// A column with no more distinct values is a list, such as of prices or terms, and not a measure.
const FEW_VALUES: usize = 20;

fn weight_of(runs: &[Run]) -> f64 {
    runs.iter().map(|run| run.counts.total()).sum()
}

fn is_one_whole_number(run: &Run) -> bool {
    run.least == run.greatest && run.least.fract() == 0.0
}

/// Repeated whole numbers at either end that stand apart: a few negatives below amounts, or a top
/// value far beyond the rest. `runs` are a column's values in order.
pub fn likely_codes(runs: &[Run], inspects_values: bool) -> Vec<f64> {
    let least_rows = (LEAST_SHARE * weight_of(runs)).max(FEWEST_ROWS);
    let is_repeated = |run: &Run| is_one_whole_number(run) && run.counts.total() >= least_rows;
    let negatives = runs.partition_point(|run| run.least < 0.0);
    let is_apart_below = (1..=4).contains(&negatives)
        && runs.len() > negatives + 2
        && runs[..negatives].iter().all(is_repeated)
        && (runs[0].least <= -7.0 || runs.len() > FEW_VALUES);
    let mut low = if is_apart_below { negatives } else { 0 };
    let rest = &runs[low..];

    let is_apart_above = |&first: &usize| {
        let (others, top) = rest.split_at(first);
        let gap = top[0].least - others[first - 1].greatest;
        let range = others[first - 1].greatest - others[0].least;
        let is_nines = top[0].least >= 97.0
            && exact(top[top.len() - 1].least).bytes().all(|digit| digit == b'9');
        let are_repeated = top.iter().all(is_repeated);
        if !inspects_values {
            return are_repeated
                && gap > range * if is_nines { GAP_OF_NINES } else { GAP_OF_ANY_NUMBER };
        }
        let look_like_codes = top.iter().all(looks_like_a_code) && !is_next_in_a_list(gap, others);
        let least_gap = match () {
            () if look_like_codes && is_nines && are_repeated => GAP_OF_NINES,
            () if look_like_codes && weight_of(top) >= FEWEST_ROWS => GAP_OF_A_LIKELY_CODE,
            () if are_repeated => GAP_OF_ANY_NUMBER,
            () => return false,
        };
        gap > range * least_gap
    };
    let mut starts = rest.len().saturating_sub(MOST_HIGH_CODES).max(2)..rest.len();
    let high = low + starts.find(is_apart_above).unwrap_or(rest.len());
    if inspects_values {
        low += far_below(&runs[low..high], is_repeated);
    }
    runs[..low].iter().chain(&runs[high..]).map(|run| run.least).collect()
}

/// Nines but for the last digit, such as 96 or 998, or one digit throughout, such as 77.
fn looks_like_a_code(run: &Run) -> bool {
    let digits = exact(run.least).into_bytes();
    let [first, middle @ .., last] = &digits[..] else { return false };
    is_one_whole_number(run)
        && middle.iter().all(|digit| digit == first)
        && (*first == b'9' || first == last)
}

/// Whether a value so far above the others may be only the next of a list, as 9999 is after 2999 and 4999.
fn is_next_in_a_list(gap: f64, others: &[Run]) -> bool {
    let is_list = others.len() <= FEW_VALUES;
    let ending = if is_list { 10.0 } else { 100.0 };
    let prices =
        others.iter().filter(|run| run.least == run.greatest && (run.least + 1.0) % ending == 0.0);
    let are_prices = 2.0 * prices.map(|run| run.counts.total()).sum::<f64>() > weight_of(others);
    let widest_gap =
        others.windows(2).map(|pair| pair[1].least - pair[0].greatest).fold(0.0, f64::max);
    are_prices || is_list && gap <= 2.0 * widest_gap
}

/// How many of the lowest values are codes such as 0 or 1, under a measure that starts far above them.
fn far_below(runs: &[Run], is_repeated: impl Fn(&Run) -> bool) -> usize {
    let small = runs.iter().take_while(|run| run.least < 10.0 && is_repeated(run)).count();
    let measure = &runs[small..];
    if small == 0 || small > MOST_HIGH_CODES || measure.len() <= FEW_VALUES {
        return 0;
    }
    // A few mistyped values at the top must not widen the range.
    let mut left = 0.95 * weight_of(measure);
    let reaches = |run: &&Run| {
        left -= run.counts.total();
        left <= 0.0
    };
    let range = measure.iter().find(reaches).map_or(0.0, |run| run.greatest - measure[0].least);
    let gap = measure[0].least - runs[small - 1].greatest;
    if gap > GAP_OF_ZERO * range { small } else { 0 }
}

pub fn likely_codes_in(spread: &Distribution, inspects_values: bool) -> Vec<f64> {
    let single = |&(value, weight): &(f64, f64)| Run {
        least: value,
        greatest: value,
        counts: Counts::new(weight, 0.0),
    };
    likely_codes(&spread.points.iter().map(single).collect::<Vec<_>>(), inspects_values)
}
