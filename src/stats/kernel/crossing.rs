//! The weight that each class shares with each class of every other column: the costly part of a
//! fit.
//!
//! One addition to a table of three columns counts a row for three pairs. So the pairs are gathered
//! into triples.

use rayon::prelude::*;

use super::matrix::Matrix;
use crate::vectors::vectorised;

/// A triple with a larger table would miss the cache too often.
const MOST_CELLS: usize = 16_000;
/// Room for any pair of columns, and for any 16-bit index, so that none is checked.
const TABLE_ROOM: usize = 1 << 16;
/// A table with fewer rows for each cell costs more to sum than it saves.
const ROWS_PER_CELL: usize = 4;
/// So many tables are filled in turns, from rows whose weights then stay in the cache.
const TABLES_AT_ONCE: usize = 6;
/// So many of them take each row together, so that an addition need not wait for the one before.
const TABLES_A_ROW: usize = 3;
const ROWS_AT_ONCE: usize = 1 << 13;

/// Each row's class in one column.
pub struct Classed<'a> {
    pub codes: &'a [u8],
    pub classes: usize,
}

/// Two or three columns that are counted together.
struct Crossing {
    first: usize,
    second: usize,
    third: Option<usize>,
}

/// The weights between the classes of two columns, the first's down and the second's across.
pub struct Shared {
    pub columns: (usize, usize),
    pub weights: Matrix,
}

/// Has every wanted pair of columns once. Some others may come with them.
pub fn shared_weights(
    columns: &[Classed],
    weights: &[f64],
    is_wanted: impl Fn(usize, usize) -> bool,
) -> Vec<Shared> {
    let sizes: Vec<_> = columns.iter().map(|column| column.classes).collect();
    let most_cells = MOST_CELLS.min(weights.len() / ROWS_PER_CELL);
    let crossings = plan(&sizes, most_cells, is_wanted);

    let count = |room: &mut Vec<f64>, crossings: &[Crossing]| {
        let (tables, _) = room.as_chunks_mut::<TABLE_ROOM>();
        let mut cells = [[0; ROWS_AT_ONCE]; TABLES_A_ROW];
        for (start, weights) in (0..).step_by(ROWS_AT_ONCE).zip(weights.chunks(ROWS_AT_ONCE)) {
            let groups = crossings.chunks(TABLES_A_ROW).zip(tables.chunks_mut(TABLES_A_ROW));
            for (crossings, tables) in groups {
                for (crossing, cells) in crossings.iter().zip(&mut cells) {
                    crossing.find_cells(columns, start, &mut cells[..weights.len()]);
                }
                add_up(&mut tables[..crossings.len()], &cells, weights);
            }
        }
        crossings
            .iter()
            .zip(tables)
            .flat_map(|(crossing, table)| crossing.drain(&sizes, table))
            .collect::<Vec<_>>()
    };
    // A vector of arrays would be made on the stack, which is too small for them.
    let new_room = || vec![0.0; TABLE_ROOM * TABLES_AT_ONCE];
    crossings.par_chunks(TABLES_AT_ONCE).map_init(new_room, count).flatten_iter().collect()
}

fn add_up(tables: &mut [[f64; TABLE_ROOM]], cells: &[[u16; ROWS_AT_ONCE]], weights: &[f64]) {
    if let ([first, second, third], [a, b, c]) = (&mut *tables, cells) {
        for (((weight, &a), &b), &c) in weights.iter().zip(a).zip(b).zip(c) {
            first[usize::from(a)] += weight;
            second[usize::from(b)] += weight;
            third[usize::from(c)] += weight;
        }
        return;
    }
    for (table, cells) in tables.iter_mut().zip(cells) {
        for (&cell, weight) in cells.iter().zip(weights) {
            table[usize::from(cell)] += weight;
        }
    }
}

