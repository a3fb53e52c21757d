//! What is read off a card's points and off a cut-off.

use crate::analysis::scale::groups::{FOUR_FIFTHS, Groups, Impact, proxies};
use crate::analysis::scale::points::Points;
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

/// Whether a group fails the four-fifths rule.
pub fn is_adverse(impact: &Impact) -> bool {
    impact.ratio.is_some_and(|ratio| ratio < FOUR_FIFTHS)
}

/// How far a variable stands in for a protected attribute.
pub struct Proxy<'a> {
    pub variable: &'a Variable,
    pub cramers_v: f64,
    /// The widest gap between two groups' mean points.
    pub points_gap: f64,
}

impl<'a> Proxy<'a> {
    /// For each variable of the card, the closest first.
    pub fn all(groups: &Groups, points: &'a Points, weights: &[f64]) -> Vec<Self> {
        let measures = proxies(groups, points, weights);
        let mut proxies = Vec::new();
        for (variable, (cramers_v, points_gap)) in points.card.variables.iter().zip(measures) {
            proxies.push(Self { variable, cramers_v, points_gap });
        }
        proxies.sort_by(|a, b| b.cramers_v.total_cmp(&a.cramers_v));
        proxies
    }
}
