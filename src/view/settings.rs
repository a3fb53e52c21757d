//! The settings, and what an edition makes of them and of the card.

use super::pane::{decimal, row, whole};
use super::{Column, Context, Pane, Subject, Tone, columns, optional};
use crate::error::Result;
use crate::session::Derived;
use crate::session::settings::{self, Edition};
use crate::text::{Named, some_of};

pub fn all(context: &Context) -> Result<Pane> {
    let edition = context.plan.edition();
    let defaults = settings::defaults(edition)?;
    let rows = settings::shown(context.plan).into_iter().zip(defaults).map(|(setting, default)| {
        row![setting.name, &setting.value, setting.help]
            .about(Subject::Choice(format!("set {} ", setting.name)))
            .toned(setting.value != default.value, Tone::Good)
    });
    let columns = columns![setting: "Setting", value: "Value", meaning: "Meaning"];
    Ok(Pane::table(format!("Settings · edition {edition}"), columns, rows))
}

pub fn edition_defaults(context: &Context) -> Result<Pane> {
    let (first, second) = (settings::defaults(Edition::First)?, settings::defaults(Edition::Second)?);
    let mut rows = Vec::new();
    for ((now, first), second) in settings::shown(context.plan).into_iter().zip(first).zip(second) {
        if first.value != second.value {
            let is_own = context.plan.own_settings.contains(now.name);
            let line = row![now.name, first.value, second.value, now.value, now.help];
            rows.push(line.about(Subject::Choice(format!("set {} ", now.name))).toned(is_own, Tone::Good));
        }
    }
    let columns = columns![name: "Setting", edition_1: "Edition 1", edition_2: "Edition 2", now: "Now", meaning: "Meaning"];
    Ok(Pane::table("Defaults that differ", columns, rows))
}

/// The card's variables, and its Gini in each sample.
fn card_in_brief(derived: &Derived) -> Result<(Vec<String>, Vec<Option<f64>>)> {
    let (points, population) = (derived.points()?, derived.population()?);
    let names = points.card.variables.iter().map(|variable| variable.name.clone()).collect();
    Ok((names, population.filled_samples().map(|(sample, _)| points.tally_of(sample).gini()).collect()))
}

pub fn edition_cards(context: &Context) -> Result<Pane> {
    let population = context.population()?;
    population.require_outcomes()?;
    let mut cards = Vec::new();
    for &edition in Edition::ALL {
        let mut plan = context.plan.clone();
        settings::set_edition(&mut plan, edition)?;
        cards.push(optional(context.under(&plan, card_in_brief))?.unwrap_or_default());
    }
    let (mut rows, mut notes) = (Vec::new(), Vec::new());
    for (&edition, (names, ginis)) in Edition::ALL.iter().zip(&cards) {
        let is_chosen = edition == context.plan.edition();
        let line = row![edition.name(), if is_chosen { "in use" } else { "" }, whole(names.len())];
        let line = line.with(ginis.iter().map(|&gini| decimal(gini, 3)));
        rows.push(line.about(Subject::Choice(edition.command())).toned(is_chosen, Tone::Good));
        let own: Vec<_> =
            names.iter().filter(|name| cards.iter().any(|(other, _)| !other.contains(name))).collect();
        if !own.is_empty() {
            notes.push(format!("Only in edition {edition}: {}", some_of(own, 6)));
        }
    }
    let samples = population.filled_samples().map(|(_, name)| Column::gini_of(name));
    let columns =
        columns![edition: "Edition", status: "Status", variables: "Variables"].into_iter().chain(samples);
    Ok(Pane::table("Your decisions under each edition", columns, rows).noting(Tone::Plain, notes))
}
