//! Step 5: the two fits side by side, and what the analyst's constraints cost.

use super::alternatives::{Alternative, side_by_side};
use crate::analysis::model::fitting::Fit;
use crate::analysis::sample::samples::{TRAIN, VALIDATION};
use crate::binning::BinRef;
use crate::error::{Error, Result, optional};
use crate::session::commands::{Held, all_held};
use crate::session::{Derived, words};
use crate::text::Named;
use crate::view::pane::signed;
use crate::view::{Column, Context, Pane, Subject, columns, row};

pub fn cards(context: &Context) -> Result<Pane> {
    let fitting = &context.plan.card.fitting;
    let fits =
        if fitting.asks_for_woe().is_some() { &[Fit::Woe][..] } else { &[Fit::Smooth, Fit::Woe] };
    let alternative = |&fit: &Fit| Alternative {
        name: fit.name(),
        command: format!("set fit {fit}"),
        is_in_use: fit == fitting.fit_in_use(),
    };
    let alternatives: Vec<_> = fits.iter().map(alternative).collect();
    let pane =
        side_by_side(context, "The card under each fit", Column::new("fit", "Fit"), &alternatives)?;
    Ok(pane.warn(
        fitting.asks_for_woe().map(|setting| format!("The smooth fit has no \"{setting}\".")),
    ))
}

pub fn constraints(context: &Context) -> Result<Pane> {
    let label = |name: &str, anchor: &BinRef| {
        let bins = context.bins(name).ok();
        bins.and_then(|bins| Some(bins.label(bins.find(anchor)?)))
            .unwrap_or_else(|| words::anchor(anchor))
    };
    let ginis = |derived: &Derived| {
        derived
            .points()
            .map(|points| [VALIDATION, TRAIN].map(|sample| points.distribution_of(sample).gini()))
    };
    let (held, now) = (all_held(context.plan, label), ginis(context)?);
    // A lock refuses edits, and this is only a question.
    let cost =
        |held: &[Held]| {
            let unlocked = held.iter().flat_map(|held| {
                [format!("locked {} off", words::word(&held.variable)), held.release.clone()]
            });
            let free =
                optional(context.after(&unlocked.collect::<Vec<_>>(), ginis))?.unwrap_or_default();
            Ok::<_, Error>([0, 1].map(|sample| {
                signed(free[sample].zip(now[sample]).map(|(free, now)| free - now), 4)
            }))
        };
    let mut rows = Vec::new();
    for one in &held {
        let line = row![&one.variable, &one.what].with(cost(std::slice::from_ref(one))?);
        rows.push(line.about(Subject::Held { release: one.release.clone() }));
    }
    if held.len() > 1 {
        rows.push(row!["(all)", ""].with(cost(&held)?));
    }
    let columns = columns![variable: "Variable", held: "Held", validation_cost: "Cost, validation", train_cost: "Cost, train"];
    let note = if held.is_empty() {
        "Nothing is held. See :trend, :neutral, :tie, :points and :offset."
    } else {
        "A cost is the Gini without the constraint, less the Gini with it."
    };
    Ok(Pane::table("What the constraints cost", columns, rows).note(note))
}
