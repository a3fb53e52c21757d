//! The card beside its snapshots.

use hashbrown::HashSet;

use crate::error::{Result, optional};
use crate::session::Derived;
use crate::session::plan::Plan;
use crate::session::words::word;
use crate::view::pane::{count, decimal, exact, percent, whole};
use crate::view::rejects::basis::Basis;
use crate::view::{Cell, Column, Context, Pane, Subject, Tone, Topic, columns, row};

/// The figures of one card, each with its name.
type Figures = Vec<(String, Cell)>;

fn figures_of(derived: &Derived) -> Result<Figures> {
    let points = derived.points()?;
    let population = derived.population()?;
    let model = optional(derived.model())?;

    let mut figures = vec![
        ("Variables".to_owned(), whole(points.card.variables.len())),
        ("AIC".into(), decimal(model.as_ref().map(|model| model.aic()), 1)),
    ];
    for (sample, name) in population.filled_samples() {
        let distribution = points.distribution_of(sample);
        figures.push((format!("Gini, {name}"), decimal(distribution.gini(), 3)));
        figures.push((format!("KS, {name}"), decimal(distribution.ks(), 3)));
    }
    if let Some(model) = &model {
        let what = if model.is_sound() { "Spread" } else { "Coef" };
        for member in &model.members {
            let weight = decimal(model.weight_of(member), 3);
            figures.push((format!("{what}, {}", member.variable.name), weight));
        }
    }
    Ok(figures)
}

fn figure(figures: &Figures, measure: &str) -> Cell {
    let found = figures.iter().find(|(name, _)| name == measure);
    found.map_or(count(None), |(_, cell)| cell.clone())
}

/// A column for each card, and a row for each figure that any of them has.
pub fn snapshots(context: &Context) -> Result<Pane> {
    let mut columns = Vec::from(columns![measure: "Measure", now: "Now"]);
    let mut cards = vec![figures_of(context)?];
    let mut warnings = Vec::new();
    for (name, plan) in &context.plan.paperwork.snapshots {
        columns.push(Column::named(name));
        cards.push(optional(context.under(plan, figures_of))?.unwrap_or_default());
        warnings.extend(cautions(context, name, plan));
    }

    let mut seen = HashSet::new();
    let mut rows = Vec::new();
    for (measure, _) in cards.iter().flatten() {
        if seen.insert(measure) {
            rows.push(row![measure].with(cards.iter().map(|card| figure(card, measure))));
        }
    }
    Ok(Pane::table("Snapshots side by side", columns, rows)
        .resting_on(Basis::Known, context)
        .warn(warnings)
        .about(Topic::Snapshots))
}

/// What a card comes to, on the rows that it is judged on.
#[derive(Default)]
struct Standing {
    cells: Vec<Cell>,
    /// Which rows its cut-off is weighed on, if it has one.
    weighed_on: Option<String>,
}

fn standing_of(derived: &Derived) -> Result<Standing> {
    let points = derived.points()?;
    let population = derived.population()?;
    let (sample, name) = population.judging_sample();
    let mut cells = vec![
        whole(points.card.variables.len()),
        decimal(points.distribution_of(sample).gini(), 3),
        name.into(),
    ];
    let mut weighed_on = None;
    if let Some(cutoff) = derived.plan.policy.cutoff {
        cells.push(exact(cutoff.approve));
        if let Some(portfolio) = optional(derived.portfolio())? {
            let outcome = portfolio.at(cutoff.approve);
            cells.extend([percent(outcome.approval_rate()), percent(outcome.approved.bad_rate())]);
            weighed_on = Some(portfolio.rows.clone());
        }
    }
    Ok(Standing { cells, weighed_on })
}

/// A row for each card, at its own cut-off.
pub fn cards(context: &Context) -> Result<Pane> {
    let mut cards = vec![("Now", Subject::Nothing, standing_of(context)?)];
    let mut warnings = Vec::new();
    for (name, plan) in &context.plan.paperwork.snapshots {
        let standing = optional(context.under(plan, standing_of))?.unwrap_or_default();
        cards.push((name, Subject::Elsewhere(format!("snapshots {}", word(name))), standing));
        warnings.extend(cautions(context, name, plan));
    }

    let mut weighed =
        cards.iter().filter_map(|(name, _, it)| Some((name, it.weighed_on.as_ref()?)));
    let note = match weighed.next() {
        Some((_, usual)) => {
            let others = weighed.filter(|(_, rows)| *rows != usual);
            warnings.extend(others.map(|(name, rows)| format!("{name} is weighed on {rows}.")));
            format!("Approved and bad rate: {usual}.")
        }
        None => "With a cut-off, from step 7, a card shows its approval and bad rate.".into(),
    };
    let rows = cards
        .into_iter()
        .map(|(name, subject, standing)| row![name].with(standing.cells).about(subject));
    let columns = columns![
        card: "Card",
        variables: "Variables",
        gini: "Gini",
        sample: "in",
        cut_off: "Cut-off",
        approved: "Approved",
        bad_rate: "Bad rate",
    ];
    Ok(Pane::table("Each card at its cut-off", columns, rows)
        .noting(Tone::Faint, [note])
        .warn(warnings)
        .about(Topic::Snapshots))
}

fn cautions(context: &Context, name: &str, plan: &Plan) -> Vec<String> {
    let has_other_rows = plan.data.sampling != context.plan.data.sampling;
    let of_rows =
        has_other_rows.then(|| format!("{name} is judged on other rows than the present card."));
    context.plan.review.refit_warning(name).into_iter().chain(of_rows).collect()
}
