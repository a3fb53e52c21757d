//! Selection in the smooth fit: a variable stays if the data favours a model with its curve.

use std::sync::Arc;

use super::pool::Pruned;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitting::{Fitting, Select};
use crate::analysis::model::variables::Binned;
use crate::binning::WoeTable;
use crate::error::Result;
use crate::math::exp;
use crate::progress::Progress;
use crate::stats::fit::additive::{Additive, Block, Posterior, Support};
use crate::stats::fit::stepwise;
use crate::stats::{Counts, Outcomes};

const USUAL_MOST_VARIABLES: usize = 20;
/// The joint fit's time grows with the square of its variables, and the cube of their classes.
const MOST_CANDIDATES: usize = 40;
const FIRST_ROUNDS: usize = 10;
const LATER_ROUNDS: usize = 3;
/// With so many rows, and about so many of the rarer outcome, an eighth of them gives nearly the
/// same curves.
const MANY_ROWS: usize = 200_000;
const MUCH_INFORMATION: f64 = 8000.0;
const ROUGH_STRIDE: usize = 8;
/// A curve that varies less than this, in log-odds, moves a score by about a point.
const LEAST_SPREAD: f64 = 0.03;

pub struct Entrant {
    pub is_forced: bool,
    /// Of its classes.
    pub counts: Vec<Counts>,
    /// How many of them, from the first, are in an order.
    pub ordered: usize,
}

pub struct Selection {
    /// What speaks for each that stays.
    pub supports: Vec<Support>,
    /// The others, in the order that they left.
    pub removed: Vec<Removal>,
}

pub struct Removal {
    /// Its place among the entrants.
    pub entrant: usize,
    /// What spoke for it then.
    pub support: Support,
    pub exclusion: Exclusion,
}

/// A selection under way.
struct Selector<'a> {
    entrants: &'a [Entrant],
    fitting: &'a Fitting,
    /// For each block of the fit, its place among the entrants.
    present: Vec<usize>,
    removed: Vec<Removal>,
}

impl Entrant {
    /// Wald's chi-square collapses as the effect of a class with one outcome grows, though that is
    /// the clearest evidence of all. This is what such classes would add by their likelihood ratio.
    fn hidden_chi_square(&self, effects: &[f64], information: &[f64]) -> f64 {
        let pure = (self.ordered..self.counts.len()).filter(|&class| self.counts[class].is_pure());
        let hidden = |class: usize| {
            let size = effects[class].abs();
            information[class] * (2.0 * (exp(size) - 1.0 - size) - size * size)
        };
        pure.map(hidden).sum()
    }
}

/// Where too many survive the pruning, keeps those that a forward search on their WOE takes first.
pub fn shortlist(pruned: &mut Pruned, variables: &[Arc<Binned>], fitting: &Fitting) {
    let room = MOST_CANDIDATES.max(fitting.max_variables.unwrap_or(0));
    if pruned.survivors.len() <= room {
        return;
    }
    let indices: Vec<_> = pruned.survivors.iter().map(|&at| pruned.pool[at]).collect();
    let survivors = || indices.iter().map(|&index| &variables[index]);
    let degrees: Vec<_> = survivors().map(|variable| variable.degrees_of_freedom()).collect();
    let forced = survivors().map(|variable| fitting.pruning.is_forced(variable)).collect();
    let moments = pruned.moments.subset(&pruned.survivors);

    let taken = stepwise::first_to_enter(&moments, forced, &degrees, room);
    for (term, &index) in indices.iter().enumerate() {
        if !taken.contains(&term) {
            pruned.exclusions[index] = Some(Exclusion::NotShortlisted(room));
        }
    }
}

/// The fit after its first rounds. For a sound card on many rows, most of those take only some.
pub fn first_fit<'a>(
    blocks: Vec<Block>,
    outcomes: &'a Outcomes,
    offsets: Vec<f64>,
    fitting: &Fitting,
    progress: &Progress,
) -> Result<Additive<'a>> {
    let has_many_rows =
        outcomes.rows.len() >= MANY_ROWS && outcomes.total.information() >= MUCH_INFORMATION;
    let (mut fit, rounds) = if fitting.is_sound && has_many_rows {
        let rough = (ROUGH_STRIDE, FIRST_ROUNDS - LATER_ROUNDS);
        (Additive::from_some_rows(blocks, outcomes, offsets, rough, progress)?, LATER_ROUNDS)
    } else {
        (Additive::new(blocks, outcomes, offsets), FIRST_ROUNDS)
    };
    fit.learn_strengths(rounds, progress)?;
    Ok(fit)
}

