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

/// A block's numbers as whole units. The least stands for missing.
pub(super) type Units = [i32; BLOCK_ROWS];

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
fn units_of(number: f64, scale: f64) -> (i32, bool) {
    let units = (number * scale + ROUNDER).to_bits() as i32;
    let is_exact = number_of(units, i32::MIN, scale).to_bits() == number.to_bits();
    if number.is_nan() { (i32::MIN, true) } else { (units, is_exact) }
}

/// Returns whether the units give every number back.
pub(super) fn fill_units(all_units: &mut [i32], numbers: &[f64], scale: f64) -> bool {
    vectorised!({
        let mut misfits = 0;
        for (units, &number) in all_units.iter_mut().zip(numbers) {
            let fits;
            (*units, fits) = units_of(number, scale);
            misfits += u32::from(!fits);
        }
        misfits == 0
    })
}

/// The size of the missing value wraps to a negative number, and so does not count.
fn largest_size_of<T: Ord + Copy + Default>(all_units: &[T], size: impl Fn(T) -> T) -> T {
    vectorised!({
        let mut largest = T::default();
        for &units in all_units {
            largest = largest.max(size(units));
        }
        largest
    })
}

/// Missing values do not count.
pub(super) fn largest_size(numbers: &[f64]) -> f64 {
    numbers.iter().fold(0.0, |largest, number| number.abs().max(largest))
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
        let mut units = [0; BLOCK_ROWS];
        fill_units(&mut units, numbers, scale).then(|| Self::of_units(&units, scale))
    }

    pub fn of_units(units: &Units, scale: f64) -> Self {
        fn all<T>(units: &Units, narrowed: impl Fn(i32) -> T) -> Box<[T]> {
            units.iter().map(|&units| narrowed(units)).collect()
        }
        match largest_size_of(units, i32::wrapping_abs) {
            ..=0x7f => Self::Bytes(all(units, |units| units.max(i8::MIN.into()) as i8), scale),
            0x80..=0x7fff => {
                Self::Shorts(all(units, |units| units.max(i16::MIN.into()) as i16), scale)
            }
            _ => Self::Words((*units).into(), scale),
        }
    }

    pub fn scale(&self) -> Option<f64> {
        match self {
            Self::Bytes(_, scale) | Self::Shorts(_, scale) | Self::Words(_, scale) => Some(*scale),
            Self::Floats(_) => None,
        }
    }

    /// Returns whether whole units of this scale give every number back.
    pub fn fill_units(&self, units: &mut Units, scale: f64) -> bool {
        fn widen<T: Into<i32> + PartialEq + Copy>(narrow: &[T], missing: T, units: &mut Units) {
            vectorised!({
                for (units, &narrow) in units.iter_mut().zip(narrow) {
                    *units = if narrow == missing { i32::MIN } else { narrow.into() };
                }
            });
        }
        match self {
            Self::Bytes(narrow, own) if *own == scale => widen(narrow, i8::MIN, units),
            Self::Shorts(narrow, own) if *own == scale => widen(narrow, i16::MIN, units),
            Self::Words(words, own) if *own == scale => units.copy_from_slice(words),
            _ => return fill_units(units, &self.unpacked(), scale),
        }
        true
    }

    pub fn largest_size(&self) -> f64 {
        match self {
            Self::Bytes(units, scale) => {
                f64::from(largest_size_of(units, i8::wrapping_abs)) / scale
            }
            Self::Shorts(units, scale) => {
                f64::from(largest_size_of(units, i16::wrapping_abs)) / scale
            }
            Self::Words(units, scale) => {
                f64::from(largest_size_of(units, i32::wrapping_abs)) / scale
            }
            Self::Floats(numbers) => largest_size(numbers),
        }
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
