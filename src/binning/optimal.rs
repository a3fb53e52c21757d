//! Exact optimal binning: the partition of the fine classes with the most IV, by dynamic
//! programming.

use super::Trend;
use super::partition::{parts, sum};
use super::woe::woe_and_iv;
use crate::math::ln;
use crate::stats::Counts;
use crate::stats::measure::significance::chi_square_between;

/// The gain, as a chi-square, above which a turning trend is taken. The turn and its cuts are
/// chosen from many, so chance alone gives more than the usual 3.84.
const TURN_CHI_SQUARE: f64 = 8.0;
/// A bin that falls short of the least rows by this share does so only by rounding.
const ROUNDING: f64 = 1e-12;
/// Added to the price of a bin, so that a tie goes to fewer bins.
const TIE_BREAK: f64 = 1e-13;

pub struct Problem<'a> {
    pub classes: &'a [Counts],
    /// All rows, with the missing and special ones.
    pub total: Counts,
    pub most_bins: usize,
    pub least_rows: f64,
    pub least_bads: f64,
    /// How far neighbouring bins must differ, as a chi-square.
    pub least_difference: f64,
    /// What a further bin must add, as a chi-square.
    pub price: f64,
    /// The least rows of the bin at which a trend turns.
    pub least_at_turn: f64,
}

/// Where each bin after the first starts, and the bins' worth less their price.
struct Solution {
    starts: Vec<usize>,
    value: f64,
}

impl Problem<'_> {
    pub fn allows(&self, bin: Counts) -> bool {
        bin.total() >= self.least_rows * (1.0 - ROUNDING) && bin.bads >= self.least_bads
    }

    pub fn allows_all(&self, bins: &[Counts]) -> bool {
        let differ =
            |pair: &[Counts]| chi_square_between(pair[0], pair[1]) >= self.least_difference;
        bins.iter().all(|&bin| self.allows(bin)) && bins.windows(2).all(differ)
    }

    /// The counts of the bins that start at these classes, after the first.
    pub fn bins(&self, starts: &[usize]) -> Vec<Counts> {
        parts(starts, self.classes.len()).map(|part| sum(&self.classes[part])).collect()
    }

    pub fn iv(&self, bin: Counts) -> f64 {
        woe_and_iv(bin, self.total).1
    }

    /// What a bin is worth. Where bins have a price, that is its gain in likelihood, as the price
    /// is. IV rewards a small bin that has few bads by luck far more than the likelihood does.
    fn worth(&self, bin: Counts) -> f64 {
        if self.price == 0.0 {
            return self.iv(bin);
        }
        let part = |count: f64, all: f64| {
            if count > 0.0 {
                count * ln(count * self.total.total() / (all * bin.total()))
            } else {
                0.0
            }
        };
        self.as_iv(2.0 * (part(bin.goods, self.total.goods) + part(bin.bads, self.total.bads)))
    }

    /// For small effects, IV is the chi-square over this.
    fn as_iv(&self, chi_square: f64) -> f64 {
        chi_square * self.total.total() / (self.total.goods * self.total.bads)
    }

    /// The classes at which a new bin starts. None, if the limits allow no split.
    pub fn solve(&self, trend: Trend) -> Vec<usize> {
        let spans = Spans::new(self);
        let run = |legs: &[Leg]| Search::run(self, &spans, legs);
        let better = |a: Solution, b: Solution| if b.value > a.value { b } else { a };
        let solution = match trend {
            Trend::Rising => run(&[Leg::Up]).best(0),
            Trend::Falling => run(&[Leg::Down]).best(0),
            Trend::Monotone => better(run(&[Leg::Up]).best(0), run(&[Leg::Down]).best(0)),
            Trend::Free => run(&[Leg::Any]).best(0),
            Trend::Peak => run(&[Leg::Up, Leg::Down]).best(1),
            Trend::Valley => run(&[Leg::Down, Leg::Up]).best(1),
            Trend::Auto => {
                let peak = run(&[Leg::Up, Leg::Down]);
                let valley = run(&[Leg::Down, Leg::Up]);
                let straight = better(peak.best(0), valley.best(0));
                let turning = better(peak.best(1), valley.best(1));
                if turning.value > straight.value + self.as_iv(TURN_CHI_SQUARE) {
                    turning
                } else {
                    straight
                }
            }
        };
        solution.starts
    }
}

/// How the bad rate moves over a stretch of bins. A trend that turns has two legs.
#[derive(Clone, Copy, PartialEq)]
enum Leg {
    Up,
    Down,
    Any,
}

