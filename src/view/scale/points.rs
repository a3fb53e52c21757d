//! Step 7: points, score distributions and grades.

use crate::analysis::sample::samples::VALIDATION;
use crate::card::{Card, Slot, Variable};
use crate::error::Result;
use crate::view::pane::chart::Series;
use crate::view::pane::{count, decimal, exact, row};
use crate::view::{Cell, Context, Pane, Row, Stroke, Subject, Tone, Topic, columns};

use crate::stats::{Counts, ScoreDistribution};
use crate::text::{self, fixed};

fn point_rows<'a>(
    context: &'a Context,
    variable: &'a Variable,
    spread: f64,
) -> impl Iterator<Item = Row> + 'a {
    variable.slots.iter().enumerate().map(move |(index, slot)| {
        let bar = Cell::Bar((slot.points - variable.least_points()) / spread);
        let mut line = row![
            &variable.name,
            variable.bins.label(index),
            exact(slot.points),
            bar,
            context.woe(slot.woe),
            if slot.is_own { "analyst" } else { "" },
            context.woe(slot.fitted)
        ];
        if let Some(anchor) = variable.bins.anchor(index) {
            line.subject = Subject::ScoredBin { variable: variable.name.clone(), anchor };
        }
        line.toned(index == variable.bins.unseen(), Tone::Faint).toned(slot.is_own, Tone::Warning)
    })
}

fn describe_scale(card: &Card) -> String {
    let extreme = |pick: fn(&Variable) -> f64| {
        text::exact(
            card.scale.round(card.base_points + card.variables.iter().map(pick).sum::<f64>()),
        )
    };
    let (least, most) = (extreme(Variable::least_points), extreme(Variable::most_points));
    format!(
        "Scores {least} to {most} · factor {} · offset {}",
        fixed(card.scale.factor, 4),
        fixed(card.scale.offset, 4)
    )
}

pub fn points(context: &Context) -> Result<Pane> {
    let (card, scaling) = (context.card()?, &context.plan.card.points.scaling);
    let spread = card
        .variables
        .iter()
        .map(|variable| variable.most_points() - variable.least_points())
        .fold(1e-9, f64::max);
    let base = (card.base_points != 0.0)
        .then(|| row!["(base)", "", exact(card.base_points), Cell::Bar(0.0), count(None), ""]);
    let rows = base
        .into_iter()
        .chain(card.variables.iter().flat_map(|variable| point_rows(context, variable, spread)));
    let title = match scaling.range {
        _ if context.plan.card.is_imported() => "Imported points".into(),
        Some(_) => format!("Points · PDO {}", fixed(card.scale.pdo(), 1)),
        None => format!(
            "Points · {} at {}:1, PDO {}",
            text::exact(scaling.base_score),
            text::exact(scaling.base_odds),
            text::exact(scaling.pdo)
        ),
    };
    let has_wrong_sign = |variable: &&Variable| {
        let safety = |slot: &Slot| slot.fitted.unwrap_or(slot.woe);
        variable.slots.iter().any(|safer| {
            variable
                .slots
                .iter()
                .any(|riskier| safety(safer) > safety(riskier) && safer.points < riskier.points)
        })
    };
    let wrong = text::some_of(
        card.variables.iter().filter(has_wrong_sign).map(|variable| &variable.name),
        4,
    );
    Ok(Pane::table(
        title,
        columns![variable: "Variable", bin: "Bin", points: "Points", bar: "", woe: "WOE", set_by: "Set by", fitted: "Fitted"], rows).without_if_blank("fitted")
    .grouped().note(describe_scale(&card))
    .warn((!wrong.is_empty()).then(|| format!("Wrong sign, a safer bin gets fewer points: {wrong}")))
    .about(Topic::Scale))
}

