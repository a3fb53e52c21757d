//! The card against another score, on rows where the contest is fair.

use hashbrown::HashSet;

use crate::analysis::sample::population::Population;
use crate::analysis::sample::samples::TRAIN;
use crate::analysis::scale::points::Points;
use crate::analysis::scale::strategy::{Outcome, for_approval_rate};
use crate::card::Cutoff;
use crate::stats::{Counts, Outcomes, ScoreDistribution, paired_auc_test};

/// The approval rate of a swap set, until there is a cut-off.
const USUAL_APPROVAL: f64 = 0.8;
/// Whole scores may approve this much more than is asked for. Beyond it, ties are shared out.
const MOST_EXCESS: f64 = 0.01;
const SIGNIFICANT: f64 = 0.05;

/// An existing score, or that of an earlier card.
pub struct Rival {
    /// Of every row, and turned round if higher meant riskier.
    pub scores: Vec<f64>,
    pub was_turned: bool,
    /// The rows that it was trained on, as far as that is known.
    learned_from: HashSet<usize>,
}

/// Two scores on the rows that have both.
pub struct Comparison {
    pub outcomes: Outcomes,
    pub ginis: [Option<f64>; 2],
    pub p_value: Option<f64>,
}

impl Rival {
    /// In a card, higher is safer by design.
    pub fn of_card(scores: Vec<f64>, learned_from: HashSet<usize>) -> Self {
        Self { scores, was_turned: false, learned_from }
    }

    /// Its direction is settled once, on the training rows, so that a later reversal shows. A score
    /// that those rows lack has only the other rows to go by.
    pub fn of_column(mut scores: Vec<f64>, population: &Population) -> Self {
        let gini_in = |outcomes: &Outcomes| {
            let scored = outcomes.only(|row| !scores[row].is_nan());
            ScoreDistribution::of(&scores, &scored.rows).gini()
        };
        let mut samples = population.filled_samples();
        let gini = samples.find_map(|(sample, _)| gini_in(&population.sample(sample)));
        let was_turned = gini.is_some_and(|gini| gini < 0.0);
        if was_turned {
            for score in &mut scores {
                // Subtracting from zero makes no negative zero.
                *score = 0.0 - *score;
            }
        }
        Self { scores, was_turned, learned_from: HashSet::new() }
    }

    /// A card wins on rows that it has learned from, so samples beyond training leave those out.
    pub fn compare(&self, points: &Points, population: &Population, sample: u8) -> Comparison {
        let is_fair = |row| sample == TRAIN || !self.learned_from.contains(&row);
        let outcomes =
            population.sample(sample).only(|row| is_fair(row) && !self.scores[row].is_nan());
        let scores = [&points.scored.scores, &self.scores];
        let ginis = scores.map(|scores| ScoreDistribution::of(scores, &outcomes.rows).gini());
        let test = paired_auc_test(scores[0], scores[1], &outcomes.rows, population.weight_kind);
        Comparison { outcomes, ginis, p_value: test.map(|(_, p_value)| p_value) }
    }

    /// How many rows beyond training it has learned from.
    pub fn held_out_rows_seen(&self, population: &Population) -> usize {
        let held_out = population.filled_samples().filter(|&(sample, _)| sample != TRAIN);
        let rows = held_out.flat_map(|(sample, _)| population.rows_in(sample));
        rows.filter(|row| self.learned_from.contains(row)).count()
    }
}

impl Comparison {
    /// The first Gini less the second.
    pub fn gain(&self) -> Option<f64> {
        Some(self.ginis[0]? - self.ginis[1]?)
    }

    pub fn is_beyond_chance(&self) -> bool {
        self.p_value.is_some_and(|p_value| p_value < SIGNIFICANT)
    }
}

/// The share that both scores of a swap set approve: what the cut-off approves of the first.
pub fn swap_approval_rate(scores: &[f64], outcomes: &Outcomes, cutoff: Option<Cutoff>) -> f64 {
    let Some(cutoff) = cutoff else { return USUAL_APPROVAL };
    at_cutoff(scores, outcomes, cutoff).approval_rate().unwrap_or(USUAL_APPROVAL)
}

pub fn at_cutoff(scores: &[f64], outcomes: &Outcomes, cutoff: Cutoff) -> Outcome {
    Outcome::at(&ScoreDistribution::of(scores, &outcomes.rows), cutoff.approve)
}

/// Who is approved by two scores that each approve the same share.
#[derive(Default)]
pub struct SwapSet {
    pub both: Counts,
    pub only_first: Counts,
    pub only_second: Counts,
    pub neither: Counts,
    /// The share that each score approves.
    pub rates: [f64; 2],
    /// Whether rows with the very score of a cut-off count as approved in part.
    pub shares_ties: bool,
}

impl SwapSet {
    pub fn of(first: &[f64], second: &[f64], outcomes: &Outcomes, approval_rate: f64) -> Self {
        let mut lines = [first, second].map(|scores| Line::at(scores, outcomes, approval_rate));
        let shares_ties = lines.iter().any(|line| line.rate > approval_rate + MOST_EXCESS);
        if shares_ties {
            lines = lines.map(|line| line.exactly_at(approval_rate));
        }

        let mut set = Self { rates: lines.map(|line| line.rate), shares_ties, ..Self::default() };
        for (row, _) in outcomes.weights() {
            let by_first = lines[0].share_approved(first[row]);
            let by_second = lines[1].share_approved(second[row]);
            // Both break ties in the same way, so that a score swaps nobody with itself.
            let by_both = by_first.min(by_second);
            let counts = outcomes.rows[row];
            set.both += counts.scaled(by_both);
            set.only_first += counts.scaled(by_first - by_both);
            set.only_second += counts.scaled(by_second - by_both);
            set.neither += counts.scaled(1.0 - by_first.max(by_second));
        }
        set
    }
}

/// Where one score parts the approved from the declined.
#[derive(Clone, Copy)]
struct Line {
    cutoff: f64,
    /// The share of all rows that is approved.
    rate: f64,
    /// The share of all rows that has the very score of the cut-off.
    tied: f64,
    /// The share of those that is approved.
    of_tied: f64,
}

impl Line {
    /// The highest that approves at least this share.
    fn at(scores: &[f64], outcomes: &Outcomes, rate: f64) -> Self {
        let distribution = ScoreDistribution::of(scores, &outcomes.rows);
        let cutoff = for_approval_rate(Outcome::all(&distribution), rate).unwrap_or(f64::INFINITY);
        let from = |score| Outcome::at(&distribution, score).approval_rate().unwrap_or_default();
        let rate = from(cutoff);
        Self { cutoff, rate, tied: rate - from(cutoff.next_up()), of_tied: 1.0 }
    }

    fn exactly_at(self, rate: f64) -> Self {
        let of_tied = (1.0 - (self.rate - rate) / self.tied).clamp(0.0, 1.0);
        Self { rate, of_tied, ..self }
    }

    fn share_approved(self, score: f64) -> f64 {
        if score == self.cutoff { self.of_tied } else { f64::from(score > self.cutoff) }
    }
}
