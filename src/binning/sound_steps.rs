//! Bins for a sound card: the steps that follow a curve best, among those that the observed bad
//! rates bear out.

use std::f64::consts::LN_2;

use super::partition::Path;
use super::steps::price_of_step;
use super::{BinningOptions, Trend};
use crate::stats::fit::isotonic::{Point, squared_error};
use crate::stats::measure::significance::{chi_square_between, likelihood_ratio};
use crate::stats::{Counts, Size};

/// A bin with fewer rows of known outcome is thin: its bad rate says next to nothing.
pub const LEAST_ROWS: f64 = 30.0;
/// In log-odds: 0.15 of the points that double the odds. The little more outlasts rounding.
pub const LEAST_STEP: f64 = 0.15 * LN_2 + 1e-6;

/// In log-odds. Neighbours whose bad rates are nearer than this look the same to a reader,
/// whatever the curve says.
const LEAST_OBSERVED_STEP: f64 = LEAST_STEP / 2.0;
/// A step holds this share of all rows, or else so many of the rarer outcome.
const LEAST_SHARE: f64 = 0.02;
const LEAST_OF_THE_RARER: f64 = 20.0;
/// Rows may have been scaled, and scaled back. So they may fall short by this many, and a stated
/// share by this part of itself.
const ROUNDING_OF_ROWS: f64 = 1e-6;
const ROUNDING_OF_SHARE: f64 = 1e-9;
/// What a turn must add to the fit of the observed rates, as a chi-square. It is chosen from many
/// places, so chance alone gives more than 3.84.
const TURN_CHI_SQUARE: f64 = 8.0;
/// A turn must also lower the curve's weighted squared error by this much.
const TURN_GAIN: f64 = 0.5;

/// One class of a curve.
#[derive(Clone, Copy)]
pub struct CurveClass {
    /// Its effect on the log-odds of bad, weighted by its information.
    pub point: Point,
    pub counts: Counts,
    /// Of its known outcomes.
    pub size: Size,
    /// Whether a wide gap in the values lies before it.
    pub follows_gap: bool,
}

pub fn is_thin(size: Size) -> bool {
    size.rows() < LEAST_ROWS - ROUNDING_OF_ROWS
}

/// The trends that the observed bad rates have.
pub struct ObservedTrend {
    /// The likelier of rising and falling.
    pub straight: Trend,
    /// Only if it shows both in the rates and in the curve.
    pub turning: Option<Trend>,
}

pub fn observed_trend(classes: &[CurveClass]) -> ObservedTrend {
    let counts: Vec<_> = classes.iter().map(|class| class.counts).collect();
    let curve: Vec<_> = classes.iter().map(|class| class.point).collect();
    let chi_square = |trend: Trend| likelihood_ratio(&trend.pooled(&counts));
    let error = |trend: Trend| {
        squared_error(&curve, &trend.project(&curve, curve.len(), &[]).unwrap_or_default())
    };
    let likelier = |a: Trend, b: Trend| if chi_square(b) > chi_square(a) { b } else { a };

    let straight = likelier(Trend::Rising, Trend::Falling);
    let turning = likelier(Trend::Peak, Trend::Valley);
    let is_in_the_data = chi_square(turning) - chi_square(straight) >= TURN_CHI_SQUARE;
    let is_in_the_curve = error(straight) - error(turning) >= TURN_GAIN;
    ObservedTrend { straight, turning: (is_in_the_data && is_in_the_curve).then_some(turning) }
}

/// Neighbouring classes as one bin.
#[derive(Clone, Copy, Default)]
struct Step {
    weight: f64,
    mean: f64,
    /// The weighted squares of the curve around the mean.
    scatter: f64,
    counts: Counts,
    size: Size,
    /// Whether gaps part it from all other values, so that it has no neighbour to make up its size
    /// with.
    stands_apart: bool,
}

impl Step {
    fn with(self, class: &CurveClass) -> Self {
        let Point { value, weight, .. } = class.point;
        let share = weight / (self.weight + weight).max(f64::MIN_POSITIVE);
        let distance = value - self.mean;
        Self {
            weight: self.weight + weight,
            mean: self.mean + share * distance,
            scatter: self.scatter + share * self.weight * distance * distance,
            counts: self.counts + class.counts,
            size: self.size + class.size,
            stands_apart: false,
        }
    }
}

/// What a step, and a pair of neighbours, must be.
struct Demands<'a> {
    options: &'a BinningOptions,
    total: Counts,
    /// The chi-square by which neighbours must differ.
    least_difference: f64,
}

impl Demands<'_> {
    fn allow(&self, step: &Step) -> bool {
        let share = step.counts.total() / self.total.total();
        let known = step.size.effective();
        let rarer = if self.total.bads <= self.total.goods { known.bads } else { known.goods };
        let is_large = match self.options.min_bin_size {
            Some(stated) => share >= stated * (1.0 - ROUNDING_OF_SHARE),
            None => share >= LEAST_SHARE || rarer >= LEAST_OF_THE_RARER || step.stands_apart,
        };
        is_large && !is_thin(step.size) && step.counts.bads >= self.options.min_bads
    }

    fn allow_after(&self, before: &Step, step: &Step) -> bool {
        let rise = step.mean - before.mean;
        let rate = |step: &Step| step.counts.bad_rate().unwrap_or_default();
        // Near a bad rate r, the log-odds move by 1 / (r (1 - r)) for each unit of rate.
        let both = before.counts + step.counts;
        let observed_rise = (rate(step) - rate(before)) * both.total() / both.information();
        rise.abs() >= LEAST_STEP
            && rise.signum() * observed_rise >= LEAST_OBSERVED_STEP
            && chi_square_between(before.counts, step.counts) >= self.least_difference
    }
}

