//! The points of each bin, and how far each variable moves a score.

use crate::analysis::scale::readings::{has_wrong_sign, score_range};
use crate::analysis::scale::table_misfits;
use crate::card::{Card, Variable};
use crate::error::{Result, optional};
use crate::ordering::ShortSort;
use crate::text::{self, fixed};
use crate::view::bins::names::BinNames;
use crate::view::pane::{count, exact};
use crate::view::rejects::basis::Basis;
use crate::view::{Cell, Context, Pane, Row, Subject, Tone, Topic, columns, row};

/// Bars are shares of a spread of points, which must not be zero.
const LEAST_SPREAD: f64 = 1e-9;
const MOST_NAMED: usize = 4;

fn spread_of(variable: &Variable) -> f64 {
    variable.most_points() - variable.least_points()
}

pub fn points(context: &Context) -> Result<Pane> {
    let card = context.card()?;
    let widest = card.variables.iter().map(spread_of).fold(LEAST_SPREAD, f64::max);

    let mut rows = Vec::new();
    if card.base_points != 0.0 {
        rows.push(row!["(base)", "", exact(card.base_points), Cell::Bar(0.0), count(None), ""]);
    }
    for variable in &card.variables {
        let names = BinNames::on_card(&card, variable);
        for index in 0..variable.slots.len() {
            rows.push(slot_row(context, variable, names, index, widest));
        }
    }
    let columns = columns![
        variable: "Variable",
        bin: "Bin",
        points: "Points",
        bar: "",
        woe: "WOE",
        set_by: "Set by",
        fitted: "Fitted",
    ];
    let mut pane = Pane::table(title(context, &card), columns, rows);
    if context.plan.card.is_fitted() {
        pane = pane.resting_on(Basis::Inferred, context);
    } else if let Some(columns) = optional(context.columns())? {
        pane = pane.warn(table_misfits::of_card(&card, &columns));
    }
    Ok(pane
        .without_if_blank("fitted")
        .grouped()
        .note(describe_scale(&card))
        .warn(wrong_signs(&card))
        .about(Topic::Scale))
}

fn slot_row(
    context: &Context,
    variable: &Variable,
    names: BinNames,
    index: usize,
    widest: f64,
) -> Row {
    let slot = &variable.slots[index];
    let mut line = row![
        &variable.name,
        names.label(index),
        exact(slot.points),
        Cell::Bar((slot.points - variable.least_points()) / widest),
        context.woe(slot.woe),
        if slot.is_own { "analyst" } else { "" },
        context.woe(slot.fitted)
    ];
    if let Some(anchor) = variable.bins.anchor(index) {
        line.subject = Subject::ScoredBin { variable: variable.name.clone(), anchor };
    }
    line.toned(index == variable.bins.unseen(), Tone::Faint).toned(slot.is_own, Tone::Warning)
}

fn title(context: &Context, card: &Card) -> String {
    if context.plan.card.is_imported() {
        return "Imported points".into();
    }
    let scaling = &context.plan.card.points.scaling;
    if scaling.range.is_some() {
        return format!("Points · PDO {}", fixed(card.scale.pdo(), 1));
    }
    format!(
        "Points · {} at {}:1, PDO {}",
        text::exact(scaling.base_score),
        text::exact(scaling.base_odds),
        text::exact(scaling.pdo)
    )
}

fn describe_scale(card: &Card) -> String {
    let (least, most) = score_range(card);
    format!(
        "Scores {} to {} · factor {} · offset {}",
        text::exact(least),
        text::exact(most),
        fixed(card.scale.factor, 4),
        fixed(card.scale.offset, 4)
    )
}

fn wrong_signs(card: &Card) -> Option<String> {
    let wrong = card.variables.iter().filter(|variable| has_wrong_sign(variable));
    let names = text::some_of(wrong.map(|variable| &variable.name), MOST_NAMED);
    (!names.is_empty()).then(|| format!("Wrong sign, a safer bin gets fewer points: {names}"))
}

/// How far each variable can move a score, the furthest first.
pub fn ranges(context: &Context) -> Result<Pane> {
    let card = context.card()?;
    let mut variables: Vec<_> = card.variables.iter().collect();
    variables.order_by(|a, b| spread_of(b).total_cmp(&spread_of(a)));

    let lowest = card.variables.iter().map(Variable::least_points).fold(f64::INFINITY, f64::min);
    let reaches = variables.iter().map(|variable| variable.most_points() - lowest);
    let span = reaches.fold(LEAST_SPREAD, f64::max);
    let rows = variables.iter().map(|variable| {
        let least = variable.least_points();
        let most = variable.most_points();
        let bar = Cell::Span((least - lowest) / span, (most - lowest) / span);
        row![&variable.name, exact(least), exact(most), bar]
    });
    let columns = columns![variable: "Variable", least: "Least", most: "Most", bar: ""];
    Ok(Pane::table("Range of points", columns, rows).about(Topic::Scale))
}
