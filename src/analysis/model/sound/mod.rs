//! The sound card: the points nearest to the smooth model that a credit committee could defend row
//! by row.
//!
//! `rules` says what sound means. A `part` is one variable with its `demands`, and the `programme`
//! finds the values of all parts together. The `draft` has the bins that nobody has edited, `card`
//! lays the analyst's edits over it, and `model` makes a model of that. `classic` is what the WOE
//! fit takes of all this. `docs/smooth-fit.md` has the recipe.

mod binning;
pub mod card;
mod classic;
mod demands;
pub mod draft;
mod model;
mod part;
mod programme;
pub mod rules;
