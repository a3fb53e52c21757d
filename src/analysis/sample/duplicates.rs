//! Rows and columns that repeat others.

use std::hash::{BuildHasher, Hasher};

use foldhash::quality::FixedState;
use hashbrown::HashMap;
use rayon::prelude::*;

use crate::data::{Column, Table};
use crate::parallel::InParallel;
use crate::vectors::positions;

fn digest(keys: impl Iterator<Item = u64>) -> u64 {
    let mut hasher = FixedState::default().build_hasher();
    for key in keys {
        hasher.write_u64(key);
    }
    hasher.finish()
}

/// The rows that equal an earlier one in every column.
pub fn repeated_rows(table: &Table) -> Vec<usize> {
    copies(table).into_iter().map(|(row, _)| row).collect()
}

/// Each row that equals an earlier one in every column, with the first such.
pub fn copies(table: &Table) -> Vec<(usize, usize)> {
    let keys = |row: usize| table.columns.iter().map(move |column| column.values.key(row));
    let rows = alike_at_first_sight(table);
    let digests: Vec<_> = rows.par_iter().map(|&row| digest(keys(row))).collect();
    let mut first_with = HashMap::new();
    let mut copies = Vec::new();
    for (row, digest) in rows.into_iter().zip(digests) {
        let first = *first_with.entry(digest).or_insert(row);
        if first != row && keys(first).eq(keys(row)) {
            copies.push((row, first));
        }
    }
    copies
}

/// The rows that may share their first few values with another, in order. That is usually few.
fn alike_at_first_sight(table: &Table) -> Vec<usize> {
    const COLUMNS: usize = 6;
    /// About one row in so many shares its place by chance.
    const PLACES_PER_ROW: usize = 16;
    let keys =
        |row: usize| table.columns.iter().take(COLUMNS).map(move |column| column.values.key(row));
    let places = (PLACES_PER_ROW * table.rows).next_power_of_two();
    let place_of = |row: usize| digest(keys(row)) as usize & (places - 1);
    let of_rows: Vec<_> = (0..table.rows).into_par_iter().map(place_of).collect();
    // A bit for each place keeps these in the cache.
    let mut taken = vec![0u8; places.div_ceil(8)];
    let mut shared = taken.clone();
    let bit_of = |place: usize| 1 << (place % 8);
    for &place in &of_rows {
        shared[place / 8] |= taken[place / 8] & bit_of(place);
        taken[place / 8] |= bit_of(place);
    }
    let rows = positions(&of_rows, |&place| shared[place / 8] & bit_of(place) != 0);
    rows.into_iter().map(|row| row as usize).collect()
}

/// Each column that varies and equals an earlier one in every row, with that one.
pub fn repeated_columns<'a>(columns: &[&'a Column]) -> Vec<(&'a Column, &'a Column)> {
    /// A prime, so that it follows no cycle that the rows may have.
    const STRIDE_OF_A_GLANCE: usize = 997;
    let digests_by = |columns: &[&Column], stride: usize| {
        columns.iter().map_in_parallel(|Column { values, .. }| {
            digest((0..values.len()).step_by(stride).map(|row| values.key(row)))
        })
    };
    let glances = digests_by(columns, STRIDE_OF_A_GLANCE);
    let is_shared = |glance: u64| glances.iter().filter(|&&other| other == glance).count() > 1;
    let alike = columns.iter().zip(&glances).filter(|(_, glance)| is_shared(**glance));
    let columns: Vec<_> = alike.map(|(column, _)| *column).collect();

    let digests = digests_by(&columns, 1);
    let mut first_with = HashMap::new();
    let mut repeats = Vec::new();
    for (&column, digest) in columns.iter().zip(digests) {
        let first = *first_with.entry(digest).or_insert(column);
        let values = &column.values;
        if first.name != column.name
            && values.distinct_count() > 1
            && (0..values.len()).all(|row| values.text(row) == first.values.text(row))
        {
            repeats.push((column, first));
        }
    }
    repeats
}
