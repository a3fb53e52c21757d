//! The least of a convex quadratic under linear constraints, by the dual method of Goldfarb and
//! Idnani.
//!
//! It starts from the free minimum, and takes in the most broken constraint until none is broken. A
//! constraint that no longer pushes is let go on the way. So those that bind hold exactly.

use crate::stats::kernel::matrix::{self, Columns, Matrix, Sweep};
use crate::vectors::add_multiple;

/// A constraint that is broken by less than this holds.
const TOLERANCE: f64 = 1e-9;
/// A constraint with less than this share of its own left follows from those that bind.
const DEPENDENT: f64 = 1e-10;
/// In practice a constraint is taken in once or twice. More means that rounding has made a cycle.
const MOST_TURNS_EACH: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    AtLeast,
    Equal,
}

/// A weighted sum of some unknowns, set against a bound.
#[derive(Clone, Debug)]
pub struct Constraint {
    /// Each is an unknown's place, and its factor.
    pub terms: Vec<(usize, f64)>,
    pub relation: Relation,
    pub bound: f64,
}

impl Constraint {
    /// The first unknown is above the second by `gap` or more.
    pub fn above(first: usize, second: usize, gap: f64) -> Self {
        Self { terms: vec![(first, 1.0), (second, -1.0)], relation: Relation::AtLeast, bound: gap }
    }

    pub fn tie(first: usize, second: usize) -> Self {
        Self { relation: Relation::Equal, ..Self::above(first, second, 0.0) }
    }

    pub fn fixed(unknown: usize, value: f64) -> Self {
        Self { terms: vec![(unknown, 1.0)], relation: Relation::Equal, bound: value }
    }

    pub fn at_most(unknown: usize, value: f64) -> Self {
        Self { terms: vec![(unknown, -1.0)], relation: Relation::AtLeast, bound: -value }
    }

    /// The same, where the unknowns come after so many others.
    pub fn moved(&self, by: usize) -> Self {
        let terms = self.terms.iter().map(|&(unknown, factor)| (unknown + by, factor));
        Self { terms: terms.collect(), ..*self }
    }

    fn sum(&self, values: &[f64]) -> f64 {
        self.terms.iter().map(|&(unknown, factor)| factor * values[unknown]).sum()
    }

    /// How far the sum is above the bound.
    pub fn slack(&self, values: &[f64]) -> f64 {
        self.sum(values) - self.bound
    }
}

/// The x at which ½ x'Hx − pull'x is least. `None` if the constraints cannot all hold, or H is not
/// positive definite.
pub fn minimise(curvature: &Matrix, pull: &[f64], constraints: &[Constraint]) -> Option<Vec<f64>> {
    let inverse = matrix::inverse(curvature)?;
    let mut values = matrix::times(&inverse, pull);
    let moves: Vec<_> =
        constraints.iter().map(|constraint| move_by(constraint, &inverse)).collect();
    let forces = Dual::new(constraints, &moves, &values).solve()?;
    for (force, moved) in forces.iter().zip(&moves) {
        add_multiple(&mut values, *force, moved);
    }
    Some(values)
}

/// Whether some values of so many unknowns meet all the constraints.
pub fn can_hold(unknowns: usize, constraints: &[Constraint]) -> bool {
    minimise(&Matrix::identity(unknowns, unknowns), &vec![0.0; unknowns], constraints).is_some()
}

/// How the minimum moves when the constraint pushes with a force of 1.
fn move_by(constraint: &Constraint, inverse: &Matrix) -> Vec<f64> {
    (0..inverse.ncols()).map(|unknown| constraint.sum(inverse.column_slice(unknown))).collect()
}

/// The problem in the constraints' forces, which are their Lagrange multipliers.
struct Dual<'a> {
    constraints: &'a [Constraint],
    /// How each force moves each slack, with the binding constraints swept in.
    responses: Sweep,
    /// The response of each constraint to its own force, while none binds.
    own_responses: Vec<f64>,
    forces: Vec<f64>,
    slacks: Vec<f64>,
}

impl<'a> Dual<'a> {
    fn new(constraints: &'a [Constraint], moves: &[Vec<f64>], free_minimum: &[f64]) -> Self {
        let count = constraints.len();
        let responses =
            Matrix::from_fn(count, count, |a, b| constraints[a.min(b)].sum(&moves[a.max(b)]));
        Self {
            constraints,
            own_responses: (0..count).map(|at| responses[(at, at)]).collect(),
            responses: Sweep::new(responses),
            forces: vec![0.0; count],
            slacks: constraints.iter().map(|constraint| constraint.slack(free_minimum)).collect(),
        }
    }

    fn solve(mut self) -> Option<Vec<f64>> {
        for _ in 0..=MOST_TURNS_EACH * self.constraints.len() {
            match self.most_broken() {
                Some(broken) => self.take_in(broken)?,
                None => return Some(self.forces),
            }
        }
        None
    }

    fn most_broken(&self) -> Option<usize> {
        let breach = |at: usize| match self.constraints[at].relation {
            Relation::AtLeast => -self.slacks[at],
            Relation::Equal => self.slacks[at].abs(),
        };
        let broken = (0..self.slacks.len()).filter(|&at| breach(at) > TOLERANCE);
        broken.max_by(|&a, &b| breach(a).total_cmp(&breach(b)))
    }

