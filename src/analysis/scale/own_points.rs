//! Holds bins at the analyst's own points, and fits the rest of the model around them.
//!
//! A bin's points depend on the intercept and the scale, which the refit moves, so it is repeated until they settle.

use std::sync::Arc;

use super::points::{PointsSettings, scaled_card};
use crate::analysis::model::constraints::Pin;
use crate::analysis::model::estimation::estimate;
use crate::analysis::model::fitted::Model;
use crate::analysis::model::variables::Binned;
use crate::analysis::sample::population::Population;
use crate::card::{Card, MOST_DECIMALS};
use crate::error::{Result, usage};
use crate::progress::Progress;
use crate::stats::Outcomes;
use crate::text::exact;

const MOST_ROUNDS: usize = 200;
/// In log-odds: a thousandth of a point at the usual scale.
const TOLERANCE: f64 = 3e-5;
/// No real bin is this far from the others, in log-odds.
const RUNAWAY: f64 = 30.0;

/// A bin that is held: its variable's place among the members, its slot, and its points.
struct Held {
    member: usize,
    slot: usize,
    points: f64,
}

impl Held {
    /// The change in its log-odds that would give it its points, if nothing else moved.
    fn gap(&self, card: &Card) -> f64 {
        (card.variables[self.member].slots[self.slot].points - self.points) / card.scale.factor
    }

    fn pin(&self, card: &Card, coefficient: f64) -> Pin {
        let log_odds = card.variables[self.member].slots[self.slot].log_odds + self.gap(card);
        Pin {
            slot: self.slot,
            value: log_odds / coefficient,
            why: format!("at {} points", exact(self.points)),
        }
    }
}

pub fn refit(
    free: &Model,
    population: &Population,
    outcomes: &Outcomes,
    points_settings: &PointsSettings,
    progress: &Progress,
) -> Result<Model> {
    let place = |(name, anchor, points): &(String, _, f64)| {
        let member = free.members.iter().position(|member| member.variable.name == *name)?;
        Some(Held {
            member,
            slot: free.members[member].variable.bins.find(anchor)?,
            points: *points,
        })
    };
    let held: Vec<_> = points_settings.own_points.iter().filter_map(place).collect();
    if !held.is_empty() && (free.has_dummies() || free.shrinkage().is_some()) {
        return Err(usage!(
            "a dummy or penalised fit cannot be refitted around own points; set refit-own-points off"
        ));
    }
    let (mut model, mut unrounded) = (free.clone(), points_settings.clone());
    unrounded.scaling.decimals = MOST_DECIMALS;
    for _ in 0..MOST_ROUNDS {
        let card = scaled_card(&model, population, &unrounded);
        if held.iter().all(|bin| bin.gap(&card).abs() < TOLERANCE) {
            let current = |variable: &Arc<Binned>| {
                model.member(&variable.name).map_or(variable, |member| &member.variable).clone()
            };
            return Ok(Model {
                variables: Arc::new(free.variables.iter().map(current).collect()),
                ..model
            });
        }
        let mut all_pins = Vec::new();
        for (index, member) in model.members.iter_mut().enumerate() {
            let pins: Vec<_> = held
                .iter()
                .filter(|bin| bin.member == index)
                .map(|bin| {
                    bin.pin(&card, member.estimate.value * points_settings.calibration.slope)
                })
                .collect();
            if pins.iter().any(|pin| (pin.value * member.estimate.value).abs() > RUNAWAY) {
                return Err(out_of_reach());
            }
            member.is_held |= !pins.is_empty();
            all_pins.push(pins);
        }
        match free.sound_card() {
            Some(sound) => sound.refit(&mut model, all_pins, outcomes)?,
            None => refit_coefficients(&mut model, free, all_pins, outcomes, progress)?,
        }
    }
    Err(out_of_reach())
}

/// `pins` are for each member in turn.
fn refit_coefficients(
    model: &mut Model,
    free: &Model,
    pins: Vec<Vec<Pin>>,
    outcomes: &Outcomes,
    progress: &Progress,
) -> Result<()> {
    for (index, pins) in pins.into_iter().enumerate().filter(|(_, pins)| !pins.is_empty()) {
        let mut variable = Binned::clone(&free.members[index].variable);
        variable.fit_to(variable.scores().to_vec(), pins)?;
        model.members[index].variable = Arc::new(variable);
    }
    estimate(model, outcomes, progress)
}

fn out_of_reach() -> crate::Error {
    usage!(
        "your own points and the scale cannot both hold: see range and no-negative, or set refit-own-points off"
    )
}
