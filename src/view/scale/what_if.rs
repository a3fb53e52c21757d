//! One applicant's score, taken apart.

use std::sync::Arc;

use crate::card::{Applicant, Assessment, Card};
use crate::error::{Result, optional, usage};
use crate::session::words::word;
use crate::text::{self, find_name};
use crate::view::pane::{exact, signed};
use crate::view::{Context, Pane, Subject, Tone, columns, row};

/// The applicant in a row of the data, counted from 1.
fn from_row(context: &Context, card: &Card, row: usize) -> Result<Applicant> {
    let table = &context.population()?.applications.table;
    if !(1..=table.rows).contains(&row) {
        return Err(usage!(
            "there is no row {row}; the data has {}",
            text::plural(table.rows, "row")
        ));
    }
    let mut applicant = Applicant::blank(card);
    for (index, input) in card.inputs.iter().enumerate() {
        applicant.set(
            card,
            index,
            &table.find(&input.name)?.values.text(row - 1).unwrap_or_default(),
        )?;
    }
    Ok(applicant)
}

/// The arguments are a row number, and any number of `COLUMN=VALUE`. With only those, the rest is blank.
pub fn what_if(context: &Context) -> Result<Pane> {
    let (card, arguments): (Arc<Card>, _) = (context.card()?, &context.focus.arguments);
    let row = arguments
        .first()
        .map_or(optional(context.loaded())?.map(|_| 1), |first| first.parse().ok());
    let original =
        row.map_or_else(|| Ok(Applicant::blank(&card)), |row| from_row(context, &card, row))?;
    let mut changed = original.clone();
    let changes = &arguments[usize::from(row.is_some()).min(arguments.len())..];
    for change in changes {
        let names = || card.inputs.iter().map(|input| input.name.as_str());
        let split = change
            .match_indices('=')
            .map(|(at, _)| (&change[..at], &change[at + 1..]))
            .find(|(name, _)| names().any(|known| known == *name));
        let (name, value) = split.or(change.split_once('=')).ok_or_else(|| {
            usage!("write a row number, then changes such as age=30, not \"{change}\"")
        })?;
        changed.set(&card, find_name("input", name, names())?, value)?;
    }
    let (before, after) = (original.assess(&card)?, changed.assess(&card)?);
    let is_compared = row.is_some() && !changes.is_empty();
    let asked: String = row
        .iter()
        .map(usize::to_string)
        .chain(changes.iter().map(|change| word(change)))
        .map(|word| word + " ")
        .collect();
    let rows = card.variables.iter().enumerate().map(|(index, variable)| {
        let [old, new] =
            [&before, &after].map(|assessment| variable.slots[assessment.slots[index]].points);
        let place = after.reasons.iter().position(|&reason| reason == index);
        let source = card.source_of(&variable.name);
        row![
            &variable.name,
            after.values[index].clone().unwrap_or_default(),
            variable.bins.label(after.slots[index]),
            exact(new),
            signed((is_compared && new != old).then_some(new - old), card.scale.decimals as usize),
            crate::view::pane::count(place.map(|place| place as f64 + 1.0))
        ]
        .about(Subject::Input { asked: asked.clone(), column: source.into() })
        .toned(place.is_some(), Tone::Warning)
    });
    let reasons: Vec<_> =
        after.reasons.iter().map(|&reason| card.variables[reason].reason.as_str()).collect();
    let title = format!(
        "{} · {}",
        row.map_or("Typed applicant".into(), |row| format!("Row {row}")),
        describe(&card, &after)
    );
    Ok(Pane::table(title, columns![variable: "Variable", value: "Value", bin: "Bin", points: "Points", change: "Change", reason: "Reason"], rows).picturing("points")
        .noting(Tone::Plain, is_compared.then(|| format!("Before the change: {}", describe(&card, &before))))
        .note(format!("Reasons: {}", if reasons.is_empty() { "none".into() } else { reasons.join("; ") }))
        .about(Subject::Applicant(row)))
}

fn describe(card: &Card, assessment: &Assessment) -> String {
    let score = assessment.score;
    let verdicts = card
        .cutoff
        .map(|cutoff| cutoff.decide(score).to_string())
        .into_iter()
        .chain(card.grade_of(score).map(|grade| format!("grade {}", card.grades[grade].name)));
    [
        format!("score {}", text::exact(score)),
        format!("PD {}%", text::fixed(100.0 * assessment.pd, 2)),
    ]
    .into_iter()
    .chain(verdicts)
    .collect::<Vec<_>>()
    .join(" · ")
}
