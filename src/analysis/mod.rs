//! The method: from a table and the analyst's decisions to a model, a card and their evidence.

pub mod checks;
pub mod cleaning;
mod dummies;
pub mod expert;
pub mod fitness;
pub mod inference;
pub mod model;
pub mod monitor;
pub mod points;
pub mod population;
pub mod pruning;
pub mod resampling;
pub mod roles;
pub mod samples;
pub mod strategy;
pub mod target;
pub mod validation;
pub mod variables;
pub mod vintage;
