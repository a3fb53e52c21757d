//! From binned variables to a fitted model, on accepts alone or with inferred rejects.

mod bin_warnings;
mod chance;
pub mod constraints;
pub mod curve;
pub mod development;
pub mod discovery;
mod dummies;
pub mod estimation;
pub mod exclusion;
pub mod fitted;
pub mod fitting;
pub mod fragility;
pub mod frontier;
pub mod inference;
pub mod lasting;
pub mod offset;
pub mod ordinal;
pub mod regression;
pub mod resampling;
pub mod selection;
mod shape;
pub mod smooth;
pub mod sound;
pub mod standard_errors;
pub mod training;
pub mod variables;
