//! The findings on the new data, and their verdict.

use std::ops::Deref;
use std::sync::Arc;

use crate::analysis::evidence::monitor::{Assessment, Findings, Verdict};
use crate::card::Card;
use crate::error::{Result, usage};
use crate::text;
use crate::view::{Context, Pane, Tone, columns, row};

/// The findings on all the new data, read from a shared assessment.
pub struct Overall(Arc<Assessment>);

impl Deref for Overall {
    type Target = Findings;

    fn deref(&self) -> &Findings {
        &self.0.overall
    }
}

pub fn overall(context: &Context) -> Result<(Arc<Card>, Overall)> {
    let assessment = context.assessment()?;
    Ok((context.deployed_card()?, Overall(assessment)))
}

/// The name and the findings of each period or segment, read from a shared assessment.
#[derive(Default)]
pub struct ByGroup(Option<Arc<Assessment>>);

impl Deref for ByGroup {
    type Target = [(String, Findings)];

    fn deref(&self) -> &Self::Target {
        self.0.as_ref().map_or(&[], |assessment| &assessment.groups)
    }
}

pub fn by_group(context: &Context) -> Result<ByGroup> {
    let assessment = context.assessment()?;
    if matches!(&assessment.groups[..], [(name, _)] if name.is_empty()) {
        return Err(usage!(
            "the data is not divided; name a period or segment with --by, or: \
             monitor FILE by COLUMN"
        ));
    }
    Ok(ByGroup(Some(assessment)))
}

pub fn verdict(context: &Context) -> Result<Pane> {
    let (_, findings) = overall(context)?;
    let verdict = findings.verdict;
    let rows = findings.grounds.iter().cloned().map(|(level, ground)| {
        row![level.to_string(), ground].toned(level != Verdict::Stable, Tone::Warning)
    });
    Ok(Pane::table(
        format!("Verdict: {verdict} · {} rows", text::count(findings.rows)),
        columns![calls_for: "Calls for", ground: "Ground"],
        rows,
    )
    .noting(
        Tone::Plain,
        (findings.known.total.total() == 0.0)
            .then(|| "There are no outcomes, so only stability is judged.".into()),
    )
    .warn(context.observed()?.warnings.clone()))
}
