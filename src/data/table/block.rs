//! Some thousand numbers in as few bytes as give back every bit.
//!
//! Most numbers in a file are counts or amounts with few decimals. They are kept as whole numbers
//! of one, two or four bytes, with the power of ten that divides them.

use std::borrow::Cow;

use super::stairs::Stairs;
use crate::data::parse::number::POWERS_OF_TEN;
use crate::vectors::{ROUNDER, vectorised};

pub(super) const BLOCK_ROWS: usize = 4096;
const MOST_PACKED_DECIMALS: usize = 9;

/// Whole numbers come with their scale, and the least of their type stands for missing.
#[derive(Clone, Debug)]
pub(super) enum Block {
    Bytes(Box<[i8]>, f64),
    Shorts(Box<[i16]>, f64),
    Words(Box<[i32]>, f64),
    Floats(Box<[f64]>),
}

#[inline(always)]
pub(super) fn number_of<T: Into<f64> + PartialEq + Copy>(units: T, missing: T, scale: f64) -> f64 {
    let number = units.into() / scale;
    if units == missing { f64::NAN } else { number }
}

/// The nearest whole number, and whether it gives the very same number back.
#[inline(always)]
pub(super) fn units_of(number: f64, scale: f64) -> (i32, bool) {
    let units = (number * scale + ROUNDER).to_bits() as i32;
    let is_exact = number_of(units, i32::MIN, scale).to_bits() == number.to_bits();
    if number.is_nan() { (i32::MIN, true) } else { (units, is_exact) }
}

impl Block {
    pub fn of(numbers: &[f64]) -> Self {
        /// A scale is tried on the whole block only if it suits this many rows.
        const FIRST_ROWS: usize = 16;
        for &scale in &POWERS_OF_TEN[..=MOST_PACKED_DECIMALS] {
            let suits_first = numbers[..FIRST_ROWS].iter().all(|&first| units_of(first, scale).1);
            if suits_first && let Some(block) = Self::scaled(numbers, scale) {
                return block;
            }
        }
        Self::Floats(numbers.into())
    }

    fn scaled(numbers: &[f64], scale: f64) -> Option<Self> {
        let mut all_units = [0; BLOCK_ROWS];
        let (is_exact, largest) = vectorised!({
            let mut misfits = 0;
            let mut largest = 0;
            for (units, &number) in all_units.iter_mut().zip(numbers) {
                let fits;
                (*units, fits) = units_of(number, scale);
                misfits += u32::from(!fits);
                // The size of the missing value wraps to a negative number, and so does not count.
                largest = largest.max(units.wrapping_abs());
            }
            (misfits == 0, largest)
        });
        let narrowed = |least: i32| all_units.iter().map(move |&units| units.max(least));
        is_exact.then(|| match largest {
            ..=0x7f => {
                Self::Bytes(narrowed(i8::MIN.into()).map(|units| units as i8).collect(), scale)
            }
            0x80..=0x7fff => {
                Self::Shorts(narrowed(i16::MIN.into()).map(|units| units as i16).collect(), scale)
            }
            _ => Self::Words(all_units.into(), scale),
        })
    }

    #[inline]
    pub fn get(&self, row: usize) -> f64 {
        match self {
            Self::Bytes(units, scale) => number_of(units[row], i8::MIN, *scale),
            Self::Shorts(units, scale) => number_of(units[row], i16::MIN, *scale),
            Self::Words(units, scale) => number_of(units[row], i32::MIN, *scale),
            Self::Floats(numbers) => numbers[row],
        }
    }

    pub fn unpacked(&self) -> Cow<'_, [f64]> {
        fn all<T: Into<f64> + PartialEq + Copy>(units: &[T], missing: T, scale: f64) -> Vec<f64> {
            let mut numbers = vec![0.0; units.len()];
            vectorised!({
                for (number, &units) in numbers.iter_mut().zip(units) {
                    *number = number_of(units, missing, scale);
                }
            });
            numbers
        }
        match self {
            Self::Bytes(units, scale) => all(units, i8::MIN, *scale).into(),
            Self::Shorts(units, scale) => all(units, i16::MIN, *scale).into(),
            Self::Words(units, scale) => all(units, i32::MIN, *scale).into(),
            Self::Floats(numbers) => Cow::Borrowed(numbers),
        }
    }

    /// Whole numbers are compared as they are stored, which takes more of them at a time.
    pub fn look_up(&self, stairs: &Stairs, found: &mut [u8]) {
        match self {
            Self::Bytes(units, scale) => stairs.in_units(i8::MIN, *scale).climb(units, found),
            Self::Shorts(units, scale) => stairs.in_units(i16::MIN, *scale).climb(units, found),
            Self::Words(units, scale) => stairs.in_units(i32::MIN, *scale).climb(units, found),
            Self::Floats(numbers) => stairs.climb(numbers, found),
        }
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Bytes(units, _) => size_of_val(&**units),
            Self::Shorts(units, _) => size_of_val(&**units),
            Self::Words(units, _) => size_of_val(&**units),
            Self::Floats(numbers) => size_of_val(&**numbers),
        }
    }
}
