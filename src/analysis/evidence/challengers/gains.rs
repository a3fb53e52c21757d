//! Where a challenger differs from the card, and what each difference is worth.
//!
//! Every list of values has the training rows first, and then the judged rows.

use super::inputs::Raw;
use crate::ordering::ShortSort;
use crate::stats::{Counts, ScoreDistribution};

/// Pairs are made of only so many variables, the strongest.
const MOST_PAIRED: usize = 25;
const LISTED: usize = 10;
/// A class's mean is drawn towards zero by so many rows.
const PRIOR_ROWS: f64 = 10.0;
const CLASSES_ALONE: usize = 20;
/// Fewer, so that each cell of a pair still has rows.
const CLASSES_IN_A_PAIR: usize = 6;
/// Stands in for a divisor of zero.
const TINY: f64 = 1e-300;

pub struct Gain {
    /// The places of one variable, or of two.
    pub variables: Vec<usize>,
    /// Of the variance of the challenger's difference from the card.
    pub share: f64,
    /// In Gini on the judged rows, if the card took over only this part.
    pub gini: Option<f64>,
}

/// The challenger's risks less the card's, both standardised.
struct Difference {
    values: Vec<f64>,
    trained: usize,
    /// Each variable's class in each row: alone, and in a pair.
    fine: Vec<Vec<u8>>,
    coarse: Vec<Vec<u8>>,
}

impl Difference {
    /// What one variable explains of it, or what a pair explains beyond each of the two alone.
    fn part(&self, variables: &[usize]) -> Vec<f64> {
        let &[first, second] = variables else { return self.by_class(&self.fine[variables[0]]) };
        let (first, second) = (&self.coarse[first], &self.coarse[second]);
        let mut rest = self.values.clone();
        for classes in [first, second] {
            for (rest, explained) in rest.iter_mut().zip(self.by_class(classes)) {
                *rest -= explained;
            }
        }
        let cell = |row: usize| usize::from(first[row]) << u8::BITS | usize::from(second[row]);
        class_means(&rest, cell, self.trained)
    }

    fn by_class(&self, classes: &[u8]) -> Vec<f64> {
        class_means(&self.values, |row| classes[row].into(), self.trained)
    }
}

/// Each row's class's mean over the training rows.
fn class_means(values: &[f64], class_of: impl Fn(usize) -> usize, trained: usize) -> Vec<f64> {
    let mut sums = vec![(0.0, PRIOR_ROWS); 1 << u16::BITS];
    for (row, value) in values[..trained].iter().enumerate() {
        let (sum, rows) = &mut sums[class_of(row)];
        *sum += value;
        *rows += 1.0;
    }
    (0..values.len()).map(|row| sums[class_of(row)]).map(|(sum, rows)| sum / rows).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn variance(values: &[f64]) -> f64 {
    let squares: f64 = values.iter().map(|value| value * value).sum();
    squares / values.len() as f64 - mean(values).powi(2)
}

/// By the mean and the deviation of the training rows.
fn standardised(values: &[f64], trained: usize) -> Vec<f64> {
    let mean = mean(&values[..trained]);
    let deviation = variance(&values[..trained]).sqrt().max(TINY);
    values.iter().map(|value| (value - mean) / deviation).collect()
}

/// Each variable alone, and then each pair.
fn singles_and_pairs(variables: usize) -> Vec<Vec<usize>> {
    let mut sets: Vec<_> = (0..variables).map(|variable| vec![variable]).collect();
    for second in 0..variables.min(MOST_PAIRED) {
        sets.extend((0..second).map(|first| vec![first, second]));
    }
    sets
}

/// The parts are chosen without any outcome, so the gains on the judged rows are honest.
/// `judged` are the outcomes of those rows.
pub fn find(variables: &[Raw], card: &[f64], challenger: &[f64], judged: &[Counts]) -> Vec<Gain> {
    let trained = card.len() - judged.len();
    let card = standardised(card, trained);
    let challenger = standardised(challenger, trained);
    let classed = |parts| variables.iter().map(|variable| variable.ordered_codes(parts)).collect();
    let difference = Difference {
        values: challenger.iter().zip(&card).map(|(challenger, card)| challenger - card).collect(),
        trained,
        fine: classed(CLASSES_ALONE),
        coarse: classed(CLASSES_IN_A_PAIR),
    };

    let whole = variance(&difference.values[..trained]).max(TINY);
    let mut gains = Vec::new();
    for variables in singles_and_pairs(variables.len()) {
        let share = variance(&difference.part(&variables)[..trained]) / whole;
        gains.push(Gain { variables, share, gini: None });
    }
    gains.order_by(|a, b| b.share.total_cmp(&a.share));
    gains.truncate(LISTED);

    let gini_with = |part: &[f64]| {
        let safety: Vec<_> = (trained..card.len()).map(|row| -card[row] - part[row]).collect();
        ScoreDistribution::of(&safety, judged).gini()
    };
    let before = gini_with(&vec![0.0; card.len()]);
    for gain in &mut gains {
        let after = gini_with(&difference.part(&gain.variables));
        gain.gini = after.zip(before).map(|(after, before)| after - before);
    }
    gains
}
