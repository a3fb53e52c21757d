//! The predictors in their bins. A `spec` says what the analyst wants of one, `building` makes it
//! `binned`, and `holding` keeps its values within the constraints.

mod binding;
mod binned;
mod building;
mod holding;
mod offset_line;
mod spec;

pub use binding::{Binding, Rule};
pub use binned::{Binned, Variables};
pub use building::bin_all;
pub use spec::{Soundness, VariableSpec};
