//! Whether a variable's effect, and its spread over its bins, last through the training period.
//!
//! Only training rows with a known outcome take part, so an out-of-time sample stays a fair test.

pub(super) mod judging;
pub(super) mod record;
mod slopes;
mod timeline;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::fitted::Model;
use super::training::Training;
use judging::Effect;

pub use record::{LEAST_SHARE_LEFT, Lasting};

/// By the name of the variable.
pub type LastingByName = BTreeMap<String, Arc<Lasting>>;

impl Lasting {
    /// Empty without dates, or with too few.
    pub fn of_model(model: &Model, training: &Training) -> LastingByName {
        let effects: Vec<_> = model.members.iter().map(Effect::of).collect();
        let names = effects.iter().map(|effect| effect.variable.name.clone());
        names.zip(Self::of_all(&effects, training).unwrap_or_default()).collect()
    }
}
