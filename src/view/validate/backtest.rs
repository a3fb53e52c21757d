//! The grades' PDs against outcomes, in validation and in monitoring.

use crate::card::Card;
use crate::error::Result;
use crate::stats::measure::backtest;
use crate::stats::{Counts, ScoreDistribution};
use crate::text::fixed;
use crate::view::monitor::assessment::overall;
use crate::view::pane::{count, p_value, percent};
use crate::view::scale::grades::{by_grade, calibration_note, require_pds};
use crate::view::{Context, Pane, Tone, columns, row};

const REJECTING_LEVEL: f64 = 0.01;
const PRUDENT_CONFIDENCE: f64 = 0.9;

/// `unit` is the weight that is worth one observation.
fn tests(
    context: &Context,
    card: &Card,
    distribution: &ScoreDistribution,
    unit: f64,
    rows_name: &str,
) -> Result<Pane> {
    require_pds(context)?;
    let (graded, correlation) =
        (by_grade(card, distribution)?, context.plan.review.asset_correlation);
    context.begin_slow_work()?;
    let rows = graded.iter().enumerate().map(|(index, &(grade, counts))| {
        let (seen, pd) = (counts.scaled(1.0 / unit), grade.pd.filter(|_| counts.total() > 0.0));
        let with_worse =
            graded[index..].iter().map(|(_, counts)| counts.scaled(1.0 / unit)).sum::<Counts>();
        let jeffreys = pd.and_then(|pd| backtest::jeffreys_p(seen, pd));
        row![
            &grade.name,
            count(counts.total()),
            count(counts.bads),
            percent(grade.pd),
            percent(counts.bad_rate()),
            p_value(jeffreys),
            p_value(pd.map(|pd| backtest::chance_of_at_least(
                seen.bads,
                seen.total(),
                pd,
                correlation
            ))),
            count(pd.map(|pd| unit
                * backtest::critical_count(seen.total(), pd, correlation, REJECTING_LEVEL))),
            percent((with_worse.total() > 0.0).then(|| backtest::upper_bound(
                with_worse,
                correlation,
                PRUDENT_CONFIDENCE
            )))
        ]
        .toned(jeffreys.is_some_and(|p| p < REJECTING_LEVEL), Tone::Warning)
    });
    let columns = columns![grade: "Grade", rows: "Rows", bads: "Bads", pd: "PD", bad_rate: "Bad rate", jeffreys_p: "Jeffreys p", binomial_p: "Binomial p", critical: "Critical", prudent_pd: "Prudent PD"];
    let sizes: Vec<_> = graded.iter().map(|(_, counts)| counts.total()).collect();
    let concentration = backtest::concentration(&sizes)
        .map(|index| format!("Concentration {}, from 0 for equal grades to 1.", fixed(index, 3)));
    Ok(Pane::table(
        format!("Tests of the grades on {rows_name} · asset correlation {correlation}"),
        columns,
        rows,
    )
    .picturing("bad_rate")
    .noting(Tone::Plain, concentration))
}

fn auc_note(
    first: Option<f64>,
    then: &str,
    present: Option<f64>,
    error: Option<f64>,
) -> Option<String> {
    let (first, present) = first.zip(present)?;
    let p = p_value(backtest::auc_fall_p(first, present, error?)).text();
    Some(format!(
        "AUC {}, against {} {then}: p {p} for a fall.",
        fixed(present, 3),
        fixed(first, 3)
    ))
}

pub fn in_validation(context: &Context) -> Result<Pane> {
    let (card, points, population) = (context.card()?, context.points()?, context.population()?);
    population.require_outcomes()?;
    let (sample, name) = population.judging_sample();
    let distribution = points.distribution_of(sample);
    let fall = auc_note(
        points.distribution_of(0).auc().filter(|_| sample > 0),
        "in training",
        distribution.auc(),
        distribution.auc_error(),
    );
    Ok(tests(context, &card, &distribution, distribution.unit(), &format!("{name} rows"))?
        .noting(Tone::Plain, fall)
        .noting(Tone::Plain, calibration_note(context)))
}

pub fn in_monitoring(context: &Context) -> Result<Pane> {
    let (card, now) = overall(context)?;
    let first = card.reference.gini.map(|gini| gini.midpoint(1.0));
    let fall = auc_note(
        first,
        "at development",
        now.known.auc(),
        now.gini_error().map(|error| error / 2.0),
    );
    Ok(tests(context, &card, &now.known, now.unit, "the new outcomes")?.noting(Tone::Plain, fall))
}
