//! The card beside its snapshots.

use crate::analysis::model::fitted::Member;
use crate::error::{Result, optional};
use crate::session::Derived;
use crate::view::pane::{count, decimal, whole};
use crate::view::{Cell, Column, Context, Pane, Topic, columns, row};

pub fn snapshots(context: &Context) -> Result<Pane> {
    let describe = |derived: &Derived| -> Result<Vec<(String, Cell)>> {
        let (points, population, model) =
            (derived.points()?, derived.population()?, optional(derived.model())?);
        let mut figures = vec![
            ("Variables".to_owned(), whole(points.card.variables.len())),
            ("AIC".into(), decimal(model.as_ref().map(|model| model.aic()), 1)),
        ];
        for (sample, name) in population.filled_samples() {
            let distribution = points.distribution_of(sample);
            figures.extend([
                (format!("Gini, {name}"), decimal(distribution.gini(), 3)),
                (format!("KS, {name}"), decimal(distribution.ks(), 3)),
            ]);
        }
        if let Some(model) = &model {
            let weight = |member: &Member| {
                let what = if model.sound.is_some() { "Spread" } else { "Coef" };
                (format!("{what}, {}", member.variable.name), decimal(model.weight_of(member), 3))
            };
            figures.extend(model.members.iter().map(weight));
        }
        Ok(figures)
    };
    let snapshots = &context.plan.paperwork.snapshots;
    let mut columns = vec![describe(context)?];
    for (_, plan) in snapshots {
        columns.push(optional(context.under(plan, describe))?.unwrap_or_default());
    }
    let mut seen = foldhash::HashSet::default();
    let measures = columns
        .iter()
        .flatten()
        .map(|(measure, _)| measure)
        .filter(|measure| seen.insert(*measure));
    let cell = |column: &[(String, Cell)], measure: &String| {
        column
            .iter()
            .find(|(other, _)| other == measure)
            .map_or(count(None), |(_, cell)| cell.clone())
    };
    let rows = measures
        .map(|measure| row![measure].with(columns.iter().map(|column| cell(column, measure))));
    let pane = Pane::table(
        "Snapshots side by side",
        columns![measure: "Measure", now: "Now"]
            .into_iter()
            .chain(snapshots.iter().map(|(name, _)| Column::named(name))),
        rows,
    );
    let resplit = snapshots
        .iter()
        .filter(|(_, plan)| plan.data.sampling != context.plan.data.sampling)
        .map(|(name, _)| format!("{name} is judged on other rows than the present card."));
    Ok(pane.warn(resplit).about(Topic::Snapshots))
}
