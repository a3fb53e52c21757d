//! The card against another score, on rows where the contest is fair.

use foldhash::HashSet;

use crate::analysis::evidence::validation::Comparison;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::samples::TRAIN;
use crate::analysis::scale::points::Points;
use crate::analysis::scale::strategy::Outcome;
use crate::card::Cutoff;
use crate::stats::{Outcomes, ScoreDistribution};

/// The approval rate of a swap set, until there is a cut-off.
const USUAL_APPROVAL: f64 = 0.8;

/// An existing score, or that of an earlier card.
pub struct Rival {
    /// Of every row.
    pub scores: Vec<f64>,
    /// The rows that it was trained on, as far as that is known.
    pub learned_from: HashSet<usize>,
}

impl Rival {
    /// A card wins on rows that it has learned from, so samples beyond training leave those out.
    pub fn compare(&self, points: &Points, population: &Population, sample: u8) -> Comparison {
        let is_fair = |row| sample == TRAIN || !self.learned_from.contains(&row);
        let outcomes = population.sample(sample).only(is_fair);
        Comparison::of(&points.scored.scores, &self.scores, &outcomes, population.weight_kind)
    }

    pub fn has_seen_held_out_rows(&self, population: &Population) -> bool {
        let mut rows = population.known.weights().map(|(row, _)| row);
        rows.any(|row| population.samples[row] != TRAIN && self.learned_from.contains(&row))
    }
}

/// The share that both scores of a swap set approve: what the cut-off approves of the first.
pub fn swap_approval_rate(scores: &[f64], outcomes: &Outcomes, cutoff: Option<Cutoff>) -> f64 {
    let Some(cutoff) = cutoff else { return USUAL_APPROVAL };
    let distribution = ScoreDistribution::of(scores, &outcomes.rows);
    Outcome::at(&distribution, cutoff.approve).approval_rate().unwrap_or(USUAL_APPROVAL)
}
