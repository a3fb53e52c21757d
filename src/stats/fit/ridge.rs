//! Logistic regression in which each coefficient is drawn towards a value, or held at it.

use super::line_search::{is_no_worse, longest_move, step_shares};
use super::logit::{Fit, TOLERANCE};
use crate::error::Result;
use crate::math::ln;
use crate::progress::Progress;
use crate::stats::Design;
use crate::stats::kernel::design::with_intercept;
use crate::stats::kernel::matrix::{self, Matrix};
use crate::stats::kernel::packed::Packed;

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

/// `None` if some coefficient has no finite best value. One that is held has a standard error of zero.
pub fn fit(design: &Design, priors: &[Prior], progress: &Progress) -> Result<Option<Fit>> {
    let total = design.outcomes.total;
    let (mut centres, mut strengths) = (vec![ln(total.bads / total.goods)], vec![0.0]);
    for prior in priors {
        let (centre, strength) = match *prior {
            Prior::Near { centre, strength } => (centre, strength),
            Prior::Held(value) => (value, 0.0),
        };
        centres.push(centre);
        strengths.push(strength);
    }
    let terms: Vec<_> =
        (0..priors.len()).filter(|&term| !matches!(priors[term], Prior::Held(_))).collect();
    let free = with_intercept(&terms);
    let pull = |at: &[f64], index: usize| strengths[index] * (at[index] - centres[index]);
    let penalty = |at: &[f64]| {
        free.iter().map(|&index| pull(at, index) * (at[index] - centres[index])).sum::<f64>() / 2.0
    };
    let covariance_of = |curvature: &Matrix| {
        let mut information = matrix::select(curvature, &free);
        for (place, &index) in free.iter().enumerate() {
            information[(place, place)] += strengths[index];
        }
        matrix::inverse(&information)
    };

    let (packed, mut at) = (Packed::of(design), centres.clone());
    let (mut slope, mut curvature) = packed.slope_and_curvature(&at);
    let Some(mut covariance) = covariance_of(&curvature) else { return Ok(None) };
    for _ in 0..MOST_STEPS {
        progress.check()?;
        let gradient: Vec<_> =
            free.iter().map(|&index| slope.gradient[index] - pull(&at, index)).collect();
        let direction = matrix::times(&covariance, &gradient);
        let length = longest_move(&direction);
        if length < TOLERANCE {
            let mut std_errors = vec![0.0; at.len()];
            for (place, &index) in free.iter().enumerate() {
                std_errors[index] = covariance[(place, place)].sqrt();
            }
            return Ok(Some(Fit {
                coefficients: at,
                std_errors: Some(std_errors),
                log_likelihood: slope.log_likelihood,
            }));
        }
        let (from, objective) = (at.clone(), slope.log_likelihood - penalty(&at));
        for share in step_shares(MOST_TRIALS) {
            for (&index, change) in free.iter().zip(&direction) {
                at[index] = from[index] + share * change;
            }
            if length > SHORT_STEP {
                (slope, curvature) = packed.slope_and_curvature(&at);
            } else {
                slope = packed.slope(&at);
            }
            if is_no_worse(slope.log_likelihood - penalty(&at), objective) {
                break;
            }
        }
        if length > SHORT_STEP {
            let Some(renewed) = covariance_of(&curvature) else { return Ok(None) };
            covariance = renewed;
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::{Counts, Outcomes, Term, probability};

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
