//! Reject inference: what the rejects would have done, by each of the usual assumptions.

mod applicants;
mod assumptions;
mod inferring;
mod neighbours;
mod shrunk;

pub use assumptions::{Inference, Method};
pub use inferring::{Inferred, Note};
pub use shrunk::ShrunkRejects;
