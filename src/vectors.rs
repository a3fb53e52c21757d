//! For hot loops: wider vector instructions where the processor has them, and fewer branches.
//!
//! Short loops inside them go by index. A release has no link-time optimisation, so `zip` starts
//! with a call, and the compiler then knows nothing of its slices.

use std::ops::{AddAssign, Mul};

/// Compiles a block for any processor, for AVX2 and for AVX-512, and runs the one that fits. Rust
/// neither fuses nor reorders arithmetic, so all give the same bits. What the block calls must be
/// inlined.
macro_rules! vectorised {
    ($body:block) => {
        $crate::vectors::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorised;

/// The bound matters: a closure that could be called twice is called through a shim, which is not
/// vectorised.
#[inline(always)]
pub fn dispatch<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// Adding this rounds a number to a whole one and leaves that in the low bits, which vector
/// instructions can do.
pub const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// There must be a value for each sum.
#[inline(always)]
pub fn add_multiple<T: Copy + Mul<Output = T> + AddAssign>(
    sums: &mut [T],
    factor: T,
    values: &[T],
) {
    let values = &values[..sums.len()];
    for at in 0..sums.len() {
        sums[at] += factor * values[at];
    }
}

/// Where the items pass the test.
pub fn positions<T>(items: &[T], test: impl Fn(&T) -> bool) -> Vec<u32> {
    let passing = items.iter().filter(|item| test(item)).count();
    let mut found = vec![0; passing + 1];
    let mut filled = 0;
    // Each is written, and the next overwrites one that failed. A branch would often be guessed
    // wrong.
    for (at, item) in items.iter().enumerate() {
        found[filled] = at as u32;
        filled += usize::from(test(item));
    }
    found.truncate(filled);
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_are_found_at_either_end_and_in_all_or_none() {
        let at_least = |least: i32| positions(&[3, 1, 2, 1, 2], |&item| item >= least);
        assert_eq!(
            [1, 2, 3, 4].map(at_least),
            [vec![0, 1, 2, 3, 4], vec![0, 2, 4], vec![0], vec![]]
        );
    }
}
