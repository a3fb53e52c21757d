//! The analyst's own points: how far they are from the fit, and the refit around them.

use std::sync::Arc;

use super::points::{PointsSettings, scaled_card};
use crate::analysis::model::constraints::Pin;
use crate::analysis::model::estimation::estimate;
use crate::analysis::model::fitted::Model;
use crate::analysis::model::variables::Binned;
use crate::analysis::sample::population::Population;
use crate::binning::BinRef;
use crate::card::{Card, MOST_DECIMALS};
use crate::error::{Error, Result, usage};
use crate::progress::Progress;
use crate::stats::Outcomes;
use crate::text::exact;

const MOST_ROUNDS: usize = 200;
/// In log-odds: a thousandth of a point at the usual scale.
const TOLERANCE: f64 = 3e-5;
/// No real bin is this far from the others, in log-odds.
const RUNAWAY: f64 = 30.0;

/// The analyst's points for a bin, beside those that it would have without any override.
#[derive(Clone)]
pub struct Departure {
    pub variable: String,
    pub bin: BinRef,
    pub own: f64,
    pub fitted: f64,
    pub decimals: u32,
    /// The difference, in a unit that is the same on every scale.
    pub log_odds: f64,
}

impl Departure {
    /// `fitted` is the card without own points. `None` if it has no such bin.
    pub fn of((name, bin, own): &(String, BinRef, f64), fitted: &Card) -> Option<Self> {
        let variable = fitted.variables.iter().find(|variable| variable.name == *name)?;
        let points = variable.slots[variable.bins.find(bin)?].points;
        Some(Self {
            variable: name.clone(),
            bin: bin.clone(),
            own: *own,
            fitted: points,
            decimals: fitted.scale.decimals,
            log_odds: (own - points) / fitted.scale.factor,
        })
    }
}

/// A bin that is held: its variable's place among the members, its slot, and its points.
struct Held {
    member: usize,
    slot: usize,
    points: f64,
}

impl Held {
    fn find((name, bin, points): &(String, BinRef, f64), model: &Model) -> Option<Self> {
        let member = model.members.iter().position(|member| member.variable.name == *name)?;
        let slot = model.members[member].variable.bins.find(bin)?;
        Some(Self { member, slot, points: *points })
    }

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

/// Holds the bins at their points, and fits the rest of the model around them.
///
/// A bin's points depend on the intercept and the scale, which the refit moves. So it is repeated
/// until they settle.
pub fn refit(
    free: &Model,
    population: &Population,
    outcomes: &Outcomes,
    settings: &PointsSettings,
    progress: &Progress,
) -> Result<Model> {
    let held: Vec<_> = settings.own_points.iter().filter_map(|own| Held::find(own, free)).collect();
    if !held.is_empty() && (free.has_dummies() || free.shrinkage().is_some()) {
        return Err(usage!(
            "a dummy or penalised fit cannot be refitted around own points; \
             set refit-own-points off"
        ));
    }
    let mut unrounded = settings.clone();
    unrounded.scaling.decimals = MOST_DECIMALS;

    let mut model = free.clone();
    for _ in 0..MOST_ROUNDS {
        let card = scaled_card(&model, population, &unrounded);
        if held.iter().all(|bin| bin.gap(&card).abs() < TOLERANCE) {
            return Ok(with_refitted_variables(model, free));
        }
        let pins = pin_members(&mut model, &held, &card, settings.calibration.slope)?;
        match free.sound_card() {
            Some(sound) => sound.refit(&mut model, pins, outcomes)?,
            None => refit_coefficients(&mut model, free, pins, outcomes, progress)?,
        }
    }
    Err(out_of_reach())
}

/// The pins of each member in turn. A member that has any keeps its coefficient.
fn pin_members(model: &mut Model, held: &[Held], card: &Card, slope: f64) -> Result<Vec<Vec<Pin>>> {
    let mut all_pins = Vec::new();
    for (index, member) in model.members.iter_mut().enumerate() {
        let coefficient = member.estimate.value;
        let own = held.iter().filter(|bin| bin.member == index);
        let pins: Vec<_> = own.map(|bin| bin.pin(card, coefficient * slope)).collect();
        if pins.iter().any(|pin| (pin.value * coefficient).abs() > RUNAWAY) {
            return Err(out_of_reach());
        }
        member.is_held |= !pins.is_empty();
        all_pins.push(pins);
    }
    Ok(all_pins)
}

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

/// The list of all variables must show the members as they now are.
fn with_refitted_variables(model: Model, free: &Model) -> Model {
    let current = |variable: &Arc<Binned>| match model.member(&variable.name) {
        Some(member) => member.variable.clone(),
        None => variable.clone(),
    };
    Model { variables: Arc::new(free.variables.iter().map(current).collect()), ..model }
}

fn out_of_reach() -> Error {
    usage!(
        "your own points and the scale cannot both hold: see range and no-negative, \
         or set refit-own-points off"
    )
}
