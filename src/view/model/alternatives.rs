//! The cards that other decisions would give, side by side.

use crate::error::{Result, optional};
use crate::session::Derived;
use crate::text::some_of;
use crate::view::pane::{decimal, whole};
use crate::view::{Column, Context, Pane, Subject, Tone, columns, row};

pub struct Alternative {
    pub name: &'static str,
    /// The decision that leads to it.
    pub command: String,
    pub is_in_use: bool,
}

/// The card's variables, and its Gini in each sample.
fn card_in_brief(derived: &Derived) -> Result<(Vec<String>, Vec<Option<f64>>)> {
    let (points, population) = (derived.points()?, derived.population()?);
    let names = points.card.variables.iter().map(|variable| variable.name.clone()).collect();
    Ok((
        names,
        population
            .filled_samples()
            .map(|(sample, _)| points.distribution_of(sample).gini())
            .collect(),
    ))
}

pub fn side_by_side(
    context: &Context,
    title: &str,
    kind: Column,
    alternatives: &[Alternative],
) -> Result<Pane> {
    let population = context.population()?;
    population.require_outcomes()?;
    let mut cards = Vec::new();
    for alternative in alternatives {
        cards.push(
            optional(context.after(std::slice::from_ref(&alternative.command), card_in_brief))?
                .unwrap_or_default(),
        );
    }
    let (mut rows, mut notes) = (Vec::new(), Vec::new());
    for (Alternative { name, command, is_in_use }, (variables, ginis)) in
        alternatives.iter().zip(&cards)
    {
        let line = row![*name, if *is_in_use { "in use" } else { "" }, whole(variables.len())];
        let line = line.with(ginis.iter().map(|&gini| decimal(gini, 3)));
        rows.push(line.about(Subject::Choice(command.clone())).toned(*is_in_use, Tone::Good));
        let own: Vec<_> = variables
            .iter()
            .filter(|variable| cards.iter().any(|(other, _)| !other.contains(variable)))
            .collect();
        if !own.is_empty() {
            notes.push(format!("Only in {} {name}: {}", kind.key, some_of(own, 6)));
        }
    }
    let samples = population.filled_samples().map(|(_, name)| Column::gini_of(name));
    let columns =
        [kind].into_iter().chain(columns![status: "Status", variables: "Variables"]).chain(samples);
    Ok(Pane::table(title, columns, rows).noting(Tone::Plain, notes))
}
