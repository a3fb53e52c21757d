//! Which few variables say the most together, by least squares of the outcome on a model's terms.
//!
//! That is linear discriminant analysis. It ranks sets of any size much as the Gini does, and needs one pass over the rows.

use std::sync::Arc;

use crate::analysis::model::fitted::Model;
use crate::analysis::model::selection::pruning::Pruning;
use crate::analysis::model::variables::Binned;
use crate::stats::kernel::matrix::{COLLINEAR, Matrix, Sweep};
use crate::stats::{Dense, Design, Moments, Outcomes, Term};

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
    /// The candidates are all that passed the IV filter, but for those that the selection found fault with.
    pub fn of(model: &Model, outcomes: &Outcomes, pruning: &Pruning) -> Self {
        let pool = (0..model.pruned.pool.len()).map(|at| model.in_pool(at));
        let others: Vec<_> = pool
            .filter(|other| model.exclusion_of(&other.name).is_some_and(|why| why.is_for_overlap()))
            .collect();
        let of_members = model
            .members
            .iter()
            .map(|member| Term { codes: &member.variable.codes, values: member.log_odds() });
        let terms: Vec<_> = of_members.chain(others.iter().map(|other| other.term())).collect();
        let (members, count) = (model.members.len(), terms.len());
        let Moments { products, with_bads } =
            Dense::of(&Design { terms, outcomes }).design().moments();

        let place = |at: usize| if at == count { 0 } else { at + 1 };
        let product = |a: usize, b: usize| match (a.min(b), a.max(b) > count) {
            (_, false) => products[(place(a), place(b))],
            (first, true) if first <= count => with_bads[place(first)],
            _ => 0.0,
        };
        let candidates: Vec<_> =
            model.members.iter().map(|member| &member.variable).chain(others).cloned().collect();
        let are_forced = candidates.iter().map(|candidate| pruning.is_forced(candidate)).collect();
        let least_left = |at: usize| {
            let variance =
                products[(at + 1, at + 1)] - products[(at + 1, 0)].powi(2) / products[(0, 0)];
            variance
                * if at < members {
                    COLLINEAR
                } else {
                    (1.0 - pruning.max_corr.powi(2)).max(COLLINEAR)
                }
        };
        let least_left = (0..count).map(least_left).collect();
        Self {
            candidates,
            members,
            are_forced,
            least_left,
            products: Matrix::from_fn(count + 2, count + 2, product),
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

    /// The best set of the model's own variables at each size, from the smallest. Each has those that the
    /// analyst wants in.
    pub fn best_of_each_size(&self) -> Vec<Vec<String>> {
        let mut chosen = self.start(|at| self.are_forced[at]);
        let mut sets = Vec::from_iter(self.are_forced.contains(&true).then(|| chosen.names()));
        while let Some(&(next, _)) = chosen.additions(self.members).first() {
            chosen.sweep.toggle(next);
            while let Some(swap) =
                chosen.swaps(self.members).first().filter(|swap| swap.gain > LEAST_GAIN)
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

    fn response(&self) -> usize {
        self.search.candidates.len() + 1
    }

    /// Each of the first so many candidates that could enter, with what it would explain, the best first.
    fn additions(&self, among: usize) -> Vec<(usize, f64)> {
        let can_enter = |&at: &usize| {
            !self.sweep.is_in[at] && self.sweep.diagonal(at) > self.search.least_left[at]
        };
        let gain = |at: usize| {
            (at, self.sweep.matrix[(at, self.response())].powi(2) / self.sweep.diagonal(at))
        };
        let mut additions: Vec<_> = (0..among).filter(can_enter).map(gain).collect();
        additions.sort_by(|a, b| b.1.total_cmp(&a.1));
        additions
    }

    /// The best first.
    fn swaps(&mut self, among: usize) -> Vec<Swap> {
        let mut swaps = Vec::new();
        for leaves in (0..among).filter(|&at| !self.search.are_forced[at]) {
            if !self.sweep.is_in[leaves] {
                continue;
            }
            let loss =
                self.sweep.matrix[(leaves, self.response())].powi(2) / -self.sweep.diagonal(leaves);
            self.sweep.toggle(leaves);
            let additions =
                self.additions(among).into_iter().filter(|&(enters, _)| enters != leaves);
            swaps.extend(additions.map(|(enters, gain)| Swap {
                leaves,
                enters,
                gain: gain - loss,
            }));
            self.sweep.toggle(leaves);
        }
        swaps.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        swaps
    }

    fn apply(&mut self, swap: &Swap) {
        self.sweep.toggle(swap.leaves);
        self.sweep.toggle(swap.enters);
    }
}
