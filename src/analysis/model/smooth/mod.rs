//! The smooth fit: all variables' `curves` are estimated together, `shaping` turns each into bins,
//! and `multipliers` scales them into a model. `docs/smooth-fit.md` has the recipe.

pub(super) mod bin_means;
pub mod curves;
pub mod multipliers;
pub mod shaping;
