//! Output: rows as CSV or Parquet, in files that appear whole or not at all.

pub mod atomic;
pub mod rows;
