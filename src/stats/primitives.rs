//! Small calculations that all the rest builds on.

use crate::math::exp;

pub fn probability(log_odds: f64) -> f64 {
    1.0 / (1.0 + exp(-log_odds))
}

/// A quotient, where there is one.
pub fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}

/// Combines the values in eight independent lanes, which need not wait for each other.
pub fn in_lanes(values: &[f64], neutral: f64, combine: impl Fn(f64, f64) -> f64) -> f64 {
    let (eights, rest) = values.as_chunks::<8>();
    let lanes = eights.iter().fold([neutral; 8], |lanes, eight| {
        std::array::from_fn(|lane| combine(lanes[lane], eight[lane]))
    });
    lanes.iter().chain(rest).copied().fold(neutral, combine)
}

/// Where the items pass the test.
pub fn positions<T>(items: &[T], test: impl Fn(&T) -> bool) -> Vec<u32> {
    let passing = items.iter().filter(|item| test(item)).count();
    let mut found = vec![0; passing + 1];
    let mut filled = 0;
    // Each is written, and the next overwrites one that failed. A branch would often be guessed
    // wrong.
    for (at, item) in items.iter().enumerate() {
        found[filled] = at as u32;
        filled += usize::from(test(item));
    }
    found.truncate(filled);
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_are_found_at_either_end_and_in_all_or_none() {
        let at_least = |least: i32| positions(&[3, 1, 2, 1, 2], |&item| item >= least);
        assert_eq!(
            [1, 2, 3, 4].map(at_least),
            [vec![0, 1, 2, 3, 4], vec![0, 2, 4], vec![0], vec![]]
        );
    }
}
