//! The values of all bins of all variables together, by least squares under each part's rules.

use std::ops::Range;
use std::sync::Arc;

use super::part::Part;
use super::rules::{Binding, LEAST_TO_TELL, Rule};
use crate::analysis::model::constraints::Pin;
use crate::analysis::model::smooth::curves::Curves;
use crate::analysis::model::variables::Binned;
use crate::error::{Result, input};
use crate::ordering::ShortSort;
use crate::stats::fit::least_squares::{Sums, Target};
use crate::stats::fit::quadratic::{self, Constraint};
use crate::stats::kernel::matrix::{self, Matrix};
use crate::text::Named;

/// Keeps a bin with hardly any rows near neutral.
const RIDGE: f64 = 0.1;

#[derive(Clone)]
pub struct Programme {
    pub parts: Vec<Part>,
    pub sums: Arc<Sums>,
}

/// The quadratic to be made least, over the bins of all parts in turn.
struct Objective {
    /// The weighted covariances of the bins' indicators.
    spread: Matrix,
    curvature: Matrix,
    pull: Vec<f64>,
    /// Each bin's share of the weight.
    shares: Vec<f64>,
    mean_target: f64,
}

pub struct Solution {
    objective: Objective,
    spans: Vec<Range<usize>>,
    values: Vec<f64>,
}

impl Programme {
    /// `known` are earlier sums of the same target.
    pub fn new(parts: Vec<Part>, target: &Target, known: &[&Sums]) -> Self {
        let sums = Sums::of(target, parts.iter().map(Part::coded).collect(), known);
        Self { parts, sums: Arc::new(sums) }
    }

    pub fn solve(&self) -> Result<Solution> {
        let mut spans = Vec::new();
        let mut constraints = Vec::new();
        let mut start = 0;
        for part in &self.parts {
            let own = part.constraints(None);
            constraints.extend(own.iter().map(|constraint| constraint.moved(start)));
            spans.push(start..start + part.bins());
            start += part.bins();
        }

        let objective = self.objective(&spans);
        let Objective { curvature, pull, .. } = &objective;
        let Some(found) = quadratic::minimise(curvature, pull, &constraints) else {
            return Err(input!("no sound card meets these constraints; try: set sound-card off"));
        };
        let mut values = Vec::new();
        for (part, span) in self.parts.iter().zip(&spans) {
            values.extend(part.snapped(&found[span.clone()]));
        }
        Ok(Solution { objective, spans, values })
    }

    /// The intercept is free, so it is taken out by centring.
    fn objective(&self, spans: &[Range<usize>]) -> Objective {
        let Sums { shared, of_target, .. } = &*self.sums;
        let shifts: Vec<_> = self.parts.iter().flat_map(|part| part.shifts.clone()).collect();
        let shifted = matrix::times(shared, &shifts);
        let bins_of = |(at, part): (usize, &Part)| self.sums.span(at).take(part.bins());
        let slots: Vec<_> = self.parts.iter().enumerate().flat_map(bins_of).collect();
        let weights: Vec<_> = slots.iter().map(|&slot| shared[(slot, slot)]).collect();
        let targets: Vec<_> = slots.iter().map(|&slot| of_target[slot] + shifted[slot]).collect();

        // Any one variable's bins hold every row.
        let everyone = spans.first().cloned().unwrap_or_default();
        let total: f64 = weights[everyone.clone()].iter().sum();
        let mean_target = targets[everyone].iter().sum::<f64>() / total;
        let size = slots.len();
        let spread = Matrix::from_fn(size, size, |a, b| {
            shared[(slots[a], slots[b])] - weights[a] * weights[b] / total
        });
        let pull: Vec<_> =
            targets.iter().zip(&weights).map(|(sum, weight)| sum - weight * mean_target).collect();
        let mut curvature = &spread + Matrix::identity(size, size) * RIDGE;

        // Each level is a constraint, so its square adds nothing at the minimum. It keeps the
        // matrix far from singular.
        for (part, span) in self.parts.iter().zip(spans) {
            let Some(level) = &part.level else { continue };
            let level = level.moved(span.start);
            for &(a, first) in &level.terms {
                for &(b, second) in &level.terms {
                    curvature[(a, b)] += total * first * second;
                }
            }
        }
        let shares = weights.iter().map(|weight| weight / total).collect();
        Objective { spread, curvature, pull, shares, mean_target }
    }

    /// Joins the nearest two bins of each of these parts, and solves again, until every step is
    /// worth having.
    pub fn join_close_steps(&mut self, parts: Range<usize>, curves: &Curves) -> Result<Solution> {
        loop {
            let solution = self.solve()?;
            let nearest =
                |at: usize| Some((at, *self.parts[at].close_steps(solution.of(at)).first()?));
            let close: Vec<_> = parts.clone().filter_map(nearest).collect();
            if close.is_empty() {
                return Ok(solution);
            }
            for (at, slot) in close {
                let Part { variable, is_kept, .. } = &self.parts[at];
                let Some(curve) = &variable.curve else { continue };
                let (joined, new_slots) = variable.joined(slot - 1, slot);
                self.parts[at] = Part::new(joined, curve, &curves.chances, *is_kept)?;
                self.sums = Arc::new(self.sums.regrouped(at, self.parts[at].coded(), &new_slots));
            }
        }
    }

