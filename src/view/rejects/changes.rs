//! The accepts-only model beside the combined one.

use super::inference::{inferred, of_rejects, scores};
use crate::error::Result;
use crate::stats::ratio;
use crate::view::pane::{decimal, percent, signed};
use crate::view::{Context, Pane, Subject, columns, row};

pub fn coefficients(context: &Context) -> Result<Pane> {
    let (before, after) =
        inferred(context).and_then(|_| Ok((context.accepts_model()?, context.model()?)))?;
    let added =
        after.members.iter().filter(|member| before.member(&member.variable.name).is_none());
    let rows = before.members.iter().chain(added).map(|member| {
        let name = &member.variable.name;
        let [old, new] =
            [&before, &after].map(|model| model.member(name).map(|member| model.weight_of(member)));
        row![
            name,
            decimal(old, 3),
            decimal(new, 3),
            signed(old.zip(new).map(|(old, new)| new - old), 3)
        ]
        .about(Subject::Variable(name.clone()))
    });
    let intercepts = [&before, &after].map(|model| model.intercept.value);
    let intercept = row![
        "(intercept)",
        decimal(intercepts[0], 3),
        decimal(intercepts[1], 3),
        signed(intercepts[1] - intercepts[0], 3)
    ];
    Ok(Pane::table(
        if after.sound.is_some() { "Spread of log-odds" } else { "Coefficients" },
        columns![variable: "Variable", accepts: "Accepts", combined: "Combined", change: "Change"],
        rows.chain([intercept]),
    )
    .picturing("change"))
}

pub fn woe(context: &Context) -> Result<Pane> {
    let (inferred, variable, population) =
        (inferred(context)?, context.focused_variable()?, context.population()?);
    let [known, rejects, combined] =
        [&*population.training, &of_rejects(context, &inferred)?, &inferred.outcomes]
            .map(|outcomes| variable.evidence_in(outcomes));
    let line = |slot: usize| {
        row![
            variable.bins.label(slot),
            context.woe(known.woe[slot]),
            context.woe(combined.woe[slot]),
            percent(ratio(rejects.counts[slot].total(), combined.counts[slot].total()))
        ]
    };
    Ok(Pane::table(
        format!("{} · WOE", variable.name),
        columns![bin: "Bin", accepts: "Accepts", combined: "Combined", rejected: "Rejected"],
        (0..variable.bins.unseen()).map(line),
    ))
}

pub fn swap_set(context: &Context) -> Result<Pane> {
    let inferred = inferred(context)?;
    let [combined, accepts] =
        [scores(context, &*context.model()?)?, scores(context, &*context.accepts_model()?)?];
    crate::view::validate::comparison::swap_table(
        context,
        [&combined, &accepts],
        &inferred.outcomes,
        ["combined", "accepts-only"],
        "with inferred outcomes",
    )
}
