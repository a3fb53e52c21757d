//! Step 1: what was read, the outcome, the samples and the settings.

pub mod dataset;
pub mod histogram;
pub mod import;
pub mod links;
pub mod samples;
pub mod settings;
pub mod target;
pub mod vintage;
