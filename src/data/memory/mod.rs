//! How much memory there is to work in.
//!
//! An allocation that fails aborts the process, and a container kills one that outgrows it. Neither
//! can be caught, so work that would not fit has to be refused beforehand, on an estimate.

mod cgroup;
pub mod ulimit;

use std::path::Path;

use super::Cells;
use crate::error::{Result, input};
use crate::text::count;

/// What sets a limit to memory.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Limit {
    Machine,
    Cgroup,
    AddressSpace,
    DataSize,
}

impl Limit {
    /// How many times its estimate a piece of work must find free.
    fn margin(self) -> f64 {
        match self {
            // The machine can swap, or take memory back from others.
            Self::Machine => 1.0,
            Self::Cgroup => 1.5,
            // These count what is reserved, and a growing list reserves twice what it holds.
            Self::AddressSpace | Self::DataSize => 2.0,
        }
    }

    /// The words that follow "is free".
    fn wording(self) -> &'static str {
        match self {
            Self::Machine => "",
            Self::Cgroup => " under the limit of its container or cgroup",
            Self::AddressSpace => " under `ulimit -v`",
            Self::DataSize => " under `ulimit -d`",
        }
    }
}

/// What one limit leaves free.
#[derive(Clone, Copy)]
pub struct Memory {
    free_bytes: u64,
    limit: Limit,
}

impl Memory {
    /// What the tightest limit leaves at this moment.
    pub fn available() -> Self {
        let limits = [Self::of_cgroup(), ulimit::address_space(), ulimit::data_size()];
        let mut tightest = Self::of_machine();
        for memory in limits.into_iter().flatten() {
            if memory.budget() < tightest.budget() {
                tightest = memory;
            }
        }
        tightest
    }

    fn of_machine() -> Self {
        let mut system = sysinfo::System::new();
        system.refresh_memory();
        let free_bytes = match system.available_memory() {
            // The system does not tell.
            0 => u64::MAX,
            bytes => bytes,
        };
        Self { free_bytes, limit: Limit::Machine }
    }

    fn of_cgroup() -> Option<Self> {
        Some(Self { free_bytes: cgroup::free_bytes(Path::new("/"))?, limit: Limit::Cgroup })
    }

    /// The largest estimate that passes [`Memory::check`], in bytes.
    pub fn budget(self) -> f64 {
        self.free_bytes as f64 / self.limit.margin()
    }

    pub fn check(self, estimated_bytes: f64) -> Result<()> {
        if estimated_bytes > self.budget() {
            return Err(input!(
                "it {}; develop on a sample (`export --format sample-sql` writes the query)",
                self.shortage(estimated_bytes * self.limit.margin())
            ));
        }
        Ok(())
    }

    fn shortage(self, needed_bytes: f64) -> String {
        format!(
            "needs about {} MB of memory and {} MB is free{}",
            count((needed_bytes / 1e6).ceil()),
            count((self.free_bytes as f64 / 1e6).floor()),
            self.limit.wording()
        )
    }
}

/// The bytes that a development needs, from the columns that this share of the file has filled.
pub fn to_develop(columns: &[Cells], share_read: f64) -> f64 {
    /// Its fine class and its bin.
    const BYTES_PER_CELL: usize = 2;
    /// Its weights and scores.
    const BYTES_PER_ROW: usize = 100;
    /// The counts and edges of its fine classes.
    const BYTES_PER_COLUMN: usize = 30_000;
    /// Before anything is read, there is still something to divide by.
    const LEAST_SHARE: f64 = 1e-6;

    let rows = columns.first().map_or(0, |first| first.rows);
    let table_bytes: usize = columns.iter().map(Cells::bytes).sum();
    let growing_bytes = table_bytes + rows * (BYTES_PER_CELL * columns.len() + BYTES_PER_ROW);
    growing_bytes as f64 / share_read.max(LEAST_SHARE) + (BYTES_PER_COLUMN * columns.len()) as f64
}

/// The number after a label that starts a line, as the kernel writes its accounts.
fn figure(text: &str, label: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_beyond_memory_is_refused_with_both_sizes() {
        let memory = Memory { free_bytes: 2_000_000_000, limit: Limit::Machine };
        let message = memory.check(5e9).unwrap_err().to_string();
        assert!(message.contains("5,000 MB") && message.contains("2,000 MB"), "{message}");
    }

    #[test]
    fn a_full_cgroup_is_named_as_the_cause() {
        let memory = Memory { free_bytes: 0, limit: Limit::Cgroup };
        let message = memory.check(1e6).unwrap_err().to_string();
        assert!(message.contains("0 MB is free") && message.contains("cgroup"), "{message}");
    }
}
