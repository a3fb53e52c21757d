//! The sound card: the points nearest to the smooth model that a credit committee could defend row by row.
//!
//! `rules` says what sound means. A `part` is one variable with what must hold of its values, and the
//! `programme` finds the values of all parts together. The `draft` has the bins that nobody has edited, and
//! `card` lays the analyst's edits over it. `classic` is what the WOE fit takes of all this.
//! `docs/smooth-fit.md` has the recipe.

mod binning;
pub mod card;
mod classic;
pub mod draft;
mod model;
mod part;
mod programme;
pub mod rules;
