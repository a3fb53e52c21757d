//! Files to typed columns, and back. The only module that knows polars.

pub mod advice;
mod formats;
mod load;
mod memory;
mod options;
mod parse;
mod reader;
mod report;
mod source;
mod table;
mod write;

pub use formats::cells::Cells;
pub use formats::{Batch, Wanted};
pub use load::{Loaded, gather, load};
pub use memory::Memory;
pub use memory::ulimit::fit_threads_to_ulimits;
pub use options::ReadOptions;
pub use parse::markers::{is_missing_marker, is_stand_in, is_without_value};
pub use parse::peculiarities::truths_among;
pub use parse::reading::{Reading, category_of};
pub use parse::{date, form, number, spelling, zone};
pub use reader::Reader;
pub use report::{Import, Lines, Strays};
pub use source::{DEMO_FILES, Source, is_file_on_disk, parts_of};
pub use table::Table;
pub use table::column::Column;
pub use table::levels::Levels;
pub use table::numbers::Numbers;
pub use table::stairs::Stairs;
pub use table::tally::Tally;
pub use table::values::{Categories, Kind, Values, key_of};
pub use write::atomic::{
    AtomicFile, abandon_drafts, is_place_for_a_file, is_same_file, write_atomically,
};
pub use write::rows::{Output, RowWriter, csv_rows, formula_guard, push_csv_text};

#[cfg(test)]
mod tests;
