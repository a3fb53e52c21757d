//! Step 2: the findings of the data checks, by kind and one by one.

use crate::analysis::finding::{Finding, Kind};
use crate::data::Column;
use crate::error::Result;
use crate::session::commands::remedy_command;
use crate::text::{Named, plural, some_of};
use crate::view::pane::whole;
use crate::view::{Context, Pane, Subject, Tone, columns, row};

fn title(found: &[Finding]) -> String {
    let set_aside = found.iter().filter(|finding| finding.is_set_aside()).count();
    format!("{}, {} set aside", plural(found.len(), "finding"), plural(set_aside, "column"))
}

pub fn by_kind(context: &Context) -> Result<Pane> {
    let (found, table) = (context.findings()?, context.columns()?);
    let mut kinds: Vec<Kind> = Vec::new();
    for finding in &found {
        if !kinds.contains(&finding.kind) {
            kinds.push(finding.kind);
        }
    }
    let line = |kind: Kind| {
        let all: Vec<_> = found.iter().filter(|finding| finding.kind == kind).collect();
        let open: Vec<_> =
            all.iter().filter(|finding| !context.plan.paperwork.has_reviewed(finding)).collect();
        let is_urgent = Kind::URGENT.contains(&kind);
        let severity = match (is_urgent, all.iter().all(|finding| finding.is_set_aside())) {
            (true, _) => "urgent",
            (false, true) => "set aside",
            (false, false) => "minor",
        };
        let remedy = all.iter().rev().find_map(|finding| {
            remedy_command(finding, table.get(finding.column()).map(Column::kind))
        });
        let verb =
            remedy.as_deref().and_then(|remedy| remedy.split(' ').next()).unwrap_or_default();
        row![
            kind.name(),
            severity,
            whole(all.len()),
            whole(open.len()),
            verb,
            some_of(all.iter().map(|finding| finding.column()), 40)
        ]
        .about(Subject::Check { kind, is_reviewed: open.is_empty() })
        .toned(is_urgent, Tone::Warning)
        .toned(open.is_empty(), Tone::Faint)
    };
    let columns = columns![check: "Check", severity: "Severity", findings: "Found", open: "Open", remedy: "Remedy", columns: "Columns"];
    Ok(Pane::table(title(&found), columns, kinds.into_iter().map(line)).picturing("open"))
}

pub fn all(context: &Context) -> Result<Pane> {
    let (found, table) = (context.findings()?, context.columns()?);
    let line = |finding: &Finding| {
        let remedy = remedy_command(finding, table.get(finding.column()).map(Column::kind));
        let detail = format!(
            "{}{}",
            if finding.is_set_aside() { "set aside, " } else { "" },
            finding.detail
        );
        let (kind, is_reviewed) = (finding.kind, context.plan.paperwork.has_reviewed(finding));
        row![
            finding.column(),
            kind.name(),
            detail,
            remedy.as_deref().unwrap_or_default(),
            if is_reviewed { "reviewed" } else { "" }
        ]
        .about(Subject::Finding { kind, column: finding.column().into(), remedy, is_reviewed })
        .toned(finding.is_set_aside(), Tone::Faint)
        .toned(kind == Kind::Leak, Tone::Warning)
        .toned(is_reviewed, Tone::Faint)
    };
    let columns = columns![column: "Column", check: "Check", finding: "Finding", remedy: "Suggested", status: "Status"];
    Ok(Pane::table(title(&found), columns, found.iter().map(line)).without_if_blank("status"))
}
