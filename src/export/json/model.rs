//! A fitted model and its terms.

use serde_json::{Value, json};

use super::list;
use crate::analysis::model::curve::Curve;
use crate::analysis::model::fitted::{Estimate, Member, Model};
use crate::math::exp;
use crate::stats::measure::significance::Z_95;

fn estimate(name: &str, estimate: Estimate) -> Value {
    let interval =
        estimate.std_error.map(|error| [-Z_95, Z_95].map(|z| estimate.value + z * error));
    json!({
        "name": name,
        "estimate": estimate.value,
        "std_error": estimate.std_error,
        "z": estimate.z(),
        "p_value": estimate.p_value(),
        "interval": interval,
    })
}

/// All that is needed to fit the curve again elsewhere.
fn smooth_curve(curve: &Curve) -> Value {
    json!({
        "strength": curve.strength,
        "ordered": curve.ordered(),
        "gaps": curve.gaps,
        "classes": curve.classes.bins,
        "effects": curve.effects,
    })
}

fn terms(member: &Member) -> Vec<Value> {
    let bins = &member.variable.bins;
    let mut terms = Vec::new();
    for (slot, found) in member.terms() {
        let mut term = estimate(&member.variable.name, found);
        if let Some((slot, dummies)) = slot.zip(member.dummies.as_ref()) {
            term["bin"] = json!(bins.label(slot));
            term["reference"] = json!(bins.label(dummies.reference));
            term["odds_ratio"] = json!(exp(found.value));
        }
        if let Some(fitted) = &member.variable.curve {
            term["multiplier"] = json!(member.multiplier().value);
            term["edf"] = json!(fitted.support.freedom);
            term["curve"] = smooth_curve(fitted);
        }
        if slot.is_none() {
            term["p_value"] = json!(member.p_value());
        }
        term["vif"] = json!(member.vif);
        term["wrong_sign"] = json!(member.has_wrong_sign());
        term["held"] = json!(member.is_held);
        terms.push(term);
    }
    terms
}

pub fn model(model: &Model) -> Value {
    let flat_curves = model.sound_card().into_iter().flat_map(|sound| sound.flat_curves());
    let flat_terms =
        flat_curves.map(|(name, curve)| json!({ "name": name, "curve": smooth_curve(curve) }));
    let thresholds = model.thresholds.iter().map(|threshold| json!(threshold.estimate.value));
    json!({
        "sound": model.is_sound(),
        "flat_terms": list(flat_terms),
        "intercept": estimate("intercept", model.intercept),
        "terms": list(model.members.iter().flat_map(terms)),
        "log_likelihood": model.log_likelihood,
        "aic": model.aic(),
        "bic": model.bic(),
        "thresholds": list(thresholds),
        "lambda": model.shrinkage().map(|shrinkage| shrinkage.lambda),
    })
}
