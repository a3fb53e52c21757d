//! Tables of counts, in which a row stands for all the accounts that are alike.
//!
//! A hold-out or a fold would take such a row whole, and so test the card on other kinds of account
//! than it learned from. Each row is therefore written out as its accounts.

use hashbrown::HashMap;

use super::duplicates::repeated_rows;
use crate::data::{Numbers, Table, Values};

/// A larger table is not searched for the signs of one.
const MOST_ROWS_TO_RECOGNISE: usize = 200_000;
/// Shares of the rows.
const MOST_ALIKE: f64 = 0.05;
const LEAST_PAIRED: f64 = 0.5;
/// Beyond so many accounts, a piece of a row has several.
const MOST_PIECES: f64 = 2e6;

/// The columns that say whether the data is a table of counts, and what to do if so.
#[derive(Clone, Debug, PartialEq)]
pub struct Counting {
    pub weight: String,
    pub target: String,
    pub reading: CountsReading,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CountsReading {
    /// Rows stay whole, and a table of counts is only remarked on.
    Whole,
    /// They are split if they look like counts.
    IfRecognised,
    /// The analyst has said that the weights are frequencies.
    Stated,
}

/// Rows that are split.
pub struct Pieces {
    /// The row that each comes from.
    pub origins: Vec<usize>,
    pub weights: Vec<f64>,
}

impl Counting {
    /// Each row's count, if the table is one of counts. It is NaN where the weight is blank.
    pub fn counts_in(&self, table: &Table) -> Option<Vec<f64>> {
        let Values::Numbers(weights) = &*table.get(&self.weight)?.values else { return None };
        let outcomes = &table.get(&self.target)?.values;
        if !weights.filled().all(|weight| weight >= 0.0 && weight.fract() == 0.0) {
            return None;
        }
        // One weight for each outcome makes up for a sample of the goods, and counts nothing.
        if !differ_within_an_outcome(weights, outcomes) {
            return None;
        }
        let is_counted = self.reading == CountsReading::Stated || self.is_recognised(table);
        is_counted.then(|| weights.to_vec())
    }

    /// Next to no rows are alike, and most differ from another only in their outcome and their
    /// count. A column that numbers the rows tells nothing apart.
    fn is_recognised(&self, table: &Table) -> bool {
        if table.rows > MOST_ROWS_TO_RECOGNISE {
            return false;
        }
        let telling: Vec<_> = table
            .columns
            .iter()
            .filter(|column| column.values.distinct_count() < table.rows)
            .collect();
        let share_of_repeats = |without: &[&String]| {
            let columns = telling.iter().filter(|column| !without.contains(&&column.name));
            let table = Table { rows: table.rows, columns: columns.copied().cloned().collect() };
            repeated_rows(&table).len() as f64 / table.rows as f64
        };
        // Of each pair, only the second row is a repeat.
        share_of_repeats(&[&self.weight]) <= MOST_ALIKE
            && share_of_repeats(&[&self.weight, &self.target]) >= LEAST_PAIRED / 2.0
    }
}

fn differ_within_an_outcome(weights: &Numbers, outcomes: &Values) -> bool {
    let mut first_weights = HashMap::new();
    for (row, weight) in weights.iter().enumerate().filter(|(_, weight)| !weight.is_nan()) {
        if *first_weights.entry(outcomes.key(row)).or_insert(weight) != weight {
            return true;
        }
    }
    false
}

impl Pieces {
    /// Every row gives a piece, even one whose count is zero or blank.
    pub fn of(counts: &[f64]) -> Self {
        let total: f64 = counts.iter().filter(|count| !count.is_nan()).sum();
        let largest = (total / MOST_PIECES).ceil();
        let mut pieces = Self { origins: Vec::new(), weights: Vec::new() };
        for (row, &count) in counts.iter().enumerate() {
            let mut left = count;
            loop {
                let weight = if left > largest { largest } else { left };
                pieces.origins.push(row);
                pieces.weights.push(weight);
                left -= weight;
                if left.is_nan() || left <= 0.0 {
                    break;
                }
            }
        }
        pieces
    }
}
