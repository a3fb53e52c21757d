//! The slope of the outcome on one variable's values in each period, with the rest of the model held.

use super::timeline::Timeline;
use crate::analysis::model::estimate::Estimate;
use crate::math::{exp, ln};
use crate::stats::{Counts, Outcomes, Predictor, Term, lookup};

const MOST_STEPS: usize = 20;
/// The step after one this short is far below any standard error.
const LAST_STEP: f64 = 0.02;
/// From far away, a whole step can overshoot.
const LONGEST_STEP: f64 = 1.5;
/// A slope with less information has a standard error above 10, and says nothing.
const LEAST_INFORMATION: f64 = 0.01;

/// A dated row, with the odds of bad that the whole model gives it in its stretch.
struct Dated {
    row: u32,
    stretch: u8,
    odds: f64,
    counts: Counts,
}

pub struct Standing<'a> {
    timeline: &'a Timeline,
    rows: Vec<Dated>,
}

/// Sums over one stretch's rows, where x is the variable's value.
#[derive(Clone, Copy, Default)]
struct Moments {
    residual: f64,
    residual_by_x: f64,
    information: f64,
    information_by_x: f64,
    information_by_square: f64,
}

impl Moments {
    fn mean(&self) -> f64 {
        self.information_by_x / self.information
    }
}

impl<'a> Standing<'a> {
    /// `terms` are all parts of the model's log-odds of bad, but for the intercept.
    pub fn of(terms: &[Term], outcomes: &Outcomes, timeline: &'a Timeline) -> Self {
        let tables =
            terms.iter().map(|term| (term.codes, lookup(term.values.iter().copied()))).collect();
        let intercept = ln(outcomes.total.bads / outcomes.total.goods);
        let log_odds = Predictor { intercept, terms: tables }.all(outcomes.rows.len());
        // A stretch of one outcome, such as the youngest accounts, says nothing of any slope.
        let telling = timeline
            .rows
            .iter()
            .filter(|(_, stretch)| timeline.stretches[usize::from(*stretch)].counts.has_both());
        let dated = |&(row, stretch): &(u32, u8)| Dated {
            row,
            stretch,
            odds: exp(log_odds[row as usize]),
            counts: outcomes.rows[row as usize],
        };
        let mut standing = Self { timeline, rows: telling.map(dated).collect() };

        // Each variable then starts from intercepts that fit already.
        let nothing = vec![0; outcomes.rows.len()];
        let (intercepts, _) = standing.fit(&Term { codes: &nothing, values: vec![0.0] });
        let factors: Vec<_> = intercepts.into_iter().map(exp).collect();
        for dated in &mut standing.rows {
            dated.odds *= factors[usize::from(dated.stretch)];
        }
        standing
    }

    /// For each period. The model's own slope is 1.
    pub fn slopes(&self, term: &Term) -> Vec<Option<Estimate>> {
        self.fit(term).1
    }

    /// Newton's method, on an intercept for each stretch and a change of slope for each period.
    fn fit(&self, term: &Term) -> (Vec<f64>, Vec<Option<Estimate>>) {
        let (stretches, periods) = (&self.timeline.stretches, self.timeline.starts.len());
        let (mut intercepts, mut changes) = (vec![0.0; stretches.len()], vec![0.0; periods]);
        let mut informations = vec![0.0; periods];
        let bounded = |step: f64| step.clamp(-LONGEST_STEP, LONGEST_STEP);
        for _ in 0..MOST_STEPS {
            let moments = self.moments(term, &intercepts, &changes);
            let mut longest: f64 = 0.0;
            for period in 0..periods {
                let is_own =
                    |&at: &usize| stretches[at].period == period && moments[at].information > 0.0;
                let own: Vec<_> = (0..stretches.len()).filter(is_own).collect();
                let sum = |part: fn(&Moments) -> f64| {
                    own.iter().map(|&at| part(&moments[at])).sum::<f64>()
                };
                informations[period] =
                    sum(|sums| sums.information_by_square - sums.mean() * sums.information_by_x);
                let pull = sum(|sums| sums.residual_by_x - sums.mean() * sums.residual);
                let step = if informations[period] > LEAST_INFORMATION {
                    bounded(pull / informations[period])
                } else {
                    0.0
                };
                changes[period] += step;
                longest = longest.max(step.abs());
                for at in own {
                    let shift = bounded(moments[at].residual / moments[at].information)
                        - moments[at].mean() * step;
                    intercepts[at] += shift;
                    longest = longest.max(shift.abs());
                }
            }
            if longest < LAST_STEP {
                break;
            }
        }
        let slope = |(change, information): (f64, f64)| {
            (information > LEAST_INFORMATION).then(|| Estimate {
                value: 1.0 + change,
                std_error: Some(1.0 / information.sqrt()),
            })
        };
        (intercepts, changes.into_iter().zip(informations).map(slope).collect())
    }

    fn moments(&self, term: &Term, intercepts: &[f64], changes: &[f64]) -> Vec<Moments> {
        let (stretches, slots) = (&self.timeline.stretches, term.values.len());
        let mut factors = Vec::new();
        for (stretch, intercept) in stretches.iter().zip(intercepts) {
            factors.extend(
                term.values.iter().map(|value| exp(intercept + changes[stretch.period] * value)),
            );
        }
        let mut cells = vec![[0.0; 2]; factors.len()];
        for dated in &self.rows {
            let cell =
                usize::from(dated.stretch) * slots + usize::from(term.codes[dated.row as usize]);
            let good = 1.0 / (1.0 + dated.odds * factors[cell]);
            let expected_goods = dated.counts.total() * good;
            cells[cell][0] += expected_goods - dated.counts.goods;
            cells[cell][1] += expected_goods * (1.0 - good);
        }
        let of_stretch = |cells: &[[f64; 2]]| {
            let mut sums = Moments::default();
            for (&[residual, information], x) in cells.iter().zip(&term.values) {
                sums.residual += residual;
                sums.residual_by_x += residual * x;
                sums.information += information;
                sums.information_by_x += information * x;
                sums.information_by_square += information * x * x;
            }
            sums
        };
        cells.chunks(slots).map(of_stretch).collect()
    }
}
