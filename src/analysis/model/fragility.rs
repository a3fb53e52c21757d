//! Derived variables that live on the last digits of their inputs.
//!
//! The difference of two near-copies of a column can rank well, since how a figure was rounded
//! tells which system or year it came from. Any change to how the inputs are stored then changes
//! the scores.

use hashbrown::HashMap;

use super::fitted::Member;
use crate::analysis::sample::population::Population;
use crate::data::{Column, Table, Values};
use crate::error::Result;
use crate::stats::random::{Random, some_rows};
use crate::stats::ratio;

/// The most that an input is moved by, as a share of itself.
pub const NOISE: f64 = 0.001;
/// A variable is fragile if the noise takes more than this share of what it says.
const MOST_LOST: f64 = 0.25;
/// A value that so many rows have is a code or a limit, and no measurement.
const COMMON_SHARE: f64 = 0.02;
const MOST_ROWS: usize = 5000;
const SEED: u64 = 1;

/// The numbers with a little noise. Whole ones stay whole, so a small count does not move.
pub fn with_noise(numbers: &[f64], random: &mut Random) -> Vec<f64> {
    let mut counts = HashMap::<u64, usize>::new();
    for number in numbers {
        *counts.entry(number.to_bits()).or_default() += 1;
    }
    let common = (COMMON_SHARE * numbers.len() as f64).max(2.0);
    let are_whole = numbers.iter().all(|number| number.is_nan() || number.fract() == 0.0);
    let moved = |&number: &f64| {
        let noisy = number * (1.0 + NOISE * (2.0 * random.uniform() - 1.0));
        if counts[&number.to_bits()] as f64 >= common {
            number
        } else if are_whole {
            noisy.round()
        } else {
            noisy
        }
    };
    numbers.iter().map(moved).collect()
}

/// How much of a variable's effect the noise has taken: 0 for none, and about 1 for all.
pub fn share_lost(before: &[f64], after: &[f64]) -> f64 {
    let mean = before.iter().sum::<f64>() / before.len() as f64;
    let spread: f64 = before.iter().map(|effect| (effect - mean).powi(2)).sum();
    let moved: f64 = before.iter().zip(after).map(|(before, after)| (before - after).powi(2)).sum();
    ratio(moved, 2.0 * spread).unwrap_or_default()
}

/// If the variable is fragile, the share of the training rows that the noise moves to another bin.
pub fn share_moved(member: &Member, population: &Population) -> Result<Option<f64>> {
    let variable = &member.variable;
    let (formulas, inputs) = population.lineage([variable.name.as_str()]);
    if inputs.len() < 2 {
        return Ok(None);
    }
    let rows = some_rows(&population.training, MOST_ROWS, SEED);
    let mut table = noisy_table(&inputs, &rows);
    for formula in formulas {
        table.set(Column::sharing(&formula.name, formula.expression.evaluate(&table)?));
    }
    let before: Vec<_> = rows.iter().map(|&row| variable.codes[row]).collect();
    let after = variable.bins.assign(&table.find(&variable.name)?.values);

    let log_odds = member.log_odds();
    let effects =
        |codes: &[u8]| codes.iter().map(|&code| log_odds[usize::from(code)]).collect::<Vec<_>>();
    let is_fragile = share_lost(&effects(&before), &effects(&after)) > MOST_LOST;
    let moved = before.iter().zip(&after).filter(|(before, after)| before != after).count();
    Ok(is_fragile.then(|| moved as f64 / rows.len() as f64))
}

/// Some rows of the inputs, with noise in those that are numbers.
fn noisy_table(inputs: &[&Column], rows: &[usize]) -> Table {
    let mut random = Random::new(SEED);
    let mut columns = Vec::new();
    for input in inputs {
        let mut values = input.values.of_rows(rows);
        if let Values::Numbers(numbers) = &values {
            values = Values::Numbers(with_noise(&numbers.to_vec(), &mut random).into());
        }
        columns.push(Column::new(&input.name, values));
    }
    Table { rows: rows.len(), columns }
}
