//! Whether the validation rows are in part the training rows again, which flatters a card.

use hashbrown::HashMap;

use super::duplicates::copies;
use super::population::Population;
use super::samples::{TRAIN, VALIDATION};
use super::screening::{ROWS_PER_KEY, is_named_like_a_key};
use crate::data::{Column, Values};
use crate::stats::ratio;

/// Of the validation rows. Fewer would hardly move a figure.
const LEAST_SHARE: f64 = 0.05;
/// With fewer values, a column is a category, whose effect a card is meant to learn.
const FEWEST_CUSTOMERS: usize = 50;
/// The rows of one customer have outcomes that correlate by this much, and those of one town or
/// trade do not.
const ALIKE_OUTCOMES: f64 = 0.25;
/// So many standard errors put that beyond chance.
const BEYOND_CHANCE: f64 = 4.0;
/// Where more rows than this would have a twin by luck, copies prove nothing.
const MOST_TWINS_BY_CHANCE: f64 = 0.001;

/// The training rows that have one value.
#[derive(Clone, Copy, Default)]
struct Cluster {
    rows: f64,
    bads: f64,
}

/// If the column seems to name customers, the share of validation rows whose customer is also in
/// training. `is_identifier` is the analyst's word for it.
pub fn shared_by(column: &Column, is_identifier: bool, population: &Population) -> Option<f64> {
    let values = &*column.values;
    let is_key = is_identifier || is_named_like_a_key(&column.name);
    let could_name_customers = match values {
        Values::Text(text) => text.levels.len() >= FEWEST_CUSTOMERS,
        Values::Numbers(_) => is_key,
        Values::Dates(_) => false,
    };
    if !could_name_customers {
        return None;
    }

    let mut clusters = HashMap::<u64, Cluster>::new();
    for row in population.rows_in(TRAIN).filter(|&row| !values.is_missing(row)) {
        let cluster = clusters.entry(values.key(row)).or_default();
        cluster.rows += 1.0;
        cluster.bads += population.known.rows[row].bad_rate().unwrap_or_default();
    }
    let share = share_of_validation(population, |row| clusters.contains_key(&values.key(row)))?;
    if share < LEAST_SHARE || clusters.len() < FEWEST_CUSTOMERS {
        return None;
    }

    let has_few_rows_each = clusters.len() * ROWS_PER_KEY > population.rows_in(TRAIN).count();
    let mut clusters: Vec<_> = clusters.into_iter().collect();
    // The order of a hash table changes from run to run, and a sum with it.
    clusters.sort_unstable_by_key(|(key, _)| *key);
    let clusters: Vec<_> = clusters.into_iter().map(|(_, cluster)| cluster).collect();
    (is_identifier || (is_key && has_few_rows_each) || have_alike_outcomes(&clusters))
        .then_some(share)
}

/// It goes by the rows' places, so it holds for a sealed sample too.
fn share_of_validation(population: &Population, test: impl Fn(usize) -> bool) -> Option<f64> {
    let rows =
        || (0..population.samples.len()).filter(|&row| population.samples[row] == VALIDATION);
    ratio(rows().filter(|&row| test(row)).count() as f64, rows().count() as f64)
}

/// By the correlation of the outcomes over all pairs of rows within a cluster.
fn have_alike_outcomes(clusters: &[Cluster]) -> bool {
    let total = |part: fn(&Cluster) -> f64| clusters.iter().map(part).sum::<f64>();
    let rate = total(|cluster| cluster.bads) / total(|cluster| cluster.rows);
    let pairs = total(|cluster| cluster.rows * (cluster.rows - 1.0) / 2.0);

    let (mut products, mut squares) = (0.0, 0.0);
    for Cluster { rows, bads } in clusters {
        let sum = bads - rows * rate;
        let own = bads * (1.0 - rate).powi(2) + (rows - bads) * rate * rate;
        let within = (sum * sum - own) / 2.0;
        products += within;
        squares += within * within;
    }
    let correlation = ratio(products, pairs * rate * (1.0 - rate)).unwrap_or_default();
    correlation >= ALIKE_OUTCOMES && products > BEYOND_CHANCE * squares.sqrt()
}

/// The share of validation rows that are copies of training rows, if it is more than luck.
pub fn copied_share(population: &Population) -> Option<f64> {
    let applications = &population.applications;
    if applications.is_split() || population.rows_in(VALIDATION).next().is_none() {
        return None;
    }
    // A row that fills in for many, such as one of all blanks, counts once.
    let mut samples_of = HashMap::<usize, [Option<usize>; 2]>::new();
    for (row, first) in copies(&applications.table) {
        for row in [row, first] {
            let places = samples_of.entry(first).or_default();
            if let Some(place) = places.get_mut(usize::from(population.samples[row])) {
                *place = Some(row);
            }
        }
    }
    let mut is_copy = vec![false; applications.table.rows];
    for places in samples_of.values() {
        if let [Some(_), Some(held_out)] = *places {
            is_copy[held_out] = true;
        }
    }
    let share = share_of_validation(population, |row| is_copy[row])?;
    if share < LEAST_SHARE {
        return None;
    }
    let chance: f64 = applications.table.columns.iter().map(chance_of_a_match).product();
    let twins = chance * population.rows_in(TRAIN).count() as f64;
    (twins < MOST_TWINS_BY_CHANCE).then_some(share)
}

/// That two rows have the same value.
fn chance_of_a_match(column: &Column) -> f64 {
    let rows = column.values.len();
    let mut counts = HashMap::<u64, u64>::new();
    for row in 0..rows {
        *counts.entry(column.values.key(row)).or_default() += 1;
    }
    counts.values().map(|count| count * count).sum::<u64>() as f64 / (rows as f64).powi(2)
}
