//! Minimises a smooth convex function by limited-memory BFGS.

use std::collections::VecDeque;

use crate::error::Result;
use crate::progress::Progress;
use crate::stats::fit::line_search::{moved, step_shares};
use crate::stats::kernel::matrix::dot;

const MOST_STEPS: usize = 120;
const MOST_TRIALS: i32 = 30;
/// So many of the last moves stand in for the curvature.
const MEMORY: usize = 10;
/// The descent ends with a step that gains less than this share of the value.
const LEAST_GAIN: f64 = 1e-6;

/// A step that was taken, and the change of gradient over it.
struct Move {
    step: Vec<f64>,
    change: Vec<f64>,
}

impl Move {
    fn bend(&self) -> f64 {
        dot(&self.step, &self.change)
    }
}

/// A place, with the function's value and gradient there.
struct Probe {
    at: Vec<f64>,
    value: f64,
    gradient: Vec<f64>,
}

/// The gradient times the inverse curvature that the last moves suggest.
fn newton_step(gradient: &[f64], moves: &VecDeque<Move>) -> Vec<f64> {
    let mut step = gradient.to_vec();
    let mut shares = Vec::new();
    for earlier in moves.iter().rev() {
        let share = dot(&earlier.step, &step) / earlier.bend();
        step = moved(&step, -share, &earlier.change);
        shares.push(share);
    }

    let scale = match moves.back() {
        Some(last) => last.bend() / dot(&last.change, &last.change),
        None => 1.0 / dot(gradient, gradient).sqrt().max(1.0),
    };
    for part in &mut step {
        *part *= scale;
    }

    for (earlier, share) in moves.iter().zip(shares.into_iter().rev()) {
        let correction = share - dot(&earlier.change, &step) / earlier.bend();
        step = moved(&step, correction, &earlier.step);
    }
    step
}

/// `function` gives the value and the gradient.
pub fn minimise(
    start: Vec<f64>,
    function: impl Fn(&[f64]) -> (f64, Vec<f64>),
    progress: &Progress,
) -> Result<Vec<f64>> {
    let probe = |at: Vec<f64>| {
        let (value, gradient) = function(&at);
        Probe { at, value, gradient }
    };
    let mut here = probe(start);
    let mut moves = VecDeque::new();
    for _ in 0..MOST_STEPS {
        progress.check()?;
        let step = newton_step(&here.gradient, &moves);
        let mut trials =
            step_shares(MOST_TRIALS).map(|share| probe(moved(&here.at, -share, &step)));
        let Some(next) = trials.find(|next| next.value < here.value) else { break };

        let made = Move {
            step: moved(&next.at, -1.0, &here.at),
            change: moved(&next.gradient, -1.0, &here.gradient),
        };
        if made.bend() > 0.0 {
            moves.push_back(made);
        }
        if moves.len() > MEMORY {
            moves.pop_front();
        }

        let is_settled = here.value - next.value < LEAST_GAIN * here.value;
        here = next;
        if is_settled {
            break;
        }
    }
    Ok(here.at)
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
