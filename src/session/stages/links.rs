//! From linked files to further columns of the applications.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Earlier, Same, Stage};
use crate::analysis::sample::applications::Applications;
use crate::analysis::sample::linking::{LinkedTable, Matched, Measured, WrittenLink};
use crate::card::links::Aggregate;
use crate::data::Loaded;
use crate::error::Result;
use crate::progress::Progress;

/// Puts a linked file's rows in order of key and date.
#[derive(PartialEq)]
pub struct IndexLink {
    pub file: Same<Loaded>,
    pub key: String,
    pub dated: Option<String>,
    /// If spellings are joined, the columns that keep theirs.
    pub joins_spellings_except: Option<BTreeSet<String>>,
}

impl Stage for IndexLink {
    type Output = LinkedTable;

    fn run(&self, progress: &Progress) -> Result<Arc<Self::Output>> {
        let Self { file, key, dated, joins_spellings_except: kept } = self;
        progress.report("linking", None)?;
        LinkedTable::of(file, key, dated.as_deref(), kept.as_ref()).map(Arc::new)
    }
}

/// Finds the rows that each application knew.
#[derive(PartialEq)]
pub struct MatchLink {
    /// Without its aggregates.
    pub link: WrittenLink,
    pub linked: Same<LinkedTable>,
    pub applications: Same<Applications>,
    pub date: Option<String>,
}

impl Stage for MatchLink {
    type Output = Matched;

    fn run(&self, _: &Progress) -> Result<Arc<Self::Output>> {
        let Self { link, linked, applications, date } = self;
        Matched::of(link, linked.0.clone(), applications, date.as_deref()).map(Arc::new)
    }
}

#[derive(PartialEq)]
pub struct MeasureLink {
    pub matched: Same<Matched>,
    pub aggregates: Vec<Aggregate>,
}

impl Stage for MeasureLink {
    type Output = Measured;

    fn run(&self, progress: &Progress) -> Result<Arc<Self::Output>> {
        Measured::of(&self.matched, &self.aggregates, None, progress).map(Arc::new)
    }

    /// One more aggregate costs only its own work, and the others keep their bins.
    fn run_after(&self, earlier: Earlier<Self>, progress: &Progress) -> Result<Arc<Self::Output>> {
        let earlier = (earlier.inputs.matched == self.matched).then_some(earlier.output);
        Measured::of(&self.matched, &self.aggregates, earlier, progress).map(Arc::new)
    }
}

#[derive(PartialEq)]
pub struct AddLinked {
    pub applications: Same<Applications>,
    pub measured: Vec<Same<Measured>>,
}

impl Stage for AddLinked {
    type Output = Applications;

    fn run(&self, _: &Progress) -> Result<Arc<Self::Output>> {
        let mut applications = self.applications.clone();
        for measured in &self.measured {
            applications.add_linked(measured)?;
        }
        Ok(Arc::new(applications))
    }
}
