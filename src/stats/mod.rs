//! Pure numerics on slices. Every count is a sum of weights.

pub mod fit;
pub mod kernel;
pub mod learners;
pub mod measure;
mod outcomes;
mod primitives;
pub mod random;

pub use fit::intercept::shift_to_rate;
pub use kernel::design::{Dense, Design, Term};
pub use kernel::moments::Moments;
pub use kernel::predictor::{Predictor, lookup};
pub use measure::ranking::{Band, ScoreDistribution, observed_pdo, paired_auc_test};
pub use outcomes::{Counts, Outcomes, Size, TakingPart, WeightKind};
pub use primitives::{in_lanes, probability, ratio};
