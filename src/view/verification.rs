//! Another system's scores against the card's.

use super::pane::{exact, row, whole};
use super::{Context, Pane, Tone, columns};
use crate::card::Card;
use crate::card::verification::{Cause, Verification};
use crate::error::Result;
use crate::text::{count, plural};

const MOST_LISTED: usize = 200;

fn variable_of<'a>(card: &'a Card, cause: &Cause) -> &'a str {
    cause.bin.map_or("(base points)", |(variable, _)| &card.variables[variable].name)
}

pub fn causes_in(card: &Card, verification: &Verification) -> Pane {
    let line = |cause: &Cause| {
        let label = |slot: Option<usize>| {
            cause
                .bin
                .zip(slot)
                .map_or(String::new(), |((variable, _), slot)| card.variables[variable].bins.label(slot))
        };
        let rivals: Vec<_> = cause.rivals.iter().map(|&rival| card.variables[rival].name.as_str()).collect();
        row![
            variable_of(card, cause),
            label(cause.bin.map(|(_, slot)| slot)),
            whole(cause.rows),
            whole(cause.of_rows),
            exact(cause.by),
            label(cause.as_if),
            rivals.join(", ")
        ]
    };
    let title = match verification.differing {
        0 => format!("All {} agree with the card", plural(verification.rows, "score")),
        differing => format!(
            "{} of {} differ from the card",
            count(differing as f64),
            plural(verification.rows, "score")
        ),
    };
    let unexplained =
        verification.differing - verification.causes.iter().map(|cause| cause.rows).sum::<usize>();
    let columns = columns![variable: "Variable", bin: "Bin", rows: "Rows", of_rows: "Of", by: "Off by", as_if: "As if in", rivals: "Or else"];
    Pane::table(title, columns, verification.causes.iter().map(line))
        .warn(
            (unexplained > 0)
                .then(|| format!("No single variable was found to explain {}.", plural(unexplained, "row"))),
        )
        .noting(Tone::Faint, verification.warnings.clone())
}

pub fn differences_in(card: &Card, verification: &Verification) -> Pane {
    let rows = verification.differences.iter().take(MOST_LISTED).map(|difference| {
        let variable = difference.cause.map_or("", |cause| variable_of(card, &verification.causes[cause]));
        row![whole(difference.line as usize), exact(difference.expected), exact(difference.found), variable]
    });
    Pane::table(
        "The first rows that differ",
        columns![line: "Line", expected: "Card", found: "Other system", variable: "Variable"],
        rows,
    )
}

pub fn causes(context: &Context) -> Result<Pane> {
    Ok(causes_in(&*context.deployed_card()?, &*context.verification()?))
}

pub fn differences(context: &Context) -> Result<Pane> {
    Ok(differences_in(&*context.deployed_card()?, &*context.verification()?))
}
