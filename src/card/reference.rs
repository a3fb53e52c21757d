//! What the development rows looked like, frozen in the card so that monitoring needs no old data.

use serde::{Deserialize, Serialize};

use super::{DecisionRule, Input, OutcomeRule};
use crate::stats::Counts;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Reference {
    pub outcome: Option<OutcomeRule>,
    pub weight: Option<Input>,
    pub decision: Option<DecisionRule>,
    /// The scores at which the monitoring bands start.
    pub cuts: Vec<f64>,
    pub booked: Profile,
    /// With the rejects.
    pub applicants: Profile,
    /// Known outcomes in each band.
    pub outcomes: Vec<Counts>,
    pub gini: Option<f64>,
    pub observed_pdo: Option<f64>,
}

/// The weight in each score band, and in each slot of each variable.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Profile {
    pub bands: Vec<f64>,
    pub slots: Vec<Vec<f64>>,
}

impl Reference {
    pub fn band_of(&self, score: f64) -> usize {
        self.cuts.partition_point(|&cut| cut <= score)
    }

    /// `slots` has the number of slots of each variable.
    pub(super) fn fits(&self, slots: &[usize]) -> bool {
        let fits = |profile: &Profile| {
            profile.bands.len() == self.cuts.len() + 1
                && profile.slots.iter().map(Vec::len).eq(slots.iter().copied())
        };
        fits(&self.booked) && fits(&self.applicants) && self.outcomes.len() == self.cuts.len() + 1
    }
}
