//! The alerts on the points, and on the scores that they give.

use super::extent::MATERIAL_LOG_ODDS;
use super::{Alert, Cause, Extent, ScoreThreshold};
use crate::analysis::evidence::validation::FEWEST_TO_JUDGE;
use crate::analysis::sample::samples::{TRAIN, VALIDATION};
use crate::analysis::scale::own_points::Departure;
use crate::analysis::scale::points::Points;
use crate::analysis::scale::strategy::Outcome;
use crate::card::{Cutoff, Scale, Variable};
use crate::stats::measure::significance::Z_95;
use crate::text::{count, exact};

/// A larger fall in Gini from training to validation is an overfit, if it is also beyond chance.
const WIDEST_GINI_GAP: f64 = 0.1;
const MATERIAL_GINI: f64 = 0.05;
/// Of the rarer outcome.
const FEWEST_IN_TRAINING: f64 = 100.0;

/// `departures` are those of the analyst's own points.
pub fn all(points: &Points, departures: &[Departure], cutoff: Option<Cutoff>) -> Vec<Alert> {
    let card = &points.card;
    let mut found = Vec::new();
    found.extend(card.variables.iter().filter_map(|variable| overridden(variable, departures)));
    found.extend(card.variables.iter().filter_map(|variable| paying_blank(variable, card.scale)));
    found.extend(cutoff.and_then(|cutoff| idle_cutoff(points, cutoff)));
    found.extend(overfit(points));
    found.extend(
        too_few(points, TRAIN, "training", FEWEST_IN_TRAINING)
            .or_else(|| too_few(points, VALIDATION, "validation", FEWEST_TO_JUDGE)),
    );
    found
}

pub(super) fn extent_of<'a>(departures: impl Iterator<Item = &'a Departure>) -> Extent {
    let part = |each: &Departure| (format!("{} {:?}", each.variable, each.bin), each.log_odds);
    Extent::log_odds(departures.map(part).collect())
}

fn overridden(variable: &Variable, departures: &[Departure]) -> Option<Alert> {
    if !variable.slots.iter().any(|slot| slot.is_own) {
        return None;
    }
    let name = &variable.name;
    let text = format!("Points of {name} are an override by the analyst.");
    let extent = extent_of(departures.iter().filter(|departure| departure.variable == *name));
    Some(Alert::new(format!("override:{name}"), text, Cause::Points, extent))
}

/// An applicant could raise their score by leaving the field empty.
fn paying_blank(variable: &Variable, scale: Scale) -> Option<Alert> {
    let bins = || variable.bins.bins.iter().zip(variable.points());
    let filled = bins().filter(|(bin, _)| bin.range.is_some() || !bin.categories.is_empty());
    let filled: Vec<_> = filled.map(|(_, points)| points).collect();
    // Where only one bin is filled, the blank is all that the variable says.
    if filled.len() < 2 {
        return None;
    }
    let best = filled.into_iter().fold(f64::MIN, f64::max);
    let (_, blank) = bins().find(|&(bin, points)| bin.missing && points > best)?;

    let name = &variable.name;
    let text = format!(
        "A blank {name} gets {} points, and the best answer {}.",
        exact(blank),
        exact(best)
    );
    let extent = Extent::Size { value: (blank - best) / scale.factor, margin: MATERIAL_LOG_ODDS };
    Some(Alert::new(format!("blank-pays:{name}"), text, Cause::Variable(name.clone()), extent))
}

fn idle_cutoff(points: &Points, cutoff: Cutoff) -> Option<Alert> {
    let who = match Outcome::at(&points.distribution_of(TRAIN), cutoff.approve).approval_rate()? {
        0.0 => "no one",
        1.0 => "everyone",
        _ => return None,
    };
    let text = format!("The cut-off {} approves {who}.", exact(cutoff.approve));
    Some(Alert::new(
        "idle-cutoff",
        text,
        Cause::Score(ScoreThreshold::Cutoff),
        Extent::names([who]),
    ))
}

fn overfit(points: &Points) -> Option<Alert> {
    let validation = points.distribution_of(VALIDATION);
    let gap = points.distribution_of(TRAIN).gini()? - validation.gini()?;
    let gini_error = 2.0 * validation.auc_error()?;
    let is_real = gap > WIDEST_GINI_GAP && gap > Z_95 * gini_error;
    let text = "The card overfits: validation Gini is far below training. \
                Fewer variables or bins may help.";
    let extent = Extent::Size { value: gap, margin: MATERIAL_GINI };
    is_real.then(|| Alert::new("overfit", text, Cause::Validation, extent))
}

fn too_few(points: &Points, sample: u8, name: &str, fewest: f64) -> Option<Alert> {
    let has = points.distribution_of(sample).effective();
    let (rarer, outcome) =
        if has.bads <= has.goods { (has.bads, "bads") } else { (has.goods, "goods") };
    let is_short = has.total() > 0.0 && rarer < fewest;
    let text = format!(
        "Too few {outcome} to trust: {} in {name}, where {fewest} are the least.",
        count(rarer.round())
    );
    let shortfall = Extent::ratio(fewest / rarer.max(1.0));
    is_short.then(|| Alert::new("few-bads", text, Cause::Samples, shortfall))
}