/// A possible bin: the classes `start..end`.
struct Span {
    start: usize,
    end: usize,
    counts: Counts,
    rate: f64,
    value: f64,
}

/// The bins that the limits allow, and which of them end and start at each boundary, by rising bad
/// rate.
struct Spans {
    all: Vec<Span>,
    ending: Vec<Vec<usize>>,
    starting: Vec<Vec<usize>>,
}

impl Spans {
    fn new(problem: &Problem) -> Self {
        let classes = problem.classes.len();
        let price = problem.as_iv(problem.price) + TIE_BREAK;
        let mut all = Vec::new();
        for start in 0..classes {
            let mut counts = Counts::default();
            for end in start + 1..=classes {
                counts += problem.classes[end - 1];
                if problem.allows(counts) {
                    all.push(Span {
                        start,
                        end,
                        counts,
                        rate: counts.bads / counts.total(),
                        value: problem.worth(counts) - price,
                    });
                }
            }
        }
        all.sort_by(|a, b| a.rate.total_cmp(&b.rate));

        let mut ending = vec![Vec::new(); classes + 1];
        let mut starting = vec![Vec::new(); classes + 1];
        for (index, span) in all.iter().enumerate() {
            ending[span.end].push(index);
            starting[span.start].push(index);
        }
        Self { all, ending, starting }
    }
}

/// `f64::max` takes several steps more, for the sake of NaN.
fn larger(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

struct Search<'a> {
    problem: &'a Problem<'a>,
    spans: &'a Spans,
    legs: Vec<Leg>,
    /// The most bins.
    depth: usize,
    /// By leg, last bin and number of bins: the best value of bins that cover the classes so far.
    /// A later leg includes the partitions that have not turned yet.
    values: Vec<f64>,
}

impl<'a> Search<'a> {
    fn run(problem: &'a Problem, spans: &'a Spans, legs: &[Leg]) -> Self {
        let depth = problem.most_bins.min(problem.classes.len()).max(1);
        let values = vec![f64::NEG_INFINITY; legs.len() * spans.all.len() * depth];
        let mut search = Self { problem, spans, legs: legs.to_vec(), depth, values };
        for leg in 0..legs.len() {
            if leg > 0 {
                search.turn_into(leg);
            }
            for &first in &spans.starting[0] {
                let at = search.position(leg, first);
                search.values[at] = spans.all[first].value;
            }
            for boundary in 1..problem.classes.len() {
                search.cross(leg, boundary);
            }
        }
        search
    }

    /// Starts a later leg from the partitions of the one before. A bin that is too narrow to turn
    /// at may only be the last.
    fn turn_into(&mut self, leg: usize) {
        let size = self.spans.all.len() * self.depth;
        self.values.copy_within((leg - 1) * size..leg * size, leg * size);
        for (span, Span { counts, end, .. }) in self.spans.all.iter().enumerate() {
            if counts.total() < self.problem.least_at_turn && *end < self.problem.classes.len() {
                let at = self.position(leg, span);
                self.values[at..at + self.depth].fill(f64::NEG_INFINITY);
            }
        }
    }

    /// Where the values of the partitions that end with this bin start.
    fn position(&self, leg: usize, span: usize) -> usize {
        (leg * self.spans.all.len() + span) * self.depth
    }

    fn may_follow(&self, leg: usize, before: usize, after: usize) -> bool {
        let (before, after) = (&self.spans.all[before], &self.spans.all[after]);
        let is_in_trend = match self.legs[leg] {
            Leg::Up => before.rate < after.rate,
            Leg::Down => before.rate > after.rate,
            Leg::Any => true,
        };
        let least = self.problem.least_difference;
        is_in_trend && (least == 0.0 || chi_square_between(before.counts, after.counts) >= least)
    }

    /// Extends the partitions that end at a boundary by each bin that starts there. Taken in order
    /// of bad rate, a bin may follow all that the one before it could, so a running best is enough,
    /// unless neighbours must also differ significantly.
    fn cross(&mut self, leg: usize, boundary: usize) {
        let mut ending = self.spans.ending[boundary].clone();
        let mut starting = self.spans.starting[boundary].clone();
        if self.legs[leg] == Leg::Down {
            ending.reverse();
            starting.reverse();
        }

        let is_pairwise = self.problem.least_difference > 0.0;
        let mut best = vec![f64::NEG_INFINITY; self.depth];
        let mut passed = 0;
        for after in starting {
            if is_pairwise {
                best.fill(f64::NEG_INFINITY);
                passed = 0;
            }
            while let Some(&before) = ending.get(passed) {
                if self.may_follow(leg, before, after) {
                    let values = &self.values[self.position(leg, before)..];
                    for (bins, best) in best.iter_mut().enumerate() {
                        *best = larger(*best, values[bins]);
                    }
                } else if !is_pairwise {
                    break;
                }
                passed += 1;
            }

            let at = self.position(leg, after);
            let gain = self.spans.all[after].value;
            let longer = &mut self.values[at + 1..at + self.depth];
            for (bins, value) in longer.iter_mut().enumerate() {
                *value = larger(*value, best[bins] + gain);
            }
        }
    }

