//! The table of one variable's bins.

use super::subjects::{about_bins, bin_subject};
use crate::analysis::model::sound::rules::{Binding, Rule};
use crate::analysis::model::variables::Binned;
use crate::analysis::sample::samples::VALIDATION;
use crate::binning::{Trend, WoeTable};
use crate::error::Result;
use crate::stats::{Counts, ratio};
use crate::text::{self, Named, exact, fixed};
use crate::view::pane::{count, decimal, percent, whole};
use crate::view::{Cell, Context, Pane, Subject, Tone, columns, row};

pub fn headline(variable: &Binned, expected: Option<Trend>) -> String {
    let (iv, is_expected) =
        (variable.woe_table.iv, expected.is_some() && variable.shape() == expected);
    let as_expected = if is_expected { ", as expected" } else { "" };
    let trend =
        variable.describe_shape().map_or(String::new(), |shape| format!(" · {shape}{as_expected}"));
    format!("{} · IV {} {}{trend}", variable.name, fixed(iv, 3), variable.strength())
}

pub fn rows_heading(context: &Context) -> &'static str {
    if context.population().is_ok_and(|population| population.is_sampled) {
        "Weight"
    } else {
        "Rows"
    }
}

pub fn widest(woe: &[f64]) -> f64 {
    woe.iter().fold(0.5, |widest, woe| woe.abs().max(widest))
}

pub fn in_validation(context: &Context, variable: &Binned) -> Result<WoeTable> {
    let (population, mut held) =
        (context.population()?, vec![Counts::default(); variable.bins.slots()]);
    if population.grades.is_some() {
        return Ok(variable.evidence_in(&population.as_binned(VALIDATION)));
    }
    for row in population.rows_in(VALIDATION) {
        held[usize::from(variable.codes[row])] += population.known.rows[row];
    }
    Ok(WoeTable::new(held))
}

pub fn bin_table(context: &Context) -> Result<Pane> {
    let variable = context.focused_variable()?;
    let (name, woe_table, choices) =
        (&variable.name, &variable.woe_table, context.plan.card.choices(&variable.name));
    // The table is drawn at once; the points join it when the model has caught up.
    let (model, points) = (context.model().ok(), context.points().ok());
    let scored = points.as_ref().and_then(|points| {
        points
            .card
            .variables
            .iter()
            .find(|scored| scored.name == *name && scored.bins == variable.bins)
    });
    // Own points move the fitted values, which only the model knows.
    let in_model =
        model.as_ref().and_then(|model| model.member(name)).map(|member| &member.variable);
    let variable =
        in_model.filter(|other| other.bins == variable.bins).unwrap_or(&variable).clone();
    let mark = |slot: usize| {
        let is_own =
            variable.has_own_woe(slot) || scored.is_some_and(|scored| scored.slots[slot].is_own);
        if is_own || variable.is_neutral(slot) {
            " *"
        } else if variable.is_tied(slot) {
            " ="
        } else if variable.bindings.iter().any(|binding| binding.slot == slot) {
            " ^"
        } else {
            ""
        }
    };
    let is_marked = |sign: &str| (0..variable.bins.unseen()).any(|slot| mark(slot).ends_with(sign));
    let held = in_validation(context, &variable)?;
    let member = model.as_ref().and_then(|model| model.member(name));
    let points_without = |binding: &Binding| {
        let slope = -member?.estimate.value * context.plan.card.points.calibration.slope;
        let (scale, gain) =
            (points.as_ref()?.card.scale, binding.without - variable.scores()[binding.slot]);
        Some(scale.round(scored?.slots[binding.slot].points + scale.factor * slope * gain))
    };
    let direction = context.plan.review.woe_display.factor().signum();
    let line = |slot: usize| {
        let (counts, woe) = (variable.outcomes.weighed(woe_table.counts[slot]), variable.woe[slot]);
        let binding = variable.bindings.iter().find(|binding| binding.slot == slot);
        let has_held = held.counts[slot].total() > 0.0 && held.total.has_both();
        let line = row![
            whole(slot + 1),
            format!("{}{}", variable.bins.label(slot), mark(slot)),
            count(counts.total()),
            percent(counts.bad_rate()),
            context.woe(woe),
            context.woe(variable.fitted.as_ref().map(|fitted| fitted[slot])),
            crate::view::pane::exact(scored.map(|scored| scored.slots[slot].points)),
            Cell::Balance(variable.scores()[slot] / widest(variable.scores()) * direction),
            context.woe(has_held.then_some(held.woe[slot])),
            percent(ratio(woe_table.counts[slot].total(), woe_table.total.total())),
            count(counts.goods),
            count(counts.bads),
            decimal(woe_table.iv_parts[slot], 4),
            binding.map_or("", |binding| binding.rule.name()),
            crate::view::pane::exact(binding.and_then(points_without)),
        ];
        line.about(Subject::Bin(bin_subject(&variable, slot)))
            .toned(!counts.has_both(), Tone::Warning)
    };
    let title = format!(
        "{}{}",
        headline(&variable, choices.expected),
        if choices.is_locked { " · locked" } else { "" }
    );
    let columns = columns![n: "N", bin: "Bin", rows: rows_heading(context), bad_rate: "Bad rate", woe: "WOE", fitted: "Fitted", points: "Points", bar: "", valid_woe: "Valid WOE", share: "Share", goods: "Goods", bads: "Bads", iv: "IV", rule: "Held by", points_without: "Else"];
    let reason = model
        .as_ref()
        .and_then(|model| model.exclusion_of(name))
        .map(|reason| format!("Out: {reason}"));
    let wrong_sign =
        member.and_then(|member| member.wrong_sign()).map(|how| format!("wrong sign: {how}"));

    let pane = Pane::table(title, columns, (0..variable.bins.unseen()).map(line))
        .without_if_blank("fitted")
        .without_if_blank("rule")
        .without_if_blank("points_without")
        .noting(Tone::Plain, reason)
        .noting(
            Tone::Faint,
            context
                .plan
                .data
                .sampling
                .is_ordinal()
                .then(|| "Bad rate is the mean place in the order: 0% is best.".into()),
        )
        .warn(wrong_sign)
        .warn(variable.warnings(choices.expected).into_iter().map(|warning| warning.detail))
        .noting(Tone::Plain, binding_notes(&variable.bindings, points_without))
        .noting(
            Tone::Plain,
            variable.bins.fallback.map(|slot| format!("Unseen values score as bin {}", slot + 1)),
        )
        .noting(Tone::Plain, is_marked("*").then(|| "* set by the analyst".into()))
        .noting(Tone::Plain, is_marked("=").then(|| "= tied by the analyst".into()));
    Ok(about_bins(pane, &variable))
}

/// A line for each rule, with the points that its bins would get without it.
fn binding_notes(
    bindings: &[Binding],
    points_without: impl Fn(&Binding) -> Option<f64>,
) -> Vec<String> {
    let note = |&rule: &Rule| {
        let held = || bindings.iter().filter(|binding| binding.rule == rule);
        held().next()?;
        let otherwise = |binding: &Binding| {
            Some(format!("{} in bin {}", exact(points_without(binding)?), binding.slot + 1))
        };
        Some(match text::some_of(held().filter_map(otherwise), 4) {
            points if points.is_empty() => format!("^ {rule}"),
            points => format!("^ {rule}; else {points}"),
        })
    };
    Rule::ALL.iter().filter_map(note).collect()
}
