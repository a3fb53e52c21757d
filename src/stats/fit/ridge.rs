//! Logistic regression in which each coefficient is drawn towards a value, or held at it.

use super::line_search::{is_no_worse, longest_move, step_shares};
use super::logit::{Fit, TOLERANCE};
use crate::error::Result;
use crate::math::ln;
use crate::progress::Progress;
use crate::stats::kernel::matrix::{self, Matrix};
use crate::stats::kernel::packed::{Packed, Slope};
use crate::stats::{Counts, Design};

const MOST_STEPS: usize = 60;
const MOST_TRIALS: i32 = 40;
/// After a step that is shorter than this, the Hessian is as good as new.
const SHORT_STEP: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prior {
    /// Costs `strength` times half the squared distance from `centre`.
    Near {
        centre: f64,
        strength: f64,
    },
    Held(f64),
}

impl Prior {
    pub const FREE: Self = Self::Near { centre: 0.0, strength: 0.0 };
}

/// The priors by coefficient, the intercept first.
struct Ridge {
    centres: Vec<f64>,
    strengths: Vec<f64>,
    /// The coefficients that are not held.
    free: Vec<usize>,
}

impl Ridge {
    fn new(priors: &[Prior], total: Counts) -> Self {
        let mut ridge = Self {
            centres: vec![ln(total.bads / total.goods)],
            strengths: vec![0.0],
            free: vec![0],
        };
        for (index, prior) in (1..).zip(priors) {
            let (centre, strength) = match *prior {
                Prior::Near { centre, strength } => {
                    ridge.free.push(index);
                    (centre, strength)
                }
                Prior::Held(value) => (value, 0.0),
            };
            ridge.centres.push(centre);
            ridge.strengths.push(strength);
        }
        ridge
    }

    /// The slope of the penalty in one coefficient.
    fn pull(&self, at: &[f64], index: usize) -> f64 {
        self.strengths[index] * (at[index] - self.centres[index])
    }

    fn penalty(&self, at: &[f64]) -> f64 {
        let cost = |&index: &usize| self.pull(at, index) * (at[index] - self.centres[index]);
        self.free.iter().map(cost).sum::<f64>() / 2.0
    }

    /// Of the penalised log-likelihood, in the free coefficients.
    fn gradient(&self, at: &[f64], slope: &Slope) -> Vec<f64> {
        self.free.iter().map(|&index| slope.gradient[index] - self.pull(at, index)).collect()
    }

    /// Of the free coefficients.
    fn covariance(&self, curvature: &Matrix) -> Option<Matrix> {
        let mut information = matrix::select(curvature, &self.free);
        for (place, &index) in self.free.iter().enumerate() {
            information[(place, place)] += self.strengths[index];
        }
        matrix::inverse(&information)
    }

    /// Of all coefficients.
    fn std_errors(&self, covariance: &Matrix) -> Vec<f64> {
        let mut std_errors = vec![0.0; self.centres.len()];
        for (place, &index) in self.free.iter().enumerate() {
            std_errors[index] = covariance[(place, place)].sqrt();
        }
        std_errors
    }
}

/// By Newton's method. `None` if some coefficient has no finite best value. One that is held has a
/// standard error of zero.
pub fn fit(design: &Design, priors: &[Prior], progress: &Progress) -> Result<Option<Fit>> {
    let ridge = Ridge::new(priors, design.outcomes.total);
    let packed = Packed::of(design);
    let mut at = ridge.centres.clone();
    let (mut slope, mut curvature) = packed.slope_and_curvature(&at);
    let Some(mut covariance) = ridge.covariance(&curvature) else { return Ok(None) };

    for _ in 0..MOST_STEPS {
        progress.check()?;
        let direction = matrix::times(&covariance, &ridge.gradient(&at, &slope));
        let length = longest_move(&direction);
        if length < TOLERANCE {
            return Ok(Some(Fit {
                coefficients: at,
                std_errors: Some(ridge.std_errors(&covariance)),
                log_likelihood: slope.log_likelihood,
            }));
        }

        let renews_hessian = length > SHORT_STEP;
        let from = at.clone();
        let objective = slope.log_likelihood - ridge.penalty(&at);
        for share in step_shares(MOST_TRIALS) {
            for (&index, change) in ridge.free.iter().zip(&direction) {
                at[index] = from[index] + share * change;
            }
            if renews_hessian {
                (slope, curvature) = packed.slope_and_curvature(&at);
            } else {
                slope = packed.slope(&at);
            }
            if is_no_worse(slope.log_likelihood - ridge.penalty(&at), objective) {
                break;
            }
        }
        if renews_hessian {
            let Some(renewed) = ridge.covariance(&curvature) else { return Ok(None) };
            covariance = renewed;
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::{Outcomes, Term, probability};

    fn fit_groups(groups: [Counts; 2], prior: Prior) -> Option<Vec<f64>> {
        let outcomes: Outcomes = groups.into_iter().collect();
        let design = Design {
            terms: vec![Term { codes: &[0, 1], values: vec![0.0, 1.0] }],
            outcomes: &outcomes,
        };
        Some(fit(&design, &[prior], &Progress::default()).unwrap()?.coefficients)
    }

    #[test]
    fn a_pure_group_has_a_finite_coefficient_where_its_pull_meets_the_ridge() {
        let groups = [Counts::new(80.0, 20.0), Counts::new(0.0, 45.0)];
        let found = fit_groups(groups, Prior::Near { centre: 1.0, strength: 2.0 }).unwrap();
        assert!(
            (45.0 * (1.0 - probability(found[0] + found[1])) - 2.0 * (found[1] - 1.0)).abs() < 1e-5
        );
        assert_eq!(fit_groups(groups, Prior::Near { centre: 1.0, strength: 0.0 }), None);
    }

    #[test]
    fn a_held_coefficient_stays_and_the_intercept_keeps_the_bad_rate() {
        let found =
            fit_groups([Counts::new(80.0, 20.0), Counts::new(30.0, 45.0)], Prior::Held(0.5))
                .unwrap();
        assert_eq!(found[1], 0.5);
        assert!(
            (100.0 * probability(found[0]) + 75.0 * probability(found[0] + 0.5) - 65.0).abs()
                < 1e-5
        );
    }
}
