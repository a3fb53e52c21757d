//! The settings, and what an edition makes of them and of the card.

use crate::error::Result;
use crate::session::settings::{self, Edition};
use crate::text::Named;
use crate::view::model::alternatives::{Alternative, side_by_side};
use crate::view::{Cell, Column, Context, Pane, Subject, Tone, columns, row};

pub fn all(context: &Context) -> Result<Pane> {
    let edition = context.plan.edition();
    let defaults = settings::defaults(edition)?;
    let rows = settings::shown(context.plan).into_iter().zip(defaults).map(|(setting, default)| {
        row![setting.name, &setting.value, setting.help]
            .about(Subject::Question(format!("set {}", setting.name)))
            .toned(setting.value != default.value, Tone::Good)
    });
    let columns = columns![setting: "Setting", value: "Value", meaning: "Meaning"];
    Ok(Pane::table(format!("Settings · edition {edition}"), columns, rows))
}

pub fn edition_defaults(context: &Context) -> Result<Pane> {
    let mut columns = Vec::from(columns![name: "Setting"]);
    let mut editions = Vec::new();
    for &edition in Edition::ALL {
        columns.push(Column::named(&format!("Edition {edition}")));
        editions.push(settings::defaults(edition)?);
    }
    columns.extend(columns![now: "Now", meaning: "Meaning"]);

    let mut rows = Vec::new();
    for (index, now) in settings::shown(context.plan).into_iter().enumerate() {
        let defaults: Vec<_> = editions.iter().map(|edition| &edition[index].value).collect();
        if defaults.iter().all(|default| *default == defaults[0]) {
            continue;
        }
        let line = row![now.name]
            .with(defaults.into_iter().map(Cell::from))
            .with([now.value.into(), now.help.into()])
            .about(Subject::Question(format!("set {}", now.name)))
            .toned(context.plan.own_settings.contains(now.name), Tone::Good);
        rows.push(line);
    }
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
    let kind = Column::new("edition", "Edition");
    side_by_side(context, "Your decisions under each edition", kind, &alternatives)
}
