//! A new intercept and slope for the whole model, which leave its bins and its ranking as they are.

use crate::card::{Card, Scale};
use crate::error::{Result, input};
use crate::progress::Progress;
use crate::stats::fit::ridge::{self, Prior};
use crate::stats::{Design, Outcomes, ScoreDistribution, Term};

/// The card's log-odds are `shift + slope` times the model's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Calibration {
    pub shift: f64,
    pub slope: f64,
}

impl Default for Calibration {
    fn default() -> Self {
        Self { shift: 0.0, slope: 1.0 }
    }
}

impl Calibration {
    /// The line from the log-odds that scores stand for to those that their outcomes show.
    pub fn fit(distribution: &ScoreDistribution, scale: Scale) -> Result<Self> {
        const FEWEST_OF_EACH: f64 = 20.0;
        if distribution.effective().goods.min(distribution.effective().bads) < FEWEST_OF_EACH {
            return Err(input!(
                "a recalibration needs {FEWEST_OF_EACH} goods and {FEWEST_OF_EACH} bads at least"
            ));
        }
        let mut bands = distribution.bands(&distribution.equal_cuts(250));
        if distribution.scores.len() <= 250 {
            bands = distribution.bands(
                &distribution.scores[1..].iter().map(|(score, _)| *score).collect::<Vec<_>>(),
            );
        }
        let codes: Vec<_> = (0..bands.len() as u8).collect();
        let values = bands
            .iter()
            .map(|band| scale.log_odds_of_bad(band.mean_score.unwrap_or_default()))
            .collect();
        let outcomes: Outcomes = bands.iter().map(|band| band.counts).collect();
        let fit = ridge::fit(
            &Design { terms: vec![Term { codes: &codes, values }], outcomes: &outcomes },
            &[Prior::FREE],
            &Progress::default(),
        )?;
        let line = fit.map(|fit| Self { shift: fit.coefficients[0], slope: fit.coefficients[1] });
        line.filter(|line| line.slope > 0.01).ok_or_else(|| {
            input!(
                "the card does not rank these outcomes, so it needs a rebuild and not a new slope"
            )
        })
    }

    pub fn after(self, first: Self) -> Self {
        Self { shift: self.shift + self.slope * first.shift, slope: self.slope * first.slope }
    }

    pub fn of(self, log_odds: f64) -> f64 {
        self.shift + self.slope * log_odds
    }

    pub fn apply(self, card: &mut Card) {
        card.intercept = self.of(card.intercept);
        for slot in card.variables.iter_mut().flat_map(|variable| &mut variable.slots) {
            slot.log_odds *= self.slope;
        }
    }
}
