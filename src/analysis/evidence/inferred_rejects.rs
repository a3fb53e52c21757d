//! What an inference made of the rejects, beside what is known of the accepts.

use crate::analysis::evidence::validation::BANDS;
use crate::analysis::model::fitted::Model;
use crate::analysis::model::inference::Inferred;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::samples::REJECT;
use crate::analysis::scale::points::{Points, PointsSettings};
use crate::card::Scale;
use crate::stats::{Band, Outcomes, ScoreDistribution};

/// The inferred outcomes, without the accepts.
pub fn of_rejects(inferred: &Inferred, population: &Population) -> Outcomes {
    inferred.outcomes.only(|row| population.samples[row] == REJECT)
}

/// A model's Gini on known outcomes. Inferred ones would only confirm the inference.
pub fn known_gini(
    model: &Model,
    population: &Population,
    settings: &PointsSettings,
) -> Option<f64> {
    let points = Points::of_model(model, population, settings).ok()?;
    let (sample, _) = population.judging_sample();
    points.distribution_of(sample).gini()
}

/// Of every row.
pub fn unrounded_scores(model: &Model, population: &Population, scale: Scale) -> Vec<f64> {
    let log_odds = model.predict(&population.training);
    log_odds.into_iter().map(|log_odds| scale.score(log_odds)).collect()
}

/// The accepts and the rejects in the same bands of the accepts-only score.
pub struct RejectBands {
    pub accepts: Vec<Band>,
    pub rejects: Vec<Band>,
}

impl RejectBands {
    /// In the bands that the inference used, or else in deciles.
    pub fn of(
        inferred: &Inferred,
        accepts_model: &Model,
        population: &Population,
        scale: Scale,
    ) -> Self {
        let mut scores = unrounded_scores(accepts_model, population, scale);
        let cuts = match &inferred.cuts {
            // A cut in log-odds starts a band, so as a score it ends one.
            Some(cuts) => cuts.iter().rev().map(|&cut| scale.score(cut).next_up()).collect(),
            None => {
                for score in &mut scores {
                    *score = score.round();
                }
                ScoreDistribution::of(&scores, &inferred.outcomes.rows).equal_cuts(BANDS)
            }
        };
        let banded = |outcomes: &Outcomes| {
            ScoreDistribution::of(&scores, &outcomes.rows).scaled(outcomes.unit).bands(&cuts)
        };
        Self {
            accepts: banded(&population.training),
            rejects: banded(&of_rejects(inferred, population)),
        }
    }
}
