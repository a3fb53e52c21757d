//! What scores mean: the PD of each, and grades with their tests.

use crate::card::{Card, Grade};
use crate::error::{Result, usage};
use crate::math::exp;
use crate::stats::measure::backtest;
use crate::stats::{Counts, ScoreDistribution, probability, ratio};
use crate::text::fixed;
use crate::view::monitor::monitoring::overall;
use crate::view::pane::{count, decimal, exact, p_value, percent};
use crate::view::{Context, Pane, Tone, columns, row};

const REJECTING_LEVEL: f64 = 0.01;
const PRUDENT_CONFIDENCE: f64 = 0.9;

/// Each grade with its outcomes, best first.
fn require_pds(context: &Context) -> Result<()> {
    if context.plan.data.sampling.is_ordinal() {
        Err(usage!("a PD has no meaning for an ordinal target; see the view ordinal"))
    } else {
        Ok(())
    }
}

pub fn by_grade<'a>(
    card: &'a Card,
    distribution: &ScoreDistribution,
) -> Result<Vec<(&'a Grade, Counts)>> {
    if card.grades.is_empty() {
        return Err(usage!(
            "there are no grades yet; try find-grades, master-scale FILE, or: grades A 640 B 600 C"
        ));
    }
    let cuts: Vec<_> = card.grades.iter().rev().filter_map(|grade| grade.from).collect();
    Ok(card
        .grades
        .iter()
        .zip(distribution.bands(&cuts).into_iter().rev().map(|band| band.counts))
        .collect())
}

pub fn grades(context: &Context) -> Result<Pane> {
    require_pds(context)?;
    let (card, distribution) =
        (context.card()?, context.points()?.distribution(&context.population()?.known));
    let rows = by_grade(&card, &distribution)?.into_iter().map(|(grade, counts)| {
        let share = ratio(counts.total(), distribution.total.total());
        row![
            &grade.name,
            exact(grade.from),
            count(counts.total()),
            percent(share),
            percent(grade.pd),
            percent(counts.bad_rate())
        ]
    });
    let columns = columns![grade: "Grade", from: "From", rows: "Rows", share: "Share", pd: "PD", bad_rate: "Bad rate"];
    Ok(Pane::table("Grades", columns, rows)
        .picturing("bad_rate")
        .noting(Tone::Plain, calibration_note(context)))
}

fn calibration_note(context: &Context) -> Option<String> {
    context
        .plan
        .card
        .points
        .is_calibrated()
        .then(|| "The PDs are calibrated to other outcomes than these rows had.".into())
}

pub fn score_to_pd(context: &Context) -> Result<Pane> {
    require_pds(context)?;
    let card = context.card()?;
    let scores = &context.points()?.scored.scores;
    let (least, most) = (
        scores.iter().copied().fold(f64::MAX, f64::min),
        scores.iter().copied().fold(f64::MIN, f64::max),
    );
    let step =
        crate::text::round_step((most - least) / 20.0).max(1.0 / card.scale.units_per_point());
    let rows = ((least / step).floor() as i64..=(most / step).ceil() as i64).rev().map(|steps| {
        let score = card.scale.round(steps as f64 * step);
        let log_odds = card.scale.log_odds_of_bad(score);
        let grade = card.grade_of(score).map_or("", |grade| &card.grades[grade].name);
        row![
            exact(score),
            decimal(100.0 * probability(log_odds), 2),
            decimal(exp(-log_odds), 1),
            grade
        ]
    });
    let columns =
        columns![score: "Score", pd_percent: "PD, %", odds: "Goods to a bad", grade: "Grade"];
    Ok(Pane::table("From score to PD", columns, rows).without_if_blank("grade"))
}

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
