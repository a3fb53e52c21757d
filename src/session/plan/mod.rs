//! The sum of the analyst's decisions, parted by job. The history of commands folds into it.

mod card;
mod data;
mod origins;
mod paperwork;
mod review;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

pub use card::{CardPlan, Choices, PointsSource};
pub use data::{DataPlan, MOST_LINKS, no_link, no_panel};
pub use origins::{Basis, CalibrationGoal, CalibrationOrigin, Grading, Origin, Origins};
pub use paperwork::{Acceptance, Paperwork};
pub use review::{Benchmark, BinChart, Review};

use super::settings::edition::Edition;
use super::settings::limits::LIMITS;
use crate::analysis::model::fitting::{Coding, Fit};
use crate::analysis::model::offset::Offset;
use crate::analysis::model::variables::{Soundness, VariableSpec};
use crate::analysis::sample::counted::{Counting, CountsReading};
use crate::analysis::scale::policy::Policy;
use crate::analysis::scale::strategy::{CutoffGoal, Payoffs};
use crate::stats::WeightKind;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plan {
    pub stated_edition: Option<Edition>,
    /// Of the settings that an edition decides, those that the analyst has stated.
    pub own_settings: BTreeSet<&'static str>,
    pub data: DataPlan,
    pub card: CardPlan,
    pub policy: Policy,
    pub origins: Origins,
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

    /// Best first.
    pub fn grade_names(&self) -> Vec<String> {
        if let Some(target) = self.data.sampling.target.as_ref().filter(|it| !it.order.is_empty()) {
            return target.order.clone();
        }
        let of_master_scale = self.policy.master_scale.iter().map(|grade| grade.name.clone());
        self.policy.grades.iter().map(|grade| grade.name.clone()).chain(of_master_scale).collect()
    }

    pub fn grading(&self) -> Grading {
        match self.origins.grades.as_ref().and_then(Origin::goal) {
            Some(goal) => Grading::Found(goal, self.grade_names()),
            None => Grading::Typed(self.policy.grades.clone(), self.policy.master_scale.clone()),
        }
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

    /// The column of scores that the card is compared with, if that keeps it out of the card.
    pub fn reserved_benchmark(&self) -> Option<&String> {
        match &self.review.benchmark {
            Some(Benchmark::Column(name)) if self.data.reserves_benchmark => Some(name),
            _ => None,
        }
    }

    /// Whether the analyst has said what a good earns or a bad costs.
    pub fn has_payoffs(&self) -> bool {
        let lending = &self.policy.lending;
        lending.gain.is_some()
            || lending.loss.is_some()
            || self.review.payoffs != Payoffs::default()
    }

    /// All but the paperwork, and of the review only what can bear on the card or its alerts.
    pub fn snapshot(&self) -> Self {
        let review = Review {
            benchmark: self.review.benchmark.clone(),
            payoffs: self.review.payoffs,
            ..Review::default()
        };
        Self { review, paperwork: Paperwork::default(), ..self.clone() }
    }

    pub fn restore(&mut self, snapshot: &Self) {
        let mut review = self.review.clone();
        review.benchmark.clone_from(&snapshot.review.benchmark);
        // The payoffs are part of a goal of the best profit. Otherwise they are only a way to look.
        if snapshot.origins.cutoff_goal() == Some(CutoffGoal::Profit) {
            review.payoffs = snapshot.review.payoffs;
        }
        *self = Self { review, paperwork: std::mem::take(&mut self.paperwork), ..snapshot.clone() };
    }

    /// The decisions that the card depends on.
    pub fn card_part(&self) -> Self {
        let mut data = self.data.clone();
        if !data.takes_outcomes_from_panel() {
            data.panel = None;
        }
        let benchmark = self.reserved_benchmark().cloned().map(Benchmark::Column);
        Self {
            stated_edition: self.stated_edition,
            own_settings: self.own_settings.clone(),
            data,
            card: self.card.clone(),
            policy: self.policy.clone(),
            origins: Origins::default(),
            review: Review { benchmark, ..Review::default() },
            // A card holds its figures of development, and none of a sealed sample.
            paperwork: Paperwork { sealed: self.paperwork.sealed.clone(), ..Paperwork::default() },
        }
    }

    /// The decisions that the points depend on.
    pub fn points_part(&self) -> Self {
        Self { policy: Policy::default(), paperwork: Paperwork::default(), ..self.card_part() }
    }

    pub fn basis(&self) -> Basis {
        Basis { plan: Arc::new(self.points_part()), was_on_other_data: false }
    }

    pub fn note_other_data(&mut self) {
        self.origins.note_other_data();
        for (name, snapshot) in &mut self.paperwork.snapshots {
            self.review.refitted_snapshots.insert(name.clone());
            Arc::make_mut(snapshot).note_other_data();
        }
    }

    /// The files that the decisions read, besides the data.
    pub fn other_files(&self) -> impl Iterator<Item = &PathBuf> {
        let panel = self.data.panel.as_ref().map(|(columns, _)| &columns.path);
        let monitored = self.review.monitoring.as_ref().map(|monitoring| &monitoring.path);
        let calibrated_on = match self.origins.calibration_goal() {
            Some(CalibrationGoal::File { monitoring, .. }) => Some(&monitoring.path),
            Some(CalibrationGoal::Sample(_)) | None => None,
        };
        let (rejects, verified) = (self.data.rejects.as_ref(), self.review.verified.as_ref());
        let single = [rejects, panel, verified, monitored, calibrated_on].into_iter().flatten();
        let linked = self.data.links.iter().map(|link| &link.path);
        single.chain(linked).chain(self.review.linked_files())
    }
}
