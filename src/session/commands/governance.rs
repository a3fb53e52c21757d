//! Commands for whoever must sign: accepted alerts, and the prose of the report.

use std::sync::Arc;

use super::command::{Command, decide};
use crate::error::{Result, usage};
use crate::session::arguments::Arguments;
use crate::session::plan::{Acceptance, Plan};
use crate::session::words::word;
use crate::text::find_name;

const DOCUMENT_FIELDS: [&str; 6] = ["title", "purpose", "author", "date", "version", "limits"];

pub const COMMANDS: &[Command] = &[
    decide(
        "accept",
        "ALERT REASON",
        "Accept an alert. It stays in the report, with your reason",
        accept,
    ),
    decide("reopen", "ALERT", "Take back the acceptance of an alert", reopen),
    decide(
        "document",
        "title|purpose|author|date|version|limits TEXT",
        "Write a part of the report's first page",
        document,
    ),
    decide(
        "describe",
        "COLUMN TEXT",
        "Say what a column means, for the report's data dictionary",
        describe,
    ),
];

fn accept(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let mut id = arguments.text()?;
    let mut extent = None;
    if let Some(data) = arguments.data {
        let alerts = data.alerts()?;
        let alert = &alerts[find_name("alert", &id, alerts.iter().map(|alert| alert.id.as_str()))?];
        id.clone_from(&alert.id);
        extent = Some(alert.extent.clone());
        arguments.amend(word(&id));
    }
    let reason = arguments.sentence();
    if reason.is_empty() {
        return Err(arguments.misuse("an acceptance needs its reason"));
    }
    let acceptance = Acceptance { reason, extent, given_under: Arc::new(plan.snapshot()) };
    let acceptances = plan.paperwork.accepted.entry(id).or_default();
    if acceptances.last() != Some(&acceptance) {
        acceptances.push(acceptance);
    }
    Ok(())
}

fn reopen(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let id = arguments.text()?;
    plan.paperwork
        .accepted
        .remove(&id)
        .map(drop)
        .ok_or_else(|| usage!("no alert called {id} has been accepted"))
}

fn document(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    let field =
        DOCUMENT_FIELDS[find_name("part of the report", &arguments.text()?, DOCUMENT_FIELDS)?];
    plan.paperwork.document.insert(field, arguments.sentence());
    Ok(())
}

fn describe(plan: &mut Plan, arguments: &mut Arguments) -> Result<()> {
    plan.paperwork.descriptions.insert(arguments.column()?, arguments.sentence());
    Ok(())
}