    /// Solves without the analyst's values, puts those in, and fits the others around them.
    /// `own_points` are for each part in turn, or empty.
    pub fn settle(&mut self, mut own_points: Vec<Vec<Pin>>) -> Result<Solution> {
        own_points.resize_with(self.parts.len(), Vec::new);
        let free = self.tie_close_steps()?;
        let mut holds_any = false;
        for (at, pins) in own_points.into_iter().enumerate() {
            if self.parts[at].has_pins() || !pins.is_empty() {
                self.parts[at] = self.parts[at].holding(&self.variable(at, &free), pins)?;
                holds_any = true;
            }
        }
        if holds_any { self.tie_close_steps() } else { Ok(free) }
    }

    /// Ties neighbours until every step is worth having, so that no cut moves.
    fn tie_close_steps(&mut self) -> Result<Solution> {
        loop {
            let solution = self.solve()?;
            let mut is_settled = true;
            for (at, part) in self.parts.iter_mut().enumerate() {
                let values = solution.of(at);
                let is_untied = |&slot: &usize| values[slot - 1] != values[slot];
                if let Some(slot) = part.close_steps(values).into_iter().find(is_untied) {
                    *part = part.tying(slot);
                    is_settled = false;
                }
            }
            if is_settled {
                return Ok(solution);
            }
        }
    }

    /// Takes out the parts that the solution leaves flat, and those that the analyst has not chosen
    /// and whose bins have under the least IV. Returns whether there were any.
    pub fn remove_flat(&mut self, solution: &Solution, target: &Target, least_iv: f64) -> bool {
        let mut parts = Vec::new();
        for (at, part) in self.parts.iter().enumerate() {
            if !part.is_flat(solution.of(at), least_iv) {
                parts.push(part.clone());
            }
        }
        let has_changed = parts.len() < self.parts.len();
        if has_changed {
            *self = Self::new(parts, target, &[&self.sums]);
        }
        has_changed
    }

    /// Each part's variable with its values, and with the rules that bind them.
    pub fn variables(&self, solution: &Solution) -> Vec<Arc<Binned>> {
        (0..self.parts.len()).map(|at| self.variable(at, solution)).collect()
    }

    fn variable(&self, at: usize, solution: &Solution) -> Arc<Binned> {
        let part = &self.parts[at];
        if part.is_given {
            return part.variable.clone();
        }
        let mut variable = Binned::clone(&part.variable);
        variable.take_values([solution.of(at), &[0.0]].concat());
        variable.bindings = solution.bindings(at, part);
        Arc::new(variable)
    }
}

impl Solution {
    pub fn of(&self, part: usize) -> &[f64] {
        &self.values[self.spans[part].clone()]
    }

    /// Of the log-odds of bad, by least squares.
    pub fn intercept(&self) -> f64 {
        matrix::dot(&self.objective.shares, &self.values) - self.objective.mean_target
    }

    /// Each part's variance inflation factor, under the weights of the fit.
    pub fn inflations(&self) -> Vec<f64> {
        let count = self.spans.len();
        let covariance = |a: usize, b: usize| {
            let block =
                self.objective.spread.view_range(self.spans[a].clone(), self.spans[b].clone());
            matrix::dot(&matrix::times(&block.into_owned(), self.of(a)), self.of(b))
        };
        let covariances = Matrix::from_fn(count, count, covariance);
        let Some(inverse) = matrix::inverse(&covariances) else { return vec![1.0; count] };
        (0..count).map(|at| inverse[(at, at)] * covariances[(at, at)]).collect()
    }

    /// The rules without which some bin of this part would be elsewhere.
    fn bindings(&self, at: usize, part: &Part) -> Vec<Binding> {
        let values = self.of(at);
        let mut bindings = Vec::<Binding>::new();
        let tight = part.binding_rules(values);
        for &rule in Rule::ALL {
            let slots: Vec<_> =
                tight.iter().filter(|(other, _)| *other == rule).map(|&(_, slot)| slot).collect();
            if slots.is_empty() {
                continue;
            }
            let Some(free) = self.solve_alone(at, &part.constraints(Some(rule))) else { continue };
            for slot in slots {
                let is_moved = (free[slot] - values[slot]).abs() >= LEAST_TO_TELL;
                if is_moved && bindings.iter().all(|known| known.slot != slot) {
                    bindings.push(Binding { slot, rule, without: free[slot] });
                }
            }
        }
        bindings.order_by_key(|binding| binding.slot);
        bindings
    }

    /// One part's values under other constraints, with all other parts held.
    fn solve_alone(&self, part: usize, constraints: &[Constraint]) -> Option<Vec<f64>> {
        let Objective { curvature, pull, .. } = &self.objective;
        let span = self.spans[part].clone();
        let mut others = self.values.clone();
        others[span.clone()].fill(0.0);
        let of_others = matrix::times(&curvature.columns_range(span.clone()).into_owned(), &others);
        let own_pull: Vec<_> =
            pull[span.clone()].iter().zip(of_others).map(|(all, theirs)| all - theirs).collect();
        let own_curvature = curvature.view_range(span.clone(), span).into_owned();
        quadratic::minimise(&own_curvature, &own_pull, constraints)
    }
}
