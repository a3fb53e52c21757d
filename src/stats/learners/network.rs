//! A neural network with one hidden layer, trained by Adam.

use rayon::prelude::*;

use super::{KEPT_BACK, Sparse, logistic_loss, overall_log_odds};
use crate::error::Result;
use crate::progress::Progress;
use crate::stats::Counts;
use crate::stats::random::Random;

const UNITS: usize = 32;
/// So many are averaged, each stopped by other rows.
const NETWORKS: usize = 4;
const BATCH_ROWS: usize = 64;
const MOST_EPOCHS: usize = 150;
const PATIENCE: usize = 8;
const RATE: f32 = 0.003;
/// Over all rows.
const RIDGE: f32 = 4.0;

type Layer = [f32; UNITS];

/// A layer of weights for each input; then the biases of the units, their output weights, and first in the last the output's bias.
#[derive(Clone)]
struct Network(Vec<Layer>);

impl Network {
    fn inputs(&self) -> usize {
        self.0.len() - 3
    }

    fn activations(&self, row: &[(u32, f32)]) -> Layer {
        let mut sums = self.0[self.inputs()];
        for &(input, value) in row {
            add(&mut sums, value, &self.0[input as usize]);
        }
        sums.map(|sum| sum.max(0.0))
    }

    fn output(&self, activations: &Layer) -> f64 {
        let (weights, bias) = (&self.0[self.inputs() + 1], self.0[self.inputs() + 2][0]);
        f64::from(bias + activations.iter().zip(weights).map(|(a, b)| a * b).sum::<f32>())
    }

    fn risk(&self, row: &[(u32, f32)]) -> f64 {
        self.output(&self.activations(row))
    }

    fn add_gradient(&self, row: &[(u32, f32)], counts: Counts, gradient: &mut [Layer]) {
        let (activations, inputs) = (self.activations(row), self.inputs());
        let slope = logistic_loss(self.output(&activations), counts).1 as f32 / BATCH_ROWS as f32;
        let at_units: Layer = std::array::from_fn(|unit| {
            if activations[unit] > 0.0 { slope * self.0[inputs + 1][unit] } else { 0.0 }
        });
        for &(input, value) in row {
            add(&mut gradient[input as usize], value, &at_units);
        }
        add(&mut gradient[inputs], 1.0, &at_units);
        add(&mut gradient[inputs + 1], slope, &activations);
        gradient[inputs + 2][0] += slope;
    }
}

fn add(sums: &mut Layer, factor: f32, layer: &Layer) {
    for (sum, weight) in sums.iter_mut().zip(layer) {
        *sum += factor * weight;
    }
}

fn train(
    inputs: &Sparse,
    outcomes: &[Counts],
    turn: usize,
    seed: u64,
    progress: &Progress,
) -> Result<Network> {
    let mut random = Random::new(seed.wrapping_add(turn as u64));
    let reach = (2.0 / (inputs.width + UNITS) as f64).sqrt();
    let mut network = Network(
        (0..inputs.width + 3)
            .map(|_| [(); UNITS].map(|()| (reach * (2.0 * random.uniform() - 1.0)) as f32))
            .collect(),
    );
    network.0[inputs.width + 2][0] = overall_log_odds(outcomes) as f32;
    let (kept_back, mut rows): (Vec<_>, Vec<_>) =
        (0..outcomes.len()).partition(|row| row % KEPT_BACK == turn);
    let zeros = vec![[0.0; UNITS]; network.0.len()];
    let (mut means, mut squares, mut steps) = (zeros.clone(), zeros.clone(), 0);
    let (mut best, mut least_loss, mut best_epoch) = (network.clone(), f64::INFINITY, 0);
    let decay = RIDGE / rows.len() as f32;
    for epoch in 0..MOST_EPOCHS {
        progress.check()?;
        random.shuffle(&mut rows);
        for batch in rows.chunks(BATCH_ROWS) {
            let mut gradient = zeros.clone();
            for (sums, weights) in gradient.iter_mut().zip(&network.0).take(inputs.width) {
                add(sums, decay, weights);
            }
            for &row in batch {
                network.add_gradient(&inputs.rows[row], outcomes[row], &mut gradient);
            }
            steps += 1;
            let rate = RATE * (1.0 - 0.999f32.powi(steps)).sqrt() / (1.0 - 0.9f32.powi(steps));
            let moments = means.as_flattened_mut().iter_mut().zip(squares.as_flattened_mut());
            for ((weight, slope), (mean, square)) in
                network.0.as_flattened_mut().iter_mut().zip(gradient.as_flattened()).zip(moments)
            {
                // The small addends keep idle weights out of the subnormal range, where arithmetic is very slow.
                (*mean, *square) = (
                    0.9 * *mean + 0.1 * slope + 1e-20,
                    0.999 * *square + 0.001 * (slope + 1e-12).powi(2),
                );
                *weight -= rate * *mean / (square.sqrt() + 1e-8);
            }
        }
        let loss: f64 = kept_back
            .iter()
            .map(|&row| logistic_loss(network.risk(&inputs.rows[row]), outcomes[row]).0)
            .sum();
        if loss < least_loss {
            (best, least_loss, best_epoch) = (network.clone(), loss, epoch);
        } else if epoch >= best_epoch + PATIENCE {
            break;
        }
    }
    Ok(best)
}

pub fn fit(
    inputs: &Sparse,
    outcomes: &[Counts],
    seed: u64,
    progress: &Progress,
) -> Result<Vec<f64>> {
    let networks: Vec<_> = (0..NETWORKS)
        .into_par_iter()
        .map(|turn| train(inputs, outcomes, turn, seed, progress))
        .collect::<Result<_>>()?;
    Ok(inputs
        .rows
        .par_iter()
        .map(|row| networks.iter().map(|network| network.risk(row)).sum::<f64>() / NETWORKS as f64)
        .collect())
}
