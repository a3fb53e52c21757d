//! Weighted logistic regression of the probability of bad, by maximum likelihood.

use super::line_search::{is_no_worse, longest_move, moved, step_shares};
use crate::error::Result;
use crate::math::ln;
use crate::progress::Progress;
use crate::stats::kernel::design::with_intercept;
use crate::stats::kernel::matrix::{self, Columns, Matrix, dot};
use crate::stats::kernel::packed::{Packed, Slope};
use crate::stats::{Counts, Design, Moments};

/// The fit ends with a step that moves no coefficient further than this. What error is left is far
/// smaller.
pub const TOLERANCE: f64 = 3e-8;
const MOST_STEPS: usize = 80;
const MOST_HALVINGS: i32 = 40;
/// Steps between exact Hessians. Most fits end before the first.
const STEPS_PER_HESSIAN: usize = 12;
/// A variance this many times that of a flat start means that the likelihood has no peak.
const RUNAWAY_VARIANCE: f64 = 1e8;

#[derive(Clone, Debug)]
pub struct Fit {
    pub coefficients: Vec<f64>,
    /// Absent for a penalised fit, where they would mislead.
    pub std_errors: Option<Vec<f64>>,
    pub log_likelihood: f64,
}

/// The term whose coefficient runs off to infinity: it separates goods from bads.
#[derive(Debug)]
pub struct Runaway(pub usize);

/// The log-likelihood to second order around some coefficients.
#[derive(Clone)]
pub struct Quadratic {
    pub at: Vec<f64>,
    pub gradient: Vec<f64>,
    pub information: Matrix,
}

impl Quadratic {
    /// Around the model with only an intercept, which needs no pass over the rows.
    pub fn at_null(moments: &Moments) -> Self {
        let rate = moments.with_bads[0] / moments.products[(0, 0)];
        let mut at = vec![0.0; moments.with_bads.len()];
        at[0] = ln(rate / (1.0 - rate));
        let sums = moments.products.column_slice(0);
        let gradient =
            moments.with_bads.iter().zip(sums).map(|(bads, all)| bads - rate * all).collect();
        Self { at, gradient, information: &moments.products * (rate * (1.0 - rate)) }
    }

    pub fn around(design: &Design, at: Vec<f64>) -> Self {
        let (information, gradient) = design.curvature(&at);
        Self { at, gradient, information }
    }

    /// The right-hand side of the equations whose solution is the peak.
    pub fn target(&self) -> Vec<f64> {
        let implied = matrix::times(&self.information, &self.at);
        implied.iter().zip(&self.gradient).map(|(a, b)| a + b).collect()
    }
}

pub fn null_log_likelihood(total: Counts) -> f64 {
    [total.goods, total.bads].iter().map(|count| count * ln(count / total.total())).sum()
}

/// Fits all terms of the design.
pub fn fit(
    design: &Design,
    moments: &Moments,
    progress: &Progress,
) -> Result<Result<Fit, Runaway>> {
    let terms: Vec<_> = (0..design.terms.len()).collect();
    let peak = climb(design, &terms, &Quadratic::at_null(moments), TOLERANCE, progress)?;
    Ok(peak.and_then(|peak| {
        let here = Quadratic::around(design, peak.coefficients.clone());
        peak.with_errors(&here, &terms, moments)
    }))
}

/// The best coefficients for some of a design's terms. The others are zero.
pub struct Peak {
    pub coefficients: Vec<f64>,
    log_likelihood: f64,
}

impl Peak {
    /// Keeps the fitted terms, and adds standard errors from the curvature at the peak.
    pub fn with_errors(
        &self,
        here: &Quadratic,
        terms: &[usize],
        moments: &Moments,
    ) -> Result<Fit, Runaway> {
        let indices = with_intercept(terms);
        let inverse_of = |products: &Matrix| {
            let own = matrix::select(products, &indices);
            matrix::inverse(&own).ok_or_else(|| self.runaway(terms, moments))
        };
        let covariance = inverse_of(&here.information)?;
        let flat = inverse_of(&moments.products)?;

        let places = 0..indices.len();
        let has_run_away = |at: usize| covariance[(at, at)] > RUNAWAY_VARIANCE * flat[(at, at)];
        if places.clone().any(has_run_away) {
            return Err(self.runaway(terms, moments));
        }
        Ok(Fit {
            coefficients: indices.iter().map(|&index| self.coefficients[index]).collect(),
            std_errors: Some(places.map(|at| covariance[(at, at)].sqrt()).collect()),
            log_likelihood: self.log_likelihood,
        })
    }

    /// Blames the term that moves the log-odds most.
    fn runaway(&self, terms: &[usize], moments: &Moments) -> Runaway {
        let reach = |term: usize| {
            let index = term + 1;
            self.coefficients[index].abs() * moments.products[(index, index)].sqrt()
        };
        let furthest = terms.iter().copied().max_by(|&a, &b| reach(a).total_cmp(&reach(b)));
        Runaway(furthest.unwrap_or(0))
    }
}

