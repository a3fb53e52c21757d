//! The outcomes that a card is recalibrated on, and the line that they give.

use super::Derived;
use crate::analysis::evidence::monitor::Monitoring;
use crate::analysis::scale::calibration::Calibration;
use crate::error::{Result, usage};
use crate::session::stages::Stage;
use crate::stats::ScoreDistribution;

pub struct LaterOutcomes {
    pub by_score: ScoreDistribution,
    pub warnings: Vec<String>,
}

impl Derived<'_> {
    pub(in crate::session) fn outcomes_of_sample(&self, name: &str) -> Result<LaterOutcomes> {
        let population = self.population()?;
        let Some((sample, _)) = population.filled_samples().find(|(_, other)| *other == name)
        else {
            return Err(usage!("there is no sample called {name}"));
        };
        Ok(LaterOutcomes { by_score: self.points()?.distribution_of(sample), warnings: Vec::new() })
    }

    pub(in crate::session) fn outcomes_of_file(&self, file: &Monitoring) -> Result<LaterOutcomes> {
        let card = self.card()?;
        let observed = self.observing(card.clone(), file).run(self.progress)?;
        let [_, booked] = observed.overall();
        Ok(LaterOutcomes {
            by_score: booked.distribution(&card, |mass| mass.known),
            warnings: observed.warnings.clone(),
        })
    }

    /// The outcomes are by the present scores, so their line comes on top of the present one.
    pub(in crate::session) fn calibration_on(
        &self,
        outcomes: &LaterOutcomes,
    ) -> Result<Calibration> {
        let card = &self.points()?.card;
        let slope = self.plan.card.points.calibration.slope;
        let present = Calibration::of_card(card, slope, self.model()?.neutral_log_odds());
        Ok(Calibration::fit(&outcomes.by_score, card.scale)?.after(present).rounded())
    }
}
