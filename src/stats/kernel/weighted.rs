//! X'WX and X'r of a design, in one pass over the rows.

use std::ops::Range;

use super::design::{Design, Term};
use super::matrix::{Matrix, PANEL, PanelRow, Products};
use super::stretches::{BLOCK_ROWS, blocks, over_stretches};
use crate::vectors::vectorised;

/// So few rows of a usual model stay in the first cache.
const PANEL_ROWS: usize = 128;

/// The w and r of a block's rows.
pub struct Weights<'a> {
    pub weights: &'a mut [f64],
    pub responses: &'a mut [f64],
}

pub struct Weighted<T> {
    pub products: Matrix,
    pub with_responses: Vec<f64>,
    /// What `weigh` returned for each block, in order.
    pub of_blocks: Vec<T>,
}

impl Design<'_> {
    /// `weigh` fills in the weights and the responses of each block of rows.
    ///
    /// The columns are scaled by the roots of the weights, and one more holds r over those roots.
    /// Both results are then plain products of columns.
    pub fn weighted<T: Send>(
        &self,
        weigh: impl Fn(Range<usize>, Weights) -> T + Sync,
    ) -> Weighted<T> {
        let size = self.terms.len() + 1;
        let panels = Panel::all(&self.terms, size + 1);
        let parts = over_stretches(self.outcomes.rows.len(), |stretch| {
            products_in(stretch, &panels, size, &weigh)
        });
        let sum = |row: usize, column: usize| {
            parts.iter().map(|(sums, _)| sums.between(row, column)).sum()
        };
        Weighted {
            products: Matrix::from_fn(size, size, sum),
            with_responses: (0..size).map(|column| sum(size, column)).collect(),
            of_blocks: parts.into_iter().flat_map(|(_, of_blocks)| of_blocks).collect(),
        }
    }
}

/// The products of `size` columns and the responses, and what `weigh` returned for each block.
fn products_in<T>(
    stretch: Range<usize>,
    panels: &[Panel],
    size: usize,
    weigh: &impl Fn(Range<usize>, Weights) -> T,
) -> (Products, Vec<T>) {
    let mut sums = Products::of_columns(size + 1);
    let mut of_blocks = Vec::new();
    let mut filled = vec![Vec::new(); panels.len()];
    let mut roots = [0.0; BLOCK_ROWS];
    let mut responses = [0.0; BLOCK_ROWS];
    for rows in blocks(stretch) {
        let roots = &mut roots[..rows.len()];
        let responses = &mut responses[..rows.len()];
        of_blocks.push(weigh(rows.clone(), Weights { weights: roots, responses }));
        vectorised!({
            for (root, response) in roots.iter_mut().zip(&mut *responses) {
                *root = root.sqrt();
                *response = if *root > 0.0 { *response / *root } else { 0.0 };
            }
        });

        for (start, roots) in (0..).step_by(PANEL_ROWS).zip(roots.chunks(PANEL_ROWS)) {
            for (panel, filled) in panels.iter().zip(&mut filled) {
                panel.fill(rows.start + start, roots, filled);
            }
            for (cells, &response) in filled[size / PANEL].iter_mut().zip(&responses[start..]) {
                cells.0[size % PANEL] = response;
            }
            sums.add(&filled);
        }
    }
    (sums, of_blocks)
}

/// Some neighbouring columns of a design.
struct Panel<'a> {
    /// Absent for a column that is the same in every row.
    codes: [Option<&'a [u8]>; PANEL],
    /// By code.
    values: [[f64; PANEL]; 256],
}

impl<'a> Panel<'a> {
    /// The intercept, the terms, and zeros up to `width` columns at least.
    fn all(terms: &[Term<'a>], width: usize) -> Vec<Self> {
        let empty = |_| Self { codes: [None; PANEL], values: [[0.0; PANEL]; 256] };
        let mut panels: Vec<_> = (0..width.div_ceil(PANEL)).map(empty).collect();
        panels[0].values[0][0] = 1.0;
        for (column, term) in (1..).zip(terms) {
            let panel = &mut panels[column / PANEL];
            let lane = column % PANEL;
            panel.codes[lane] = Some(term.codes);
            for (values, &value) in panel.values.iter_mut().zip(&term.values) {
                values[lane] = value;
            }
        }
        panels
    }

    /// The values of the rows from `start`, each times its row's factor.
    fn fill(&self, start: usize, factors: &[f64], rows: &mut Vec<PanelRow>) {
        rows.resize(factors.len(), PanelRow::default());
        vectorised!({
            let mut codes = [&[0; PANEL_ROWS][..factors.len()]; PANEL];
            for (lane, codes) in codes.iter_mut().enumerate() {
                *codes = &self.codes[lane].map_or(*codes, |own| &own[start..])[..factors.len()];
            }
            let rows = &mut rows[..factors.len()];
            for (row, factor) in factors.iter().enumerate() {
                let mut values = [0.0; PANEL];
                for lane in 0..PANEL {
                    values[lane] = self.values[usize::from(codes[lane][row])][lane] * factor;
                }
                rows[row] = PanelRow(values);
            }
        });
    }
}
