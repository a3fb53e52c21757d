//! A decision tree, and gradient boosting, on columns of ordered codes.

use rayon::prelude::*;

use super::{kept_back_and_others, logistic_loss, overall_log_odds};
use crate::error::Result;
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::random::Random;
use crate::stats::{Counts, probability};

/// The code of a missing value, which may go either way. All others are lower.
pub const MISSING: u8 = u8::MAX;

const SINGLE_DEPTH: usize = 8;
/// A leaf of the single tree has this share of the rows, and so many rows at least.
const SINGLE_LEAF_SHARE: f32 = 0.02;
const SINGLE_LEAF_ROWS: f32 = 20.0;
/// Only enough not to divide by zero.
const SINGLE_RIDGE: f32 = 1e-6;

/// So many are averaged, each stopped by other rows.
const ENSEMBLES: usize = 4;
const MOST_ROUNDS: usize = 400;
/// Boosting stops after so many trees by which the rows that are kept back have not gained.
const PATIENCE: usize = 25;
const RATE: f64 = 0.07;
const BOOSTED_DEPTH: usize = 5;
const BOOSTED_LEAF_ROWS: f32 = 15.0;
const BOOSTED_RIDGE: f32 = 3.0;
/// A boosted tree sees half of the columns, but no fewer than this.
const FEWEST_COLUMNS: usize = 4;

#[derive(Clone, Copy, Default)]
struct Sums {
    slope: f32,
    curvature: f32,
    rows: f32,
}

impl Sums {
    fn at(log_odds: f64, counts: Counts) -> Self {
        let pd = probability(log_odds);
        Self {
            slope: (counts.bads - counts.total() * pd) as f32,
            curvature: (counts.total() * pd * (1.0 - pd)) as f32,
            rows: 1.0,
        }
    }

    fn plus(self, factor: f32, other: Self) -> Self {
        Self {
            slope: self.slope + factor * other.slope,
            curvature: self.curvature + factor * other.curvature,
            rows: self.rows + factor * other.rows,
        }
    }
}

#[derive(Clone, Copy)]
struct Split {
    column: usize,
    last_low: u8,
    is_missing_low: bool,
}

impl Split {
    fn is_low(self, columns: &[Vec<u8>], row: usize) -> bool {
        let code = columns[self.column][row];
        code <= self.last_low || code == MISSING && self.is_missing_low
    }
}

enum Tree {
    Leaf(f64),
    Fork(Split, Box<[Self; 2]>),
}

impl Tree {
    fn value(&self, columns: &[Vec<u8>], row: usize) -> f64 {
        match self {
            Self::Leaf(value) => *value,
            Self::Fork(split, sides) => {
                sides[usize::from(!split.is_low(columns, row))].value(columns, row)
            }
        }
    }
}

struct Grower<'a> {
    columns: &'a [Vec<u8>],
    /// The columns that this tree may use.
    allowed: Vec<usize>,
    sums: Vec<Sums>,
    fewest_rows: f32,
    ridge: f32,
}

impl Grower<'_> {
    /// What these rows gain from a value of their own.
    fn merit(&self, sums: Sums) -> f32 {
        sums.slope * sums.slope / (sums.curvature + self.ridge)
    }

    /// `None` if no split gains anything and leaves enough rows on both sides.
    fn best_split(&self, rows: &[usize], all: Sums) -> Option<Split> {
        let sums: Vec<_> = rows.iter().map(|&row| self.sums[row]).collect();
        let mut best = None;
        let mut most = self.merit(all);
        for &column in &self.allowed {
            let codes = &self.columns[column];
            let mut by_code = [Sums::default(); MISSING as usize + 1];
            for (&row, &sums) in rows.iter().zip(&sums) {
                let of_code = &mut by_code[usize::from(codes[row])];
                *of_code = of_code.plus(1.0, sums);
            }

            let missing = by_code[usize::from(MISSING)];
            let mut below = Sums::default();
            for last_low in (0..MISSING).filter(|&code| by_code[usize::from(code)].rows > 0.0) {
                below = below.plus(1.0, by_code[usize::from(last_low)]);
                for (is_missing_low, low) in [(false, below), (true, below.plus(1.0, missing))] {
                    let high = all.plus(-1.0, low);
                    if low.rows.min(high.rows) < self.fewest_rows {
                        continue;
                    }
                    let merit = self.merit(low) + self.merit(high);
                    if merit > most {
                        best = Some(Split { column, last_low, is_missing_low });
                        most = merit;
                    }
                }
            }
        }
        best
    }

    fn grow(&self, rows: &[usize], depth: usize) -> Tree {
        let all = rows.iter().fold(Sums::default(), |sum, &row| sum.plus(1.0, self.sums[row]));
        let can_split = depth > 0 && all.rows >= 2.0 * self.fewest_rows;
        let split = if can_split { self.best_split(rows, all) } else { None };
        let Some(split) = split else {
            return Tree::Leaf(f64::from(all.slope / (all.curvature + self.ridge)));
        };
        let (low, high): (Vec<_>, Vec<_>) =
            rows.iter().partition(|&&row| split.is_low(self.columns, row));
        Tree::Fork(split, Box::new([self.grow(&low, depth - 1), self.grow(&high, depth - 1)]))
    }
}

