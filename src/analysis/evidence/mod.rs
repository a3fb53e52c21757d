//! Whether a card can be trusted: at development, and in use.

pub mod alerts;
pub mod band_tests;
pub mod benchmark;
pub mod challengers;
pub mod discrepancy;
pub mod drift_readings;
pub mod gains_table;
pub mod grade_tests;
pub mod inferred_rejects;
pub mod monitor;
pub mod predicted_grades;
pub mod redundancy;
pub mod sample_measures;
pub mod validation;
pub mod variable_tests;
pub mod warnings;
