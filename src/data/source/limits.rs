//! Bounds on input, well above real use, so that a hostile or broken file is refused quickly.

use std::io;

use crate::error::{Error, Result, input};
use crate::text::count;

pub const COLUMNS: usize = 20_000;
pub const CELL_BYTES: usize = 1 << 20;
pub const ROW_BYTES: usize = 32 << 20;
pub const UNPACKED_BYTES: u64 = 256 << 30;
/// Real extracts pack about tenfold. Small files are exempt, however well they pack.
const PACKING_RATIO: u64 = 500;
pub const SMALL_UNPACKED_BYTES: u64 = 256 << 20;

pub fn most_unpacked(packed_bytes: u64) -> u64 {
    packed_bytes.saturating_mul(PACKING_RATIO).clamp(SMALL_UNPACKED_BYTES, UNPACKED_BYTES)
}

pub fn check_unpacked(packed_bytes: u64, unpacked_bytes: u64) -> Result<()> {
    let most = most_unpacked(packed_bytes);
    if unpacked_bytes > most {
        return Err(input!(
            "it unpacks to over {} MB, the limit for a file of its size",
            most >> 20
        ));
    }
    Ok(())
}

pub fn check_columns(columns: usize) -> Result<()> {
    if columns > COLUMNS {
        return Err(input!(
            "it has {} columns; the limit is {}",
            count(columns as f64),
            count(COLUMNS as f64)
        ));
    }
    Ok(())
}

pub fn check_cell(line: u64, bytes: usize) -> Result<()> {
    if bytes > CELL_BYTES {
        Err(input!("row {line} has a cell of over {} MB, the limit", CELL_BYTES >> 20))
    } else {
        Ok(())
    }
}

pub fn too_long(line: u64, what: &str, limit: usize) -> Error {
    input!("line {line} has a {what} of over {} MB, the limit; is a quote left open?", limit >> 20)
}

/// The system's "File too large" does not say whose limit that is.
pub fn explain_file_size(error: io::Error, file: &str) -> io::Error {
    if error.kind() != io::ErrorKind::FileTooLarge {
        return error;
    }
    let reason = format!("{file} is larger than `ulimit -f` or the file system allows");
    io::Error::new(error.kind(), reason)
}
