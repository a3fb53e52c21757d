//! Everything that follows from the data and the decisions.
//!
//! Each method picks a stage's inputs from the plan and from earlier stages. The result is worked
//! out when it is first asked for, and again only after one of those inputs has changed.

mod alerts;
mod assurance;
mod calibration;
mod card;
mod champion;
mod earlier;
mod evidence;
mod lending;
mod links;
mod matrix;
mod model;
mod rows;
mod search;
mod splits;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

pub use earlier::Recalled;

use super::files::Files;
use super::plan::Plan;
use super::stages::Asking;
use crate::card::Card;
use crate::error::Result;
use crate::progress::Progress;

/// The last result of every stage.
#[derive(Clone, Default)]
pub struct Cache {
    rows: rows::Cache,
    links: links::Cache,
    model: model::Cache,
    card: card::Cache,
    lending: lending::Cache,
    champion: champion::Cache,
    evidence: evidence::Cache,
    alerts: alerts::Cache,
    search: search::Cache,
    splits: splits::Cache,
}

#[derive(Clone, Copy)]
pub struct Derived<'a> {
    pub plan: &'a Plan,
    pub progress: &'a Progress,
    /// The session's sealed samples, which stay sealed under a snapshot or any other plan.
    pub(super) sealed: &'a BTreeSet<String>,
    pub(super) files: &'a Files,
    pub(super) cache: &'a Cache,
    pub(super) recalled: &'a Recalled,
    /// The card in the session file, if it is this plan's.
    pub(super) saved_card: Option<&'a Arc<Card>>,
    pub(super) epoch: u64,
    pub(super) is_quick_only: bool,
}

impl<'a> Derived<'a> {
    /// Gives only what is known or quick. Anything slow fails as cancelled.
    pub fn quick_only(self) -> Self {
        Self { is_quick_only: true, ..self }
    }

    /// Marks the start of slow work.
    pub fn begin_slow_work(&self) -> Result<()> {
        self.asking().begin_slow_work()
    }

    fn asking(&self) -> Asking<'a> {
        Asking { progress: self.progress, epoch: self.epoch, is_quick_only: self.is_quick_only }
    }

    /// The results of other decisions on the same files. Ours are reused, and not displaced.
    pub fn under<T>(&self, plan: &Plan, work: impl FnOnce(&Derived) -> Result<T>) -> Result<T> {
        self.begin_slow_work()?;
        work(&Derived { plan, cache: &self.cache.clone(), saved_card: None, ..*self })
    }

    pub fn data_path(&self) -> &Path {
        &self.files.data
    }

    pub fn data_bytes(&self) -> u64 {
        self.files.bytes_of(&self.files.data)
    }
}