/// The classes at which a new bin starts. `total` also has the rows that are in no class.
pub fn starts(classes: &[CurveClass], total: Counts, options: &BinningOptions) -> Vec<usize> {
    let count = classes.len();
    if count < 2 {
        return Vec::new();
    }
    let problem = options.problem(&[], total);
    let demands = Demands { options, total, least_difference: problem.least_difference };
    let steps = all_steps(classes);
    let price = price_of_step(steps[0][count].scatter, options);

    // By the start and the end of the last step. Each round allows one step more.
    let mut paths: Vec<Vec<Option<Path>>> = vec![vec![None; count + 1]; count];
    for end in (1..=count).filter(|&end| end == count || demands.allow(&steps[0][end])) {
        paths[0][end] = Some(Path { cost: steps[0][end].scatter, starts: Vec::new() });
    }
    for _ in 1..problem.most_bins.min(count) {
        // From the last start down, so that a path grows only once in a round.
        for start in (1..count).rev() {
            for end in (start + 1..=count).filter(|&end| demands.allow(&steps[start][end])) {
                let step = &steps[start][end];
                let cheapest = (0..start)
                    .filter_map(|before| Some((before, paths[before][start].as_ref()?)))
                    .filter(|&(before, _)| demands.allow_after(&steps[before][start], step))
                    .min_by(|(_, a), (_, b)| a.cost.total_cmp(&b.cost));
                paths[start][end] = cheapest
                    .map(|(_, path)| path.with_bin(start, path.cost + step.scatter + price));
            }
        }
    }

    let whole = paths.into_iter().filter_map(|mut by_end| by_end.pop()?);
    whole.min_by(|a, b| a.cost.total_cmp(&b.cost)).map_or_else(Vec::new, |path| path.starts)
}

/// By the first class, and by the one after the last.
fn all_steps(classes: &[CurveClass]) -> Vec<Vec<Step>> {
    let is_edge = |at: usize| at == 0 || classes.get(at).is_none_or(|class| class.follows_gap);
    let from = |start: usize| {
        let mut steps = vec![Step::default(); classes.len() + 1];
        for end in start..classes.len() {
            steps[end + 1] = steps[end].with(&classes[end]);
            steps[end + 1].stands_apart = is_edge(start) && is_edge(end + 1);
        }
        steps
    };
    (0..classes.len()).map(from).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::binning::partition::every_partition;

    const CLASSES: usize = 8;

    fn class(effect: f64, rows: u32, bads: u32) -> CurveClass {
        let counts = Counts::new((rows - bads).into(), bads.into());
        let point = Point { value: effect, weight: rows.into(), fixed: None };
        CurveClass { point, counts, size: Size::counted(counts), follows_gap: false }
    }

    /// The squared error of these steps, if they keep the rules.
    fn error_of(classes: &[CurveClass], starts: &[usize]) -> Option<f64> {
        let edges = [&[0], starts, &[CLASSES]].concat();
        let (mut error, mut before) = (0.0, None);
        for edge in edges.windows(2) {
            let step = &classes[edge[0]..edge[1]];
            let sum = |part: &dyn Fn(&CurveClass) -> f64| step.iter().map(part).sum::<f64>();
            let rows = sum(&|class| class.point.weight);
            let mean = sum(&|class| class.point.weight * class.point.value) / rows;
            let bads = sum(&|class| class.counts.bads);
            let follows =
                before.is_none_or(|(earlier_mean, earlier_bads, earlier_rows): (f64, f64, f64)| {
                    let pooled = (bads + earlier_bads) / (rows + earlier_rows);
                    let observed =
                        (bads / rows - earlier_bads / earlier_rows) / (pooled * (1.0 - pooled));
                    (mean - earlier_mean).abs() >= 0.10397
                        && (mean - earlier_mean).signum() * observed >= 0.05199
                });
            if !follows || rows < 30.0 && !starts.is_empty() {
                return None;
            }
            error += sum(&|class| class.point.weight * (class.point.value - mean).powi(2));
            before = Some((mean, bads, rows));
        }
        Some(error)
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]
        #[test]
        fn the_steps_equal_brute_force(
            given in prop::collection::vec((-0.5..0.5, 10u32..60, 0u32..10), CLASSES),
            most in 1usize..6,
        ) {
            let classes: Vec<_> =
                given.iter().map(|&(effect, rows, bads)| class(effect, rows, bads)).collect();
            let best = every_partition(CLASSES)
                .filter(|starts| starts.len() < most)
                .filter_map(|starts| error_of(&classes, &starts))
                .fold(f64::MAX, f64::min);

            let total = classes.iter().map(|class| class.counts).sum();
            let options = BinningOptions { max_bins: Some(most), ..BinningOptions::default() };
            let found = starts(&classes, total, &options);
            prop_assert!(found.len() < most);
            prop_assert!(error_of(&classes, &found).is_some_and(|error| error <= best + 1e-6));
        }
    }

    #[test]
    fn a_turn_must_be_in_the_rates_and_in_the_curve() {
        let trend = |effects: [f64; 3], bads: [u32; 3]| {
            let found = observed_trend(&[0, 1, 2].map(|at| class(effects[at], 1000, bads[at])));
            found.turning.unwrap_or(found.straight)
        };
        assert_eq!(trend([0.5, -0.5, 0.2], [300, 100, 200]), Trend::Valley);
        assert_eq!(trend([0.5, -0.5, 0.2], [300, 100, 110]), Trend::Falling);
        assert_eq!(trend([0.5, -0.2, -0.5], [300, 100, 200]), Trend::Falling);
        assert_eq!(trend([-0.5, 0.0, 0.5], [300, 200, 100]), Trend::Falling);
    }
}
