//! The grades of an ordinal card against the actual ones, at each boundary between two grades.

use crate::analysis::scale::calibration::GradedScore;
use crate::card::Card;
use crate::stats::{Counts, probability, ratio};

pub struct Split {
    /// The best of the grades below the boundary.
    pub worse: String,
    /// The goods are the rows above the boundary, and the bads those below.
    pub actual: Counts,
    pub expected: Counts,
}

impl Split {
    pub fn all(card: &Card, rows: &[GradedScore]) -> Vec<Self> {
        if rows.is_empty() {
            return Vec::new();
        }
        let mut splits = Vec::new();
        for (place, pair) in card.grades.windows(2).enumerate() {
            let Some(lowest) = pair[0].from else { continue };
            // The boundary was rounded up to the grade's lowest score, by half a unit on average.
            let boundary = lowest - 0.5 / card.scale.units_per_point();
            let mut actual = Counts::default();
            let mut expected = Counts::default();
            for row in rows {
                // At the boundary, a worse grade is as likely as a better one.
                let chance = probability((boundary - row.score) / card.scale.factor);
                expected += Counts::of(chance, row.weight);
                actual += Counts::of(f64::from(u8::from(row.grade > place)), row.weight);
            }
            splits.push(Self { worse: pair[1].name.clone(), actual, expected });
        }
        splits
    }

    /// How far the side that is expected to be rarer is off, as a share of what is expected.
    pub fn miss(&self) -> f64 {
        let rarer = self.expected.goods.min(self.expected.bads);
        ratio((self.actual.bads - self.expected.bads).abs(), rarer).unwrap_or_default()
    }
}
