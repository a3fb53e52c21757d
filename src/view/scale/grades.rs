//! What scores mean: the grade and the PD of each.

use crate::analysis::evidence::grade_tests::by_grade;
use crate::error::{Result, usage};
use crate::math::exp;
use crate::stats::{probability, ratio};
use crate::view::pane::{count, decimal, exact, percent};
use crate::view::{Context, Pane, Tone, columns, row};

pub fn require_pds(context: &Context) -> Result<()> {
    if context.plan.data.sampling.is_ordinal() {
        return Err(usage!("a PD has no meaning for an ordinal target; see the view ordinal"));
    }
    Ok(())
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
    let columns = columns![
        grade: "Grade",
        from: "From",
        rows: "Rows",
        share: "Share",
        pd: "PD",
        bad_rate: "Bad rate",
    ];
    Ok(Pane::table("Grades", columns, rows)
        .picturing("bad_rate")
        .noting(Tone::Plain, calibration_note(context)))
}

pub fn calibration_note(context: &Context) -> Option<String> {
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
    let columns = columns![
        score: "Score",
        pd_percent: "PD, %",
        odds: "Goods to a bad",
        grade: "Grade",
    ];
    Ok(Pane::table("From score to PD", columns, rows).without_if_blank("grade"))
}
