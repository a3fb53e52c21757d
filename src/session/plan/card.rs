//! The decisions on the card: its bins, its fit and its points.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::model::constraints::Constraints;
use crate::analysis::model::fitting::Fitting;
use crate::analysis::model::inference::Inference;
use crate::analysis::model::offset::Offset;
use crate::analysis::scale::points::PointsSettings;
use crate::analysis::scale::points_file;
use crate::binning::{BinRef, BinningOptions, Manual, Trend};

#[derive(Clone, Debug, PartialEq)]
pub struct CardPlan {
    pub source: PointsSource,
    pub binning: BinningOptions,
    pub variables: BTreeMap<String, Choices>,
    pub fitting: Fitting,
    /// An existing score that the model builds on.
    pub offset: Option<(String, Offset)>,
    pub inference: Inference,
    pub points: PointsSettings,
    /// Of cross-validation. Without a hold-out, it gives the Gini that the card is saved with.
    pub folds: usize,
}

/// Where the card's points come from.
#[derive(Clone, Debug, PartialEq)]
pub enum PointsSource {
    Model,
    Imported(Vec<points_file::Row>),
}

/// The decisions on one variable's bins.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Choices {
    pub manual: Manual,
    pub order: Option<Vec<String>>,
    /// Binning settings of its own, by name.
    pub limits: BTreeMap<&'static str, String>,
    pub own_woe: Vec<(BinRef, f64)>,
    pub constraints: Constraints,
    pub blank_may_pay: bool,
    pub expected: Option<Trend>,
    pub is_locked: bool,
}

impl Default for CardPlan {
    fn default() -> Self {
        Self {
            source: PointsSource::Model,
            binning: BinningOptions::default(),
            variables: BTreeMap::new(),
            fitting: Fitting::default(),
            offset: None,
            inference: Inference::default(),
            points: PointsSettings::default(),
            folds: 5,
        }
    }
}

impl CardPlan {
    pub fn is_fitted(&self) -> bool {
        self.source == PointsSource::Model
    }

    pub fn is_imported(&self) -> bool {
        !self.is_fitted()
    }

    pub fn choices(&self, variable: &str) -> Choices {
        self.variables.get(variable).cloned().unwrap_or_default()
    }

    /// The variables with a bin that the analyst holds at some value.
    pub fn overridden(&self) -> BTreeSet<&String> {
        let by_woe = self.variables.iter().filter(|(_, choices)| {
            !choices.own_woe.is_empty() || choices.constraints.depend_on_bins()
        });
        let by_points = self.points.own_points.iter().map(|(name, ..)| name);
        by_woe.map(|(name, _)| name).chain(by_points).collect()
    }
}
