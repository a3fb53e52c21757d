//! Rows and columns that repeat others.

use std::hash::{BuildHasher, Hasher};

use foldhash::HashMap;
use foldhash::quality::FixedState;
use rayon::prelude::*;

use crate::data::{Column, Table};

fn digest(keys: impl Iterator<Item = u64>) -> u64 {
    let mut hasher = FixedState::default().build_hasher();
    for key in keys {
        hasher.write_u64(key);
    }
    hasher.finish()
}

/// The rows that equal an earlier one in every column.
pub fn repeated_rows(table: &Table) -> Vec<usize> {
    let keys = |row: usize| table.columns.iter().map(move |column| column.values.key(row));
    let digests: Vec<_> = (0..table.rows).into_par_iter().map(|row| digest(keys(row))).collect();
    let mut first_with = HashMap::default();
    let mut repeats = Vec::new();
    for (row, digest) in digests.into_iter().enumerate() {
        let first = *first_with.entry(digest).or_insert(row);
        if first != row && keys(first).eq(keys(row)) {
            repeats.push(row);
        }
    }
    repeats
}

/// Each column that varies and equals an earlier one in every row, with that one.
pub fn repeated_columns<'a>(columns: &[&'a Column]) -> Vec<(&'a Column, &'a Column)> {
    let of_column =
        |column: &&Column| digest((0..column.values.len()).map(|row| column.values.key(row)));
    let digests: Vec<_> = columns.par_iter().map(of_column).collect();
    let mut first_with = HashMap::default();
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
