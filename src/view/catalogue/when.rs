//! When a view applies. One that does not is left out of its step's strip.

use crate::analysis::model::fitting::{Coding, Penalty, Select};
use crate::session::plan::Plan;

pub fn has_panel(plan: &Plan) -> bool {
    plan.data.panel.is_some()
}

pub fn has_links(plan: &Plan) -> bool {
    !plan.data.links.is_empty()
}

pub fn has_cleaning(plan: &Plan) -> bool {
    !plan.data.steps.is_empty()
}

pub fn has_date(plan: &Plan) -> bool {
    plan.data.sampling.date.is_some()
}

pub fn is_ordinal(plan: &Plan) -> bool {
    plan.data.sampling.is_ordinal()
}

pub fn has_two_outcomes(plan: &Plan) -> bool {
    !is_ordinal(plan)
}

pub fn is_fitted_to_two_outcomes(plan: &Plan) -> bool {
    has_two_outcomes(plan) && plan.card.is_fitted()
}

pub fn has_dummies(plan: &Plan) -> bool {
    plan.card.fitting.coding == Coding::Dummy
}

pub fn has_penalty(plan: &Plan) -> bool {
    plan.card.fitting.penalty != Penalty::None || plan.card.fitting.select == Select::Lasso
}

pub fn has_rejects(plan: &Plan) -> bool {
    plan.data.rejects.is_some() || plan.data.sampling.decision.is_some()
}

pub fn infers(plan: &Plan) -> bool {
    plan.card.inference.method.changes_rows()
}

pub fn has_grades(plan: &Plan) -> bool {
    plan.policy.has_grades()
}

pub fn has_rules(plan: &Plan) -> bool {
    !plan.policy.lending.rules.is_empty()
}

/// Until a policy is set, there is nothing to hold against today's.
pub fn replaces_a_policy(plan: &Plan) -> bool {
    has_rejects(plan) && has_two_outcomes(plan) && plan.policy.decides()
}

pub fn has_money_or_offers(plan: &Plan) -> bool {
    let lending = &plan.policy.lending;
    lending.has_money() || !lending.offers.is_empty()
}

pub fn has_champion(plan: &Plan) -> bool {
    plan.review.champion.is_some()
}

pub fn is_monitored(plan: &Plan) -> bool {
    plan.review.monitoring.is_some()
}
