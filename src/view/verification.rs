//! Another system's scores against the card's.

use super::pane::{exact, row, whole};
use super::{Context, Pane, Row, Tone, columns};
use crate::binning::Bin;
use crate::card::Card;
use crate::card::verification::{Cause, Part, Place, Verification};
use crate::error::Result;
use crate::text::{self, count, plural, significant};

const MOST_LISTED: usize = 200;

fn variable_of<'a>(card: &'a Card, cause: &Cause) -> &'a str {
    cause.part.as_ref().map_or("(base points)", |part| &card.variables[part.variable].name)
}

/// The values of a part of a bin, in the words of a bin's label.
fn values_of(card: &Card, part: &Part) -> String {
    let mut words = Vec::new();
    let numbers: Vec<_> = part.places.iter().filter_map(|place| place.in_range()).collect();
    // A derived value has many more digits than tell it from the cut.
    let brief = |number: f64| text::exact(significant(number, 9));
    match numbers[..] {
        [] => {}
        [only] => words.push(brief(only)),
        [first, .., last] => words.push(format!("{} to {}", brief(first), brief(last))),
    }
    let mut named = Bin::default();
    for &place in &part.places {
        match place {
            Place::Code(code) => named.codes.push(code),
            Place::Category(at) => {
                named
                    .categories
                    .push(card.variables[part.variable].bins.bins[part.slot].categories[at].clone());
            }
            Place::Blank => named.missing = true,
            Place::Unseen => words.push("Unseen".into()),
            Place::OnCut(_) | Place::InRange(_) => {}
        }
    }
    words.extend((!named.is_void()).then(|| named.label()));
    words.join(", ")
}

fn cause_row(card: &Card, verification: &Verification, cause: &Cause) -> Row {
    let (variable, rows, by) = (variable_of(card, cause), whole(cause.rows.len()), exact(cause.by));
    let Some(part) = &cause.part else {
        return row![variable, "", "", rows, whole(verification.searched_rows), by, "", ""];
    };
    let bins = &card.variables[part.variable].bins;
    let rivals: Vec<_> = part.rivals.iter().map(|&rival| card.variables[rival].name.as_str()).collect();
    row![
        variable,
        bins.label(part.slot),
        values_of(card, part),
        rows,
        whole(verification.searched_by_bin[part.variable][part.slot]),
        by,
        if cause.by.is_some() {
            part.as_if.map_or(String::new(), |slot| bins.label(slot))
        } else {
            "(no score)".into()
        },
        rivals.join(", ")
    ]
}

fn unexplained_note(card: &Card, verification: &Verification) -> Option<String> {
    let (scored, unscored): (Vec<_>, Vec<_>) = (verification.unexplained())
        .map(|difference| significant(difference.found - difference.expected, 6))
        .partition(|gap| !gap.is_nan());
    let rows = Some(scored.len() + unscored.len()).filter(|&rows| rows > 0)?;
    let mut note = format!("No variable explains {}", plural(rows, "row"));
    if !unscored.is_empty() {
        note += &format!(", {} with no score", count(unscored.len() as f64));
    }
    let Some((least, most)) =
        scored.iter().copied().reduce(f64::min).zip(scored.iter().copied().reduce(f64::max))
    else {
        return Some(note + ".");
    };
    note += &match [least, most].map(text::brief) {
        [least, most] if least == most => format!(", off by {least}."),
        [least, most] => format!(", off by {least} to {most}."),
    };
    if 2 * scored.len() > verification.searched_rows {
        let rounding = (card.variables.len() + 1) as f64 / 2.0 / card.scale.units_per_point();
        note += if most.max(-least) <= rounding {
            " Points that are rounded in another way would do that."
        } else {
            " Check that it is the same card on the same scale, and that each score is beside its own inputs."
        };
    }
    Some(note)
}

pub fn causes_in(card: &Card, verification: &Verification) -> Pane {
    let title = match verification.differing {
        0 => format!("All {} agree with the card", plural(verification.rows, "score")),
        differing => format!(
            "{} of {} differ from the card",
            count(differing as f64),
            plural(verification.rows, "score")
        ),
    };
    let searched = (verification.searched_rows < verification.rows)
        .then(|| format!("Causes were sought in the first {}.", plural(verification.searched_rows, "row")));
    let columns = columns![
        variable: "Variable", bin: "Bin", values: "Only", rows: "Rows", of_rows: "Of", by: "Off by",
        as_if: "As if in", rivals: "Or else",
    ];
    Pane::table(title, columns, verification.causes.iter().map(|cause| cause_row(card, verification, cause)))
        .warn(searched)
        .warn(unexplained_note(card, verification))
        .noting(Tone::Faint, verification.warnings.clone())
}

pub fn differences_in(card: &Card, verification: &Verification) -> Pane {
    let rows = verification.differences.iter().take(MOST_LISTED).map(|difference| {
        let variables: Vec<_> =
            difference.causes.iter().map(|&cause| variable_of(card, &verification.causes[cause])).collect();
        row![
            whole(difference.line as usize),
            exact(difference.expected),
            exact(difference.found),
            variables.join(", ")
        ]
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
