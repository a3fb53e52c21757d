//! Which variables enter the model. `pruning` yields the `candidates`, and each method narrows them down.

pub mod by_evidence;
pub mod candidates;
pub mod penalised;
pub mod pruning;
pub mod stepwise;
pub mod unselected;
