//! The distinct numbers of a column, in order.
//!
//! A hash table of a million amounts does not fit in the cache. Most amounts are whole numbers of
//! cents, which a few passes in order can sort.

use super::numbers::Numbers;

const BITS_PER_PASS: u32 = 11;

/// The weight of each distinct number, from the least, and of the missing rows.
pub struct Tally {
    pub points: Vec<(f64, f64)>,
    pub missing: f64,
}

impl Numbers {
    /// Rows without a weight are passed over. Each number's weights are added in the rows' order.
    pub fn tally(&self, weight: impl Fn(usize) -> f64) -> Tally {
        let mut missing = 0.0;
        let mut points = Vec::new();
        let mut add = |number: f64, weight: f64| match points.last_mut() {
            Some((last, sum)) if *last == number => *sum += weight,
            _ => points.push((number, weight)),
        };

        let Some((units, scale)) = self.as_units() else {
            // Adding zero turns -0 into 0.
            let rows = self.iter().enumerate().map(|(row, number)| (number + 0.0, weight(row)));
            let (blank, mut filled): (Vec<_>, Vec<_>) =
                rows.filter(|(_, weight)| *weight > 0.0).partition(|(number, _)| number.is_nan());
            filled.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (number, weight) in filled {
                add(number, weight);
            }
            return Tally { points, missing: blank.iter().map(|(_, weight)| weight).sum() };
        };

        let least = units.iter().copied().filter(|&it| it != i32::MIN).min().unwrap_or_default();
        let mut entries = Vec::with_capacity(units.len());
        for (row, &units) in units.iter().enumerate() {
            if units == i32::MIN {
                missing += weight(row);
            } else if weight(row) > 0.0 {
                entries.push(Entry { key: units.abs_diff(least), row: row as u32 });
            }
        }
        for Entry { key, row } in sorted(entries) {
            add((f64::from(least) + f64::from(key)) / scale, weight(row as usize));
        }
        Tally { points, missing }
    }
}

#[derive(Clone, Copy)]
struct Entry {
    key: u32,
    row: u32,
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
            prop_assert!(points.is_sorted_by(|a, b| a.0 < b.0));
            for &value in &values[..units.len()] {
                let point = points.iter().find(|(number, _)| *number == value);
                let found = point.map_or(0.0, |(_, weight)| *weight);
                prop_assert_eq!(found, weight_where(&|other| other == value));
            }
        }
    }
}
