//! From a fitted model to a card.

use super::calibration::{Calibration, GradedScore};
use super::grading;
use crate::analysis::model::fitted::Model;
use crate::analysis::model::variables::Binned;
use crate::analysis::sample::population::Population;
use crate::binning::BinRef;
use crate::card::links::links_for;
use crate::card::scaling::Scaling;
use crate::card::{Calibrated, Card, Input, Scored, Slot, Variable};
use crate::error::{Error, Result, input};
use crate::ordering::ShortSort;
use crate::parallel::InParallel;
use crate::stats::fit::ordinal::Graded;
use crate::stats::{Outcomes, ScoreDistribution, shift_to_rate};
use crate::text::some_of;

/// The analyst's decisions on points.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PointsSettings {
    pub scaling: Scaling,
    /// The portfolio's bad rate, which the training rows' mean PD is moved to.
    pub aligned_bad_rate: Option<f64>,
    pub calibration: Calibration,
    /// Between the grades of an ordinal card, in log-odds of bad, as a recalibration found them.
    pub grade_boundaries: Vec<f64>,
    /// Failing those, the grades go with the calibrated PDs, and do not stay with the rows.
    pub calibrates_grades: bool,
    pub own_points: Vec<(String, BinRef, f64)>,
    /// Own points are constraints of the fit. Otherwise they replace the fitted ones, and move
    /// nothing else.
    pub refits_own_points: bool,
}

impl PointsSettings {
    /// Whether a card's PDs are calibrated, and its grades are not.
    pub fn leaves_grades_behind(&self, card: &Card) -> bool {
        let has_boundaries = self.grade_boundaries.len() + 1 == card.grades.len();
        card.is_ordinal && self.is_calibrated() && !has_boundaries && !self.calibrates_grades
    }

    /// Whether both ask for the same line between scores and odds.
    pub fn means_the_same_scores(&self, other: &Self) -> bool {
        let line = |scaling: &Scaling| (scaling.scale().factor, scaling.scale().offset);
        match (self.scaling.range, other.scaling.range) {
            (None, None) => line(&self.scaling) == line(&other.scaling),
            (range, other) => range == other,
        }
    }

    /// Whether the PDs are meant for other outcomes than the development rows had.
    pub fn is_calibrated(&self) -> bool {
        self.aligned_bad_rate.is_some() || self.calibration != Calibration::default()
    }
}

/// A card with its points but no policy yet, and the development rows' scores.
pub struct Points {
    pub card: Card,
    pub scored: Scored,
    /// Of each sample's known outcomes.
    distributions: Vec<ScoreDistribution>,
}

impl Points {
    pub(super) fn new(card: Card, scored: Scored, population: &Population) -> Self {
        let distribution = |sample: usize| {
            population.distribution(&scored.scores, population.rows_in(sample as u8))
        };
        let distributions = (0..population.sample_names.len()).map_in_parallel(distribution);
        Self { card, scored, distributions }
    }

    pub fn of_model(
        model: &Model,
        population: &Population,
        settings: &PointsSettings,
    ) -> Result<Self> {
        if model.members.is_empty() {
            return Err(no_variable_left(model));
        }
        let mut card = scaled_card(model, population, settings);
        set_own_points(&mut card, settings);
        card.reference.calibrated = if settings.calibration != Calibration::default() {
            Some(Calibrated::Refitted)
        } else {
            let shift = card.intercept - model.neutral_log_odds();
            settings.aligned_bad_rate.map(|_| Calibrated::Aligned(shift))
        };
        let scored = card.score_slots(
            model.members.iter().map(|member| member.variable.codes.clone()).collect(),
        );
        Ok(Self::new(card, scored, population))
    }

    pub fn distribution(&self, outcomes: &Outcomes) -> ScoreDistribution {
        ScoreDistribution::of(&self.scored.scores, &outcomes.rows)
    }

    /// The rows of a sample, each by its place among the card's grades. Empty unless it is ordinal.
    pub fn graded_scores(&self, population: &Population, sample: u8) -> Vec<GradedScore> {
        let Some(grades) = &population.grades else { return Vec::new() };
        // A grade without training rows is not in the card.
        let in_card = |name: &String| self.card.grades.iter().position(|grade| grade.name == *name);
        let places: Vec<_> = grades.names.iter().map(in_card).collect();
        let mut graded = Vec::new();
        for Graded { row, grade, weight } in grades.rows(&population.sample(sample)) {
            if let Some(grade) = places[grade] {
                graded.push(GradedScore { score: self.scored.scores[row], grade, weight });
            }
        }
        graded
    }

