//! What `check`, `bin`, `build` and `challenge` print.

use serde_json::{Map, Value, json};

use super::model::model;
use super::{count, lending, list, rows};
use crate::analysis::evidence::alerts::Alert;
use crate::analysis::evidence::assurance::Assured;
use crate::analysis::evidence::validation::{auc_interval, gini_interval, somers_d};
use crate::analysis::model::fitted::Model;
use crate::analysis::model::variables::Binned;
use crate::analysis::sample::samples::REJECT;
use crate::card::Card;
use crate::data::Column;
use crate::error::Result;
use crate::ordering::ShortSort;
use crate::parallel::InParallel;
use crate::stats::Counts;
use crate::view::{Context, Pane};

fn target(context: &Context) -> Result<Value> {
    let population = context.population()?;
    let Some(rule) = &population.outcome else { return Ok(Value::Null) };
    let total = population.known.total;
    let left_out =
        population.waterfall.iter().map(|loss| json!({ "cause": loss.cause, "rows": loss.rows }));
    Ok(json!({
        "column": rule.column.name,
        "bad": rule.bad,
        "good": rule.good,
        "goods": count(total.goods),
        "bads": count(total.bads),
        "bad_rate": total.bad_rate(),
        "left_out": list(left_out),
    }))
}

fn column(column: &Column) -> Value {
    json!({
        "name": column.name,
        "kind": column.kind(),
        "missing": column.values.missing_count(),
        "distinct": column.values.distinct_count(),
        "label": column.label,
    })
}

pub fn check(context: &Context, findings: &Pane) -> Result<Value> {
    let loaded = context.loaded()?;
    let columns = loaded.table.columns.iter().map_in_parallel(column);
    Ok(json!({
        "edition": context.plan.edition().number(),
        "rows": loaded.table.rows,
        "columns": columns,
        "sha256": loaded.fingerprint,
        "import": loaded.import,
        "target": target(context)?,
        "findings": rows(findings),
    }))
}

/// They have points if the card has the variable with these very bins.
fn bins(variable: &Binned, card: Option<&Card>) -> Value {
    let scored = card
        .iter()
        .flat_map(|card| &card.variables)
        .find(|scored| scored.name == variable.name && scored.bins == variable.bins);
    list(variable.bins.bins.iter().enumerate().map(|(slot, bin)| {
        let counts = variable.outcomes.weighed(variable.woe_table.counts[slot]);
        let binding = variable.bindings.iter().find(|binding| binding.slot == slot);
        json!({
            "label": bin.label(),
            "goods": count(counts.goods),
            "bads": count(counts.bads),
            "woe": variable.woe[slot],
            "fitted": variable.fitted.as_ref().map(|fitted| fitted[slot]),
            "bad_rate": counts.bad_rate(),
            "iv": variable.woe_table.iv_parts[slot],
            "smoothed": counts.is_pure(),
            "points": scored.map(|scored| count(scored.slots[slot].points)),
            "holds": bin,
            "rule": binding.map(|binding| binding.rule),
            "fitted_without_rule": binding.map(|binding| binding.without),
        })
    }))
}

fn variable(context: &Context, variable: &Binned, card: Option<&Card>) -> Value {
    let warnings = variable.warnings(context.plan.card.choices(&variable.name).expected);
    // After reject inference, the IV takes in inferred outcomes.
    let is_inferred = context.plan.card.inference.method.changes_rows() && variable.has_bins();
    let accepts = context.population().ok().filter(|_| is_inferred);
    let known_iv = accepts.map(|accepts| variable.evidence_in(&accepts.training).iv);
    json!({
        "name": variable.name,
        "iv": variable.woe_table.iv,
        "known_iv": known_iv.unwrap_or(variable.woe_table.iv),
        "strength": variable.strength(),
        "within_chance": variable.is_within_chance(),
        "trend": variable.rough_shape(),
        "reason": variable.flaw.as_ref().map(ToString::to_string),
        "warnings": list(warnings.iter().map(|warning| json!(warning.detail))),
        "bins": bins(variable, card),
    })
}

pub fn bin(context: &Context) -> Result<Value> {
    let ranked = context.ranked_variables()?;
    Ok(json!({
        "edition": context.plan.edition().number(),
        "target": target(context)?,
        "variables": list(ranked.iter().map(|binned| variable(context, binned, None))),
    }))
}

fn assured(assured: &Assured) -> Value {
    json!({ "check": assured.check, "result": assured.outcome, "detail": assured.detail })
}

