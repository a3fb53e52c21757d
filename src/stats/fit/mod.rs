//! Fits: regressions, their selection, and the constrained problems behind a sound card.

pub mod additive;
pub mod intercept;
pub mod isotonic;
pub mod least_squares;
pub(super) mod line_search;
pub mod logit;
pub mod ordinal;
pub mod penalised;
pub mod quadratic;
pub mod ridge;
pub mod stepwise;
