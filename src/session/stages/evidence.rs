//! The stages that judge: data checks, cross-validation, and the card against other files.

use std::sync::Arc;

use super::model::VariableList;
use super::{Same, Stage};
use crate::analysis::evidence::monitor::{Assessment, Monitoring, Observed, Thresholds};
use crate::analysis::finding::Finding;
use crate::analysis::model::fitted::Model;
use crate::analysis::model::fitting::Fitting;
use crate::analysis::model::lasting::{Lasting, LastingByName};
use crate::analysis::model::resampling::{self, Fold, Folding};
use crate::analysis::model::training::Training;
use crate::analysis::sample::checks;
use crate::analysis::sample::cleaning::Specials;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::roles::Roles;
use crate::card::Card;
use crate::card::verification::{OtherScores, Verification};
use crate::data::{Source, advice};
use crate::error::Result;
use crate::progress::Progress;
use crate::session::file_version::{FileVersion, LinkedVersions, paths_of};

#[derive(PartialEq)]
pub struct CheckData {
    pub population: Same<Population>,
    /// Absent while there is no target.
    pub variables: Option<Same<VariableList>>,
    pub roles: Roles,
    pub specials: Specials,
    pub inspects_values: bool,
}

impl Stage for CheckData {
    type Output = Vec<Finding>;
    const IS_SLOW: bool = true;

    fn run(&self, _: &Progress) -> Result<Arc<Self::Output>> {
        let Self { population, variables, roles, specials, inspects_values } = self;
        let variables = variables.as_deref().into_iter().flatten();
        let screened: Vec<_> = variables.map(|variable| variable.screened()).collect();
        Ok(Arc::new(checks::findings(population, roles, specials, &screened, *inspects_values)))
    }
}

/// Whether each variable's effect lasts through the training period.
#[derive(PartialEq)]
pub struct FollowOverTime {
    pub model: Same<Model>,
    pub training: Training,
}

impl Stage for FollowOverTime {
    type Output = LastingByName;
    const IS_SLOW: bool = true;

    fn run(&self, _: &Progress) -> Result<Arc<Self::Output>> {
        if self.training.days.is_none() {
            return Ok(Arc::default());
        }
        Ok(Arc::new(Lasting::of_model(&self.model, &self.training)))
    }
}

/// Repeats the development on each fold of the accepts.
#[derive(PartialEq)]
pub struct CrossValidate {
    pub population: Same<Population>,
    pub classic: Same<VariableList>,
    pub fitting: Fitting,
    pub folds: usize,
}

impl Stage for CrossValidate {
    type Output = Vec<Fold>;
    const IS_SLOW: bool = true;

    fn run(&self, progress: &Progress) -> Result<Arc<Self::Output>> {
        resampling::cross_validate(&self.classic.0, &self.folding()?, &self.fitting, progress)
            .map(Arc::new)
    }
}

impl CrossValidate {
    pub(super) fn folding(&self) -> Result<Folding<'_>> {
        let units = self.population.units()?;
        Ok(Folding::new(&self.population, self.folds, self.fitting.seed, units.as_deref()))
    }
}

/// Compares another system's scores with the card's.
#[derive(PartialEq)]
pub struct Verify {
    pub card: Same<Card>,
    pub file: FileVersion,
    pub linked: LinkedVersions,
    pub other: OtherScores,
}

impl Stage for Verify {
    type Output = Verification;
    const IS_SLOW: bool = true;

    fn run(&self, progress: &Progress) -> Result<Arc<Self::Output>> {
        let source = Source::open(&self.file.path)?;
        let other = OtherScores { links: paths_of(&self.linked), ..self.other.clone() };
        let mut found = Verification::read(&self.card, &source, &other, progress)
            .map_err(|error| advice::refusal_for_file_of("verify", error))?;
        for warning in &mut found.warnings {
            *warning = advice::for_file_of("verify", warning);
        }
        Ok(Arc::new(found))
    }
}

/// Scores and counts new data.
#[derive(PartialEq)]
pub struct Observe {
    pub card: Same<Card>,
    pub file: FileVersion,
    pub linked: LinkedVersions,
    pub monitoring: Monitoring,
}

impl Stage for Observe {
    type Output = Observed;
    const IS_SLOW: bool = true;

    fn run(&self, progress: &Progress) -> Result<Arc<Self::Output>> {
        let (path, links) = (self.file.path.clone(), paths_of(&self.linked));
        let monitoring = Monitoring { path, links, ..self.monitoring.clone() };
        Observed::read(&self.card, &monitoring, progress).map(Arc::new)
    }
}

/// Judges the new data, as a whole and group by group.
#[derive(PartialEq)]
pub struct Assess {
    pub card: Same<Card>,
    pub observed: Same<Observed>,
    pub thresholds: Thresholds,
}

impl Stage for Assess {
    type Output = Assessment;

    fn run(&self, _: &Progress) -> Result<Arc<Self::Output>> {
        let assessment = Assessment::of(&self.card, &self.observed, &self.thresholds);
        Ok(Arc::new(assessment.with_the_blank_group_named()))
    }
}
