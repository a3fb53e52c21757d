//! Where a challenger differs from the card, and what each difference is worth.

use super::inputs::Raw;
use crate::stats::{Counts, ScoreDistribution};

const MOST_PAIRED: usize = 25;
const LISTED: usize = 10;
/// A class's mean is drawn towards zero by so many rows.
const PRIOR_ROWS: f64 = 10.0;

pub struct Gain {
    /// The places of one variable, or of two.
    pub variables: Vec<usize>,
    /// Of the variance of the challenger's difference from the card.
    pub share: f64,
    /// In Gini on the judged rows, if the card took over only this part.
    pub gini: Option<f64>,
}

/// Each row's class's mean over the training rows.
fn class_means(values: &[f64], class_of: impl Fn(usize) -> usize, trained: usize) -> Vec<f64> {
    let mut sums = vec![(0.0, PRIOR_ROWS); 1 << u16::BITS];
    for (row, value) in values[..trained].iter().enumerate() {
        let (sum, rows) = &mut sums[class_of(row)];
        (*sum, *rows) = (*sum + value, *rows + 1.0);
    }
    (0..values.len()).map(|row| sums[class_of(row)]).map(|(sum, rows)| sum / rows).collect()
}

/// The parts are chosen without any outcome, so the gains on the judged rows are honest. `judged` are the last rows' outcomes.
pub fn find(variables: &[Raw], card: &[f64], challenger: &[f64], judged: &[Counts]) -> Vec<Gain> {
    let trained = card.len() - judged.len();
    let mean = |values: &[f64]| values[..trained].iter().sum::<f64>() / trained as f64;
    let variance = |values: &[f64]| {
        mean(&values.iter().map(|value| value * value).collect::<Vec<_>>()) - mean(values).powi(2)
    };
    let standardised = |values: &[f64]| {
        let (mean, deviation) = (mean(values), variance(values).sqrt().max(1e-300));
        values.iter().map(|value| (value - mean) / deviation).collect::<Vec<_>>()
    };
    let card = standardised(card);
    let difference: Vec<_> = standardised(challenger)
        .iter()
        .zip(&card)
        .map(|(challenger, card)| challenger - card)
        .collect();
    let gini_with = |part: &[f64]| {
        ScoreDistribution::of(
            &card
                .iter()
                .zip(part)
                .skip(trained)
                .map(|(card, part)| -card - part)
                .collect::<Vec<_>>(),
            judged,
        )
        .gini()
    };

    let part_of = |of: &[usize], classes: &[Vec<u8>]| -> Vec<f64> {
        let alone = |variable: usize| {
            class_means(&difference, |row| classes[variable][row].into(), trained)
        };
        let &[first, second] = of else { return alone(of[0]) };
        let rest: Vec<_> = difference
            .iter()
            .zip(alone(first))
            .zip(alone(second))
            .map(|((all, first), second)| all - first - second)
            .collect();
        class_means(
            &rest,
            |row| usize::from(classes[first][row]) << u8::BITS | usize::from(classes[second][row]),
            trained,
        )
    };
    let [fine, coarse] = [20, 6].map(|parts| {
        variables.iter().map(|variable| variable.ordered_codes(parts)).collect::<Vec<_>>()
    });
    let part = |of: &[usize]| part_of(of, if of.len() == 1 { &fine } else { &coarse });
    let pairs = (0..variables.len().min(MOST_PAIRED))
        .flat_map(|second| (0..second).map(move |first| vec![first, second]));
    let all = variance(&difference).max(1e-300);
    let mut gains: Vec<_> = (0..variables.len())
        .map(|variable| vec![variable])
        .chain(pairs)
        .map(|of| Gain { share: variance(&part(&of)) / all, variables: of, gini: None })
        .collect();
    gains.sort_by(|a, b| b.share.total_cmp(&a.share));
    gains.truncate(LISTED);
    let before = gini_with(&vec![0.0; card.len()]);
    for gain in &mut gains {
        gain.gini =
            gini_with(&part(&gain.variables)).zip(before).map(|(after, before)| after - before);
    }
    gains
}
