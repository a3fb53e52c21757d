//! Wide gaps between a column's values, such as a slip of the decimal point leaves. What lies beyond one is
//! another kind of value, and no bin or curve should run across.

use super::Run;
use super::rare::FEWEST_ROWS;

/// With fewer distinct values beside it, a gap is only the next step of a list.
const FEWEST_VALUES: usize = 10;
/// A factor.
const LEAST_LEAP: f64 = 3.0;

/// The runs that start after a gap, in order. A gap is wider than the whole range of its heavier side.
pub(super) fn gaps(runs: &[Run]) -> Vec<usize> {
    let (mut main, mut found) = (0..runs.len(), Vec::new());
    while let Some((after, is_heavier_below)) = widest_gap(&runs[main.clone()]) {
        let after = main.start + after;
        found.push(after);
        main = if is_heavier_below { main.start..after } else { after..main.end };
    }
    found.sort_unstable();
    found
}

/// The run after it, and whether most rows lie below.
fn widest_gap(runs: &[Run]) -> Option<(usize, bool)> {
    let all: f64 = runs.iter().map(|run| run.counts.total()).sum();
    let (mut below, mut widest) = (0.0f64, None::<(f64, usize, bool)>);
    for after in 1..runs.len() {
        below += runs[after - 1].counts.total();
        let width = runs[after].least - runs[after - 1].greatest;
        if below.min(all - below) >= FEWEST_ROWS && widest.is_none_or(|(most, ..)| width > most) {
            widest = Some((width, after, below >= all - below));
        }
    }
    let (width, after, is_heavier_below) = widest?;
    let heavier = if is_heavier_below { &runs[..after] } else { &runs[after..] };
    let range = heavier[heavier.len() - 1].greatest - heavier[0].least;
    // Below positive values there is little room, so there a leap in size counts too.
    let is_leap =
        runs[after - 1].greatest > 0.0 && runs[after].least > LEAST_LEAP * runs[after - 1].greatest;
    let is_wide = width > range || is_leap && width > range / 3.0;
    (heavier.len() >= FEWEST_VALUES && is_wide).then_some((after, is_heavier_below))
}