/// Takes each pair that is still open, with the first column that repeats no pair with them.
fn plan(
    sizes: &[usize],
    most_cells: usize,
    is_wanted: impl Fn(usize, usize) -> bool,
) -> Vec<Crossing> {
    let open_with = |first: usize| (0..sizes.len()).map(|other| is_wanted(first, other)).collect();
    let mut is_open: Vec<Vec<_>> = (0..sizes.len()).map(open_with).collect();
    let mut crossings = Vec::new();
    for first in 0..sizes.len() {
        for second in first + 1..sizes.len() {
            if !is_open[first][second] {
                continue;
            }
            let third = (second + 1..sizes.len()).find(|&third| {
                is_open[first][third]
                    && (is_open[second][third] || !is_wanted(second, third))
                    && sizes[first] * sizes[second] * sizes[third] <= most_cells
            });
            if let Some(third) = third {
                is_open[first][third] = false;
                is_open[second][third] = false;
            }
            crossings.push(Crossing { first, second, third });
        }
    }
    crossings
}

impl Crossing {
    /// The cell of each row from `start`. The first column's class is its lowest digit.
    fn find_cells(&self, columns: &[Classed], start: usize, cells: &mut [u16]) {
        let (first, second) = (&columns[self.first], &columns[self.second]);
        let second_place = first.classes as u16;
        let (third, third_place) = match self.third {
            Some(third) => (&columns[third], second_place * second.classes as u16),
            // At a place of zero, any column adds nothing.
            None => (first, 0),
        };
        let [a, b, c] = [first, second, third].map(|column| &column.codes[start..]);
        vectorised!({
            for (((cell, &a), &b), &c) in cells.iter_mut().zip(a).zip(b).zip(c) {
                *cell = u16::from(a) + u16::from(b) * second_place + u16::from(c) * third_place;
            }
        });
    }

    /// Sums the table over each column in turn, and leaves it empty.
    fn drain(&self, sizes: &[usize], table: &mut [f64]) -> Vec<Shared> {
        let (first, second) = (sizes[self.first], sizes[self.second]);
        let third = self.third.map_or(1, |third| sizes[third]);
        let [mut ab, mut ac, mut bc] = [(first, second), (first, third), (second, third)]
            .map(|(down, across)| Matrix::zeros(down, across));
        for (line, weights) in table[..first * second * third].chunks_mut(first).enumerate() {
            let (b, c) = (line % second, line / second);
            for (a, weight) in weights.iter().enumerate() {
                ab[(a, b)] += weight;
                ac[(a, c)] += weight;
            }
            bc[(b, c)] = weights.iter().sum();
            weights.fill(0.0);
        }
        let mut shared = vec![Shared { columns: (self.first, self.second), weights: ab }];
        if let Some(third) = self.third {
            shared.push(Shared { columns: (self.first, third), weights: ac });
            shared.push(Shared { columns: (self.second, third), weights: bc });
        }
        shared
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pair_of_classes_gets_the_weight_of_its_rows_once() {
        // The large columns fit in no triple, and the last rows are a short piece.
        let (sizes, rows) = ([3, 250, 1, 12, 7, 250, 20, 2, 5], ROWS_AT_ONCE + 77);
        let coded = |(seed, &size): (usize, &usize)| -> Vec<_> {
            (0..rows).map(|row| ((row * row / (seed + 3) + row) % size) as u8).collect()
        };
        let codes: Vec<_> = sizes.iter().enumerate().map(coded).collect();
        let columns: Vec<_> =
            codes.iter().zip(sizes).map(|(codes, classes)| Classed { codes, classes }).collect();
        let weights: Vec<_> = (0..rows).map(|row| (row % 11) as f64 / 4.0).collect();

        let mut found = shared_weights(&columns, &weights, |_, _| true);
        found.sort_by_key(|shared| shared.columns);
        let pairs = (0..sizes.len()).flat_map(|a| (a + 1..sizes.len()).map(move |b| (a, b)));
        assert!(found.iter().map(|shared| shared.columns).eq(pairs));
        for Shared { columns: (a, b), weights: shared } in found {
            let mut counted = Matrix::zeros(sizes[a], sizes[b]);
            for (row, weight) in weights.iter().enumerate() {
                counted[(codes[a][row].into(), codes[b][row].into())] += weight;
            }
            assert_eq!(shared, counted);
        }
    }
}
