//! The pictures that a variable is judged by: its bins and its fine classes.

use super::bin_table::in_validation;
use super::classes::fine_classes;
use super::subjects::{about_bins, bin_subject, class_subject};
use crate::analysis::model::variables::Binned;
use crate::binning::{BinRef, WoeTable};
use crate::error::Result;
use crate::session::plan::BinChart;
use crate::stats::ratio;
use crate::text::exact;
use crate::view::{Across, Chart, Context, Mark, Pane, Place, Series, Stroke, Subject};

pub fn as_percent(share: Option<f64>) -> Option<f64> {
    share.map(|share| 100.0 * share)
}

pub fn as_chosen(context: &Context) -> Result<Pane> {
    of_bins(context, context.plan.review.bin_chart)
}

pub fn bad_rates(context: &Context) -> Result<Pane> {
    of_bins(context, BinChart::BadRate)
}

/// Each bin's volume, with its bad rate or WOE over it.
fn of_bins(context: &Context, shown: BinChart) -> Result<Pane> {
    let (variable, factor) =
        (context.focused_variable()?, context.plan.review.woe_display.factor());
    let (bins, held) = (variable.bins.unseen(), in_validation(context, &variable)?);
    let values = |woe_table: &WoeTable| -> Vec<_> {
        let value = |slot: usize| match shown {
            BinChart::BadRate => as_percent(woe_table.counts[slot].bad_rate()),
            BinChart::Woe => (woe_table.counts[slot].total() > 0.0 && woe_table.total.has_both())
                .then(|| woe_table.woe[slot] * factor),
        };
        (0..bins).map(value).collect()
    };
    let (name, unit) = if shown == BinChart::Woe { ("WOE", "") } else { ("bad rate", "%") };
    let trained = if context.plan.card.inference.method.changes_rows() {
        format!("{name} with rejects")
    } else {
        name.into()
    };
    let ordered = if variable.classes.is_ordered() {
        variable.classes.regular_bins(&variable.bins)
    } else {
        0
    };
    let series = [
        Series {
            joined_to: ordered as f64,
            ..Series::in_columns(trained, Stroke::Line, values(&variable.woe_table))
        },
        Series::in_columns("in validation", Stroke::Dots, values(&held)),
        Series::shares("% of rows", &variable.woe_table.weights()[..bins]).below(),
    ];
    let place = |slot: usize| {
        Place::named(variable.bins.label(slot))
            .ticked(slot + 1)
            .about(Subject::Bin(bin_subject(&variable, slot)))
    };
    let chart = Chart::new(["bin", unit], series).in_columns((0..bins).map(place));
    Ok(about_bins(Pane::of_chart(format!("{} · {name} by bin", variable.name), chart), &variable))
}

/// The smooth fit's curve at a value, on the scale of WOE.
fn on_curve(variable: &Binned, value: &str) -> Option<f64> {
    let curve = variable.curve.as_ref()?;
    let level = ratio(
        curve
            .effects
            .iter()
            .zip(&curve.counts)
            .map(|(effect, counts)| effect * counts.total())
            .sum(),
        curve.counts.iter().map(|counts| counts.total()).sum(),
    )?;
    let fitted = variable
        .scores()
        .iter()
        .zip(variable.woe_table.weights())
        .map(|(fitted, weight)| fitted * weight)
        .sum();
    let effect = curve.effects.get(curve.classes.find(&BinRef::Value(value.into()))?)?;
    Some(ratio(fitted, variable.woe_table.total.total())? + level - effect)
}

/// Classes are as wide as their share of the rows, so that a long tail does not crowd the rest.
pub fn of_classes(context: &Context) -> Result<Pane> {
    let (variable, factor) =
        (context.focused_variable()?, context.plan.review.woe_display.factor());
    let classes = fine_classes(&variable);
    let all: f64 = classes.iter().map(|class| class.counts.total()).sum();
    let (mut fine, mut coarse, mut smooth) = (Vec::new(), Vec::new(), Vec::new());
    let (mut places, mut marks, mut passed) = (Vec::new(), Vec::new(), 0.0);
    for (index, class) in classes.iter().enumerate() {
        let reach = passed + 100.0 * class.counts.total() / all;
        let middle = f64::midpoint(passed, reach);
        fine.push((middle, variable.woe_table.woe_of(class.counts) * factor));
        smooth.extend(on_curve(&variable, &class.least).map(|woe| (middle, woe * factor)));
        places.push(Place {
            x: middle,
            ..Place::named(&class.label)
                .ticked(&class.least)
                .about(class_subject(&variable, index, class))
        });
        if let Some(slot) = class.slot {
            coarse.extend([passed, reach].map(|share| (share, variable.scores()[slot] * factor)));
            if index > 0 && classes[index - 1].slot != class.slot {
                let cut = variable.bins.bins[slot].range.and_then(|range| range.low);
                marks.push(Mark {
                    x: passed,
                    name: cut.map_or_else(|| class.least.clone(), exact),
                    span: None,
                });
            }
        }
        passed = reach;
    }
    let series = [
        Series::new("classes", Stroke::Dots, fine),
        Series::new(
            if variable.fitted.is_some() { "fitted" } else { "bins" },
            Stroke::Line,
            coarse,
        ),
        Series::new("curve", Stroke::Line, smooth),
    ];
    let chart =
        Chart { across: Across::Ranks, places, marks, ..Chart::new(["% of rows", "WOE"], series) };
    Ok(about_bins(
        Pane::of_chart(format!("{} · WOE of fine classes and bins", variable.name), chart),
        &variable,
    ))
}
