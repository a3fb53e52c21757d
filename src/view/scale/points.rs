//! The points of each bin, and how far each variable moves a score.

use crate::card::{Card, Slot, Variable};
use crate::error::Result;
use crate::text::{self, fixed};
use crate::view::pane::{count, exact};
use crate::view::{Cell, Context, Pane, Row, Subject, Tone, Topic, columns, row};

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
