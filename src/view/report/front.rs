//! The first page, for a credit committee.

use crate::analysis::evidence::sample_measures::interval_around;
use crate::analysis::evidence::validation::{gini_reading, somers_d};
use crate::analysis::sample::samples::REJECT;
use crate::analysis::scale::strategy::Outcome;
use crate::error::{Result, optional};
use crate::stats::ratio;
use crate::text::{count, exact, fixed, percent, plural};
use crate::view::data::samples;
use crate::view::{Context, Pane, columns, meaning_of_bad, row};

pub fn summary(context: &Context) -> Result<Vec<String>> {
    let size = format!("The card has {}.", plural(context.card()?.variables.len(), "variable"));
    let alerts = match context.alerts() {
        Ok(alerts) => alerts,
        Err(error) => {
            return context.progress.check().map(|()| {
                vec![size, format!("This report has only what the card holds, because {error}.")]
            });
        }
    };
    let names = |is_accepted: bool| {
        let named: Vec<_> = alerts
            .iter()
            .filter(|alert| alert.accepted.is_some() == is_accepted)
            .map(|alert| alert.id.as_str())
            .collect();
        (!named.is_empty()).then(|| named.join(", "))
    };
    let open = names(false);
    let lines = [
        Some(open.as_ref().map_or("No alert is open.".into(), |open| {
            format!("Open alerts stand against this card: {open}.")
        })),
        names(true).map(|accepted| format!("Accepted alerts: {accepted}.")),
        optional(of_grades(context))?.flatten(),
        optional(result(context, open.is_none()))?.flatten(),
        optional(cutoff(context))?.flatten(),
        optional(outcomes(context))?.flatten(),
        Some(format!(
            "{size} It was developed with the defaults of edition {}.",
            context.plan.edition()
        )),
        context
            .data_path()
            .ends_with(crate::session::DEMO_DATA)
            .then(|| "The data is synthetic.".into()),
    ];
    Ok(lines.into_iter().flatten().collect())
}

/// A figure is not praised while an alert may explain it.
fn result(context: &Context, may_praise: bool) -> Result<Option<String>> {
    let power = context.power()?;
    let Some(gini) = power.gini else { return Ok(None) };
    let mut sentence = format!("Gini on {} is {}", power.rows, fixed(gini, 3));
    if let Some((low, high)) = interval_around(gini, &power.distribution) {
        sentence += &format!(", with a 95% interval of {} to {}", fixed(low, 3), fixed(high, 3));
    }
    if may_praise {
        sentence += &format!(": {}", gini_reading(&power.distribution));
    }
    Ok(Some(sentence + "."))
}

fn of_grades(context: &Context) -> Result<Option<String>> {
    let (points, population) = (context.points()?, context.population()?);
    let (sample, name) = population.judging_sample();
    let figure = somers_d(&points, &population, sample).zip(meaning_of_bad(&population));
    Ok(figure.map(|(figure, meaning)| {
        format!("Somers' D on {name} rows is {}. {meaning}", fixed(figure, 3))
    }))
}

fn cutoff(context: &Context) -> Result<Option<String>> {
    let Some(cutoff) = context.plan.policy.cutoff else {
        return Ok(Some("No cut-off is set.".into()));
    };
    let (distribution, rows) = context.strategy_distribution()?;
    let outcome = Outcome::at(&distribution, cutoff.approve);
    let shown = |share: Option<f64>| share.map_or("none".into(), percent);
    Ok(Some(format!(
        "The cut-off {} approves {} of {rows}. It brings the bad rate from {} to {}, and turns away {} of the goods.",
        exact(cutoff.approve),
        shown(outcome.approval_rate()),
        shown(distribution.total.bad_rate()),
        shown(outcome.approved.bad_rate()),
        shown(ratio(outcome.declined.goods, distribution.total.goods))
    )))
}

fn outcomes(context: &Context) -> Result<Option<String>> {
    let population = context.population()?;
    let (total, rows) = (population.known.total, population.known.weights().count());
    Ok(population.outcome.as_ref().zip(total.bad_rate()).map(|(rule, rate)| {
        let weighted = if total.total() == rows as f64 { "" } else { " by weight" };
        format!(
            "Of {} accounts with an outcome, {}{weighted} went bad: the column \"{}\" is {}.",
            count(rows as f64),
            percent(rate),
            rule.column.name,
            rule.bad.join(" or ")
        )
    }))
}

/// Of the rows in any sample, and of the rejects.
fn period(context: &Context) -> Option<String> {
    let population = context.population().ok()?;
    let rows = (0..population.samples.len()).filter(|&row| population.samples[row] <= REJECT);
    samples::period(context, &population, rows)
}

/// What holds for any card that is developed this way.
fn inherent_limits(context: &Context) -> String {
    let (plan, mut limits) = (context.plan, Vec::new());
    limits.push(if plan.card.inference.method.changes_rows() {
        "The outcomes of rejects are inferred, on an assumption that the data cannot confirm."
    } else {
        "The card has learned from accepted applicants only."
    });
    limits.extend(
        plan.data
            .sampling
            .out_of_time
            .is_empty()
            .then_some("It has not been tested on a later period."),
    );
    limits.join(" ")
}

/// What the analyst wrote for this part of the first page.
pub fn written(context: &Context, part: &str) -> Option<String> {
    context.plan.paperwork.document.get(part).filter(|text| !text.is_empty()).cloned()
}

pub fn particulars(context: &Context) -> Result<Pane> {
    let last_decision = context.history.done.last();
    let last_day = last_decision.and_then(|entry| entry.time.get(.."YYYY-MM-DD".len()));
    let limits = match written(context, "limits") {
        Some(own) => format!("{own} {}", inherent_limits(context)),
        None => inherent_limits(context),
    };
    let items = [
        ("Purpose", written(context, "purpose")),
        ("Author", written(context, "author")),
        ("Date", written(context, "date").or(last_day.map(String::from))),
        ("Version", written(context, "version")),
        ("Data period", period(context)),
        ("Limits", Some(limits)),
    ];
    let rows = items.map(|(item, text)| row![item, text.unwrap_or("Not stated".into())]);
    Ok(Pane::table("Particulars", columns![item: "Item", text: "Statement"], rows))
}

pub fn signatures(_: &Context) -> Result<Pane> {
    let blank = || "_".repeat(24);
    let rows = ["Developed by", "Validated by", "Approved by"]
        .map(|role| row![role, blank(), blank(), "_".repeat(12)]);
    Ok(Pane::table(
        "Sign-off",
        columns![role: "Role", name: "Name", signature: "Signature", date: "Date"],
        rows,
    ))
}
