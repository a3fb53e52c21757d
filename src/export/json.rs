//! Results as JSON, with unrounded numbers. Scripts depend on these names.

use rayon::prelude::*;
use serde_json::{Map, Value, json};

use crate::analysis::evidence::alerts::Alert;
use crate::analysis::evidence::monitor::Findings;
use crate::analysis::evidence::validation::{auc_interval, gini_interval, somers_d};
use crate::analysis::model::curve::Curve;
use crate::analysis::model::fitted::{Estimate, Member, Model};
use crate::analysis::model::variables::Binned;
use crate::analysis::sample::vintage::{Account, Standing, curve};
use crate::card::{Card, Grade};
use crate::stats::Counts;
use crate::stats::measure::backtest::jeffreys_p;
use crate::view::{Across, Body, Cell, Context, Pane, by_grade, report};

use crate::data::Column;
use crate::error::Result;
use crate::math::exp;
use crate::stats::measure::significance::Z_95;

pub fn rows(pane: &Pane) -> Vec<Value> {
    let Some(table) = pane.as_table() else { return Vec::new() };
    let mut fields: Vec<(String, usize)> = Vec::new();
    for column in table.data_columns() {
        let name = table.columns[column].key.clone();
        let is_taken = name.is_empty() || fields.iter().any(|(other, _)| *other == name);
        fields.push((if is_taken { format!("{name}_{}", column + 1) } else { name }, column));
    }
    let value = |cell: &Cell| match cell {
        Cell::Text(_) | Cell::Dotted { .. } => json!(cell.text()),
        _ => json!(cell.value()),
    };
    table
        .rows
        .iter()
        .map(|row| {
            fields.iter().map(|(name, column)| (name.clone(), value(&row.cells[*column]))).collect()
        })
        .collect()
}

pub fn pane(pane: &Pane) -> Value {
    let notes: Vec<_> = pane.notes.iter().map(|(_, note)| note).collect();
    match &pane.body {
        Body::Table(_) => json!({ "title": pane.title, "rows": rows(pane), "notes": notes }),
        Body::Chart(chart) => {
            let series: Vec<_> = chart
                .series
                .iter()
                .map(|series| json!({ "name": series.name, "points": series.points }))
                .collect();
            let places: Vec<_> = chart
                .places
                .iter()
                .filter(|_| chart.across != Across::Numbers)
                .map(|place| json!({ "x": place.x, "name": place.name }))
                .collect();
            let marks: Vec<_> =
                chart.marks.iter().map(|mark| json!({ "x": mark.x, "name": mark.name })).collect();
            json!({ "title": pane.title, "x": chart.x_label, "y": chart.y_label, "series": series, "places": places, "marks": marks, "notes": notes })
        }
    }
}

/// Whole counts print without a decimal point.
fn count(count: f64) -> Value {
    if count.fract() == 0.0 && count.abs() < 1e15 { json!(count as i64) } else { json!(count) }
}

fn target(context: &Context) -> Result<Value> {
    let population = context.population()?;
    let left_out: Vec<_> = population
        .waterfall
        .iter()
        .map(|loss| json!({ "cause": loss.cause, "rows": loss.rows }))
        .collect();
    let total = population.known.total;
    Ok(json!(population.outcome.as_ref().map(|rule| json!({
        "column": rule.column.name, "bad": rule.bad, "good": rule.good,
        "goods": count(total.goods), "bads": count(total.bads), "bad_rate": total.bad_rate(), "left_out": left_out,
    }))))
}

pub fn check(context: &Context, findings: &Pane) -> Result<Value> {
    let loaded = context.loaded()?;
    let describe = |column: &Column| json!({ "name": column.name, "kind": column.kind(), "missing": column.values.missing_count(), "distinct": column.values.distinct_count(), "label": column.label });
    let columns: Vec<_> = loaded.table.columns.par_iter().map(describe).collect();
    Ok(
        json!({ "edition": context.plan.edition().number(), "rows": loaded.table.rows, "columns": columns, "sha256": loaded.fingerprint, "import": loaded.import, "target": target(context)?, "findings": rows(findings) }),
    )
}

