//! LASSO, ridge and elastic net, by coordinate descent on successive quadratic approximations.
//!
//! The objective is −log-likelihood / N + λ (α Σ|β| + (1 − α)/2 Σβ²), with the intercept free and
//! the terms unscaled, since WOE values already share a scale.

use super::line_search::longest_move;
use super::logit::{self, Fit, Quadratic};
use crate::error::Result;
use crate::math::pow;
use crate::progress::Progress;
use crate::stats::kernel::matrix::Columns;
use crate::stats::kernel::packed::Packed;
use crate::stats::{Design, Moments, random};
use crate::vectors::add_multiple;

const PATH_LENGTH: usize = 25;
/// The path's last penalty, as a share of its first.
const PATH_END: f64 = 1e-4;
const PATH_TOLERANCE: f64 = 1e-3;
/// Ridge sets no coefficient to zero, so its path starts where that of this ratio would.
const LEAST_L1_RATIO: f64 = 0.1;
/// Keeps the penalties positive where no term has a slope.
const LEAST_SLOPE: f64 = 1e-12;
const FOLDS: usize = 5;

const MOST_ROUNDS: usize = 100;
/// Far from its centre the approximation overshoots, so no coefficient moves further in a round.
const LONGEST_STEP: f64 = 0.5;
/// Coordinate descent on one approximation ends with a sweep that moves nothing this far.
const SWEEP_TOLERANCE: f64 = 1e-12;
const MOST_SWEEPS: usize = 10_000;

pub struct Penalty {
    /// α: 1 for LASSO, 0 for ridge.
    pub l1_ratio: f64,
    /// λ, or `None` to cross-validate it.
    pub strength: Option<f64>,
    /// Cross-validation chooses among the penalties that leave this many terms at most.
    pub most_terms: usize,
    /// Terms whose coefficient may not rise above zero.
    pub keeps_sign: Vec<bool>,
    /// Terms spared the part of the penalty that would remove them.
    pub forced: Vec<bool>,
}

impl Penalty {
    /// With the others held. `pull` is the slope that the term has at zero, and `weight` is λN.
    fn best_coefficient(&self, term: usize, pull: f64, information: f64, weight: f64) -> f64 {
        if self.keeps_sign[term] && pull > 0.0 {
            return 0.0;
        }
        let shrink = if self.forced[term] { 0.0 } else { weight * self.l1_ratio };
        let shrunk = (pull.abs() - shrink).max(0.0).copysign(pull);
        let stiffness = information + weight * (1.0 - self.l1_ratio);
        // Adding zero turns -0 into 0.
        shrunk / stiffness.max(f64::MIN_POSITIVE) + 0.0
    }
}

#[derive(Clone, Debug)]
pub struct PathPoint {
    pub strength: f64,
    pub coefficients: Vec<f64>,
    /// The mean deviance of held-out rows.
    pub deviance: Option<f64>,
}

impl PathPoint {
    fn terms(&self) -> usize {
        self.coefficients[1..].iter().filter(|&&value| value != 0.0).count()
    }
}

pub struct Penalised {
    pub fit: Fit,
    pub strength: f64,
    pub path: Vec<PathPoint>,
}

pub fn fit(
    design: &Design,
    moments: &Moments,
    penalty: &Penalty,
    seed: u64,
    progress: &Progress,
) -> Result<Penalised> {
    let null = Quadratic::at_null(moments);
    let start = first_strength(&null, penalty, design.outcomes.total.total());
    let strength_at = |step: usize| start * pow(PATH_END, step as f64 / (PATH_LENGTH - 1) as f64);
    let strengths: Vec<_> = (0..PATH_LENGTH).map(strength_at).collect();
    let mut path = trace(design, null.clone(), penalty, &strengths, progress)?;
    if penalty.strength.is_none() {
        cross_validate(design, penalty, &mut path, seed, progress)?;
    }

    let deviance = |point: &PathPoint| point.deviance.unwrap_or_default();
    let small = path.iter().filter(|point| point.terms() <= penalty.most_terms);
    let best = small.min_by(|a, b| deviance(a).total_cmp(&deviance(b)));
    let strength = penalty.strength.or(best.map(|point| point.strength)).unwrap_or(start);

    let mut quadratic = null;
    solve(design, &mut quadratic, penalty, strength, logit::TOLERANCE, progress)?;
    let log_likelihood = Packed::of(design).slope(&quadratic.at).log_likelihood;
    Ok(Penalised {
        fit: Fit { coefficients: quadratic.at, std_errors: None, log_likelihood },
        strength,
        path,
    })
}