fn alert(alert: &Alert) -> Value {
    json!({
        "id": alert.id,
        "text": alert.text,
        "accepted": alert.accepted.is_some(),
        "reason": alert.accepted,
    })
}

/// Every variable that the model considered, strongest first, with why it is in or out.
fn candidates(context: &Context, model: &Model, card: &Card) -> Value {
    let selections = &context.plan.card.fitting.pruning.manual_selections;
    let mut verdicts: Vec<_> = model.verdicts().collect();
    verdicts.order_by(|a, b| a.0.by_strength(b.0));
    list(verdicts.into_iter().map(|(binned, exclusion)| {
        let reason = match (exclusion, selections.get(&binned.name)) {
            (Some(exclusion), _) => exclusion.to_string(),
            (None, Some(selection)) => selection.describe(),
            (None, None) => "selected".into(),
        };
        let support = model.support_of(&binned.name);
        let mut described = variable(context, binned, Some(card));
        described["in_model"] = json!(exclusion.is_none());
        described["reason"] = json!(reason);
        described["evidence"] = json!(support.map(|support| support.evidence));
        described
    }))
}

/// `train` and `validation` are always there, if only as null.
fn samples(context: &Context) -> Result<Value> {
    let points = context.points()?;
    let population = context.population()?;
    let mut samples =
        Map::from_iter([("train".into(), Value::Null), ("validation".into(), Value::Null)]);
    for (sample, name) in population.filled_samples() {
        let distribution = points.distribution_of(sample);
        let measures = json!({
            "rows": population.rows_in(sample).count(),
            "goods": count(distribution.total.goods),
            "bads": count(distribution.total.bads),
            "auc": distribution.auc(),
            "gini": distribution.gini(),
            "ks": distribution.ks(),
            "auc_interval": auc_interval(&distribution),
            "divergence": distribution.divergence(),
            "somers_d": somers_d(&points, &population, sample),
        });
        samples.insert(name.into(), measures);
    }
    Ok(samples.into())
}

fn inference(context: &Context) -> Result<Value> {
    let Some(inferred) = context.inferred()? else { return Ok(Value::Null) };
    let population = context.population()?;
    let rejects: Counts = population.rows_in(REJECT).map(|row| inferred.outcomes.rows[row]).sum();
    let rejects = inferred.outcomes.weighed(rejects);
    Ok(json!({
        "method": context.plan.card.inference.method,
        "goods": rejects.goods,
        "bads": rejects.bads,
        "accepts_only": model(&*context.accepts_model()?),
    }))
}

pub fn build(context: &Context) -> Result<Value> {
    let card = context.card()?;
    let samples = samples(context)?;
    let fitted = if context.plan.card.is_fitted() { Some(context.model()?) } else { None };
    let variables = match &fitted {
        Some(model) => candidates(context, model, &card),
        None => json!([]),
    };
    let formulas = context.discovered();
    let discovered =
        formulas.iter().map(|(name, expression)| json!({ "name": name, "expression": expression }));
    Ok(json!({
        "edition": context.plan.edition().number(),
        "target": target(context)?,
        "variables": variables,
        "alerts": list(context.alerts()?.iter().map(alert)),
        "assurance": list(context.assurance(context.history)?.iter().map(assured)),
        "discovered": list(discovered),
        "fit": fitted.as_ref().map(|model| model.fit()),
        "model": fitted.as_deref().map(model),
        "scaling": {
            "factor": card.scale.factor,
            "offset": card.scale.offset,
            "base_points": card.base_points,
        },
        "samples": samples,
        "inference": inference(context)?,
        "rules": lending::rules(context)?,
        "offers": lending::offers(context)?,
    }))
}

pub fn challenge(context: &Context) -> Result<Value> {
    let challenge = context.challenge()?;
    let models = challenge.entries.iter().map(|entry| {
        json!({
            "name": entry.kind,
            "gini": entry.distribution.gini(),
            "gini_interval": gini_interval(&entry.distribution),
            "p_value": entry.p_value,
        })
    });
    let gains = challenge
        .gains
        .iter()
        .map(|gain| json!({ "variables": gain.variables, "share": gain.share, "gini": gain.gini }));
    Ok(json!({
        "sample": challenge.sample,
        "models": list(models),
        "best": challenge.best,
        "card_is_beaten": challenge.is_card_beaten(),
        "gains": list(gains),
        "notes": challenge.notes,
    }))
}
