//! Results as JSON, with unrounded numbers. Scripts depend on these names.

use rayon::prelude::*;
use serde_json::{Map, Value, json};

use crate::analysis::evidence::alerts::Alert;
use crate::analysis::evidence::monitor::Findings;
use crate::analysis::evidence::validation::{auc_interval, gini_interval, somers_d};
use crate::analysis::model::curve::Curve;
use crate::analysis::model::fitted::{Estimate, Member, Model};
use crate::analysis::model::variables::Binned;
use crate::analysis::sample::samples::REJECT;
use crate::analysis::sample::vintage::{Account, Standing, Vintages, curve};
use crate::card::verification::Verification;
use crate::card::{Card, Grade};
use crate::data::Column;
use crate::error::Result;
use crate::math::exp;
use crate::stats::Counts;
use crate::stats::measure::backtest::jeffreys_p;
use crate::stats::measure::significance::Z_95;
use crate::view::{Across, Body, Cell, Chart, Context, Pane, by_grade, report};

/// Below this, a double holds every whole number.
const EXACT_WHOLE_NUMBERS: f64 = 1e15;

/// Whole counts print without a decimal point.
fn count(count: f64) -> Value {
    let is_whole = count.fract() == 0.0 && count.abs() < EXACT_WHOLE_NUMBERS;
    if is_whole { json!(count as i64) } else { json!(count) }
}

fn list(items: impl IntoIterator<Item = Value>) -> Value {
    items.into_iter().collect()
}

pub fn rows(pane: &Pane) -> Vec<Value> {
    let Some(table) = pane.as_table() else { return Vec::new() };
    let mut fields: Vec<(String, usize)> = Vec::new();
    for column in table.data_columns() {
        let mut name = table.columns[column].key.clone();
        if name.is_empty() || fields.iter().any(|(other, _)| *other == name) {
            name = format!("{name}_{}", column + 1);
        }
        fields.push((name, column));
    }
    let object = |cells: &[Cell]| {
        fields.iter().map(|(name, column)| (name.clone(), cell(&cells[*column]))).collect()
    };
    table.rows.iter().map(|row| object(&row.cells)).collect()
}

fn cell(cell: &Cell) -> Value {
    match cell {
        Cell::Text(text) => json!(text),
        _ => json!(cell.value()),
    }
}

pub fn pane(pane: &Pane) -> Value {
    let mut described = match &pane.body {
        Body::Table(_) => json!({ "title": pane.title, "rows": rows(pane) }),
        Body::Chart(body) => chart(&pane.title, body),
    };
    described["notes"] = list(pane.notes.iter().map(|(_, note)| json!(note)));
    described
}

