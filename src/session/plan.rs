//! The sum of the analyst's decisions. It is what the history of commands folds into.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::settings::edition::Edition;
use super::settings::limits::LIMITS;
use crate::analysis::evidence::alerts::ScoreThreshold;
use crate::analysis::evidence::monitor::{Monitoring, Thresholds};
use crate::analysis::finding::Finding;
use crate::analysis::model::constraints::Constraints;
use crate::analysis::model::fitting::{Coding, Fit, Fitting};
use crate::analysis::model::inference::{Inference, Method};
use crate::analysis::model::offset::Offset;
use crate::analysis::model::variables::{Soundness, VariableSpec};
use crate::analysis::sample::arithmetic::Arithmetic;
use crate::analysis::sample::behaviour::Observing;
use crate::analysis::sample::cleaning::{CleaningStep, Specials};
use crate::analysis::sample::counted::{Counting, CountsReading};
use crate::analysis::sample::panel::{BadDefinition, PanelColumns};
use crate::analysis::sample::roles::Role;
use crate::analysis::sample::samples::{Sampling, WeightKind};
use crate::analysis::scale::points::{PointsSettings, Policy};
use crate::analysis::scale::points_file;
use crate::analysis::scale::strategy::Payoffs;
use crate::binning::{BinRef, BinningOptions, Manual, Trend};
use crate::card::scaling::Scaling;
use crate::data::ReadOptions;
use crate::error::{Error, usage};
use crate::text::{Named, named};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    pub stated_edition: Option<Edition>,
    /// Of the settings that an edition decides, those that the analyst has stated.
    pub own_settings: BTreeSet<&'static str>,
    pub reading: ReadOptions,
    pub joins_spellings: bool,
    /// The rows of a table of counts are written out as their accounts.
    pub splits_counts: bool,
    /// A column that the rejects lack is a predictor while nothing is inferred.
    pub keeps_unshared: bool,
    pub rejects: Option<PathBuf>,
    pub panel: Option<(PanelColumns, BadDefinition)>,
    /// The applications' identifier, if the panel's outcomes are joined to them.
    pub joined_by: Option<String>,
    /// If there is one, the panel's behaviour sample takes the place of the data.
    pub behaviour: Option<Observing>,
    pub sampling: Sampling,
    pub roles: BTreeMap<String, Role>,
    pub steps: Vec<CleaningStep>,
    pub specials: Specials,
    pub arithmetic: Arithmetic,
    pub limits: BinningOptions,
    pub variables: BTreeMap<String, Choices>,
    pub fitting: Fitting,
    /// An existing score that the model builds on.
    pub offset: Option<(String, Offset)>,
    pub inference: Inference,
    pub points_settings: PointsSettings,
    pub policy: Policy,
    /// An imported points table, which takes the model's place.
    pub imported_points: Vec<points_file::Row>,
    pub benchmark: Option<Benchmark>,
    pub review: Review,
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

/// What the card is compared with.
#[derive(Clone, Debug, PartialEq)]
pub enum Benchmark {
    Snapshot(String),
    Column(String),
}

named! {
    WoeDisplay as "way to show WOE" {
        Plain = "plain",
        Flipped = "flipped",
        Hundred = "x100",
        FlippedHundred = "flipped-x100",
    }
}

named! {
    BinChart as "measure" {
        BadRate = "bad-rate",
        Woe = "woe",
    }
}

/// The decisions on how the card is looked at. None of them changes it.
#[derive(Clone, Debug, PartialEq)]
pub struct Review {
    pub woe_display: WoeDisplay,
    pub bin_chart: BinChart,
    pub segment: Option<String>,
    pub folds: usize,
    pub bootstraps: usize,
    pub payoffs: Payoffs,
    pub monitoring: Option<Monitoring>,
    /// Another system's scores.
    pub verified: Option<PathBuf>,
    pub thresholds: Thresholds,
    pub snapshots: Vec<(String, Arc<Plan>)>,
    /// The reason for each alert that the analyst has accepted, by its name.
    pub accepted: BTreeMap<String, String>,
    /// The findings that the analyst has looked at, by the name of the check and the column.
    pub reviewed: BTreeSet<(&'static str, String)>,
    /// The derived variables that came from the search.
    pub discovered: BTreeSet<String>,
    pub reports_challengers: bool,
    /// What the cut-off was found by, as the arguments of `cutoff-for`.
    pub cutoff_goal: Option<String>,
    /// The scaling under which each score was typed.
    pub typed_under: BTreeMap<ScoreThreshold, Scaling>,
    /// Between defaults, for the binomial test of grades.
    pub asset_correlation: f64,
    pub document: BTreeMap<&'static str, String>,
    /// What each column means, for the data dictionary.
    pub descriptions: BTreeMap<String, String>,
}

impl Default for Review {
    fn default() -> Self {
        Self {
            woe_display: WoeDisplay::Plain,
            bin_chart: BinChart::BadRate,
            segment: None,
            folds: 5,
            bootstraps: 30,
            payoffs: Payoffs::default(),
            monitoring: None,
            verified: None,
            thresholds: Thresholds::default(),
            snapshots: Vec::new(),
            accepted: BTreeMap::new(),
            reviewed: BTreeSet::new(),
            discovered: BTreeSet::new(),
            reports_challengers: false,
            cutoff_goal: None,
            typed_under: BTreeMap::new(),
            asset_correlation: 0.0,
            document: BTreeMap::new(),
            descriptions: BTreeMap::new(),
        }
    }
}

impl Review {
    pub fn has_reviewed(&self, finding: &Finding) -> bool {
        self.reviewed.contains(&(finding.kind.name(), finding.column().into()))
    }
}

impl WoeDisplay {
    pub fn factor(self) -> f64 {
        match self {
            Self::Plain => 1.0,
            Self::Flipped => -1.0,
            Self::Hundred => 100.0,
            Self::FlippedHundred => -100.0,
        }
    }
}

impl Plan {
    pub fn edition(&self) -> Edition {
        self.stated_edition.unwrap_or_default()
    }

