//! `ulimit -v` and `ulimit -d`, which count memory that is only reserved.
//!
//! Each thread reserves a stack, and glibc reserves 64 MB more as the thread's own arena to
//! allocate from. A few idle threads can use up a limit that the data would fit in many times.

use std::os::unix::process::CommandExt;
use std::process::Command;
use std::{env, fs, thread};

use super::{Limit, Memory, figure};
use crate::error::{Result, input};

/// Enough to start the threads and to read a file's header.
const BYTES_TO_START: u64 = 48_000_000;
/// A thread is started for each so many free bytes, which leaves most of them to the data.
const BYTES_PER_THREAD: u64 = 128 << 20;
/// Likewise an arena, beyond the first.
const BYTES_PER_ARENA: u64 = 1 << 30;
/// How many arenas glibc allows if it is not told.
const USUAL_ARENAS_PER_CORE: u64 = 8;

pub(super) fn address_space() -> Option<Memory> {
    let free_bytes = free_under("Max address space", "VmSize:")?;
    Some(Memory { free_bytes, limit: Limit::AddressSpace })
}

pub(super) fn data_size() -> Option<Memory> {
    let free_bytes = free_under("Max data size", "VmData:")?;
    Some(Memory { free_bytes, limit: Limit::DataSize })
}

fn free_under(limit_label: &str, usage_label: &str) -> Option<u64> {
    let limit = figure(&fs::read_to_string("/proc/self/limits").ok()?, limit_label)?;
    let used_kilobytes = figure(&fs::read_to_string("/proc/self/status").ok()?, usage_label)?;
    Some(limit.saturating_sub(used_kilobytes << 10))
}

/// What a file that is mapped into memory adds to an estimate. Only `ulimit -v` counts it, and it
/// needs no margin.
pub fn cost_of_mapping(file_bytes: u64) -> f64 {
    address_space().map_or(0.0, |memory| file_bytes as f64 / memory.limit.margin())
}

/// Holds threads and arenas to what the limits have room for. Call it before any input is read.
///
/// Safe code can tell glibc and polars their numbers only through the environment that a program
/// starts with. So if one is too high, the program starts again in the same process.
pub fn fit_threads_to_ulimits() -> Result<()> {
    let limits = [address_space(), data_size()].into_iter().flatten();
    let Some(memory) = limits.min_by_key(|memory| memory.free_bytes) else { return Ok(()) };
    if memory.free_bytes < BYTES_TO_START {
        return Err(input!("to start, the program {}", memory.shortage(BYTES_TO_START as f64)));
    }

    let cores = thread::available_parallelism().map_or(1, |cores| cores.get() as u64);
    let most_threads = (memory.free_bytes / BYTES_PER_THREAD).max(1);
    let most_arenas = 1 + memory.free_bytes / BYTES_PER_ARENA;
    let mut lowered = Vec::new();
    for (variable, usual, most) in [
        ("RAYON_NUM_THREADS", cores, most_threads),
        ("POLARS_MAX_THREADS", cores, most_threads),
        ("MALLOC_ARENA_MAX", USUAL_ARENAS_PER_CORE * cores, most_arenas),
    ] {
        if stated(variable).unwrap_or(usual) > most {
            lowered.push((variable, most.to_string()));
        }
    }

    if !lowered.is_empty() {
        start_again_with(lowered);
    }
    Ok(())
}

/// Zero asks for the usual number.
fn stated(variable: &str) -> Option<u64> {
    env::var(variable).ok()?.parse().ok().filter(|&number| number > 0)
}

/// Returns only if that cannot be done, and the work may then still fit as it is.
fn start_again_with(variables: Vec<(&str, String)>) {
    let mut arguments = env::args_os();
    if let (Ok(program), Some(name)) = (env::current_exe(), arguments.next()) {
        let _ = Command::new(program).arg0(name).args(arguments).envs(variables).exec();
    }
}