/// How far each variable can move a score, the furthest first.
pub fn ranges(context: &Context) -> Result<Pane> {
    let card = context.card()?;
    let width = |variable: &Variable| variable.most_points() - variable.least_points();
    let mut variables: Vec<_> = card.variables.iter().collect();
    variables.sort_by(|a, b| width(b).total_cmp(&width(a)));
    let least =
        variables.iter().map(|variable| variable.least_points()).fold(f64::INFINITY, f64::min);
    let span = variables.iter().map(|variable| variable.most_points() - least).fold(1e-9, f64::max);
    let rows = variables.iter().map(|variable| {
        let [low, high] = [variable.least_points(), variable.most_points()];
        row![
            &variable.name,
            exact(low),
            exact(high),
            Cell::Span((low - least) / span, (high - least) / span)
        ]
    });
    Ok(Pane::table(
        "Range of points",
        columns![variable: "Variable", least: "Least", most: "Most", bar: ""],
        rows,
    )
    .about(Topic::Scale))
}

/// The share of goods and of bads in equal steps of score.
pub fn distribution(context: &Context) -> Result<Pane> {
    const STEPS: f64 = 24.0;
    let (points, population) = (context.points()?, context.population()?);
    population.require_outcomes()?;
    let distributions: Vec<_> = population
        .filled_samples()
        .take(2)
        .map(|(sample, name)| {
            (if sample == VALIDATION { "valid" } else { name }, points.distribution_of(sample))
        })
        .collect();
    let all: ScoreDistribution =
        distributions.iter().flat_map(|(_, distribution)| distribution.scores.clone()).collect();
    let (least, most) = (all.scores[0].0, all.scores[all.scores.len() - 1].0);
    let unit = 1.0 / points.card.scale.units_per_point();
    let width = ((most - least) / STEPS / unit).ceil().max(1.0) * unit;
    let cuts: Vec<_> =
        (1..).map(|step| least + f64::from(step) * width).take_while(|&cut| cut <= most).collect();
    let bands = all.bands(&cuts);
    let series = |name, part: fn(Counts) -> f64| {
        Series::new(
            name,
            Stroke::Line,
            (0..).zip(&bands).map(|(step, band)| {
                (
                    least + (f64::from(step) + 0.5) * width,
                    100.0 * part(band.counts) / part(all.total),
                )
            }),
        )
    };
    let ginis: Vec<_> = distributions
        .iter()
        .map(|(name, distribution)| format!("{name} {}", decimal(distribution.gini(), 3).text()))
        .collect();
    Ok(Pane::chart(
        format!("Gini {} · scores", ginis.join(", ")),
        ["score", "%"],
        [series("good", |counts| counts.goods), series("bad", |counts| counts.bads)],
    ))
}

pub fn ranking(context: &Context) -> Result<Pane> {
    let (points, population) = (context.points()?, context.population()?);
    population.require_outcomes()?;
    // Steps of a ten-thousandth in log-odds are far below the decimals shown, and spare a sort of all rows.
    let mut card = points.card.clone();
    // An override is no rounding, so it stays in the scores that the rounded ones are set against.
    for variable in &mut card.variables {
        let Some(fitted) = variable.slots.iter().find(|slot| !slot.is_own).copied() else {
            continue;
        };
        for slot in variable.slots.iter_mut().filter(|slot| slot.is_own) {
            slot.log_odds = fitted.log_odds + (fitted.points - slot.points) / card.scale.factor;
        }
    }
    let overridden = text::some_of(
        card.variables
            .iter()
            .filter(|variable| variable.slots.iter().any(|slot| slot.is_own))
            .map(|variable| &variable.name),
        3,
    );
    let unrounded: Vec<_> = card
        .log_odds(&points.scored)
        .into_iter()
        .map(|log_odds| (-1e4 * log_odds).round())
        .collect();
    let rows = population.filled_samples().map(|(sample, name)| {
        let distribution = points.distribution_of(sample);
        let exact: ScoreDistribution = population
            .rows_in(sample)
            .map(|row| (unrounded[row], population.known.rows[row]))
            .collect();
        let lost = exact.gini().zip(distribution.gini()).map(|(exact, rounded)| exact - rounded);
        row![
            name,
            decimal(distribution.gini(), 3),
            decimal(distribution.auc(), 3),
            decimal(distribution.ks(), 3),
            decimal(lost, 4)
        ]
    });
    Ok(Pane::table(
        "Ranking",
        columns![sample: "Sample", gini: "Gini", auc: "AUC", ks: "KS", rounding_loss: "Rounding loss"],
        rows,
    )
    .warn((!overridden.is_empty()).then(|| format!("With the override of {overridden}"))))
}
