//! Links further tables to the applications that a card is developed on.

mod disguised;
pub mod guessing;
mod matched;
mod measured;
mod table;
pub mod usual;
mod written;

pub use matched::Matched;
pub use measured::{Measured, calculated, joined_columns};
pub use table::LinkedTable;
pub use written::WrittenLink;