/// The least penalty at which LASSO leaves every coefficient at zero.
fn first_strength(null: &Quadratic, penalty: &Penalty, rows: f64) -> f64 {
    let steepest = longest_move(&null.gradient[1..]).max(LEAST_SLOPE);
    steepest / rows / penalty.l1_ratio.max(LEAST_L1_RATIO)
}

/// The fit at each strength, each from the one before.
fn trace(
    design: &Design,
    mut quadratic: Quadratic,
    penalty: &Penalty,
    strengths: &[f64],
    progress: &Progress,
) -> Result<Vec<PathPoint>> {
    let mut path = Vec::new();
    for &strength in strengths {
        solve(design, &mut quadratic, penalty, strength, PATH_TOLERANCE, progress)?;
        path.push(PathPoint { strength, coefficients: quadratic.at.clone(), deviance: None });
    }
    Ok(path)
}

fn cross_validate(
    design: &Design,
    penalty: &Penalty,
    path: &mut [PathPoint],
    seed: u64,
    progress: &Progress,
) -> Result<()> {
    let folds = random::folds(design.outcomes, FOLDS, seed, None);
    let strengths: Vec<_> = path.iter().map(|point| point.strength).collect();
    for fold in 0..FOLDS {
        progress.report("choosing the penalty", Some(fold as f64 / FOLDS as f64))?;
        let kept = design.outcomes.only(|row| folds[row] != fold);
        let held = design.outcomes.only(|row| folds[row] == fold);
        if !kept.total.has_both() {
            continue;
        }
        let [kept, held] =
            [&kept, &held].map(|outcomes| Design { terms: design.terms.clone(), outcomes });
        let fitted =
            trace(&kept, Quadratic::at_null(&kept.moments()), penalty, &strengths, progress)?;
        let held = Packed::of(&held);
        for (point, fitted) in path.iter_mut().zip(fitted) {
            let deviance = -2.0 * held.slope(&fitted.coefficients).log_likelihood;
            *point.deviance.get_or_insert(0.0) += deviance / design.outcomes.total.total();
        }
    }
    Ok(())
}

/// Moves `quadratic` to the penalised optimum.
fn solve(
    design: &Design,
    quadratic: &mut Quadratic,
    penalty: &Penalty,
    strength: f64,
    tolerance: f64,
    progress: &Progress,
) -> Result<()> {
    let weight = strength * design.outcomes.total.total();
    for _ in 0..MOST_ROUNDS {
        progress.check()?;
        let mut next = descend(quadratic, penalty, weight);
        let distance =
            next.iter().zip(&quadratic.at).fold(0.0, |most, (a, b)| (a - b).abs().max(most));
        if distance < tolerance {
            return Ok(());
        }
        let share = (LONGEST_STEP / distance).min(1.0);
        for (next, at) in next.iter_mut().zip(&quadratic.at) {
            *next += (1.0 - share) * (at - *next);
        }
        *quadratic = Quadratic::around(design, next);
    }
    Ok(())
}

/// The penalised peak of the approximation, one coefficient at a time.
fn descend(quadratic: &Quadratic, penalty: &Penalty, weight: f64) -> Vec<f64> {
    let mut at = quadratic.at.clone();
    let mut gradient = quadratic.gradient.clone();
    for _ in 0..MOST_SWEEPS {
        let mut furthest: f64 = 0.0;
        for index in 0..at.len() {
            let column = quadratic.information.column_slice(index);
            let pull = gradient[index] + column[index] * at[index];
            let next = match index.checked_sub(1) {
                None => pull / column[index],
                Some(term) => penalty.best_coefficient(term, pull, column[index], weight),
            };
            let change = next - at[index];
            if change != 0.0 {
                add_multiple(&mut gradient, -change, column);
                at[index] = next;
                furthest = furthest.max(change.abs());
            }
        }
        if furthest < SWEEP_TOLERANCE {
            break;
        }
    }
    at
}
