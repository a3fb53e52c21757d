//! Bounds on input, well above real use, so that a hostile or broken file is refused quickly.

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

/// What `ulimit -v` and `ulimit -d` leave of the process's address space, in bytes.
fn room_in_process() -> Option<u64> {
    let figure = |file: &str, label: &str| {
        let text = std::fs::read_to_string(file).ok()?;
        text.lines()
            .find_map(|line| line.strip_prefix(label))?
            .split_whitespace()
            .next()?
            .parse::<u64>()
            .ok()
    };
    let room = |(limit, used)| {
        Some(
            figure("/proc/self/limits", limit)?
                .saturating_sub(figure("/proc/self/status", used)? << 10),
        )
    };
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")]
        .into_iter()
        .filter_map(room)
        .min()
}

/// The bytes that a development needs: its table, each cell's bin and class, and each row's weights and scores.
pub fn to_develop(table_bytes: usize, rows: usize, columns: usize) -> usize {
    table_bytes + rows * (2 * columns + 100)
}

/// The memory that a development may take.
#[derive(Clone, Copy)]
pub struct Memory(f64);

impl Memory {
    pub fn available() -> Self {
        let mut system = sysinfo::System::new();
        system.refresh_memory();
        let container = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory);
        // Each thread reserves room of its own, and a growing list more than it holds.
        let process = room_in_process().map_or(u64::MAX, |room| room / 2 + 1);
        match system.available_memory().min(container).min(process) {
            0 => Self(f64::INFINITY),
            bytes => Self(bytes as f64),
        }
    }

    pub fn check(self, needed_bytes: f64) -> Result<()> {
        if needed_bytes > self.0 {
            return Err(input!(
                "it needs about {} MB of memory and {} MB is free; develop on a sample \
                 (`export --format sample-sql` writes the query)",
                count((needed_bytes / 1e6).ceil()),
                count((self.0 / 1e6).floor())
            ));
        }
        Ok(())
    }
}

pub fn too_long(line: u64, what: &str, limit: usize) -> Error {
    input!("line {line} has a {what} of over {} MB, the limit; is a quote left open?", limit >> 20)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_beyond_memory_is_refused_with_both_sizes() {
        let message = Memory(2e9).check(5e9).unwrap_err().to_string();
        assert!(message.contains("5,000 MB") && message.contains("2,000 MB"), "{message}");
    }
}
