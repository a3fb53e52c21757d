//! Files to typed columns, and back. The only module that knows polars.

mod atomic;
mod cells;
mod column;
pub mod date;
mod delimited;
mod excel;
mod format;
mod header;
mod infer;
pub mod limits;
mod load;
pub mod number;
mod options;
mod parquet;
mod reader;
mod reading;
mod report;
mod sas;
mod source;
mod table;
mod values;
mod write;

pub use atomic::{AtomicFile, is_same_file, write_atomically};
pub use cells::Cells;
pub use column::Column;
pub use format::{Batch, Wanted};
pub use load::{Loaded, load};
pub use options::{Ragged, ReadOptions};
pub use reader::Reader;
pub use reading::{Reading, WHOLE_NUMBER_ENDINGS, category_of};
pub use report::{Import, Lines, Strays};
pub use source::{DEMO_FILES, Source, is_file_on_disk};
pub use table::Table;
pub use values::{Categories, Kind, Values};
pub use write::{Output, RowWriter, formula_guard, push_csv_text};

#[cfg(test)]
mod tests;