fn variable(context: &Context, variable: &Binned, card: Option<&Card>) -> Value {
    let scored = card.and_then(|card| {
        card.variables
            .iter()
            .find(|scored| scored.name == variable.name && scored.bins == variable.bins)
    });
    let bin = |(slot, bin): (usize, &crate::binning::Bin)| {
        let counts = variable.outcomes.weighed(variable.woe_table.counts[slot]);
        let binding = variable.bindings.iter().find(|binding| binding.slot == slot);
        json!({
            "label": bin.label(), "goods": count(counts.goods), "bads": count(counts.bads), "woe": variable.woe[slot], "fitted": variable.fitted.as_ref().map(|fitted| fitted[slot]),
            "bad_rate": counts.bad_rate(), "iv": variable.woe_table.iv_parts[slot], "smoothed": counts.is_pure(),
            "points": scored.map(|scored| count(scored.slots[slot].points)), "holds": bin,
            "rule": binding.map(|binding| binding.rule), "fitted_without_rule": binding.map(|binding| binding.without),
        })
    };
    let warnings = variable.warnings(context.plan.card.choices(&variable.name).expected);
    json!({
        "name": variable.name,
        "iv": variable.woe_table.iv, "strength": variable.strength(),
        "within_chance": variable.is_within_chance(), "trend": variable.rough_shape(),
        "reason": variable.flaw.as_ref().map(ToString::to_string),
        "warnings": warnings.iter().map(|warning| &warning.detail).collect::<Vec<_>>(),
        "bins": variable.bins.bins.iter().enumerate().map(bin).collect::<Vec<_>>(),
    })
}

pub fn bin(context: &Context) -> Result<Value> {
    let variables: Vec<_> =
        context.ranked_variables()?.iter().map(|binned| variable(context, binned, None)).collect();
    Ok(
        json!({ "edition": context.plan.edition().number(), "target": target(context)?, "variables": variables }),
    )
}

fn estimate(name: &str, estimate: Estimate) -> Value {
    let interval =
        estimate.std_error.map(|error| [-Z_95, Z_95].map(|z| estimate.value + z * error));
    json!({ "name": name, "estimate": estimate.value, "std_error": estimate.std_error, "z": estimate.z(), "p_value": estimate.p_value(), "interval": interval })
}

/// All that is needed to fit the curve again elsewhere.
fn smooth_curve(curve: &Curve) -> Value {
    json!({
        "strength": curve.strength, "ordered": curve.ordered(),
        "gaps": curve.gaps, "classes": curve.classes.bins, "effects": curve.effects,
    })
}

fn terms(member: &Member) -> Vec<Value> {
    let (name, bins) = (&member.variable.name, &member.variable.bins);
    let mut terms = Vec::new();
    for (slot, found) in member.terms() {
        let mut term = estimate(name, found);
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
        (term["vif"], term["wrong_sign"]) = (json!(member.vif), json!(member.has_wrong_sign()));
        term["held"] = json!(member.is_held);
        terms.push(term);
    }
    terms
}

fn model(model: &Model) -> Value {
    let flat_curves = model.sound.iter().flat_map(|sound| sound.flat_curves());
    let flat_terms: Vec<_> = flat_curves
        .map(|(name, curve)| json!({ "name": name, "curve": smooth_curve(curve) }))
        .collect();
    json!({
        "sound": model.sound.is_some(), "flat_terms": flat_terms,
        "intercept": estimate("intercept", model.intercept), "terms": model.members.iter().flat_map(terms).collect::<Vec<_>>(),
        "log_likelihood": model.log_likelihood, "aic": model.aic(), "bic": model.bic(),
        "thresholds": model.thresholds.iter().map(|threshold| threshold.estimate.value).collect::<Vec<_>>(),
        "lambda": model.shrinkage.as_ref().map(|shrinkage| shrinkage.lambda),
    })
}

fn alert(alert: &Alert) -> Value {
    json!({ "id": alert.id, "text": alert.text, "accepted": alert.accepted.is_some(), "reason": alert.accepted })
}