/// Leaves the fit converged on those that stay.
pub fn select(
    fit: &mut Additive,
    entrants: &[Entrant],
    fitting: &Fitting,
    progress: &Progress,
) -> Result<Selection> {
    let present = (0..entrants.len()).collect();
    let mut selector = Selector { entrants, fitting, present, removed: Vec::new() };
    loop {
        let mut posterior = fit.posterior()?;
        let before = selector.removed.len();
        selector.remove_weak(fit, &mut posterior);
        // Shapes are judged one at a time, and only once the evidence has settled.
        if selector.removed.len() == before {
            selector.remove_one_misshapen(fit, &mut posterior);
        }
        if selector.removed.len() == before {
            let decided_on = selector.supports(fit, &posterior);
            fit.converge(progress)?;
            return selector.finish(fit, decided_on);
        }
        selector.present = posterior.blocks().map(|block| selector.present[block]).collect();
        fit.narrow_to(&posterior);
        fit.learn_strengths(LATER_ROUNDS, progress)?;
    }
}

impl Selector<'_> {
    fn selects(&self) -> bool {
        self.fitting.select != Select::None
    }

    fn entrant(&self, block: usize) -> &Entrant {
        &self.entrants[self.present[block]]
    }

    fn support(&self, block: usize, fit: &Additive, posterior: &Posterior) -> Support {
        let mut support = posterior.support(block);
        if self.fitting.is_sound {
            let information = fit.class_information(block);
            let hidden = self.entrant(block).hidden_chi_square(fit.effects(block), information);
            support.evidence += hidden / 2.0;
            support.chi_square += hidden;
        }
        support
    }

    fn supports(&self, fit: &Additive, posterior: &Posterior) -> Vec<Support> {
        fit.blocks().map(|block| self.support(block, fit, posterior)).collect()
    }

    /// Takes out the weakest, for as long as it has too little evidence or there are too many.
    fn remove_weak(&mut self, fit: &Additive, posterior: &mut Posterior) {
        let least = self.fitting.least_evidence;
        let usual_most = if self.selects() { USUAL_MOST_VARIABLES } else { usize::MAX };
        let most = self.fitting.max_variables.unwrap_or(usual_most);
        while let Some((block, support)) = self.weakest(fit, posterior) {
            let exclusion = if self.selects() && support.evidence < least {
                Exclusion::LittleEvidence { evidence: support.evidence, least }
            } else if posterior.blocks().count() > most {
                Exclusion::OverCap(most)
            } else {
                return;
            };
            self.removed.push(Removal { entrant: self.present[block], support, exclusion });
            posterior.take_out(block);
        }
    }

    /// Of the blocks that may leave.
    fn weakest(&self, fit: &Additive, posterior: &Posterior) -> Option<(usize, Support)> {
        let free = posterior.blocks().filter(|&block| !self.entrant(block).is_forced);
        let supports = free.map(|block| (block, self.support(block, fit, posterior)));
        supports.min_by(|a, b| a.1.evidence.total_cmp(&b.1.evidence))
    }

    /// Takes out the lowest in rank whose curve has a fault.
    fn remove_one_misshapen(&mut self, fit: &Additive, posterior: &mut Posterior) {
        if !self.selects() {
            return;
        }
        for block in fit.blocks().rev() {
            let entrant = self.entrant(block);
            if !entrant.is_forced
                && let Some(exclusion) = fault_of(fit.effects(block), &entrant.counts)
            {
                let support = posterior.support(block);
                self.removed.push(Removal { entrant: self.present[block], support, exclusion });
                posterior.take_out(block);
                return;
            }
        }
    }

    /// `fit` has converged. Its last steps can take a figure under the limit that it has passed,
    /// and then the one that was decided on is shown.
    fn finish(self, fit: &mut Additive, decided_on: Vec<Support>) -> Result<Selection> {
        let least = self.fitting.least_evidence;
        let posterior = fit.posterior()?;
        let mut supports = self.supports(fit, &posterior);
        for (last, decided_on) in supports.iter_mut().zip(decided_on) {
            if last.evidence < least && decided_on.evidence >= least {
                *last = decided_on;
            }
        }
        Ok(Selection { supports, removed: self.removed })
    }
}

fn fault_of(effects: &[f64], counts: &[Counts]) -> Option<Exclusion> {
    let table = WoeTable::new(counts.to_vec());
    let safety: Vec<_> = effects.iter().map(|effect| -effect).collect();
    let spread = table.covariance(&safety, &safety).sqrt();
    if spread < LEAST_SPREAD {
        return Some(Exclusion::Negligible(spread));
    }
    (table.covariance(&safety, &table.woe) < 0.0).then_some(Exclusion::WrongSign)
}
