//! Output: rows as CSV or Parquet, in files that appear whole or not at all.

pub mod atomic;
pub mod rows;

use std::io;
use std::path::Path;

use super::source::limits;
use crate::error::Error;

fn write_failure(path: &Path) -> impl Fn(io::Error) -> Error + '_ {
    |error| Error::writing(path)(limits::explain_file_size(error, "it"))
}
