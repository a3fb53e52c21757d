//! The cleaning steps, as they were learned.

use crate::analysis::sample::cleaning::Effect;
use crate::error::Result;
use crate::view::pane::whole;
use crate::view::{Context, Pane, Subject, columns, row};

pub fn cleaning(context: &Context) -> Result<Pane> {
    let line = |(index, (effect, rows)): (usize, &(Effect, usize))| {
        let rule = match effect {
            Effect::Assign(name, expression) => format!("{name} = {expression}"),
            Effect::Exclude(condition) => format!("exclude {condition}"),
            Effect::Deduplicate => "exclude duplicate rows".into(),
        };
        row![whole(index + 1), rule, whole(*rows)].about(Subject::Step(index + 1))
    };
    Ok(Pane::table(
        "Cleaning steps that are applied, as learned on training rows",
        columns![step: "Step", rule: "Rule", rows: "Rows"],
        context.population()?.effects.iter().enumerate().map(line),
    ))
}