pub fn behaviour(context: &Context) -> Result<Value> {
    let behaviour = context.behaviour()?;
    let months = behaviour.observations.iter().map(|month| {
        json!({ "as_of": month.month, "seen": month.seen, "already_bad": month.already_bad, "not_seen_later": month.not_seen_later, "rows": month.rows() })
    });
    let has_outcomes =
        context.plan.data.behaviour.as_ref().is_some_and(|observing| !observing.is_for_scoring);
    let bads =
        has_outcomes.then(|| behaviour.observations.iter().map(|month| month.bads).sum::<usize>());
    Ok(
        json!({ "rows": behaviour.table.rows, "bads": bads, "months": months.collect::<Vec<_>>(), "columns": behaviour.table.names().collect::<Vec<_>>() }),
    )
}

pub fn verify(
    found: &crate::card::verification::Verification,
    causes: &Pane,
    differences: &Pane,
) -> Value {
    json!({ "rows": found.rows, "differing": found.differing, "causes": rows(causes), "differences": rows(differences) })
}

pub fn challenge(context: &Context) -> Result<Value> {
    let challenge = context.challenge()?;
    let models = challenge.entries.iter().map(|entry| {
        let interval = gini_interval(&entry.distribution);
        json!({ "name": entry.kind, "gini": entry.distribution.gini(), "gini_interval": interval, "p_value": entry.p_value })
    });
    let gains = challenge
        .gains
        .iter()
        .map(|gain| json!({ "variables": gain.variables, "share": gain.share, "gini": gain.gini }));
    Ok(json!({
        "sample": challenge.sample, "models": models.collect::<Vec<_>>(), "best": challenge.best,
        "card_is_beaten": challenge.is_card_beaten(), "gains": gains.collect::<Vec<_>>(), "notes": challenge.notes,
    }))
}

pub fn build(context: &Context) -> Result<Value> {
    let (card, points, population) = (context.card()?, context.points()?, context.population()?);
    let fitted = context.plan.card.is_fitted().then(|| context.model()).transpose()?;
    let mut verdicts: Vec<_> = fitted.iter().flat_map(|model| model.verdicts()).collect();
    verdicts.sort_by(|a, b| a.0.by_strength(b.0));
    let variables = verdicts.into_iter().map(|(binned, reason)| {
        let mut described = variable(context, binned, Some(&card));
        let selection = context
            .plan
            .card
            .fitting
            .pruning
            .manual_selections
            .get(&binned.name)
            .map(|selection| selection.describe());
        (described["in_model"], described["reason"]) = (
            json!(reason.is_none()),
            json!(reason.map(ToString::to_string).or(selection).unwrap_or("selected".into())),
        );
        let support = fitted.as_ref().and_then(|model| model.support_of(&binned.name));
        described["evidence"] = json!(support.map(|support| support.evidence));
        described
    });
    let mut samples =
        Map::from_iter([("train".into(), Value::Null), ("validation".into(), Value::Null)]);
    for (sample, name) in population.filled_samples() {
        let distribution = points.distribution_of(sample);
        let measures = json!({
            "rows": population.rows_in(sample).count(), "goods": count(distribution.total.goods), "bads": count(distribution.total.bads),
            "auc": distribution.auc(), "gini": distribution.gini(), "ks": distribution.ks(), "auc_interval": auc_interval(&distribution), "divergence": distribution.divergence(),
            "somers_d": somers_d(&points, &population, sample),
        });
        samples.insert(name.into(), measures);
    }
    let inference = context.inferred()?.map(|inferred| {
        let rejects: Counts = population.rows_in(crate::analysis::sample::samples::REJECT).map(|row| inferred.outcomes.rows[row]).sum();
        let rejects = inferred.outcomes.weighed(rejects);
        Ok::<_, crate::Error>(json!({ "method": context.plan.card.inference.method, "goods": rejects.goods, "bads": rejects.bads, "accepts_only": model(&*context.accepts_model()?) }))
    });
    Ok(json!({
        "edition": context.plan.edition().number(),
        "target": target(context)?,
        "variables": variables.collect::<Vec<_>>(), "alerts": context.alerts()?.iter().map(alert).collect::<Vec<_>>(),
        "discovered": context.discovered().iter().map(|(name, expression)| json!({ "name": name, "expression": expression })).collect::<Vec<_>>(),
        "fit": fitted.as_ref().map(|model| model.fit()),
        "model": fitted.as_deref().map(model),
        "scaling": { "factor": card.scale.factor, "offset": card.scale.offset, "base_points": card.base_points },
        "samples": samples, "inference": inference.transpose()?,
    }))
}

