//! Rare flags: values too few for a bin by the usual limit, and too different to go without one.

use super::partition::sum;
use crate::stats::Counts;
use crate::stats::measure::significance::likelihood_ratio;

pub const FEWEST_ROWS: f64 = 10.0;
/// A p-value of 1 in 10,000, since many small groups are looked at.
const STRONG_CHI_SQUARE: f64 = 15.1;

pub(super) fn stands_out(few: Counts, others: Counts) -> bool {
    few.total() >= FEWEST_ROWS && likelihood_ratio(&[few, others]) >= STRONG_CHI_SQUARE
}

/// Parts from the first and the last bin an end of under `least_rows` that stands out, if the bins
/// that result are `acceptable`.
pub(super) fn split_ends(
    classes: &[Counts],
    starts: &mut Vec<usize>,
    least_rows: f64,
    acceptable: impl Fn(&[usize]) -> bool,
) {
    for end in [End::Low, End::High] {
        if let Some(split) = strongest_split(end, classes, starts, least_rows, &acceptable) {
            *starts = split;
        }
    }
}

#[derive(Clone, Copy)]
enum End {
    Low,
    High,
}

/// The starts with one more, in the bin at this end.
fn strongest_split(
    end: End,
    classes: &[Counts],
    starts: &[usize],
    least_rows: f64,
    acceptable: impl Fn(&[usize]) -> bool,
) -> Option<Vec<usize>> {
    let (bin, place) = match end {
        End::Low => (0..starts.first().copied().unwrap_or(classes.len()), 0),
        End::High => (starts.last().copied().unwrap_or(0)..classes.len(), starts.len()),
    };
    let mut best = None;
    for at in bin.start + 1..bin.end {
        let (low, high) = (sum(&classes[bin.start..at]), sum(&classes[at..bin.end]));
        let (few, others) = match end {
            End::Low => (low, high),
            End::High => (high, low),
        };
        if few.total() >= least_rows || others.total() < least_rows || !stands_out(few, others) {
            continue;
        }

        let mut split = starts.to_vec();
        split.insert(place, at);
        let strength = likelihood_ratio(&[few, others]);
        if acceptable(&split) && best.as_ref().is_none_or(|(most, _)| strength > *most) {
            best = Some((strength, split));
        }
    }
    best.map(|(_, split)| split)
}
