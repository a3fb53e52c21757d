//! Property tests over sequences of commands.

mod bench;
mod moves;
mod nonsense;
mod sequences;
