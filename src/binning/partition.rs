//! Bins as runs of classes. They are given by their starts: the classes at which each bin after the
//! first begins.

use std::iter::once;
use std::ops::Range;

use crate::stats::Counts;

/// The classes of each bin, out of so many.
pub(super) fn parts(starts: &[usize], classes: usize) -> impl Iterator<Item = Range<usize>> {
    let firsts = once(0).chain(starts.iter().copied());
    let ends = starts.iter().copied().chain(once(classes));
    firsts.zip(ends).map(|(first, end)| first..end)
}

pub(super) fn sum(classes: &[Counts]) -> Counts {
    classes.iter().copied().sum()
}

/// The starts of every way to bin so many classes.
#[cfg(test)]
pub(super) fn every_partition(classes: usize) -> impl Iterator<Item = Vec<usize>> {
    let starts_in = move |mask: u32| (1..classes).filter(move |start| mask >> (start - 1) & 1 == 1);
    (0..1 << (classes - 1)).map(move |mask| starts_in(mask).collect())
}

/// The cheapest bins that a search has found for the first so many classes.
#[derive(Clone)]
pub(super) struct Path {
    pub cost: f64,
    pub starts: Vec<usize>,
}

impl Path {
    /// For each number of classes up to this one, before any search. No classes cost nothing.
    pub fn unsearched(classes: usize) -> Vec<Self> {
        let mut paths = vec![Self { cost: f64::INFINITY, starts: Vec::new() }; classes + 1];
        paths[0].cost = 0.0;
        paths
    }

    /// With one more bin, which starts at this class. `cost` is that of all the bins.
    pub fn with_bin(&self, start: usize, cost: f64) -> Self {
        let starts = if start == 0 { Vec::new() } else { [&self.starts[..], &[start]].concat() };
        Self { cost, starts }
    }
}
