//! Minimises a smooth convex function by limited-memory BFGS.

use std::collections::VecDeque;

use crate::error::Result;
use crate::progress::Progress;
use crate::stats::kernel::matrix::dot;

const MOST_STEPS: usize = 120;
const MEMORY: usize = 10;
const LEAST_GAIN: f64 = 1e-6;

fn plus(vector: &[f64], factor: f64, other: &[f64]) -> Vec<f64> {
    vector.iter().zip(other).map(|(a, b)| a + factor * b).collect()
}

/// The gradient times the inverse curvature that the last moves, each with its change of gradient, suggest.
fn newton_step(gradient: &[f64], moves: &VecDeque<(Vec<f64>, Vec<f64>)>) -> Vec<f64> {
    let (mut step, mut shares) = (gradient.to_vec(), Vec::new());
    for (moved, change) in moves.iter().rev() {
        shares.push(dot(moved, &step) / dot(moved, change));
        step = plus(&step, -shares[shares.len() - 1], change);
    }
    let scale =
        moves.back().map_or(1.0 / dot(gradient, gradient).sqrt().max(1.0), |(moved, change)| {
            dot(moved, change) / dot(change, change)
        });
    step = step.iter().map(|part| part * scale).collect();
    for ((moved, change), share) in moves.iter().zip(shares.into_iter().rev()) {
        step = plus(&step, share - dot(change, &step) / dot(moved, change), moved);
    }
    step
}

/// `function` gives the value and the gradient.
pub fn minimise(
    mut at: Vec<f64>,
    function: impl Fn(&[f64]) -> (f64, Vec<f64>),
    progress: &Progress,
) -> Result<Vec<f64>> {
    let ((mut value, mut gradient), mut moves) = (function(&at), VecDeque::new());
    for _ in 0..MOST_STEPS {
        progress.check()?;
        let step = newton_step(&gradient, &moves);
        let trials = (0..30).map(|halvings| plus(&at, -0.5f64.powi(halvings), &step));
        let Some(((next_value, next_gradient), next)) =
            trials.map(|next| (function(&next), next)).find(|((next, _), _)| *next < value)
        else {
            break;
        };
        let (moved, change) = (plus(&next, -1.0, &at), plus(&next_gradient, -1.0, &gradient));
        if dot(&moved, &change) > 0.0 {
            moves.push_back((moved, change));
        }
        if moves.len() > MEMORY {
            moves.pop_front();
        }
        let is_settled = value - next_value < LEAST_GAIN * value;
        (at, value, gradient) = (next, next_value, next_gradient);
        if is_settled {
            break;
        }
    }
    Ok(at)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_bottom_of_a_narrow_valley() {
        let valley = |at: &[f64]| {
            let (along, across) = (at[0] + at[1] - 3.0, at[0] - at[1] - 1.0);
            (
                along * along + 100.0 * across * across,
                vec![2.0 * along + 200.0 * across, 2.0 * along - 200.0 * across],
            )
        };
        let found = minimise(vec![0.0, 0.0], valley, &Progress::default()).unwrap();
        assert!((found[0] - 2.0).abs() < 1e-6 && (found[1] - 1.0).abs() < 1e-6, "{found:?}");
    }
}
