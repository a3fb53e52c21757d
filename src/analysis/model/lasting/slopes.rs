//! The slope of the outcome on one variable's values in each period, with the others held.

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

/// Newton's method, on an intercept for each stretch and a change of slope for each period.
struct Newton {
    intercepts: Vec<f64>,
    changes: Vec<f64>,
    /// On each period's slope, at the last step.
    informations: Vec<f64>,
}

impl Newton {
    /// Moves a period's slope, and the intercepts of its `own` stretches. Returns the longest move.
    fn step(&mut self, period: usize, own: &[usize], moments: &[Moments]) -> f64 {
        let bounded = |step: f64| step.clamp(-LONGEST_STEP, LONGEST_STEP);
        let sum = |part: fn(&Moments) -> f64| own.iter().map(|&at| part(&moments[at])).sum::<f64>();
        let information =
            sum(|sums| sums.information_by_square - sums.mean() * sums.information_by_x);
        let pull = sum(|sums| sums.residual_by_x - sums.mean() * sums.residual);
        let step = if information > LEAST_INFORMATION { bounded(pull / information) } else { 0.0 };
        self.informations[period] = information;
        self.changes[period] += step;

        let mut longest = step.abs();
        for &at in own {
            let sums = &moments[at];
            let shift = bounded(sums.residual / sums.information) - sums.mean() * step;
            self.intercepts[at] += shift;
            longest = longest.max(shift.abs());
        }
        longest
    }

    fn slope(&self, period: usize) -> Option<Estimate> {
        let information = self.informations[period];
        (information > LEAST_INFORMATION).then(|| Estimate {
            value: 1.0 + self.changes[period],
            std_error: Some(1.0 / information.sqrt()),
        })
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
        let tells = |stretch: u8| timeline.stretches[usize::from(stretch)].counts.has_both();
        let telling = timeline.rows.iter().filter(|&&(_, stretch)| tells(stretch));
        let dated = |&(row, stretch): &(u32, u8)| Dated {
            row,
            stretch,
            odds: exp(log_odds[row as usize]),
            counts: outcomes.rows[row as usize],
        };
        let mut standing = Self { timeline, rows: telling.map(dated).collect() };

        // Each variable then starts from intercepts that fit already.
        let nothing = vec![0; outcomes.rows.len()];
        let fit = standing.fit(&Term { codes: &nothing, values: vec![0.0] });
        let factors: Vec<_> = fit.intercepts.into_iter().map(exp).collect();
        for dated in &mut standing.rows {
            dated.odds *= factors[usize::from(dated.stretch)];
        }
        standing
    }

    /// For each period. The model's own slope is 1.
    pub fn slopes(&self, term: &Term) -> Vec<Option<Estimate>> {
        let fit = self.fit(term);
        (0..self.timeline.starts.len()).map(|period| fit.slope(period)).collect()
    }

    fn fit(&self, term: &Term) -> Newton {
        let stretches = &self.timeline.stretches;
        let periods = self.timeline.starts.len();
        let mut fit = Newton {
            intercepts: vec![0.0; stretches.len()],
            changes: vec![0.0; periods],
            informations: vec![0.0; periods],
        };
        for _ in 0..MOST_STEPS {
            let moments = self.moments(term, &fit);
            let mut longest: f64 = 0.0;
            for period in 0..periods {
                let is_own =
                    |&at: &usize| stretches[at].period == period && moments[at].information > 0.0;
                let own: Vec<_> = (0..stretches.len()).filter(is_own).collect();
                longest = longest.max(fit.step(period, &own, &moments));
            }
            if longest < LAST_STEP {
                break;
            }
        }
        fit
    }

    /// For each stretch.
    fn moments(&self, term: &Term, fit: &Newton) -> Vec<Moments> {
        // What the fit so far does to the odds, in each slot of each stretch.
        let mut factors = Vec::new();
        for (stretch, intercept) in self.timeline.stretches.iter().zip(&fit.intercepts) {
            let change = fit.changes[stretch.period];
            factors.extend(term.values.iter().map(|value| exp(intercept + change * value)));
        }

        let slots = term.values.len();
        let mut cells = vec![[0.0; 2]; factors.len()];
        for dated in &self.rows {
            let cell =
                usize::from(dated.stretch) * slots + usize::from(term.codes[dated.row as usize]);
            let good = 1.0 / (1.0 + dated.odds * factors[cell]);
            let expected_goods = dated.counts.total() * good;
            let [residual, information] = &mut cells[cell];
            *residual += expected_goods - dated.counts.goods;
            *information += expected_goods * (1.0 - good);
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
