//! The exponential and the logarithm for a fit's inner loop. The C library's take one number at a
//! time, and their last bit varies with the processor.

use std::f64::consts::LOG2_E;

use crate::vectors::ROUNDER;

/// ln 2 in two parts. The first has so few bits that its multiples are exact.
const LN_2_HEAD: f64 = f64::from_bits(0x3fe6_2e42_fee0_0000);
const LN_2_TAIL: f64 = 1.908_214_929_270_587_7e-10;
/// Below this the result would lose its exponent.
const LEAST: f64 = -708.0;
/// How a float stores its exponent: plus a bias, above the bits of its fraction.
const EXPONENT_BIAS: u64 = 1023;
const FRACTION_BITS: u32 = 52;

/// 1/n!, for as many terms as matter within ln 2 / 2 of zero.
const SERIES: [f64; 14] = {
    let mut terms = [1.0; 14];
    let mut power = 1;
    while power < terms.len() {
        terms[power] = terms[power - 1] / power as f64;
        power += 1;
    }
    terms
};

/// e to a power that is not positive.
#[inline(always)]
pub fn decay(power: f64) -> f64 {
    let rounded = power * LOG2_E + ROUNDER;
    let doublings = rounded - ROUNDER;
    let rest = power - doublings * LN_2_HEAD - doublings * LN_2_TAIL;

    // The odd and the even terms need not wait for each other.
    let square = rest * rest;
    let (mut even, mut odd) = (0.0, 0.0);
    for pair in (1..SERIES.len() / 2).rev() {
        even = even * square + SERIES[2 * pair];
        odd = odd * square + SERIES[2 * pair + 1];
    }
    let near_one = 1.0 + (rest + square * (even + rest * odd));

    let power_of_two = rounded.to_bits().wrapping_add(EXPONENT_BIAS) << FRACTION_BITS;
    let result = near_one * f64::from_bits(power_of_two);
    if power < LEAST { 0.0 } else { result }
}

/// The logarithm of a chance of a half or more, from the series of the inverse hyperbolic tangent.
#[inline(always)]
pub fn ln_of_likely(chance: f64) -> f64 {
    /// As many as matter for a tangent of up to a third.
    const TERMS: usize = 17;
    let tangent = (chance - 1.0) / (chance + 1.0);
    let square = tangent * tangent;
    let mut series = 0.0;
    for term in (0..TERMS).rev() {
        series = series * square + 1.0 / (2 * term + 1) as f64;
    }
    2.0 * tangent * series
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithm_is_within_the_last_bits_of_the_standard_one() {
        for step in 0..=200_000 {
            let chance = 1.0 - (f64::from(step) / 2e5).powi(3) / 2.0;
            assert!(
                ln_of_likely(chance).to_bits().abs_diff(chance.ln().to_bits()) <= 4,
                "{chance}"
            );
        }
    }

    #[test]
    fn the_exponential_is_within_the_last_bit_of_the_standard_one() {
        for step in 0..200_000 {
            let power = LEAST * (f64::from(step) / 2e5).powi(3);
            assert!(decay(power).to_bits().abs_diff(power.exp().to_bits()) <= 1, "{power}");
        }
        assert_eq!([-0.0, -800.0, f64::NEG_INFINITY].map(decay), [1.0, 0.0, 0.0]);
        assert!(decay(f64::NAN).is_nan());
    }
}
