//! The points that a bin would get if a rule of the sound card did not hold it.

use crate::analysis::model::fitted::Estimate;
use crate::analysis::model::sound::rules::Binding;
use crate::analysis::model::variables::Binned;
use crate::analysis::scale::points::PointsSettings;
use crate::card::{Scale, Variable};

/// `scored` is the variable as the card has it, and `estimate` its coefficient in the model.
pub fn points_without(
    binding: &Binding,
    variable: &Binned,
    estimate: Estimate,
    scored: &Variable,
    scale: Scale,
    settings: &PointsSettings,
) -> f64 {
    let slope = -estimate.value * settings.calibration.slope;
    let gain = binding.without - variable.scores()[binding.slot];
    scale.round(scored.slots[binding.slot].points + scale.factor * slope * gain)
}
