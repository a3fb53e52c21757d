//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};

/// Property tests draw the same cases on every run, and leave no files behind.
/// `FUZZ=N` draws N times as many, from the seed N.
pub fn seeded(cases: u32) -> Config {
    let factor: u32 =
        std::env::var("FUZZ").ok().and_then(|factor| factor.parse().ok()).unwrap_or(1);
    Config {
        cases: cases * factor,
        rng_seed: RngSeed::Fixed(factor.into()),
        failure_persistence: None,
        ..Config::default()
    }
}
