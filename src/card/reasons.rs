//! Reason codes: the variables on which an applicant falls furthest below a baseline.

use super::Card;
use crate::text::named;

named! {
    Baseline as "baseline" {
        Mean = "mean",
        /// The mean of the applicants just above the cut-off.
        Cutoff = "cutoff",
        Neutral = "neutral",
        Maximum = "max",
    }
}

/// A slot's shortfall is the same for every applicant, so all shortfalls of the card are ranked once.
/// The scorer and every export then compare whole numbers, and cannot disagree through rounding.
pub struct Reasons {
    /// By variable and slot: 0 for no shortfall, and higher for a larger one. A tie goes to the
    /// earlier variable.
    pub ranks: Vec<Vec<u32>>,
    /// The variable of each rank from 1.
    variables: Vec<usize>,
    /// For each variable, the first that has its wording. A wording is given once.
    pub namesakes: Vec<usize>,
}

impl Reasons {
    pub fn of(card: &Card) -> Self {
        let mut shortfalls = Vec::new();
        for (index, variable) in card.variables.iter().enumerate() {
            // In millionths of a point, so that equal shortfalls tie.
            let below =
                variable.points().map(|points| ((variable.baseline - points) * 1e6).round() as i64);
            shortfalls.extend(
                below
                    .enumerate()
                    .filter(|(_, below)| *below > 0)
                    .map(|(slot, below)| (below, std::cmp::Reverse(index), slot)),
            );
        }
        shortfalls.sort_unstable();
        let mut ranks: Vec<_> =
            card.variables.iter().map(|variable| vec![0; variable.slots.len()]).collect();
        for (rank, (_, variable, slot)) in (1..).zip(&shortfalls) {
            ranks[variable.0][*slot] = rank;
        }
        let first = |variable: &super::Variable| {
            card.variables.iter().position(|other| other.reason == variable.reason)
        };
        Self {
            namesakes: card.variables.iter().filter_map(first).collect(),
            ranks,
            variables: shortfalls.iter().map(|(_, variable, _)| variable.0).collect(),
        }
    }

    /// The variables that are reasons for a row with these slots, strongest first.
    pub fn for_row(&self, slots: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> + '_ {
        let mut ranks: Vec<_> = self
            .ranks
            .iter()
            .zip(slots)
            .map(|(ranks, slot)| ranks[slot])
            .filter(|&rank| rank > 0)
            .collect();
        ranks.sort_unstable();
        let mut given = Vec::new();
        let variables = ranks.into_iter().rev().map(|rank| self.variables[rank as usize - 1]);
        variables.filter(move |&variable| {
            let is_new = !given.contains(&self.namesakes[variable]);
            given.push(self.namesakes[variable]);
            is_new
        })
    }
}
