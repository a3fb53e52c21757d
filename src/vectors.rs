//! Wider vector instructions, where the processor has them.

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
