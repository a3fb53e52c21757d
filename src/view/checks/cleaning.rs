//! The cleaning steps, as they were learned.

use crate::analysis::sample::cleaning::Effect;
use crate::error::Result;
use crate::view::pane::whole;
use crate::view::{Context, Pane, Subject, columns, row};

pub fn cleaning(context: &Context) -> Result<Pane> {
    let population = context.population()?;
    let rows = (1..).zip(&population.effects).map(|(step, (effect, rows))| {
        row![whole(step), rule_of(effect), whole(*rows)].about(Subject::Step(step))
    });
    let title = "Cleaning steps that are applied, as learned on training rows";
    Ok(Pane::table(title, columns![step: "Step", rule: "Rule", rows: "Rows"], rows))
}

fn rule_of(effect: &Effect) -> String {
    match effect {
        Effect::Assign(name, expression) => format!("{name} = {expression}"),
        Effect::Exclude(condition) => format!("exclude {condition}"),
        Effect::Deduplicate => "exclude duplicate rows".into(),
    }
}
