//! What is read off a card's points and off a cut-off.

use crate::analysis::scale::strategy::{Outcome, Payoffs};
use crate::card::{Card, Slot, Variable};
use crate::stats::ScoreDistribution;

/// Whether some bin gets fewer points than a riskier one.
pub fn has_wrong_sign(variable: &Variable) -> bool {
    let safety = |slot: &Slot| slot.fitted.unwrap_or(slot.woe);
    let is_underpaid = |slot: &Slot| {
        let mut others = variable.slots.iter();
        others.any(|other| safety(slot) > safety(other) && slot.points < other.points)
    };
    variable.slots.iter().any(is_underpaid)
}

/// The lowest and the highest score that the card can give.
pub fn score_range(card: &Card) -> (f64, f64) {
    let score_of = |pick: fn(&Variable) -> f64| {
        let points: f64 = card.variables.iter().map(pick).sum();
        card.scale.round(card.base_points + points)
    };
    (score_of(Variable::least_points), score_of(Variable::most_points))
}

/// Never below zero, which declining everyone would earn.
pub fn best_profit(distribution: &ScoreDistribution, payoffs: Payoffs) -> f64 {
    Outcome::all(distribution).map(|outcome| outcome.profit(payoffs)).fold(0.0, f64::max)
}
