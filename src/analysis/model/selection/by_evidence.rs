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
/// With so many rows, and about so many of the rarer outcome, an eighth of them gives nearly the same curves.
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
    /// The others in the order that they left, each by its place among the entrants.
    pub removed: Vec<(usize, Support, Exclusion)>,
}

impl Entrant {
    /// Wald's chi-square collapses as the effect of a class with one outcome grows, though that is the clearest
    /// evidence of all. This is what such classes would add by their likelihood ratio.
    fn hidden_chi_square(&self, effects: &[f64], information: &[f64]) -> f64 {
        let pure = (self.ordered..self.counts.len()).filter(|&class| self.counts[class].is_pure());
        let hidden = |class: usize| {
            let size = effects[class].abs();
            information[class] * (2.0 * (exp(size) - 1.0 - size) - size * size)
        };
        pure.map(hidden).sum()
    }

    fn support(
        &self,
        block: usize,
        fit: &Additive,
        posterior: &Posterior,
        fitting: &Fitting,
    ) -> Support {
        let support = posterior.support(block);
        if !fitting.is_sound {
            return support;
        }
        let hidden = self.hidden_chi_square(fit.effects(block), fit.class_information(block));
        Support {
            evidence: support.evidence + hidden / 2.0,
            chi_square: support.chi_square + hidden,
            ..support
        }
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

/// The fit after its first rounds. For a sound card on many rows, most of those run on some rows only.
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
    entrants: Vec<Entrant>,
    fitting: &Fitting,
    progress: &Progress,
) -> Result<Selection> {
    let selects = fitting.select != Select::None;
    let most =
        fitting.max_variables.unwrap_or(if selects { USUAL_MOST_VARIABLES } else { usize::MAX });
    let (mut present, mut removed): (Vec<_>, _) =
        (entrants.iter().enumerate().collect(), Vec::new());
    loop {
        let (mut posterior, before) = (fit.posterior()?, removed.len());
        loop {
            let free = posterior.blocks().filter(|&block| !present[block].1.is_forced);
            let weakest = free
                .map(|block| (block, present[block].1.support(block, fit, &posterior, fitting)))
                .min_by(|a, b| a.1.evidence.total_cmp(&b.1.evidence));
            let Some((block, support)) = weakest else { break };
            let exclusion = if selects && support.evidence < fitting.least_evidence {
                Exclusion::LittleEvidence {
                    evidence: support.evidence,
                    least: fitting.least_evidence,
                }
            } else if posterior.blocks().count() > most {
                Exclusion::OverCap(most)
            } else {
                break;
            };
            removed.push((present[block].0, support, exclusion));
            posterior.take_out(block);
        }
        // Shapes are judged one at a time, and only once the evidence has settled.
        if selects && removed.len() == before {
            let free = fit.blocks().rev().filter(|&block| !present[block].1.is_forced);
            let mut faults = free.filter_map(|block| {
                Some((block, fault_of(fit.effects(block), &present[block].1.counts)?))
            });
            if let Some((block, exclusion)) = faults.next() {
                removed.push((present[block].0, posterior.support(block), exclusion));
                posterior.take_out(block);
            }
        }
        if removed.len() == before {
            let supports = |fit: &Additive, posterior: &Posterior| -> Vec<_> {
                fit.blocks()
                    .map(|block| present[block].1.support(block, fit, posterior, fitting))
                    .collect()
            };
            let decided_on = supports(fit, &posterior);
            fit.converge(progress)?;
            let posterior = fit.posterior()?;
            // The last steps of the fit can take a figure under the limit that it has passed.
            let shown = |(last, decided_on): (Support, Support)| {
                let least = fitting.least_evidence;
                if last.evidence < least && decided_on.evidence >= least {
                    decided_on
                } else {
                    last
                }
            };
            let supports =
                supports(fit, &posterior).into_iter().zip(decided_on).map(shown).collect();
            return Ok(Selection { supports, removed });
        }
        present = posterior.blocks().map(|block| present[block]).collect();
        fit.narrow_to(&posterior);
        fit.learn_strengths(LATER_ROUNDS, progress)?;
    }
}

fn fault_of(effects: &[f64], counts: &[Counts]) -> Option<Exclusion> {
    let evidence = WoeTable::new(counts.to_vec());
    let safety: Vec<_> = effects.iter().map(|effect| -effect).collect();
    let spread = evidence.covariance(&safety, &safety).sqrt();
    if spread < LEAST_SPREAD {
        return Some(Exclusion::Negligible(spread));
    }
    (evidence.covariance(&safety, &evidence.woe) < 0.0).then_some(Exclusion::WrongSign)
}
