//! How a pass divides the rows: into stretches for the threads, and those into blocks.
//!
//! The stretches are fixed, and their results are added in order, so that no number depends on the
//! number of threads.

use std::ops::Range;

use crate::parallel::InParallel;

/// So few rows are worked on in buffers on the stack.
pub const BLOCK_ROWS: usize = 512;
const MOST_STRETCHES: usize = 32;

/// What `work` gives for each stretch, in the order of the rows.
pub fn over_stretches<T: Send>(rows: usize, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    let length = rows.div_ceil(MOST_STRETCHES).next_multiple_of(4 * BLOCK_ROWS).max(1);
    let starts: Vec<_> = (0..rows).step_by(length).collect();
    starts.into_iter().map_in_parallel(|start| work(start..(start + length).min(rows)))
}

pub fn blocks(rows: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    rows.clone().step_by(BLOCK_ROWS).map(move |start| start..(start + BLOCK_ROWS).min(rows.end))
}
