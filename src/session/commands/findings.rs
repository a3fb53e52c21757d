//! Commands on the findings of the data checks, one by one or a whole kind at once.

use super::command::{Command, decide, resolve};
use super::remedy_command;
use crate::analysis::finding::Kind;
use crate::data::Column;
use crate::error::{Result, usage};
use crate::session::Derived;
use crate::session::arguments::Arguments;
use crate::session::plan::Plan;
use crate::session::words::value;
use crate::text::Named;

pub const COMMANDS: &[Command] = &[
    resolve(
        "remedy",
        "CHECK",
        "Apply the remedy of each finding of this check that is not reviewed",
        remedy,
    ),
    decide(
        "review",
        "CHECK [COLUMN..]",
        "Mark findings as reviewed: these, or all that the check has now",
        |plan, arguments| review(plan, arguments, true),
    ),
    decide("unreview", "CHECK [COLUMN..]", "Take that mark away", |plan, arguments| {
        review(plan, arguments, false)
    }),
];

fn remedy(data: &Derived, arguments: &mut Arguments) -> Result<Vec<String>> {
    let (kind, table): (Kind, _) = (arguments.choice()?, data.columns()?);
    let findings = data
        .findings()?
        .into_iter()
        .filter(|finding| finding.kind == kind && !data.plan.paperwork.has_reviewed(finding));
    let remedies: Vec<_> = findings
        .filter_map(|finding| {
            remedy_command(&finding, table.get(finding.column()).map(Column::kind))
        })
        .collect();
    if remedies.is_empty() {
        Err(usage!("no open finding of the check {kind} has a remedy"))
    } else {
        Ok(remedies)
    }
}

/// The columns are recorded, so that a later finding of the same check is not taken as reviewed.
fn review(plan: &mut Plan, arguments: &mut Arguments, is_reviewed: bool) -> Result<()> {
    let kind: Kind = arguments.choice()?;
    arguments.amend(value(kind.name()));
    // A finding on the rows has an empty name.
    let column = |arguments: &mut Arguments| {
        if arguments.peek().as_deref() == Some("") { arguments.text() } else { arguments.column() }
    };
    let mut columns = arguments.until(&[], column)?;
    if let Some(data) = arguments.data.filter(|_| columns.is_empty()) {
        columns = data
            .findings()?
            .iter()
            .filter(|finding| finding.kind == kind)
            .map(|finding| finding.column().into())
            .collect();
        for column in &columns {
            arguments.record(value(column));
        }
    }
    for column in columns {
        if is_reviewed {
            plan.paperwork.reviewed.insert((kind.name(), column));
        } else {
            plan.paperwork.reviewed.remove(&(kind.name(), column));
        }
    }
    Ok(())
}
