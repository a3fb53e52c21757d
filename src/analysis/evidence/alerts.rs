//! What is wrong with the card as a whole, which no single table shows.
//!
//! An alert's wording has no figure that each edit would move, so that a new one can be told from an old one.

use crate::analysis::finding::{Finding, Kind};
use crate::analysis::model::fitted::{Member, Model};
use crate::analysis::sample::checks::LEAKING_IV;
use crate::analysis::sample::samples::{TRAIN, VALIDATION};
use crate::analysis::scale::points::Points;
use crate::analysis::scale::strategy::Outcome;
use crate::binning::Trend;
use crate::card::Cutoff;
use crate::stats::significance::Z_95;
use crate::text::{exact, some_of};

/// A larger fall in Gini from training to validation is an overfit, if it is also beyond chance.
const WIDEST_GINI_GAP: f64 = 0.1;

/// A WOE coefficient is near -1. One this far beyond works only by cancelling another variable.
const STEEPEST_COEFFICIENT: f64 = -3.0;

/// An imported points table has no model.
pub fn alerts(points: &Points, model: Option<&Model>, cutoff: Option<Cutoff>) -> Vec<Finding> {
    let found =
        [cutoff.and_then(|cutoff| idle_cutoff(points, cutoff)), overfit(points), model.and_then(leaks)];
    found.into_iter().flatten().collect()
}

fn idle_cutoff(points: &Points, cutoff: Cutoff) -> Option<Finding> {
    let who = match Outcome::at(&points.tally_of(TRAIN), cutoff.approve).approval_rate()? {
        0.0 => "no one",
        1.0 => "everyone",
        _ => return None,
    };
    Some(Finding::alert(Kind::Cutoff, format!("The cut-off {} approves {who}.", exact(cutoff.approve))))
}

fn overfit(points: &Points) -> Option<Finding> {
    let validation = points.tally_of(VALIDATION);
    let gap = points.tally_of(TRAIN).gini()? - validation.gini()?;
    let is_real = gap > WIDEST_GINI_GAP && gap > Z_95 * 2.0 * validation.auc_error()?;
    is_real
        .then(|| Finding::alert(Kind::Overfit, "The card overfits: validation Gini is far below training."))
}

fn leaks(model: &Model) -> Option<Finding> {
    let is_suspect = |member: &&Member| {
        let is_strong =
            member.variable.evidence.iv > LEAKING_IV || member.estimate.value < STEEPEST_COEFFICIENT;
        is_strong && !member.variable.recipe.is_kept
    };
    let names = some_of(model.members.iter().filter(is_suspect).map(|member| &member.variable.name), 3);
    let detail = format!("Very strong, so perhaps leaking the outcome: {names}. Drop or keep each.");
    (!names.is_empty()).then(|| Finding::alert(Kind::Leak, detail))
}

/// What needs the analyst's eye among the model's variables, and among those with typed bins.
pub fn warnings(model: &Model, expected_trend: impl Fn(&str) -> Option<Trend>) -> Vec<Finding> {
    let mut warnings = Vec::new();
    for (variable, exclusion) in model.verdicts() {
        let name = &variable.name;
        let (expected, member) = (expected_trend(name), model.member(name));
        if member.is_some() || variable.recipe.manual.is_typed() || expected.is_some() {
            warnings.extend(variable.warnings(expected));
        }
        if member.is_some_and(Member::has_wrong_sign) {
            warnings.push(Finding::on_column(
                name,
                Kind::WrongSign,
                "wrong sign: a safer bin gets fewer points",
            ));
        }
        if let Some(exclusion) = exclusion.filter(|exclusion| exclusion.is_suspect()) {
            warnings.push(Finding::on_column(name, Kind::Excluded, format!("out, {exclusion}")));
        }
    }
    warnings
}
