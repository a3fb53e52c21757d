//! X'X, summed over any number of rows.

use crate::vectors::{add_multiple, vectorised};

/// Rows come in panels of this many columns, each held row by row.
pub const PANEL: usize = 8;
/// Half a panel against a whole one is as many sums as the registers hold.
const HALF: usize = PANEL / 2;

/// Aligned, so that no load straddles two lines of the cache.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct PanelRow(pub [f64; PANEL]);

type Tile = [[f64; PANEL]; HALF];

pub struct Products {
    /// For each half of a panel, its products with each panel up to its own.
    tiles: Vec<Vec<Tile>>,
}

impl Products {
    pub fn of_columns(columns: usize) -> Self {
        Self {
            tiles: (0..columns.div_ceil(HALF))
                .map(|half| vec![Tile::default(); half / 2 + 1])
                .collect(),
        }
    }

    /// All panels have the same rows.
    pub fn add(&mut self, panels: &[Vec<PanelRow>]) {
        for (half, tiles) in self.tiles.iter_mut().enumerate() {
            for (at, (tile, other)) in tiles.iter_mut().zip(panels).enumerate() {
                // A first half meets its own panel's second half in the next tile.
                if half == 2 * at {
                    add_to_tile::<HALF>(tile, other, 0, other);
                } else {
                    add_to_tile::<PANEL>(tile, &panels[half / 2], half % 2, other);
                }
            }
        }
    }

    pub fn between(&self, a: usize, b: usize) -> f64 {
        let (later, earlier) = (a.max(b), a.min(b));
        self.tiles[later / HALF][earlier / PANEL][later % HALF][earlier % PANEL]
    }
}

fn add_to_tile<const WIDTH: usize>(
    tile: &mut Tile,
    panel: &[PanelRow],
    half: usize,
    other: &[PanelRow],
) {
    vectorised!({
        let mut sums = *tile;
        let other = &other[..panel.len()];
        for row in 0..panel.len() {
            let values = &panel[row].0.as_chunks::<HALF>().0[half % 2];
            for column in 0..HALF {
                add_multiple(&mut sums[column][..WIDTH], values[column], &other[row].0);
            }
        }
        *tile = sums;
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_pair_of_columns_has_the_sum_of_its_products() {
        let value =
            |row: usize, column: usize| ((row * 31 + column * column * 7) % 19) as f64 - 6.0;
        for columns in [1_usize, 4, 5, 8, 9, 22] {
            let mut products = Products::of_columns(columns);
            for rows in [0..7, 7..30] {
                let row_of = |panel: usize, row: usize| {
                    PanelRow(std::array::from_fn(|lane| value(row, panel * PANEL + lane)))
                };
                let panel = |panel: usize| rows.clone().map(|row| row_of(panel, row)).collect();
                products.add(&(0..columns.div_ceil(PANEL)).map(panel).collect::<Vec<_>>());
            }
            for (a, b) in (0..columns).flat_map(|a| (0..columns).map(move |b| (a, b))) {
                assert_eq!(
                    products.between(a, b),
                    (0..30).map(|row| value(row, a) * value(row, b)).sum::<f64>()
                );
            }
        }
    }
}
