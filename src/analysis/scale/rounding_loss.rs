//! How much ranking a card loses by rounding its points.

use crate::analysis::sample::population::Population;
use crate::analysis::scale::points::Points;
use crate::card::Card;
use crate::stats::ScoreDistribution;

/// Steps this fine are far below the decimals that are shown, and spare a sort of all rows.
const STEPS_PER_LOG_ODDS: f64 = 1e4;

/// A figure for each row that ranks as its score would, had the points not been rounded.
pub struct Unrounded(Vec<f64>);

impl Unrounded {
    pub fn of(points: &Points) -> Self {
        let log_odds = with_own_points_as_log_odds(&points.card).log_odds(&points.scored);
        Self(
            log_odds.into_iter().map(|log_odds| (-STEPS_PER_LOG_ODDS * log_odds).round()).collect(),
        )
    }

    /// The Gini that is lost in one sample, given that of the rounded scores.
    pub fn loss(&self, population: &Population, sample: u8, rounded: Option<f64>) -> Option<f64> {
        let rows = population.rows_in(sample).map(|row| (self.0[row], population.known.rows[row]));
        let unrounded = rows.collect::<ScoreDistribution>().gini()?;
        Some(unrounded - rounded?)
    }
}

/// An override is no rounding, so it stays in the scores that the rounded ones are set against.
fn with_own_points_as_log_odds(card: &Card) -> Card {
    let mut card = card.clone();
    for variable in &mut card.variables {
        let Some(fitted) = variable.slots.iter().find(|slot| !slot.is_own).copied() else {
            continue;
        };
        for slot in variable.slots.iter_mut().filter(|slot| slot.is_own) {
            slot.log_odds = fitted.log_odds + (fitted.points - slot.points) / card.scale.factor;
        }
    }
    card
}
