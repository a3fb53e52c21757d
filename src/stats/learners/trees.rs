//! A decision tree, and gradient boosting, on columns of ordered codes.

use rayon::prelude::*;

use super::{KEPT_BACK, logistic_loss, overall_log_odds};
use crate::error::Result;
use crate::progress::Progress;
use crate::stats::random::Random;
use crate::stats::{Counts, probability};

/// The code of a missing value, which may go either way. All others are lower.
pub const MISSING: u8 = u8::MAX;
/// So many are averaged, each stopped by other rows.
const ENSEMBLES: usize = 4;
const MOST_ROUNDS: usize = 400;
const PATIENCE: usize = 25;
const RATE: f64 = 0.07;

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
    fn best_split(&self, rows: &[usize], all: Sums) -> Option<Split> {
        let merit = |sums: Sums| sums.slope * sums.slope / (sums.curvature + self.ridge);
        let (sums, mut best, mut most) =
            (rows.iter().map(|&row| self.sums[row]).collect::<Vec<_>>(), None, merit(all));
        for &column in &self.allowed {
            let (codes, mut by_code) =
                (&self.columns[column], [Sums::default(); MISSING as usize + 1]);
            for (&row, &sums) in rows.iter().zip(&sums) {
                let of_code = &mut by_code[usize::from(codes[row])];
                *of_code = of_code.plus(1.0, sums);
            }
            let (missing, mut below) = (by_code[usize::from(MISSING)], Sums::default());
            for last_low in (0..MISSING).filter(|&code| by_code[usize::from(code)].rows > 0.0) {
                below = below.plus(1.0, by_code[usize::from(last_low)]);
                for (is_missing_low, low) in [(false, below), (true, below.plus(1.0, missing))] {
                    let high = all.plus(-1.0, low);
                    if low.rows.min(high.rows) >= self.fewest_rows
                        && merit(low) + merit(high) > most
                    {
                        (best, most) = (
                            Some(Split { column, last_low, is_missing_low }),
                            merit(low) + merit(high),
                        );
                    }
                }
            }
        }
        best
    }

    fn grow(&self, rows: &[usize], depth: usize) -> Tree {
        let all = rows.iter().fold(Sums::default(), |sum, &row| sum.plus(1.0, self.sums[row]));
        let can_split = depth > 0 && all.rows >= 2.0 * self.fewest_rows;
        let Some(split) = can_split.then(|| self.best_split(rows, all)).flatten() else {
            return Tree::Leaf(f64::from(all.slope / (all.curvature + self.ridge)));
        };
        let (low, high): (Vec<_>, Vec<_>) =
            rows.iter().partition(|&&row| split.is_low(self.columns, row));
        Tree::Fork(split, Box::new([self.grow(&low, depth - 1), self.grow(&high, depth - 1)]))
    }
}

/// Splits by Gini impurity, eight deep, into leaves of 2% of the rows at least.
pub fn single(columns: &[Vec<u8>], outcomes: &[Counts]) -> Vec<f64> {
    let start = overall_log_odds(outcomes);
    let grower = Grower {
        columns,
        allowed: (0..columns.len()).collect(),
        sums: outcomes.iter().map(|&counts| Sums::at(start, counts)).collect(),
        fewest_rows: (0.02 * outcomes.len() as f32).max(20.0),
        ridge: 1e-6,
    };
    let tree = grower.grow(&(0..outcomes.len()).collect::<Vec<_>>(), 8);
    (0..columns[0].len()).map(|row| tree.value(columns, row)).collect()
}

/// Trees five deep, each on half of the columns, until the rows that are kept back stop gaining.
fn ensemble(
    columns: &[Vec<u8>],
    outcomes: &[Counts],
    turn: usize,
    seed: u64,
    progress: &Progress,
) -> Result<Vec<Tree>> {
    let (kept_back, rows): (Vec<_>, Vec<_>) =
        (0..outcomes.len()).partition(|row| row % KEPT_BACK == turn);
    let mut log_odds = vec![overall_log_odds(outcomes); outcomes.len()];
    let (mut random, mut trees, mut best) =
        (Random::new(seed.wrapping_add(turn as u64)), Vec::new(), (f64::INFINITY, 0));
    while trees.len() < MOST_ROUNDS.min(best.1 + PATIENCE) {
        progress.check()?;
        let mut allowed: Vec<_> = (0..columns.len()).collect();
        random.shuffle(&mut allowed);
        allowed.truncate(columns.len().div_ceil(2).max(4));
        let sums = log_odds
            .iter()
            .zip(outcomes)
            .map(|(&log_odds, &counts)| Sums::at(log_odds, counts))
            .collect();
        let tree = Grower { columns, allowed, sums, fewest_rows: 15.0, ridge: 3.0 }.grow(&rows, 5);
        for (row, log_odds) in log_odds.iter_mut().enumerate() {
            *log_odds += RATE * tree.value(columns, row);
        }
        trees.push(tree);
        let loss: f64 =
            kept_back.iter().map(|&row| logistic_loss(log_odds[row], outcomes[row]).0).sum();
        if loss < best.0 {
            best = (loss, trees.len());
        }
    }
    trees.truncate(best.1);
    Ok(trees)
}

pub fn boosted(
    columns: &[Vec<u8>],
    outcomes: &[Counts],
    seed: u64,
    progress: &Progress,
) -> Result<Vec<f64>> {
    let ensembles: Vec<_> = (0..ENSEMBLES)
        .into_par_iter()
        .map(|turn| ensemble(columns, outcomes, turn, seed, progress))
        .collect::<Result<_>>()?;
    let risk = |row: usize| {
        ensembles.iter().flatten().map(|tree| tree.value(columns, row)).sum::<f64>() * RATE
            / ENSEMBLES as f64
    };
    Ok((0..columns[0].len()).into_par_iter().map(risk).collect())
}
