//! Files to typed columns, and back. The only module that knows polars.

mod arff;
mod atomic;
mod cells;
mod century;
mod codes;
mod column;
pub mod date;
mod decoration;
mod delimited;
mod excel;
mod folder;
mod format;
mod header;
mod infer;
pub mod limits;
mod load;
mod markers;
pub mod number;
mod numbers;
mod options;
mod parquet;
mod peculiarities;
mod reader;
mod reading;
mod report;
mod sas;
mod signature;
mod source;
pub mod spelling;
mod stairs;
mod table;
mod values;
mod write;
mod zone;

pub use atomic::{AtomicFile, abandon_drafts, is_same_file, write_atomically};
pub use cells::Cells;
pub use column::Column;
pub use format::{Batch, Wanted};
pub use load::{Loaded, load};
pub use numbers::Numbers;
pub use options::ReadOptions;
pub use peculiarities::truths_among;
pub use reader::Reader;
pub use reading::{Reading, category_of};
pub use report::{Import, Lines, Strays};
pub use source::{DEMO_FILES, Source, is_file_on_disk, parts_of};
pub use stairs::Stairs;
pub use table::Table;
pub use values::{Categories, Kind, Values};
pub use write::{Output, RowWriter, formula_guard, push_csv_text};

#[cfg(test)]
mod tests;