    /// Raises its force until it holds. `None` if no force is enough.
    fn take_in(&mut self, entering: usize) -> Option<()> {
        let direction = -self.slacks[entering].signum();
        loop {
            let response = self.responses.diagonal(entering);
            let is_independent = response > DEPENDENT * self.own_responses[entering];
            let needed =
                if is_independent { self.slacks[entering].abs() / response } else { f64::INFINITY };
            match self.first_to_let_go(entering, direction).filter(|&(_, force)| force < needed) {
                Some((leaving, force)) => {
                    self.push(entering, direction * force);
                    self.forces[leaving] = 0.0;
                    self.responses.toggle(leaving);
                }
                None if is_independent => {
                    self.push(entering, direction * needed);
                    self.slacks[entering] = 0.0;
                    self.responses.toggle(entering);
                    return Some(());
                }
                None => return None,
            }
        }
    }

    /// The binding inequality whose force runs out first, with the entering force at which it does.
    fn first_to_let_go(&self, entering: usize, direction: f64) -> Option<(usize, f64)> {
        let runs_out = |at: usize| {
            let relief = direction * self.responses.matrix[(at, entering)];
            let can_leave =
                self.responses.is_in[at] && self.constraints[at].relation == Relation::AtLeast;
            (can_leave && relief > TOLERANCE).then(|| (at, self.forces[at] / relief))
        };
        (0..self.forces.len()).filter_map(runs_out).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Adds to one force, and changes the binding ones so that their constraints go on holding.
    fn push(&mut self, entering: usize, force: f64) {
        for at in 0..self.forces.len() {
            let change = force * self.responses.matrix[(at, entering)];
            if self.responses.is_in[at] {
                self.forces[at] -= change;
            } else {
                self.slacks[at] += change;
            }
        }
        self.forces[entering] += force;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const UNKNOWNS: usize = 4;

    fn holds(constraint: &Constraint, values: &[f64]) -> bool {
        let slack = constraint.slack(values);
        slack > -1e-7 && (constraint.relation == Relation::AtLeast || slack < 1e-7)
    }

    fn cost(curvature: &Matrix, pull: &[f64], values: &[f64]) -> f64 {
        matrix::quadratic_form(curvature, values) / 2.0 - matrix::dot(pull, values)
    }

    /// The least cost over every choice of constraints to hold with equality, each by elimination.
    fn by_brute_force(curvature: &Matrix, pull: &[f64], constraints: &[Constraint]) -> Option<f64> {
        let cost_of = |mask: usize| {
            let chosen: Vec<_> = (0..constraints.len()).filter(|at| mask >> at & 1 == 1).collect();
            let size = UNKNOWNS + chosen.len();
            let mut system = Matrix::zeros(size, size);
            system.view_range_mut(..UNKNOWNS, ..UNKNOWNS).copy_from(curvature);
            let mut targets = pull.to_vec();
            for (row, &at) in (UNKNOWNS..).zip(&chosen) {
                for &(unknown, factor) in &constraints[at].terms {
                    system[(row, unknown)] += factor;
                    system[(unknown, row)] += factor;
                }
                targets.push(constraints[at].bound);
            }
            let solved =
                system.full_piv_lu().solve(&Matrix::from_column_slice(size, 1, &targets))?;
            let values = &solved.as_slice()[..UNKNOWNS];
            let is_feasible = constraints.iter().all(|constraint| holds(constraint, values));
            is_feasible.then(|| cost(curvature, pull, values))
        };
        (0..1 << constraints.len()).filter_map(cost_of).reduce(f64::min)
    }

    fn any_constraint() -> impl Strategy<Value = Constraint> {
        (0..8, 0..UNKNOWNS, 1..UNKNOWNS, -1..2i32).prop_map(|(kind, first, further, bound)| {
            let second = (first + further) % UNKNOWNS;
            match kind {
                0 => Constraint::tie(first, second),
                1 => Constraint::fixed(first, bound.into()),
                2 => Constraint::at_most(first, bound.into()),
                3 => Constraint::above(first, second, bound.into()),
                _ => Constraint::above(first, second, 0.0),
            }
        })
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]
        /// Circles, repeats and contradictions among the constraints are all common here.
        #[test]
        fn the_minimum_equals_brute_force(
            root in prop::collection::vec(-2.0..2.0, UNKNOWNS * UNKNOWNS),
            pull in prop::collection::vec(-5.0..5.0, UNKNOWNS),
            constraints in prop::collection::vec(any_constraint(), 0..7),
        ) {
            let root = Matrix::from_vec(UNKNOWNS, UNKNOWNS, root);
            let curvature = &root * root.transpose() + Matrix::identity(UNKNOWNS, UNKNOWNS) * 0.1;
            let best = by_brute_force(&curvature, &pull, &constraints);
            let found = minimise(&curvature, &pull, &constraints);
            prop_assert_eq!(found.is_some(), best.is_some());
            if let Some((values, best)) = found.zip(best) {
                prop_assert!(constraints.iter().all(|constraint| holds(constraint, &values)));
                prop_assert!((cost(&curvature, &pull, &values) - best).abs() < 1e-6);
            }
        }
    }
}