fn chart(title: &str, chart: &Chart) -> Value {
    let series =
        chart.series.iter().map(|series| json!({ "name": series.name, "points": series.points }));
    let places = if chart.across == Across::Numbers { &[] } else { &chart.places[..] };
    json!({
        "title": title,
        "x": chart.x_label,
        "y": chart.y_label,
        "series": list(series),
        "places": list(places.iter().map(|place| json!({ "x": place.x, "name": place.name }))),
        "marks": list(chart.marks.iter().map(|mark| json!({ "x": mark.x, "name": mark.name }))),
    })
}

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
    let columns: Vec<_> = loaded.table.columns.par_iter().map(column).collect();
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
    json!({
        "name": variable.name,
        "iv": variable.woe_table.iv,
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

fn model(model: &Model) -> Value {
    let flat_curves = model.sound.iter().flat_map(|sound| sound.flat_curves());
    let flat_terms =
        flat_curves.map(|(name, curve)| json!({ "name": name, "curve": smooth_curve(curve) }));
    let thresholds = model.thresholds.iter().map(|threshold| json!(threshold.estimate.value));
    json!({
        "sound": model.sound.is_some(),
        "flat_terms": list(flat_terms),
        "intercept": estimate("intercept", model.intercept),
        "terms": list(model.members.iter().flat_map(terms)),
        "log_likelihood": model.log_likelihood,
        "aic": model.aic(),
        "bic": model.bic(),
        "thresholds": list(thresholds),
        "lambda": model.shrinkage.as_ref().map(|shrinkage| shrinkage.lambda),
    })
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
    verdicts.sort_by(|a, b| a.0.by_strength(b.0));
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

pub fn verify(found: &Verification, causes: &Pane, differences: &Pane) -> Value {
    json!({
        "rows": found.rows,
        "differing": found.differing,
        "causes": rows(causes),
        "differences": rows(differences),
    })
}

fn grades(card: &Card, now: &Findings) -> Value {
    let Ok(graded) = by_grade(card, &now.known) else { return Value::Null };
    list(graded.into_iter().map(|(grade, counts): (&Grade, Counts)| {
        let p_value = grade.pd.and_then(|pd| jeffreys_p(counts.scaled(1.0 / now.unit), pd));
        json!({
            "name": grade.name,
            "pd": grade.pd,
            "rows": count(counts.total()),
            "bads": count(counts.bads),
            "jeffreys_p": p_value,
        })
    }))
}

fn drifts(card: &Card, now: &Findings) -> Value {
    let mut drifts = Vec::new();
    for (index, (variable, drift)) in card.variables.iter().zip(&now.variables).enumerate() {
        let before = &card.reference.booked.slots[index];
        let after = &now.booked.slots[index];
        let bins = (0..before.len()).map(|slot| {
            json!({
                "label": variable.bins.label(slot),
                "expected": count(before[slot]),
                "actual": count(after[slot]),
                "score_shift": drift.shifts[slot],
            })
        });
        drifts.push(json!({
            "name": variable.name,
            "csi": drift.csi,
            "score_shift": drift.score_shift,
            "unseen": count(drift.unseen),
            "bins": list(bins),
        }));
    }
    drifts.into()
}

fn bands(card: &Card, now: &Findings) -> Value {
    list(now.bands.iter().enumerate().map(|(index, band)| {
        json!({
            "from": band.low,
            "to": band.high,
            "expected": count(card.reference.booked.bands[index]),
            "actual": count(now.booked.bands[index]),
            "goods": count(band.counts.goods),
            "bads": count(band.counts.bads),
            "expected_bads": now.expected_bads[index],
        })
    }))
}

fn overrides(now: &Findings) -> Value {
    let Some(found) = &now.overrides else { return Value::Null };
    json!({
        "low_side": count(found.approved_below),
        "below_cutoff": count(found.below),
        "high_side": count(found.declined_above),
        "above_cutoff": count(found.above),
    })
}

fn findings(card: &Card, now: &Findings) -> Value {
    json!({
        "rows": count(now.rows),
        "verdict": now.verdict,
        "grounds": list(now.grounds.iter().map(|(_, ground)| json!(ground))),
        "too_few": now.is_tiny(),
        "psi": now.psi,
        "tpsi": now.tpsi,
        "mean_score": now.mean_score,
        "gini": now.known.gini(),
        "ks": now.known.ks(),
        "divergence": now.known.divergence(),
        "observed_pdo": now.observed_pdo(),
        "actual_to_expected": now.actual_to_expected(),
        "bads_index": now.bads_index(),
        "overrides": overrides(now),
        "grades": grades(card, now),
        "bands": bands(card, now),
        "variables": drifts(card, now),
    })
}

pub fn monitor(context: &Context) -> Result<Value> {
    let (card, overall) = report::overall(context)?;
    let mut all = findings(&card, &overall);
    let group = |(name, now): &(String, Findings)| {
        let mut group = findings(&card, now);
        group["name"] = json!(name);
        group
    };
    all["groups"] = report::by_group(context).unwrap_or_default().iter().map(group).collect();
    Ok(all)
}

pub fn behaviour(context: &Context) -> Result<Value> {
    let behaviour = context.behaviour()?;
    let months = behaviour.observations.iter().map(|month| {
        json!({
            "as_of": month.month,
            "seen": month.seen,
            "already_bad": month.already_bad,
            "not_seen_later": month.not_seen_later,
            "rows": month.rows(),
        })
    });
    let has_outcomes =
        context.plan.data.behaviour.as_ref().is_some_and(|observing| !observing.is_for_scoring);
    let bads: usize = behaviour.observations.iter().map(|month| month.bads).sum();
    Ok(json!({
        "rows": behaviour.table.rows,
        "bads": has_outcomes.then_some(bads),
        "months": list(months),
        "columns": behaviour.table.names().collect::<Vec<_>>(),
    }))
}

fn standings(vintages: &Vintages, accounts: &[&Account]) -> Value {
    let having = |standing| accounts.iter().filter(|account| account.standing == standing).count();
    let bad_months = || accounts.iter().filter_map(|account| account.bad_at);
    json!({
        "accounts": accounts.len(),
        "mature": accounts.len() - having(Standing::Immature),
        "bad_mature": having(Standing::Bad),
        "indeterminate": having(Standing::Indeterminate),
        "closed": having(Standing::Closed),
        "ever_bad": bad_months().count(),
        "bad_in_horizon": bad_months().filter(|&month| month < vintages.horizon).count(),
        "curve": curve(accounts),
    })
}

pub fn vintage(context: &Context) -> Result<Value> {
    let vintages = context.vintages()?;
    let cohort = |(first, accounts): (i32, Vec<&Account>)| {
        let mut cohort = standings(&vintages, &accounts);
        cohort["cohort"] = json!(vintages.month_name(first));
        cohort
    };
    let accounts: Vec<_> = vintages.accounts.iter().collect();
    let mut all = standings(&vintages, &accounts);
    all["levels_off"] = json!(vintages.levels_off());
    all["cohorts"] = list(vintages.cohorts(1).into_iter().map(cohort));
    all["roll_rates"] = json!({ "states": vintages.states, "counts": vintages.rolls });
    Ok(all)
}