/// One tree. With every row at the same log-odds, the merit of a split is its fall in Gini
/// impurity.
pub fn single(columns: &[Vec<u8>], outcomes: &[Counts]) -> Vec<f64> {
    let start = overall_log_odds(outcomes);
    let grower = Grower {
        columns,
        allowed: (0..columns.len()).collect(),
        sums: outcomes.iter().map(|&counts| Sums::at(start, counts)).collect(),
        fewest_rows: (SINGLE_LEAF_SHARE * outcomes.len() as f32).max(SINGLE_LEAF_ROWS),
        ridge: SINGLE_RIDGE,
    };
    let rows: Vec<_> = (0..outcomes.len()).collect();
    let tree = grower.grow(&rows, SINGLE_DEPTH);
    (0..columns[0].len()).map(|row| tree.value(columns, row)).collect()
}

/// Trees that each mend the errors of those before, until the rows that are kept back stop gaining.
fn ensemble(
    columns: &[Vec<u8>],
    outcomes: &[Counts],
    turn: usize,
    seed: u64,
    progress: &Progress,
) -> Result<Vec<Tree>> {
    let (kept_back, rows) = kept_back_and_others(outcomes.len(), turn);
    let mut log_odds = vec![overall_log_odds(outcomes); outcomes.len()];
    let mut random = Random::new(seed.wrapping_add(turn as u64));
    let mut trees = Vec::new();
    let mut least_loss = f64::INFINITY;
    let mut best_count = 0;
    while trees.len() < MOST_ROUNDS.min(best_count + PATIENCE) {
        progress.check()?;
        let mut allowed: Vec<_> = (0..columns.len()).collect();
        random.shuffle(&mut allowed);
        allowed.truncate(columns.len().div_ceil(2).max(FEWEST_COLUMNS));

        let sums = log_odds.iter().zip(outcomes).map(|(&at, &counts)| Sums::at(at, counts));
        let grower = Grower {
            columns,
            allowed,
            sums: sums.collect(),
            fewest_rows: BOOSTED_LEAF_ROWS,
            ridge: BOOSTED_RIDGE,
        };
        let tree = grower.grow(&rows, BOOSTED_DEPTH);
        for (row, log_odds) in log_odds.iter_mut().enumerate() {
            *log_odds += RATE * tree.value(columns, row);
        }
        trees.push(tree);

        let loss: f64 =
            kept_back.iter().map(|&row| logistic_loss(log_odds[row], outcomes[row]).value).sum();
        if loss < least_loss {
            least_loss = loss;
            best_count = trees.len();
        }
    }
    trees.truncate(best_count);
    Ok(trees)
}

pub fn boosted(
    columns: &[Vec<u8>],
    outcomes: &[Counts],
    seed: u64,
    progress: &Progress,
) -> Result<Vec<f64>> {
    let ensembles = (0..ENSEMBLES)
        .try_map_in_parallel(|turn| ensemble(columns, outcomes, turn, seed, progress))?;
    let risk = |row: usize| {
        let sum: f64 = ensembles.iter().flatten().map(|tree| tree.value(columns, row)).sum();
        sum * RATE / ENSEMBLES as f64
    };
    Ok((0..columns[0].len()).into_par_iter().map(risk).collect())
}