    pub fn distribution_of(&self, sample: u8) -> ScoreDistribution {
        self.distributions[usize::from(sample)].clone()
    }
}

/// Says why the strongest few are out, and names the next.
fn no_variable_left(model: &Model) -> Error {
    const EXPLAINED: usize = 3;
    let mut verdicts: Vec<_> = model.verdicts().collect();
    verdicts.order_by(|(a, _), (b, _)| b.woe_table.iv.total_cmp(&a.woe_table.iv));
    let (strongest, others) = verdicts.split_at(verdicts.len().min(EXPLAINED));

    let mut listed = Vec::new();
    for (variable, exclusion) in strongest {
        let reason = exclusion.map(ToString::to_string).unwrap_or_default();
        listed.push(format!("{} ({reason})", variable.name));
    }
    if !others.is_empty() {
        listed.push(some_of(others.iter().map(|(variable, _)| &variable.name), EXPLAINED));
    }
    if listed.is_empty() {
        listed.push("there is no predictor".into());
    }
    input!("no variable is left for a model: {}", listed.join("; "))
}

/// The model in points, before any are replaced by the analyst's own.
pub(super) fn scaled_card(
    model: &Model,
    population: &Population,
    settings: &PointsSettings,
) -> Card {
    let variables = model.members.iter().map(|member| {
        let Binned { woe, fitted, .. } = &*member.variable;
        let slots = member.log_odds().into_iter().enumerate().map(|(slot, log_odds)| Slot {
            woe: woe[slot],
            fitted: fitted.as_ref().map(|fitted| fitted[slot]),
            log_odds,
            ..Slot::default()
        });
        let name = member.variable.name.clone();
        Variable {
            reason: name.clone(),
            name,
            baseline: 0.0,
            bins: member.variable.bins.clone(),
            slots: slots.collect(),
        }
    });
    let mut card = with_lineage(variables.collect(), population);
    card.intercept = model.neutral_log_odds();
    settings.calibration.apply(&mut card);
    if let Some(rate) = settings.aligned_bad_rate {
        let log_odds: Vec<_> = model
            .predict(&population.training)
            .into_iter()
            .map(|log_odds| settings.calibration.of(log_odds))
            .collect();
        card.intercept += shift_to_rate(&log_odds, &population.training.rows, rate);
    }
    settings.scaling.apply(&mut card);
    let boundaries = grade_boundaries(model, &card, settings);
    card.grades = grading::between(&model.thresholds, &boundaries, card.scale);
    card.is_ordinal = !card.grades.is_empty();
    card
}

/// The log-odds of bad at which each grade of an ordinal card gives way to the next.
fn grade_boundaries(model: &Model, card: &Card, settings: &PointsSettings) -> Vec<f64> {
    if settings.grade_boundaries.len() == model.thresholds.len() {
        return settings.grade_boundaries.clone();
    }
    let line = if settings.calibrates_grades {
        Calibration { shift: model.neutral_log_odds(), slope: 1.0 }
    } else {
        Calibration { shift: card.intercept, slope: settings.calibration.slope }
    };
    model.thresholds.iter().map(|threshold| line.of(threshold.estimate.value)).collect()
}

/// A card of these variables, with the inputs and formulas they need.
pub(super) fn with_lineage(variables: Vec<Variable>, population: &Population) -> Card {
    let (formulas, columns) =
        population.lineage(variables.iter().map(|variable| variable.name.as_str()));
    let inputs: Vec<_> = columns.into_iter().map(Input::of).collect();
    let links = links_for(&population.applications.links, &inputs);
    Card { inputs, links, formulas, variables, ..Card::default() }
}

pub(super) fn set_own_points(card: &mut Card, settings: &PointsSettings) {
    for (name, bin, points) in &settings.own_points {
        let Some(variable) = card.variables.iter_mut().find(|variable| variable.name == *name)
        else {
            continue;
        };
        let Some(slot) = variable.bins.find(bin) else { continue };
        let unseen = (variable.bins.fallback == Some(slot)).then_some(variable.bins.unseen());
        for slot in unseen.into_iter().chain([slot]) {
            variable.slots[slot] =
                Slot { points: card.scale.round(*points), is_own: true, ..variable.slots[slot] };
        }
    }
}