fn findings(card: &Card, now: &Findings) -> Value {
    let (verdict, grounds) = (now.verdict, &now.grounds);
    let grade = |(grade, counts): (&Grade, Counts)| {
        let p_value = grade.pd.and_then(|pd| jeffreys_p(counts.scaled(1.0 / now.unit), pd));
        json!({ "name": grade.name, "pd": grade.pd, "rows": count(counts.total()), "bads": count(counts.bads), "jeffreys_p": p_value })
    };
    let grades = by_grade(card, &now.known)
        .ok()
        .map(|graded| graded.into_iter().map(grade).collect::<Vec<_>>());
    let variables = card.variables.iter().zip(&now.variables).enumerate().map(|(index, (variable, drift))| {
        let (before, after) = (&card.reference.booked.slots[index], &now.booked.slots[index]);
        let bin = |slot: usize| json!({ "label": variable.bins.label(slot), "expected": count(before[slot]), "actual": count(after[slot]), "score_shift": drift.shifts[slot] });
        json!({ "name": variable.name, "csi": drift.csi, "score_shift": drift.score_shift, "unseen": count(drift.unseen), "bins": (0..before.len()).map(bin).collect::<Vec<_>>() })
    });
    let bands = now.bands.iter().enumerate().map(|(index, band)| {
        json!({
            "from": band.low, "to": band.high, "expected": count(card.reference.booked.bands[index]), "actual": count(now.booked.bands[index]),
            "goods": count(band.counts.goods), "bads": count(band.counts.bads), "expected_bads": now.expected_bads[index],
        })
    });
    let overrides = now.overrides.as_ref().map(|found| {
        json!({ "low_side": count(found.approved_below), "below_cutoff": count(found.below), "high_side": count(found.declined_above), "above_cutoff": count(found.above) })
    });
    json!({
        "rows": count(now.rows), "verdict": verdict, "grounds": grounds.iter().map(|(_, ground)| ground).collect::<Vec<_>>(), "too_few": now.is_tiny(),
        "psi": now.psi, "tpsi": now.tpsi, "mean_score": now.mean_score, "gini": now.known.gini(), "ks": now.known.ks(),
        "divergence": now.known.divergence(), "observed_pdo": now.observed_pdo(), "actual_to_expected": now.actual_to_expected(),
        "bads_index": now.bads_index(), "overrides": overrides, "grades": grades, "bands": bands.collect::<Vec<_>>(), "variables": variables.collect::<Vec<_>>(),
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

pub fn vintage(context: &Context) -> Result<Value> {
    let vintages = context.vintages()?;
    let summary = |accounts: &[&Account]| {
        let having = |test: &dyn Fn(&Account) -> bool| {
            accounts.iter().filter(|account| test(account)).count()
        };
        json!({
            "accounts": accounts.len(), "mature": having(&|account| account.standing != Standing::Immature),
            "bad_mature": having(&|account| account.standing == Standing::Bad), "indeterminate": having(&|account| account.standing == Standing::Indeterminate),
            "closed": having(&|account| account.standing == Standing::Closed),
            "ever_bad": having(&|account| account.bad_at.is_some()), "bad_in_horizon": having(&|account| account.bad_at.is_some_and(|month| month < vintages.horizon)),
            "curve": curve(accounts),
        })
    };
    let cohort = |(first, accounts): (i32, Vec<&Account>)| {
        let mut cohort = summary(&accounts);
        cohort["cohort"] = json!(vintages.month_name(first));
        cohort
    };
    let mut all = summary(&vintages.accounts.iter().collect::<Vec<_>>());
    (all["levels_off"], all["cohorts"]) =
        (json!(vintages.levels_off()), vintages.cohorts(1).into_iter().map(cohort).collect());
    all["roll_rates"] = json!({ "states": vintages.states, "counts": vintages.rolls });
    Ok(all)
}