    /// Walks back from the best end. Each step finds the predecessor whose sum gave the stored
    /// value.
    fn best(&self, mut leg: usize) -> Solution {
        let value = |leg, span, bins| self.values[self.position(leg, span) + bins];
        let ends = self.spans.ending[self.problem.classes.len()]
            .iter()
            .flat_map(|&span| (0..self.depth).map(move |bins| (span, bins)));
        let last = ends.max_by(|a, b| value(leg, a.0, a.1).total_cmp(&value(leg, b.0, b.1)));
        let Some((mut span, mut bins)) = last else {
            return Solution { starts: Vec::new(), value: 0.0 };
        };

        let mut solution = Solution { starts: Vec::new(), value: value(leg, span, bins) };
        while bins > 0 {
            let Span { start, value: gain, .. } = self.spans.all[span];
            let gave = |&&before: &&usize| {
                self.may_follow(leg, before, span)
                    && value(leg, before, bins - 1) + gain == value(leg, span, bins)
            };
            match self.spans.ending[start].iter().find(gave) {
                Some(&before) => {
                    solution.starts.insert(0, start);
                    (span, bins) = (before, bins - 1);
                }
                None if leg > 0 => leg -= 1,
                None => break,
            }
        }
        solution
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::binning::partition::every_partition;

    /// The IV of a partition, if it keeps every limit.
    fn judge(problem: &Problem, trend: Trend, starts: &[usize]) -> Option<f64> {
        let edges = [&[0], starts, &[problem.classes.len()]].concat();
        let bins: Vec<Counts> = edges
            .windows(2)
            .map(|edge| problem.classes[edge[0]..edge[1]].iter().copied().sum())
            .collect();
        let moves: String = bins
            .windows(2)
            .map(|pair| match pair[0].bad_rate().partial_cmp(&pair[1].bad_rate()) {
                Some(std::cmp::Ordering::Less) => 'u',
                Some(std::cmp::Ordering::Greater) => 'd',
                _ => '=',
            })
            .collect();
        let rest = match trend {
            Trend::Rising => moves.trim_start_matches('u'),
            Trend::Falling => moves.trim_start_matches('d'),
            Trend::Peak => moves.trim_start_matches('u').trim_start_matches('d'),
            Trend::Valley => moves.trim_start_matches('d').trim_start_matches('u'),
            _ => "",
        };
        let is_within = bins.len() <= problem.most_bins
            && bins
                .iter()
                .all(|bin| bin.total() >= problem.least_rows && bin.bads >= problem.least_bads);
        let differ = bins
            .windows(2)
            .all(|pair| chi_square_between(pair[0], pair[1]) >= problem.least_difference);
        (starts.is_empty() || (rest.is_empty() && is_within && differ))
            .then(|| bins.iter().map(|&bin| problem.iv(bin)).sum())
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(300))]

        #[test]
        fn the_solution_equals_brute_force(
            counts in prop::collection::vec((1u32..40, 0u32..25), 1..9),
            most_bins in 1usize..7,
            least_rows in 0u32..60,
            least_bads in 0u32..6,
            least_difference in prop::sample::select(vec![0.0, 2.7]),
            trend in prop::sample::select(
                vec![Trend::Rising, Trend::Falling, Trend::Peak, Trend::Valley, Trend::Free],
            ),
        ) {
            let class = |&(goods, bads): &(u32, u32)| Counts::new(goods.into(), bads.into());
            let classes: Vec<_> = counts.iter().map(class).collect();
            let problem = Problem {
                classes: &classes,
                total: sum(&classes) + Counts::new(5.0, 5.0),
                most_bins,
                least_rows: least_rows.into(),
                least_bads: least_bads.into(),
                least_difference,
                price: 0.0,
                least_at_turn: 0.0,
            };
            let best = every_partition(classes.len())
                .filter_map(|starts| judge(&problem, trend, &starts))
                .fold(f64::MIN, f64::max);
            let found = judge(&problem, trend, &problem.solve(trend));
            let is_best = found.is_some_and(|found| (found - best).abs() < 1e-10);
            prop_assert!(is_best, "{found:?} against {best}");
        }
    }
}
