//! How people write a range of a variable's values. Files and exports keep to `Range::label`.

use serde::{Deserialize, Serialize};

use super::Range;
use crate::data::Values;
use crate::text::exact;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Notation {
    /// `[0.25, 0.3)`
    #[default]
    Intervals,
    /// `< 25`, `25-29`, `30+`
    Whole,
    /// Whole numbers that start at zero: `0`, `1`, `2-3`, `4+`.
    Counts,
}

impl Notation {
    /// Special codes are in no range, so they have no say.
    pub fn of(values: &Values, codes: &[f64]) -> Self {
        let Values::Numbers(numbers) = values else { return Self::Intervals };
        let mut least = f64::INFINITY;
        for block in numbers.blocks() {
            for &number in block.iter() {
                let is_whole = number == number as i64 as f64;
                let is_nothing_new = number.is_nan() | (is_whole & (number >= least));
                if is_nothing_new || codes.contains(&number) {
                    continue;
                }
                if !is_whole {
                    return Self::Intervals;
                }
                least = number;
            }
        }
        if least == 0.0 { Self::Counts } else { Self::Whole }
    }

    /// Whether this value would be seen to lie in the range that holds it.
    pub fn suits(self, value: f64) -> bool {
        match self {
            Self::Intervals => true,
            Self::Whole => value.fract() == 0.0,
            Self::Counts => value.fract() == 0.0 && value >= 0.0,
        }
    }

    pub fn write(self, range: Range) -> String {
        if self == Self::Intervals {
            return range.label();
        }
        // Adding zero turns -0 into 0.
        let first = range.low.map(|low| low.ceil() + 0.0);
        let last = range.high.map(|high| high.ceil() - 1.0);
        match (first, last) {
            (Some(first), Some(last)) if first <= last => from_to(first, last),
            (Some(first), None) if first >= 0.0 => format!("{}+", exact(first)),
            (None, Some(last)) if self == Self::Counts && last >= 0.0 => from_to(0.0, last),
            (None, Some(last)) => format!("< {}", exact(last + 1.0)),
            _ => range.label(),
        }
    }
}

fn from_to(first: f64, last: f64) -> String {
    if first == last {
        return exact(first);
    }
    // A hyphen beside a minus sign is hard to read.
    let joint = if first < 0.0 { " to " } else { "-" };
    format!("{}{joint}{}", exact(first), exact(last))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(values: &[f64], codes: &[f64], cuts: &[f64]) -> String {
        let notation = Notation::of(&Values::Numbers(values.to_vec().into()), codes);
        Range::between(cuts).map(|range| notation.write(range)).collect::<Vec<_>>().join(" | ")
    }

    #[test]
    fn whole_numbers_read_as_people_write_them() {
        let counts = [0.0, 1.0, 7.0, f64::NAN, -9.5];
        assert_eq!(written(&counts, &[-9.5], &[1.0, 2.0, 4.0]), "0 | 1 | 2-3 | 4+");
        assert_eq!(written(&counts, &[-9.5], &[2.5, 4.5]), "0-2 | 3-4 | 5+");
        assert_eq!(written(&[18.0, 70.0], &[], &[25.0, 30.0]), "< 25 | 25-29 | 30+");
        assert_eq!(written(&[-5.0, 3.0], &[], &[-3.0, -0.5]), "< -3 | -3 to -1 | 0+");
    }

    #[test]
    fn one_fraction_keeps_the_intervals_and_so_does_a_range_without_a_whole_number() {
        assert_eq!(written(&[0.0, 1.5, 3.0], &[], &[1.0, 2.0]), "< 1 | [1, 2) | >= 2");
        assert_eq!(written(&[0.0, 3.0], &[], &[0.0, 1.2, 1.7]), "< 0 | 0-1 | [1.2, 1.7) | 2+");
    }
}
