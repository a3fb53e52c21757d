//! The points that a bin would get if a rule of the sound card did not hold it.

use crate::analysis::model::fitted::Member;
use crate::analysis::model::sound::rules::Binding;
use crate::analysis::scale::points::PointsSettings;
use crate::card::{Scale, Variable};

/// `scored` is the member as the card has it, with the same bins.
pub fn points_without(
    binding: &Binding,
    member: &Member,
    scored: &Variable,
    scale: Scale,
    settings: &PointsSettings,
) -> f64 {
    let slope = -member.estimate.value * settings.calibration.slope;
    let gain = binding.without - member.variable.scores()[binding.slot];
    scale.round(scored.slots[binding.slot].points + scale.factor * slope * gain)
}
