//! Turns many numbers into one byte each, by the edges that they reach.

use crate::vectors::vectorised;

/// So many values stay in registers while all steps are tried.
const LANES: usize = 32;
/// Rounding leaves an edge's product with its scale within this many units of the true ones.
const SLACK_UNITS: i64 = 2;

pub struct Stairs<T = f64> {
    /// The entry of a missing value, which reaches no edge.
    pub missing: u8,
    /// Each edge, with the entry from there on. The edges rise from minus infinity.
    pub steps: Vec<(T, u8)>,
}

/// A value that can also carry an entry, so that comparing and choosing use vectors of one width.
pub trait Lane: PartialOrd + Copy {
    fn carrying(entry: u8) -> Self;
    fn entry(self) -> u8;
}

macro_rules! whole_lanes {
    ($($whole:ty),*) => {$(
        impl Lane for $whole {
            fn carrying(entry: u8) -> Self {
                entry as Self
            }

            fn entry(self) -> u8 {
                self as u8
            }
        }
    )*};
}
whole_lanes!(i8, i16, i32);

impl Lane for f64 {
    fn carrying(entry: u8) -> Self {
        Self::from_bits(entry.into())
    }

    fn entry(self) -> u8 {
        self.to_bits() as u8
    }
}

impl Stairs {
    /// The same for numbers that are stored as whole units, of which `scale` make one, and `least`
    /// stands for missing.
    pub fn in_units<T: TryFrom<i64> + Into<i64>>(&self, least: T, scale: f64) -> Stairs<T> {
        let fewest = least.into() + 1;
        let reaching = |&(edge, entry): &(f64, u8)| {
            let near = (edge * scale).clamp(fewest as f64, -fewest as f64) as i64;
            let mut candidates = fewest.max(near - SLACK_UNITS)..=near + SLACK_UNITS;
            let units = candidates.find(|&units| units as f64 / scale >= edge)?;
            Some((units.try_into().ok()?, entry))
        };
        Stairs { missing: self.missing, steps: self.steps.iter().map_while(reaching).collect() }
    }
}

impl<T: Lane> Stairs<T> {
    pub fn climb(&self, values: &[T], found: &mut [u8]) {
        let steps: Vec<_> =
            self.steps.iter().map(|&(edge, entry)| (edge, T::carrying(entry))).collect();
        let (values, last_values) = values.as_chunks::<LANES>();
        let (found, last_found) = found.as_chunks_mut::<LANES>();
        vectorised!({
            for (found, &values) in found.iter_mut().zip(values) {
                let mut entries = [T::carrying(self.missing); LANES];
                for &(edge, entry) in &steps {
                    for lane in 0..LANES {
                        entries[lane] = if values[lane] >= edge { entry } else { entries[lane] };
                    }
                }
                for lane in 0..LANES {
                    found[lane] = entries[lane].entry();
                }
            }
        });
        for (found, value) in last_found.iter_mut().zip(last_values) {
            let reached = self.steps.iter().rfind(|(edge, _)| value >= edge);
            *found = reached.map_or(self.missing, |&(_, entry)| entry);
        }
    }
}
