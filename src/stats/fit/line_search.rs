//! What the fits share in shortening a step that overshoots.

/// The share of an objective that rounding may cost in a sum over many rows.
const ROUNDING: f64 = 1e-11;

/// The shares of a step to try in turn: all of it, a half, a quarter and so on.
pub fn step_shares(trials: i32) -> impl Iterator<Item = f64> {
    (0..trials).map(|halvings| 0.5f64.powi(halvings))
}

/// Whether an objective has not fallen by more than rounding could explain. Near the peak, a test
/// for a strict rise would refuse good steps.
pub fn is_no_worse(after: f64, before: f64) -> bool {
    after >= before - ROUNDING * before.abs()
}

/// Where a share of the step leads.
pub fn moved(from: &[f64], share: f64, step: &[f64]) -> Vec<f64> {
    from.iter().zip(step).map(|(at, change)| at + share * change).collect()
}

/// The furthest that a step moves any coefficient.
pub fn longest_move(step: &[f64]) -> f64 {
    step.iter().fold(0.0, |most, change| change.abs().max(most))
}
