//! The model report and the monitoring report, as sections of panes.

mod brief;
mod front;
mod hints;
mod method;
mod model;
mod monitoring;
mod tables;

use std::path::Path;

use crate::error::{Result, optional};
use crate::view::catalogue::Build;
use crate::view::{Context, Focus, Pane};

pub use crate::view::data::samples::outcome_summary;
pub use crate::view::monitor::assessment::{by_group, overall};
pub use brief::brief;
pub use model::model_report;
pub use monitoring::{basis_of_monitoring, monitoring_report};

pub struct Report {
    pub title: String,
    pub summary: Vec<String>,
    /// The tables of the first page.
    pub front: Vec<Pane>,
    pub sections: Vec<Section>,
}

pub struct Section {
    pub title: &'static str,
    pub paragraphs: Vec<String>,
    pub panes: Vec<Pane>,
}

impl Section {
    fn is_empty(&self) -> bool {
        self.panes.is_empty() && self.paragraphs.is_empty()
    }
}

/// A pane that lacks what it needs, such as rejects or a cut-off, is passed over.
fn panes(context: &Context, builds: &[Build]) -> Result<Vec<Pane>> {
    let mut panes = Vec::new();
    for build in builds {
        let Some(pane) = optional(build(context))? else { continue };
        let is_empty_table = pane.as_table().is_some_and(|table| table.rows.is_empty());
        if !is_empty_table {
            panes.push(hints::without_hints(pane));
        }
    }
    Ok(panes)
}

fn section(title: &'static str, context: &Context, builds: &[Build]) -> Result<Section> {
    Ok(Section { title, paragraphs: Vec::new(), panes: panes(context, builds)? })
}

/// A section that repeats its panes for each of these variables.
fn for_each_variable<'a>(
    title: &'static str,
    context: &Context,
    names: impl Iterator<Item = &'a String>,
    builds: &[Build],
) -> Result<Section> {
    let mut all = Vec::new();
    for name in names {
        let focus = Focus { variable: Some(name.clone()), arguments: Vec::new() };
        let mut own = panes(&Context { focus: &focus, ..*context }, builds)?;
        for pane in own.iter_mut().rev().skip(1) {
            pane.stays_with_next = true;
        }
        all.extend(own);
    }
    Ok(Section { title, paragraphs: Vec::new(), panes: all })
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
