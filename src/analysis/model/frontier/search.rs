//! Which few variables say the most together, by least squares of the outcome on a model's terms.
//!
//! That is linear discriminant analysis. It ranks sets of any size much as the Gini does, and needs
//! one pass over the rows.

use std::sync::Arc;

use crate::analysis::model::fitted::{Member, Model};
use crate::analysis::model::selection::pruning::Pruning;
use crate::analysis::model::variables::Binned;
use crate::ordering::ShortSort;
use crate::stats::kernel::matrix::{COLLINEAR, Matrix, Sweep};
use crate::stats::{Dense, Design, Moments, Outcomes};

/// A swap must gain this much, so that rounding cannot make a cycle.
const LEAST_GAIN: f64 = 1e-6;

pub struct Search {
    /// The model's members, and then the other candidates.
    candidates: Vec<Arc<Binned>>,
    members: usize,
    are_forced: Vec<bool>,
    /// How much of each one's variance the others must leave, so that no card gets two twins.
    least_left: Vec<f64>,
    /// Over the candidates, the intercept and the outcome, in that order.
    products: Matrix,
}

/// Some candidates, swept in.
struct Chosen<'a> {
    search: &'a Search,
    sweep: Sweep,
}

impl Search {
    /// The candidates are all that passed the IV filter, unless the selection found fault in them.
    pub fn of(model: &Model, outcomes: &Outcomes, pruning: &Pruning) -> Self {
        let pool = (0..model.pruned.pool.len()).map(|at| model.in_pool(at));
        let overlaps =
            |name: &str| model.exclusion_of(name).is_some_and(|why| why.is_for_overlap());
        let others: Vec<_> = pool.filter(|other| overlaps(&other.name)).collect();

        let mut terms: Vec<_> = model.members.iter().map(Member::term).collect();
        terms.extend(others.iter().map(|other| other.term()));
        let moments = Dense::of(&Design { terms, outcomes }).design().moments();

        let of_members = model.members.iter().map(|member| &member.variable);
        let candidates: Vec<_> = of_members.chain(others).cloned().collect();
        let members = model.members.len();
        // The members have passed the limit on correlation already.
        let share_for_others = (1.0 - pruning.max_corr.powi(2)).max(COLLINEAR);
        let least_left = |at: usize| {
            let share = if at < members { COLLINEAR } else { share_for_others };
            variation(&moments, at) * share
        };
        Self {
            members,
            are_forced: candidates.iter().map(|candidate| pruning.is_forced(candidate)).collect(),
            least_left: (0..candidates.len()).map(least_left).collect(),
            products: products_with_outcome(&moments, candidates.len()),
            candidates,
        }
    }

    fn start(&self, is_in: impl Fn(usize) -> bool) -> Chosen<'_> {
        let mut sweep = Sweep::new(self.products.clone());
        sweep.toggle(self.candidates.len());
        for at in (0..self.candidates.len()).filter(|&at| is_in(at)) {
            sweep.toggle(at);
        }
        Chosen { search: self, sweep }
    }

    /// The best set of the model's own variables at each size, from the smallest. Each has those
    /// that the analyst wants in.
    pub fn best_of_each_size(&self) -> Vec<Vec<String>> {
        let mut chosen = self.start(|at| self.are_forced[at]);
        let mut sets = Vec::new();
        if self.are_forced.contains(&true) {
            sets.push(chosen.names());
        }
        while let Some(&(next, _)) = chosen.additions(self.members).first() {
            chosen.sweep.toggle(next);
            while let Some(swap) = chosen.swaps(self.members).first()
                && swap.gain > LEAST_GAIN
            {
                chosen.apply(swap);
            }
            sets.push(chosen.names());
        }
        sets
    }

    /// The sets that differ from this one in one variable, the best first.
    pub fn neighbours_of(&self, names: &[String]) -> impl Iterator<Item = Vec<String>> {
        let mut chosen = self.start(|at| names.contains(&self.candidates[at].name));
        chosen.swaps(self.candidates.len()).into_iter().map(move |swap| {
            chosen.apply(&swap);
            let names = chosen.names();
            chosen.apply(&Swap { leaves: swap.enters, enters: swap.leaves, ..swap });
            names
        })
    }
}

/// A term's sum of squares about its mean. In `moments` the intercept comes before the terms.
fn variation(moments: &Moments, term: usize) -> f64 {
    let products = &moments.products;
    products[(term + 1, term + 1)] - products[(term + 1, 0)].powi(2) / products[(0, 0)]
}

/// Over so many terms, the intercept and the outcome. The outcome's own square is never read.
fn products_with_outcome(moments: &Moments, terms: usize) -> Matrix {
    let outcome = terms + 1;
    let place = |at: usize| if at == terms { 0 } else { at + 1 };
    let product = |a: usize, b: usize| match (a == outcome, b == outcome) {
        (false, false) => moments.products[(place(a), place(b))],
        (false, true) => moments.with_bads[place(a)],
        (true, false) => moments.with_bads[place(b)],
        (true, true) => 0.0,
    };
    Matrix::from_fn(terms + 2, terms + 2, product)
}

struct Swap {
    leaves: usize,
    enters: usize,
    gain: f64,
}

impl Chosen<'_> {
    fn names(&self) -> Vec<String> {
        let present =
            self.search.candidates.iter().zip(&self.sweep.is_in).filter(|(_, is_in)| **is_in);
        present.map(|(candidate, _)| candidate.name.clone()).collect()
    }

    /// What a candidate explains, or would explain, of the outcome beside the others.
    fn worth(&self, at: usize) -> f64 {
        let outcome = self.search.candidates.len() + 1;
        let diagonal = self.sweep.diagonal(at);
        // Sweeping a term in turns the sign of its diagonal.
        let variance = if self.sweep.is_in[at] { -diagonal } else { diagonal };
        self.sweep.matrix[(at, outcome)].powi(2) / variance
    }

    /// Each of the first so many candidates that could enter, with its worth, the best first.
    fn additions(&self, among: usize) -> Vec<(usize, f64)> {
        let can_enter = |&at: &usize| {
            !self.sweep.is_in[at] && self.sweep.diagonal(at) > self.search.least_left[at]
        };
        let mut additions: Vec<_> =
            (0..among).filter(can_enter).map(|at| (at, self.worth(at))).collect();
        additions.order_by(|a, b| b.1.total_cmp(&a.1));
        additions
    }

    /// The best first.
    fn swaps(&mut self, among: usize) -> Vec<Swap> {
        let mut swaps = Vec::new();
        for leaves in 0..among {
            if self.search.are_forced[leaves] || !self.sweep.is_in[leaves] {
                continue;
            }
            let loss = self.worth(leaves);
            self.sweep.toggle(leaves);
            for (enters, gain) in self.additions(among) {
                if enters != leaves {
                    swaps.push(Swap { leaves, enters, gain: gain - loss });
                }
            }
            self.sweep.toggle(leaves);
        }
        swaps.order_by(|a, b| b.gain.total_cmp(&a.gain));
        swaps
    }

    fn apply(&mut self, swap: &Swap) {
        self.sweep.toggle(swap.leaves);
        self.sweep.toggle(swap.enters);
    }
}