    /// `None` without weights, or where the analyst has said that they are no counts.
    pub fn counting(&self) -> Option<Counting> {
        let is_stated = self.own_settings.contains("weight-kind");
        let reading = match self.sampling.weight_kind {
            WeightKind::Sampling if is_stated => return None,
            _ if !self.splits_counts => CountsReading::Whole,
            WeightKind::Frequency => CountsReading::Stated,
            WeightKind::Sampling => CountsReading::IfRecognised,
        };
        let (weight, target) = self.sampling.weight.clone().zip(self.sampling.target.as_ref())?;
        Some(Counting { weight, target: target.column.clone(), reading })
    }

    pub fn choices(&self, variable: &str) -> Choices {
        self.variables.get(variable).cloned().unwrap_or_default()
    }

    pub fn spec(&self, variable: &str) -> VariableSpec {
        let Choices { manual, order, limits: own_limits, own_woe, constraints, blank_may_pay, .. } =
            self.choices(variable);
        let offset = self.offset.as_ref().filter(|(name, _)| name == variable).map(|(_, offset)| *offset);
        let mut limits = if offset.is_some() { Offset::limits(&self.limits) } else { self.limits.clone() };
        for setting in LIMITS {
            if let Some(value) = own_limits.get(setting.name) {
                // The value was checked when it was given.
                let _ = (setting.set)(&mut limits, value);
            }
        }
        limits.trend = constraints.trend.unwrap_or(limits.trend);
        limits.heuristics.finds_codes &= !self.specials.by_column.contains_key(variable);
        let is_kept =
            self.fitting.pruning.manual_selections.get(variable).is_some_and(|selection| selection.is_in);
        let has_own_values = self.fitting.fit_in_use() == Fit::Woe && self.fitting.coding == Coding::Woe;
        let soundness = match self.fitting.is_sound {
            false => Soundness::None,
            true if has_own_values || offset.is_some() => Soundness::OfValues,
            true => Soundness::OfBins,
        };
        VariableSpec {
            soundness,
            blank_may_pay,
            limits,
            specials: self.specials.of(variable).to_vec(),
            order,
            manual,
            own_woe,
            constraints,
            offset,
            is_kept: is_kept || offset.is_some(),
            known_flaw: None,
        }
    }

    /// The variables with a bin that the analyst holds at some value.
    pub fn overridden(&self) -> BTreeSet<&String> {
        let by_woe = self
            .variables
            .iter()
            .filter(|(_, choices)| !choices.own_woe.is_empty() || choices.constraints.depend_on_bins());
        by_woe
            .map(|(name, _)| name)
            .chain(self.points_settings.own_points.iter().map(|(name, ..)| name))
            .collect()
    }

    pub fn note_typed(&mut self, score: ScoreThreshold) {
        self.review.typed_under.insert(score, self.points_settings.scaling.clone());
    }

    /// The scores that were typed under another scale than the present one.
    pub fn stale_scores(&self) -> Vec<ScoreThreshold> {
        let meaning =
            |scaling: &Scaling| scaling.range.unwrap_or((scaling.scale().factor, scaling.scale().offset));
        let is_in_use = |score: ScoreThreshold| match score {
            ScoreThreshold::Cutoff => self.policy.cutoff.is_some() && self.review.cutoff_goal.is_none(),
            ScoreThreshold::Grades => self.policy.grades.len() > 1,
            ScoreThreshold::BadBelow => {
                self.inference.bad_below.is_some()
                    && matches!(self.inference.method, Method::HardCutoff | Method::Iterative)
            }
        };
        let stale = self
            .review
            .typed_under
            .iter()
            .filter(|(_, then)| meaning(then) != meaning(&self.points_settings.scaling));
        stale.map(|(score, _)| *score).filter(|&score| is_in_use(score)).collect()
    }

    pub fn refits_around_own_points(&self) -> bool {
        self.points_settings.refits_own_points
            && !self.points_settings.own_points.is_empty()
            && !self.sampling.is_ordinal()
    }

    /// Whether it holds something that only a fit can show to be impossible.
    pub fn may_conflict_with_fit(&self) -> bool {
        let is_constrained = self.variables.values().any(|choices| !choices.constraints.is_empty());
        self.imported_points.is_empty()
            && (self.offset.is_some()
                || self.refits_around_own_points()
                || is_constrained && self.fitting.coding == Coding::Dummy)
    }

    pub fn without_review(&self) -> Self {
        Self { review: Review::default(), ..self.clone() }
    }

    /// The decisions that the card depends on.
    pub fn card_part(&self) -> Self {
        Self {
            panel: self.panel.clone().filter(|_| self.joined_by.is_some() || self.behaviour.is_some()),
            ..self.without_review()
        }
    }

    /// The files that the decisions read, besides the data.
    pub fn other_files(&self) -> impl Iterator<Item = &PathBuf> {
        let panel = self.panel.as_ref().map(|(columns, _)| &columns.path);
        self.rejects
            .iter()
            .chain(panel)
            .chain(&self.review.verified)
            .chain(self.review.monitoring.as_ref().map(|monitoring| &monitoring.path))
    }
}

pub fn no_panel() -> Error {
    usage!("there is no panel yet; add one with: panel FILE ID MONTH STATUS bad STATUS.. horizon N")
}
