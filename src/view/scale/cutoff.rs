//! What a cut-off does to approvals, bads and profit.

use crate::analysis::scale::strategy::Outcome;
use crate::error::Result;
use crate::stats::{ScoreDistribution, ratio};
use crate::text;
use crate::view::pane::{count, exact, percent};
use crate::view::{
    Chart, Column, Context, Mark, Pane, Row, Series, Stroke, Subject, Tone, Topic, columns, row,
};

fn outcome_columns() -> [Column; 6] {
    columns![cut_off: "Cut-off", approved: "Approved", bad_rate: "Bad rate", bads_avoided: "Bads avoided", goods_lost: "Goods lost", profit: "Profit"]
}

fn line(context: &Context, outcome: Outcome) -> Row {
    let Outcome { cutoff, approved, declined } = outcome;
    let all = approved + declined;
    let profit = count(outcome.profit(context.plan.review.payoffs).round());
    row![
        exact(cutoff),
        percent(outcome.approval_rate()),
        percent(approved.bad_rate()),
        percent(ratio(declined.bads, all.bads)),
        percent(ratio(declined.goods, all.goods)),
        profit
    ]
}

pub fn chosen(context: &Context) -> Result<Pane> {
    let ((distribution, rows), cutoff, payoffs) =
        (context.strategy_distribution()?, context.plan.policy.cutoff, context.plan.review.payoffs);
    let outcome = Outcome::at(&distribution, context.cutoff_or_suggestion()?);
    let referred = cutoff.and_then(|cutoff| cutoff.refer).map(|refer| {
        let band = distribution.bands(&[refer, outcome.cutoff])[1].counts;
        let (share, rate) =
            (percent(ratio(band.total(), distribution.total.total())), percent(band.bad_rate()));
        format!(
            "Referred from {}: {} of rows, bad rate {}",
            text::exact(refer),
            share.text(),
            rate.text()
        )
    });
    let title = format!(
        "{} · {rows}",
        if cutoff.is_some() { "Cut-off" } else { "No cut-off set; the most profitable" }
    );
    Ok(Pane::table(
        title,
        outcome_columns(),
        [line(context, outcome).toned(cutoff.is_some(), Tone::Good)],
    )
    .note(format!(
        "A good earns {} and a bad costs {} (set gain, set loss).",
        text::exact(payoffs.gain),
        text::exact(payoffs.loss)
    ))
    .noting(Tone::Plain, referred)
    .noting(
        Tone::Plain,
        context
            .plan
            .review
            .cutoff_goal
            .as_ref()
            .map(|goal| format!("It was found for the aim \"{goal}\", and follows the scale.")),
    )
    .about(Topic::Cutoff))
}

pub fn options(context: &Context) -> Result<Pane> {
    let (distribution, _) = context.strategy_distribution()?;
    let rows = distribution.equal_cuts(20).into_iter().map(|cutoff| {
        line(context, Outcome::at(&distribution, cutoff))
            .about(Subject::Choice(format!("cutoff {}", text::exact(cutoff))))
    });
    Ok(Pane::table("Other cut-offs", outcome_columns(), rows).about(Topic::Cutoff))
}

fn percent_by_cutoff(
    distribution: &ScoreDistribution,
    name: &str,
    share: impl Fn(Outcome) -> Option<f64>,
) -> Series {
    let points = Outcome::all(distribution)
        .filter_map(|outcome| Some((outcome.cutoff, 100.0 * share(outcome)?)));
    Series::new(name, Stroke::Line, points)
}

pub fn trade_off(context: &Context) -> Result<Pane> {
    let ((distribution, _), cutoff): ((ScoreDistribution, _), _) =
        (context.strategy_distribution()?, context.cutoff_or_suggestion()?);
    let curves = [
        percent_by_cutoff(&distribution, "approved", Outcome::approval_rate),
        percent_by_cutoff(&distribution, "bads avoided", |outcome| {
            ratio(outcome.declined.bads, distribution.total.bads)
        }),
        Series::new("cut-off", Stroke::Guide, [(cutoff, 0.0), (cutoff, 100.0)]),
    ];
    Ok(Pane::chart("Trade-off", ["cut-off", "%"], curves).about(Topic::Cutoff))
}

/// Approval rate, profit and bad rate, with a cursor that sets the cut-off.
pub fn strategy(context: &Context) -> Result<Pane> {
    let ((distribution, _), cutoff, payoffs) = (
        context.strategy_distribution()?,
        context.cutoff_or_suggestion()?,
        context.plan.review.payoffs,
    );
    let best =
        Outcome::all(&distribution).map(|outcome| outcome.profit(payoffs)).fold(0.0, f64::max);
    let series = [
        percent_by_cutoff(&distribution, "approved", Outcome::approval_rate),
        // A deep loss would flatten the rest.
        percent_by_cutoff(&distribution, "of best profit", |outcome| {
            ratio(outcome.profit(payoffs), best).filter(|&share| share >= -0.5)
        }),
        percent_by_cutoff(&distribution, "bad rate", |outcome| outcome.approved.bad_rate()).below(),
    ];
    let mut chart = Chart::new(["cut-off", "%"], series);
    chart.marks.push(Mark { x: cutoff, name: "cut-off".into(), span: None });
    for place in &mut chart.places {
        place.subject = Subject::Choice(format!("cutoff {}", text::exact(place.x)));
    }
    Ok(Pane::of_chart("Approvals, profit and bad rate", chart).about(Topic::Cutoff))
}
