//! What the differences between another system's scores and the card's say as a whole.

use crate::card::Card;
use crate::card::verification::{Difference, Finish, Verification};

/// With fewer rows than this for each cause, almost any scores can be fitted.
const ROWS_PER_CAUSE: usize = 5;

pub enum Diagnosis {
    /// It is the card's score, rounded or limited at the end.
    Finished(Finish),
    /// No bin explains the differences well, and rounding the points otherwise could give them.
    OtherRounding,
    /// Most rows differ for no cause that was found.
    Unrelated,
    /// The causes are so many that some may be chance.
    TooFewRows,
}

impl Diagnosis {
    /// Absent if no score differs, or if the causes say all that there is to say.
    pub fn of(card: &Card, verification: &Verification) -> Option<Self> {
        let gaps = Gaps::of(verification.differences.iter())?;
        if let Some(finish) = verification.finish {
            return Some(Self::Finished(finish));
        }

        let causes = verification.causes.len();
        let rows = verification.searched_rows;
        let is_mostly_unexplained = 2 * verification.unexplained().count() > rows;
        // Each variable's points, and the base points, can be rounded by half a point.
        let most_by_rounding = (card.variables.len() + 1) as f64 / 2.0;
        let is_within_rounding = gaps.most.max(-gaps.least) <= most_by_rounding;

        if is_within_rounding && (is_mostly_unexplained || causes > card.variables.len()) {
            Some(Self::OtherRounding)
        } else if is_mostly_unexplained {
            Some(Self::Unrelated)
        } else if causes * ROWS_PER_CAUSE > rows {
            Some(Self::TooFewRows)
        } else {
            None
        }
    }
}

/// The range of the other system's score less the card's.
pub struct Gaps {
    pub least: f64,
    pub most: f64,
}

impl Gaps {
    /// Rows with no score are passed over.
    pub fn of<'a>(differences: impl Iterator<Item = &'a Difference>) -> Option<Self> {
        let all = differences.map(|difference| difference.found - difference.expected);
        let mut gaps = all.filter(|gap| !gap.is_nan());
        let first = gaps.next()?;
        let mut range = Self { least: first, most: first };
        for gap in gaps {
            range.least = range.least.min(gap);
            range.most = range.most.max(gap);
        }
        Some(range)
    }
}
