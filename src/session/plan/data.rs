//! The decisions on the data: which files, which rows in which sample, and how they are cleaned.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use crate::analysis::sample::arithmetic::Arithmetic;
use crate::analysis::sample::behaviour::Observing;
use crate::analysis::sample::cleaning::{CleaningStep, Specials};
use crate::analysis::sample::linking::WrittenLink;
use crate::analysis::sample::panel::{BadDefinition, PanelColumns};
use crate::analysis::sample::roles::Role;
use crate::analysis::sample::samples::Sampling;
use crate::data::ReadOptions;
use crate::error::{Error, Result, usage};
use crate::text::find_name;

pub const MOST_LINKS: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub struct DataPlan {
    pub reading: ReadOptions,
    pub joins_spellings: bool,
    /// The rows of a table of counts are written out as their accounts.
    pub splits_counts: bool,
    /// A column that the rejects lack is a predictor while nothing is inferred.
    pub keeps_unshared: bool,
    /// A column that the card is compared with is no predictor.
    pub reserves_benchmark: bool,
    pub rejects: Option<PathBuf>,
    pub rejects_reading: ReadOptions,
    pub panel: Option<(PanelColumns, BadDefinition)>,
    pub panel_reading: ReadOptions,
    /// The applications' identifier, if the panel's outcomes are joined to them.
    pub joined_by: Option<String>,
    /// If there is one, the panel's behaviour sample takes the place of the data.
    pub behaviour: Option<Observing>,
    pub links: Vec<WrittenLink>,
    pub sampling: Sampling,
    pub roles: BTreeMap<String, Role>,
    /// They are checked for adverse impact as the protected ones are, and may be predictors.
    pub assessed: BTreeSet<String>,
    pub steps: Vec<CleaningStep>,
    pub specials: Specials,
    pub arithmetic: Arithmetic,
}

/// These are the defaults of the first edition.
impl Default for DataPlan {
    fn default() -> Self {
        Self {
            reading: ReadOptions::default(),
            joins_spellings: false,
            splits_counts: false,
            keeps_unshared: false,
            reserves_benchmark: true,
            rejects: None,
            rejects_reading: ReadOptions::default(),
            panel: None,
            panel_reading: ReadOptions::default(),
            joined_by: None,
            behaviour: None,
            links: Vec::new(),
            sampling: Sampling::default(),
            roles: BTreeMap::new(),
            assessed: BTreeSet::new(),
            steps: Vec::new(),
            specials: Specials::default(),
            arithmetic: Arithmetic::default(),
        }
    }
}

impl DataPlan {
    /// The columns whose groups a card must treat fairly.
    pub fn fairness_attributes(&self) -> BTreeSet<&String> {
        let protected = self.roles.iter().filter(|(_, role)| **role == Role::Protected);
        protected.map(|(name, _)| name).chain(&self.assessed).collect()
    }

    /// The columns whose categories stay as they are spelled. `ab` and `AB` are two keys.
    pub fn kept_spellings(&self) -> BTreeSet<String> {
        let keys = self.links.iter().map(|link| &link.key);
        self.reading.kept_spellings.iter().chain(keys).cloned().collect()
    }

    pub fn find_link(&self, typed: &str) -> Result<usize> {
        if self.links.is_empty() {
            return Err(no_link());
        }
        find_name("link", typed, self.links.iter().map(|link| link.name.as_str()))
    }

    /// For a command that would leave the applications without their date.
    pub fn require_no_dated_link(&self) -> Result<()> {
        match self.links.iter().find(|link| link.dated.is_some()) {
            Some(link) => Err(usage!("the link {} needs the applications' date", link.name)),
            None => Ok(()),
        }
    }

    /// Otherwise a panel is only looked at, for its vintages.
    pub fn takes_outcomes_from_panel(&self) -> bool {
        self.joined_by.is_some() || self.behaviour.is_some()
    }
}

pub fn no_link() -> Error {
    usage!("no table is linked yet; add one with: link NAME FILE")
}

pub fn no_panel() -> Error {
    usage!("there is no panel yet; add one with: panel FILE ID MONTH STATUS bad STATUS.. horizon N")
}