/// Maximises the likelihood over `terms` by BFGS, starting from the peak of `guide`. A gradient
/// costs far less than a Hessian, and the guide's Hessian is already nearly right.
pub fn climb(
    design: &Design,
    terms: &[usize],
    guide: &Quadratic,
    tolerance: f64,
    progress: &Progress,
) -> Result<Result<Peak, Runaway>> {
    let indices = with_intercept(terms);
    let part = design.subset(terms);
    let packed = Packed::of(&part);
    let pick = |all: &[f64]| indices.iter().map(|&index| all[index]).collect::<Vec<_>>();
    let Some(mut inverse) = matrix::inverse(&matrix::select(&guide.information, &indices)) else {
        return Ok(Err(Runaway(terms.last().copied().unwrap_or(0))));
    };

    let mut at = matrix::times(&inverse, &pick(&guide.target()));
    let mut slope = packed.slope(&at);
    // A guide from far away can lead to a worse start than the intercept alone.
    if slope.log_likelihood < null_log_likelihood(design.outcomes.total) {
        at.fill(0.0);
        at[0] = ln(design.outcomes.total.bads / design.outcomes.total.goods);
        slope = packed.slope(&at);
    }

    for count in 1..=MOST_STEPS {
        progress.check()?;
        if count % STEPS_PER_HESSIAN == 0 {
            inverse = matrix::inverse(&part.curvature(&at).0).unwrap_or(inverse);
        }
        let direction = matrix::times(&inverse, &slope.gradient);
        if direction.iter().all(|change| change.abs() < tolerance) {
            let mut coefficients = vec![0.0; guide.at.len()];
            for index in 0..at.len() {
                coefficients[indices[index]] = at[index] + direction[index];
            }
            return Ok(Ok(Peak { coefficients, log_likelihood: slope.log_likelihood }));
        }

        let (step, next) = step_uphill(&packed, &at, &direction, slope.log_likelihood);
        let flattening = moved(&slope.gradient, -1.0, &next.gradient);
        update_inverse(&mut inverse, &step, &flattening);
        for (coefficient, change) in at.iter_mut().zip(step) {
            *coefficient += change;
        }
        slope = next;
    }

    let reach = |term: usize| at[term + 1].abs() * longest_move(&part.terms[term].values);
    let furthest = (0..terms.len()).max_by(|&a, &b| reach(a).total_cmp(&reach(b)));
    Ok(Err(Runaway(furthest.map_or(0, |term| terms[term]))))
}

/// Halves the step until the likelihood is no worse, and returns it with the slope where it ends.
/// If no length will do, the shortest is taken.
fn step_uphill(
    design: &Packed,
    from: &[f64],
    direction: &[f64],
    log_likelihood: f64,
) -> (Vec<f64>, Slope) {
    let mut share = 1.0;
    let mut slope = design.slope(&moved(from, share, direction));
    for shorter in step_shares(MOST_HALVINGS + 1).skip(1) {
        if is_no_worse(slope.log_likelihood, log_likelihood) {
            break;
        }
        share = shorter;
        slope = design.slope(&moved(from, share, direction));
    }
    (direction.iter().map(|change| share * change).collect(), slope)
}

/// The update of BFGS. `flattening` is how much the gradient fell over the step.
fn update_inverse(inverse: &mut Matrix, step: &[f64], flattening: &[f64]) {
    let bend = dot(step, flattening);
    if bend <= 0.0 {
        return;
    }
    let implied = matrix::times(inverse, flattening);
    let gain = 1.0 + dot(flattening, &implied) / bend;
    for column in 0..step.len() {
        for (row, cell) in inverse.column_slice_mut(column).iter_mut().enumerate() {
            *cell += (gain * step[row] * step[column]
                - implied[row] * step[column]
                - step[row] * implied[column])
                / bend;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::{Outcomes, Term};

    fn fit_groups(groups: [Counts; 2]) -> Result<Fit, Runaway> {
        let outcomes: Outcomes = groups.into_iter().collect();
        let design = Design {
            terms: vec![Term { codes: &[0, 1], values: vec![0.0, 1.0] }],
            outcomes: &outcomes,
        };
        fit(&design, &design.moments(), &Progress::default()).unwrap()
    }

    #[test]
    fn a_two_by_two_table_gives_its_log_odds_ratio_and_woolf_error() {
        let fit = fit_groups([Counts::new(80.0, 20.0), Counts::new(30.0, 45.0)]).unwrap();
        assert!((fit.coefficients[0] - 0.25f64.ln()).abs() < 1e-9);
        assert!((fit.coefficients[1] - 6f64.ln()).abs() < 1e-9);
        let woolf = (1.0 / 80.0 + 1.0 / 20.0 + 1.0 / 30.0 + 1.0 / 45.0f64).sqrt();
        assert!((fit.std_errors.unwrap()[1] - woolf).abs() < 1e-9);
    }

    #[test]
    fn separation_ends_and_is_named() {
        assert_eq!(fit_groups([Counts::new(80.0, 0.0), Counts::new(0.0, 45.0)]).unwrap_err().0, 0);
        assert_eq!(fit_groups([Counts::new(80.0, 20.0), Counts::new(0.0, 45.0)]).unwrap_err().0, 0);
    }
}
