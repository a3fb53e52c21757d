//! Stable sorts for lists that are not long, and what follows a sort.
//!
//! The standard library compiles a whole sort for each closure, which would be a tenth of the
//! program. These share one. A list with an entry for each row should use the standard library's.

use std::cmp::Ordering;
use std::ops::AddAssign;

pub trait ShortSort<T> {
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> ShortSort<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let places = sorted_places(self.len(), &mut |a, b| compare(&self[a], &self[b]));
        for (a, b) in swaps_to(places) {
            self.swap(a, b);
        }
    }
}

/// For each place, where its item is now.
fn sorted_places(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut places: Vec<_> = (0..count).collect();
    places.sort_by(|&a, &b| compare(a, b));
    places
}

/// Follows each cycle once, and marks a place that has its item as leading to itself.
fn swaps_to(mut places: Vec<usize>) -> Vec<(usize, usize)> {
    let mut swaps = Vec::new();
    for start in 0..places.len() {
        let mut here = start;
        while places[here] != start {
            let next = places[here];
            swaps.push((here, next));
            places[here] = here;
            here = next;
        }
        places[here] = here;
    }
    swaps
}

/// Makes one point of neighbours at the same number, and adds up their weights in their order.
pub fn join_equal<W: AddAssign + Copy>(mut points: Vec<(f64, W)>) -> Vec<(f64, W)> {
    points.dedup_by(|(number, weight), (kept_number, kept_weight)| {
        let is_same = number == kept_number;
        if is_same {
            *kept_weight += *weight;
        }
        is_same
    });
    points
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::random::Random;

    #[test]
    fn gives_what_the_standard_stable_sort_gives() {
        let mut random = Random::new(1);
        for length in 0..200 {
            let mut ours: Vec<_> = (0..length).map(|place| (random.below(9), place)).collect();
            let mut standard = ours.clone();
            ours.order_by_key(|&(key, _)| key);
            standard.sort_by_key(|&(key, _)| key);
            assert_eq!(ours, standard);
        }
    }
}
