//! Measures and tests: of ranking, of grades, of distributions and of correlations.

pub mod backtest;
pub mod factors;
pub mod ranking;
pub mod significance;
pub mod summary;
pub mod totals;
