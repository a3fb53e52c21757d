//! A neural network with one hidden layer, trained by Adam.

use rayon::prelude::*;

use super::{Sparse, kept_back_and_others, logistic_loss, overall_log_odds};
use crate::error::Result;
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::Counts;
use crate::stats::random::Random;
use crate::vectors::add_multiple;

const UNITS: usize = 32;
/// So many are averaged, each stopped by other rows.
const NETWORKS: usize = 4;
const BATCH_ROWS: usize = 64;
const MOST_EPOCHS: usize = 150;
/// Training stops after so many epochs in which the rows that are kept back have not gained.
const PATIENCE: usize = 8;
const RATE: f32 = 0.003;
/// Over all rows.
const RIDGE: f32 = 4.0;

type Layer = [f32; UNITS];

/// A layer of weights for each input, and then three more: the biases of the units, their output
/// weights, and one that starts with the output's bias. A gradient has the same layers.
#[derive(Clone)]
struct Network {
    layers: Vec<Layer>,
    inputs: usize,
}

impl Network {
    /// The places of the further layers, after those of the inputs.
    const BIASES: usize = 0;
    const OUTPUT_WEIGHTS: usize = 1;
    const OUTPUT_BIAS: usize = 2;
    const FURTHER_LAYERS: usize = 3;

    /// With small random weights, and the output's bias at these log-odds.
    fn new(inputs: usize, log_odds: f64, random: &mut Random) -> Self {
        let reach = (2.0 / (inputs + UNITS) as f64).sqrt();
        let mut layers = vec![[0.0; UNITS]; inputs + Self::FURTHER_LAYERS];
        for weight in layers.as_flattened_mut() {
            *weight = (reach * (2.0 * random.uniform() - 1.0)) as f32;
        }
        layers[inputs + Self::OUTPUT_BIAS][0] = log_odds as f32;
        Self { layers, inputs }
    }

    fn zeros(&self) -> Vec<Layer> {
        vec![[0.0; UNITS]; self.layers.len()]
    }

    fn activations(&self, row: &[(u32, f32)]) -> Layer {
        let mut sums = self.layers[self.inputs + Self::BIASES];
        for &(input, value) in row {
            add_multiple(&mut sums, value, &self.layers[input as usize]);
        }
        sums.map(|sum| sum.max(0.0))
    }

    fn output(&self, activations: &Layer) -> f64 {
        let weights = &self.layers[self.inputs + Self::OUTPUT_WEIGHTS];
        let bias = self.layers[self.inputs + Self::OUTPUT_BIAS][0];
        f64::from(bias + activations.iter().zip(weights).map(|(a, b)| a * b).sum::<f32>())
    }

    fn risk(&self, row: &[(u32, f32)]) -> f64 {
        self.output(&self.activations(row))
    }

    /// The gradient of the ridge, which holds only the inputs' weights.
    fn ridge_gradient(&self, decay: f32) -> Vec<Layer> {
        let mut gradient = self.zeros();
        for (sums, weights) in gradient.iter_mut().zip(&self.layers[..self.inputs]) {
            add_multiple(sums, decay, weights);
        }
        gradient
    }

    fn add_gradient(&self, row: &[(u32, f32)], counts: Counts, gradient: &mut [Layer]) {
        let activations = self.activations(row);
        let loss = logistic_loss(self.output(&activations), counts);
        let slope = loss.slope as f32 / BATCH_ROWS as f32;
        let output_weights = &self.layers[self.inputs + Self::OUTPUT_WEIGHTS];
        let at_units: Layer = std::array::from_fn(|unit| {
            if activations[unit] > 0.0 { slope * output_weights[unit] } else { 0.0 }
        });

        for &(input, value) in row {
            add_multiple(&mut gradient[input as usize], value, &at_units);
        }
        add_multiple(&mut gradient[self.inputs + Self::BIASES], 1.0, &at_units);
        add_multiple(&mut gradient[self.inputs + Self::OUTPUT_WEIGHTS], slope, &activations);
        gradient[self.inputs + Self::OUTPUT_BIAS][0] += slope;
    }
}

/// The running means of each weight's slope and of its square.
struct Adam {
    means: Vec<Layer>,
    squares: Vec<Layer>,
    steps: i32,
}

impl Adam {
    /// What a running mean keeps of itself in a step, and what it takes of the new value. Both are
    /// written out, since one less the other rounds differently.
    const MEAN_KEEPS: f32 = 0.9;
    const MEAN_TAKES: f32 = 0.1;
    const SQUARE_KEEPS: f32 = 0.999;
    const SQUARE_TAKES: f32 = 0.001;
    /// These keep idle weights out of the subnormal range, where arithmetic is very slow.
    const IDLE_MEAN: f32 = 1e-20;
    const IDLE_SLOPE: f32 = 1e-12;
    /// Keeps a weight without a slope from dividing by zero.
    const LEAST_SPREAD: f32 = 1e-8;

    fn new(network: &Network) -> Self {
        Self { means: network.zeros(), squares: network.zeros(), steps: 0 }
    }

    fn step(&mut self, network: &mut Network, gradient: &[Layer]) {
        self.steps += 1;
        // The means start at zero, and so far hold only this share of their weight.
        let warmed = |keeps: f32| 1.0 - keeps.powi(self.steps);
        let rate = RATE * warmed(Self::SQUARE_KEEPS).sqrt() / warmed(Self::MEAN_KEEPS);

        let weights = network.layers.as_flattened_mut().iter_mut().zip(gradient.as_flattened());
        let moments = self.means.as_flattened_mut().iter_mut().zip(self.squares.as_flattened_mut());
        for ((weight, slope), (mean, square)) in weights.zip(moments) {
            let squared = (slope + Self::IDLE_SLOPE).powi(2);
            *mean = Self::MEAN_KEEPS * *mean + Self::MEAN_TAKES * slope + Self::IDLE_MEAN;
            *square = Self::SQUARE_KEEPS * *square + Self::SQUARE_TAKES * squared;
            *weight -= rate * *mean / (square.sqrt() + Self::LEAST_SPREAD);
        }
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
    let mut network = Network::new(inputs.width, overall_log_odds(outcomes), &mut random);
    let mut adam = Adam::new(&network);
    let (kept_back, mut rows) = kept_back_and_others(outcomes.len(), turn);
    let decay = RIDGE / rows.len() as f32;

    let mut best = network.clone();
    let mut least_loss = f64::INFINITY;
    let mut best_epoch = 0;
    for epoch in 0..MOST_EPOCHS {
        progress.check()?;
        random.shuffle(&mut rows);
        for batch in rows.chunks(BATCH_ROWS) {
            let mut gradient = network.ridge_gradient(decay);
            for &row in batch {
                network.add_gradient(&inputs.rows[row], outcomes[row], &mut gradient);
            }
            adam.step(&mut network, &gradient);
        }

        let loss_of = |row: usize| logistic_loss(network.risk(&inputs.rows[row]), outcomes[row]);
        let loss: f64 = kept_back.iter().map(|&row| loss_of(row).value).sum();
        if loss < least_loss {
            best = network.clone();
            least_loss = loss;
            best_epoch = epoch;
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
    let networks =
        (0..NETWORKS).try_map_in_parallel(|turn| train(inputs, outcomes, turn, seed, progress))?;
    let mean_risk = |row: &[(u32, f32)]| {
        networks.iter().map(|network| network.risk(row)).sum::<f64>() / NETWORKS as f64
    };
    Ok(inputs.rows.par_iter().map(|row| mean_risk(row)).collect())
}
