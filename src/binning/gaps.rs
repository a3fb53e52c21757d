//! Wide gaps between a column's values, such as a slip of the decimal point leaves. What lies
//! beyond one is another kind of value, and no bin or curve should run across.

use super::rare::FEWEST_ROWS;
use super::runs::{Run, weight_of};

/// With fewer distinct values beside it, a gap is only the next step of a list.
const FEWEST_VALUES: usize = 10;
/// Below positive values there is little room. So a gap across which they grow by this factor need
/// only be so many times narrower than the range.
const LEAST_LEAP: f64 = 3.0;
const NARROWER_AT_A_LEAP: f64 = 3.0;

#[derive(Clone, Copy)]
struct Gap {
    /// The run that starts after it.
    after: usize,
    width: f64,
    is_heavier_below: bool,
}

/// The runs that start after a wide gap, in order. The search goes on in each gap's heavier side.
pub(super) fn gaps(runs: &[Run]) -> Vec<usize> {
    let mut main = 0..runs.len();
    let mut found = Vec::new();
    while let Some(gap) = widest_gap(&runs[main.clone()])
        && gap.is_wide(&runs[main.clone()])
    {
        let after = main.start + gap.after;
        found.push(after);
        main = if gap.is_heavier_below { main.start..after } else { after..main.end };
    }
    found.sort_unstable();
    found
}

/// Of those with enough rows on both sides.
fn widest_gap(runs: &[Run]) -> Option<Gap> {
    let all = weight_of(runs);
    let mut below = 0.0f64;
    let mut widest: Option<Gap> = None;
    for after in 1..runs.len() {
        below += runs[after - 1].counts.total();
        let above = all - below;
        let width = runs[after].least - runs[after - 1].greatest;
        if below.min(above) >= FEWEST_ROWS && widest.is_none_or(|widest| width > widest.width) {
            widest = Some(Gap { after, width, is_heavier_below: below >= above });
        }
    }
    widest
}

impl Gap {
    /// Whether it is wider than the whole range of its heavier side.
    fn is_wide(self, runs: &[Run]) -> bool {
        let (below, above) = runs.split_at(self.after);
        let heavier = if self.is_heavier_below { below } else { above };
        if heavier.len() < FEWEST_VALUES {
            return false;
        }
        let range = heavier[heavier.len() - 1].greatest - heavier[0].least;
        let last_below = below[below.len() - 1].greatest;
        let is_leap = last_below > 0.0 && above[0].least > LEAST_LEAP * last_below;
        self.width > range || is_leap && self.width > range / NARROWER_AT_A_LEAP
    }
}
