//! The settings, and what an edition makes of them and of the card.

use super::alternatives::{Alternative, side_by_side};
use super::pane::row;
use super::{Column, Context, Pane, Subject, Tone, columns};
use crate::error::Result;
use crate::session::settings::{self, Edition};
use crate::text::Named;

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

pub fn edition_cards(context: &Context) -> Result<Pane> {
    let mut alternatives = Vec::new();
    for &edition in Edition::ALL {
        alternatives.push(Alternative {
            name: edition.name(),
            command: edition.command(),
            is_in_use: edition == context.plan.edition(),
        });
    }
    side_by_side(
        context,
        "Your decisions under each edition",
        Column::new("edition", "Edition"),
        &alternatives,
    )
}
