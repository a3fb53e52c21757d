//! The sum of the analyst's decisions, parted by job. The history of commands folds into it.

mod card;
mod data;
mod paperwork;
mod review;

use std::collections::BTreeSet;
use std::path::PathBuf;

pub use card::{CardPlan, Choices, PointsSource};
pub use data::{DataPlan, no_panel};
pub use paperwork::Paperwork;
pub use review::{Benchmark, BinChart, Review};

use super::settings::edition::Edition;
use super::settings::limits::LIMITS;
use crate::analysis::evidence::alerts::ScoreThreshold;
use crate::analysis::model::fitting::{Coding, Fit};
use crate::analysis::model::inference::Method;
use crate::analysis::model::offset::Offset;
use crate::analysis::model::variables::{Soundness, VariableSpec};
use crate::analysis::sample::counted::{Counting, CountsReading};
use crate::analysis::sample::samples::WeightKind;
use crate::analysis::scale::points::Policy;
use crate::card::scaling::Scaling;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    pub stated_edition: Option<Edition>,
    /// Of the settings that an edition decides, those that the analyst has stated.
    pub own_settings: BTreeSet<&'static str>,
    pub data: DataPlan,
    pub card: CardPlan,
    pub policy: Policy,
    pub review: Review,
    pub paperwork: Paperwork,
}

impl Plan {
    pub fn edition(&self) -> Edition {
        self.stated_edition.unwrap_or_default()
    }

    /// `None` without weights, or where the analyst has said that they are no counts.
    pub fn counting(&self) -> Option<Counting> {
        let sampling = &self.data.sampling;
        let is_stated = self.own_settings.contains("weight-kind");
        let reading = match sampling.weight_kind {
            WeightKind::Sampling if is_stated => return None,
            _ if !self.data.splits_counts => CountsReading::Whole,
            WeightKind::Frequency => CountsReading::Stated,
            WeightKind::Sampling => CountsReading::IfRecognised,
        };
        let weight = sampling.weight.clone()?;
        let target = sampling.target.as_ref()?.column.clone();
        Some(Counting { weight, target, reading })
    }

    /// All that the decisions say about how one variable is binned.
    pub fn spec(&self, variable: &str) -> VariableSpec {
        let (card, specials) = (&self.card, &self.data.specials);
        let choices = card.choices(variable);
        let offset = match &card.offset {
            Some((name, offset)) if name == variable => Some(*offset),
            _ => None,
        };

        let mut limits = match offset {
            Some(_) => Offset::limits(&card.binning),
            None => card.binning.clone(),
        };
        for setting in LIMITS {
            if let Some(value) = choices.limits.get(setting.name) {
                // The value was checked when it was given.
                let _ = (setting.set)(&mut limits, value);
            }
        }
        limits.trend = choices.constraints.trend.unwrap_or(limits.trend);
        limits.heuristics.finds_codes &= !specials.by_column.contains_key(variable);

        let fitting = &card.fitting;
        let has_own_values = fitting.fit_in_use() == Fit::Woe && fitting.coding == Coding::Woe;
        let soundness = if !fitting.is_sound {
            Soundness::None
        } else if has_own_values || offset.is_some() {
            Soundness::OfValues
        } else {
            Soundness::OfBins
        };
        VariableSpec {
            soundness,
            blank_may_pay: choices.blank_may_pay,
            limits,
            specials: specials.of(variable).to_vec(),
            order: choices.order,
            manual: choices.manual,
            own_woe: choices.own_woe,
            constraints: choices.constraints,
            offset,
            is_kept: fitting.pruning.is_kept(variable) || offset.is_some(),
            known_flaw: None,
        }
    }

    pub fn note_typed(&mut self, score: ScoreThreshold) {
        self.review.typed_under.insert(score, self.card.points.scaling.clone());
    }

    /// The scores that were typed under another scale than the present one.
    pub fn stale_scores(&self) -> Vec<ScoreThreshold> {
        let meaning = |scaling: &Scaling| {
            scaling.range.unwrap_or((scaling.scale().factor, scaling.scale().offset))
        };
        let is_in_use = |score: ScoreThreshold| match score {
            ScoreThreshold::Cutoff => {
                self.policy.cutoff.is_some() && self.review.cutoff_goal.is_none()
            }
            ScoreThreshold::Grades => self.policy.grades.len() > 1,
            ScoreThreshold::BadBelow => {
                self.card.inference.bad_below.is_some()
                    && matches!(self.card.inference.method, Method::HardCutoff | Method::Iterative)
            }
        };
        let stale = self
            .review
            .typed_under
            .iter()
            .filter(|(_, then)| meaning(then) != meaning(&self.card.points.scaling));
        stale.map(|(score, _)| *score).filter(|&score| is_in_use(score)).collect()
    }

    pub fn refits_around_own_points(&self) -> bool {
        let points = &self.card.points;
        points.refits_own_points
            && !points.own_points.is_empty()
            && !self.data.sampling.is_ordinal()
    }

    /// Whether it holds something that only a fit can show to be impossible.
    pub fn may_conflict_with_fit(&self) -> bool {
        let card = &self.card;
        let is_constrained = card.variables.values().any(|choices| !choices.constraints.is_empty());
        let constrains_dummies = is_constrained && card.fitting.coding == Coding::Dummy;
        card.is_fitted()
            && (card.offset.is_some() || self.refits_around_own_points() || constrains_dummies)
    }

    pub fn without_review(&self) -> Self {
        let review = Review { benchmark: self.review.benchmark.clone(), ..Review::default() };
        Self { review, paperwork: Paperwork::default(), ..self.clone() }
    }

    /// The decisions that the card depends on.
    pub fn card_part(&self) -> Self {
        let mut part = self.without_review();
        if !part.data.takes_outcomes_from_panel() {
            part.data.panel = None;
        }
        part
    }

    /// The decisions that the points depend on.
    pub fn points_part(&self) -> Self {
        Self { policy: Policy::default(), ..self.card_part() }
    }

    /// The column of scores that the card is compared with, which is kept out of the card.
    pub fn reserved_benchmark(&self) -> Option<&String> {
        match &self.review.benchmark {
            Some(Benchmark::Column(name)) => Some(name),
            Some(Benchmark::Snapshot(_)) | None => None,
        }
    }

    /// The files that the decisions read, besides the data.
    pub fn other_files(&self) -> impl Iterator<Item = &PathBuf> {
        let panel = self.data.panel.as_ref().map(|(columns, _)| &columns.path);
        let monitored = self.review.monitoring.as_ref().map(|monitoring| &monitoring.path);
        self.data.rejects.iter().chain(panel).chain(&self.review.verified).chain(monitored)
    }
}
