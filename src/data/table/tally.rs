//! The distinct numbers of a column, in order.
//!
//! A hash table of a million amounts does not fit in the cache. Most amounts are whole numbers of
//! cents, which have a place each in a plain table, or which a few passes in order can sort.

use super::numbers::Numbers;
use crate::ordering::join_equal;
use crate::vectors::{positions, vectorised};

const BITS_PER_PASS: u32 = 11;
/// A table with a place for every number in a column's range may take so much.
const TABLE_BYTES_PER_ROW: usize = 16;
const MISSING: i32 = i32::MIN;

/// The weight of each distinct number, from the least, and of the missing rows.
pub struct Tally {
    pub points: Vec<(f64, f64)>,
    pub missing: f64,
}

impl Numbers {
    /// Rows without a weight are passed over. Each number's weights are added in the rows' order.
    pub fn tally(&self, weight: impl Fn(usize) -> f64) -> Tally {
        let Some((units, scale)) = self.as_units() else { return self.tally_of_floats(weight) };
        let (least, places) = range_of(&units);
        let missing = positions(&units, |&units| units == MISSING);
        let missing = missing.iter().fold(0.0, |sum, &row| sum + weight(row as usize));

        let has_table = places * size_of::<f64>() <= TABLE_BYTES_PER_ROW * units.len();
        let number_of = |key: u32| (f64::from(least) + f64::from(key)) / scale;
        if !has_table {
            let entries = sorted(entries_of(&units, least, &weight));
            let weighed = |Entry { key, row }| (number_of(key), weight(row as usize));
            return Tally {
                points: join_equal(entries.into_iter().map(weighed).collect()),
                missing,
            };
        }

        // Missing rows go to a place past the others, which spares an unpredictable branch.
        let mut sums = vec![0.0; places + 1];
        for (row, &units) in units.iter().enumerate() {
            let place = if units == MISSING { places } else { units.abs_diff(least) as usize };
            sums[place] += weight(row);
        }
        let keys = positions(&sums[..places], |&sum| sum > 0.0);
        let points = keys.into_iter().map(|key| (number_of(key), sums[key as usize])).collect();
        Tally { points, missing }
    }

    fn tally_of_floats(&self, weight: impl Fn(usize) -> f64) -> Tally {
        // Adding zero turns -0 into 0.
        let rows = self.iter().enumerate().map(|(row, number)| (number + 0.0, weight(row)));
        let (blank, mut filled): (Vec<_>, Vec<_>) =
            rows.filter(|(_, weight)| *weight > 0.0).partition(|(number, _)| number.is_nan());
        filled.sort_by(|a, b| a.0.total_cmp(&b.0));
        Tally { points: join_equal(filled), missing: blank.iter().map(|(_, weight)| weight).sum() }
    }

    pub fn distinct_count(&self) -> usize {
        let by_marks = self.as_units().and_then(|(units, _)| count_by_marks(&units));
        by_marks.unwrap_or_else(|| self.tally(|_| 1.0).points.len())
    }
}

/// The least, and how many whole numbers there are from it to the greatest.
fn range_of(units: &[i32]) -> (i32, usize) {
    let (least, greatest) = vectorised!({
        let (mut least, mut greatest) = (i32::MAX, i32::MIN);
        for &units in units {
            least = least.min(if units == MISSING { i32::MAX } else { units });
            greatest = greatest.max(units);
        }
        (least, greatest.max(least))
    });
    (least, greatest.abs_diff(least) as usize + 1)
}

/// With a bit for each number of the range. `None` if that is too wide.
fn count_by_marks(units: &[i32]) -> Option<usize> {
    let (least, places) = range_of(units);
    let bytes = places.div_ceil(u8::BITS as usize);
    if bytes > TABLE_BYTES_PER_ROW * units.len() {
        return None;
    }
    let mut marks = vec![0u8; bytes];
    for key in units.iter().filter(|&&it| it != MISSING).map(|it| it.abs_diff(least)) {
        marks[(key / u8::BITS) as usize] |= 1 << (key % u8::BITS);
    }
    Some(marks.iter().map(|byte| byte.count_ones() as usize).sum())
}

#[derive(Clone, Copy)]
struct Entry {
    key: u32,
    row: u32,
}

/// Of the rows that have a number and a weight. Each is written, and the next overwrites one that
/// has not.
fn entries_of(units: &[i32], least: i32, weight: impl Fn(usize) -> f64) -> Vec<Entry> {
    let mut entries = vec![Entry { key: 0, row: 0 }; units.len()];
    let mut kept = 0;
    for (row, &units) in units.iter().enumerate() {
        entries[kept] = Entry { key: units.abs_diff(least), row: row as u32 };
        kept += usize::from((units != MISSING) & (weight(row) > 0.0));
    }
    entries.truncate(kept);
    entries
}

/// By key, with equal ones in their order.
fn sorted(mut entries: Vec<Entry>) -> Vec<Entry> {
    let greatest = entries.iter().map(|entry| entry.key).max().unwrap_or_default();
    let mut spare = entries.clone();
    for shift in (0..u32::BITS - greatest.leading_zeros()).step_by(BITS_PER_PASS as usize) {
        let digit = |entry: &Entry| (entry.key >> shift) as usize % (1 << BITS_PER_PASS);
        let mut places = [0; 1 << BITS_PER_PASS];
        for entry in &entries {
            places[digit(entry)] += 1;
        }
        let mut start = 0;
        for place in &mut places {
            start += std::mem::replace(place, start);
        }
        for entry in &entries {
            spare[places[digit(entry)]] = *entry;
            places[digit(entry)] += 1;
        }
        std::mem::swap(&mut entries, &mut spare);
    }
    entries
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn a_tally_is_that_of_a_plain_search(
            units in prop::collection::vec(any::<i32>(), 1..30),
            (shift, scale) in (0..31, prop::sample::select(vec![1.0, 100.0, 3.0])),
        ) {
            let some = units.iter().map(|units| f64::from(units >> shift) / scale);
            let values: Vec<_> = some.chain([f64::NAN]).cycle().take(9000).collect();
            let mut column = Numbers::from(values.clone());
            column.pack();
            let weight = |row: usize| (row % 7) as f64 / 10.0;
            let weight_where = |is_it: &dyn Fn(f64) -> bool| -> f64 {
                (0..values.len()).filter(|&row| is_it(values[row])).map(weight).sum()
            };

            let Tally { points, missing } = column.tally(weight);
            prop_assert_eq!(missing, weight_where(&f64::is_nan));
            let distinct = BTreeSet::from_iter(units.iter().map(|units| units >> shift));
            prop_assert_eq!(column.distinct_count(), distinct.len());
            prop_assert!(points.is_sorted_by(|a, b| a.0 < b.0));
            for &value in &values[..units.len()] {
                let point = points.iter().find(|(number, _)| *number == value);
                let found = point.map_or(0.0, |(_, weight)| *weight);
                prop_assert_eq!(found, weight_where(&|other| other == value));
            }
        }
    }
}
