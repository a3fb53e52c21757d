//! The accepts that are nearest to each reject, by their squared distance in WOE.
//!
//! Every pair is looked at, but first only roughly. A bound from below is added up in bytes, for
//! many accepts at a time, and only the few that it does not rule out get their true distance.

use hashbrown::HashMap;
use rayon::prelude::*;

use crate::error::Result;
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::Counts;
use crate::vectors::vectorised;

/// Their bounds fit in four vector registers, and their tables in the nearest cache.
const ACCEPTS_PER_STRIP: usize = 128;
const REJECTS_PER_JOB: usize = 256;
const REJECTS_FOR_THE_UNIT: usize = 32;
/// A byte holds so many times the furthest reach of those rejects.
const HEADROOM: f64 = 1.5;
const LEAST_REACH: f64 = 1e-3;

type Strip = [u8; ACCEPTS_PER_STRIP];

/// One variable: the slot of every row, and the WOE of every slot.
pub struct Axis<'a> {
    pub codes: &'a [u8],
    pub woe: &'a [f64],
}

struct Space {
    /// For each variable, where its slots start among those of all.
    starts: Vec<usize>,
    /// For each of all slots, its squared gap to each slot of its variable.
    gaps: Vec<Vec<f64>>,
    /// The slots of each accept, one after the other.
    accepts: Vec<u8>,
}

/// The counts of each reject's `count` nearest accepts. Those as far off as the last all count, so
/// the order of rows does not matter. `accepts` has each one's row and outcome.
pub fn nearest_counts(
    axes: &[Axis],
    accepts: &[(usize, Counts)],
    rejects: &[usize],
    count: usize,
    progress: &Progress,
) -> Result<Vec<Counts>> {
    if axes.is_empty() {
        return Ok(vec![accepts.iter().map(|(_, counts)| *counts).sum(); rejects.len()]);
    }
    let space = Space::of(axes, accepts.iter().map(|(row, _)| *row));
    let count = count.min(accepts.len());

    // Rejects in the same bins have the same neighbours.
    let mut places = HashMap::new();
    let mut points = Vec::new();
    let mut place_of = |&row: &usize| {
        let slots = axes
            .iter()
            .zip(&space.starts)
            .map(|(axis, start)| start + usize::from(axis.codes[row]));
        *places.entry(Vec::from_iter(slots)).or_insert_with_key(|point| {
            points.push(point.clone());
            points.len() - 1
        })
    };
    let of_rejects: Vec<_> = rejects.iter().map(&mut place_of).collect();

    let bounds = Bounds::of(&space, space.unit(&points, count));
    let job = |points: &[Vec<usize>]| {
        progress.check()?;
        let searches = space.search(points, count, &bounds);
        let counts = |search: Search| search.nearest().map(|accept| accepts[accept].1).sum();
        Ok(searches.into_iter().map(counts).collect())
    };
    let found: Vec<Vec<Counts>> = points.chunks(REJECTS_PER_JOB).try_map_in_parallel(job)?;
    let found = found.concat();
    Ok(of_rejects.into_iter().map(|place| found[place]).collect())
}

impl Space {
    fn of(axes: &[Axis], accepts: impl Iterator<Item = usize>) -> Self {
        let mut space = Self { starts: Vec::new(), gaps: Vec::new(), accepts: Vec::new() };
        for Axis { woe, .. } in axes {
            space.starts.push(space.gaps.len());
            let from = |own: &f64| woe.iter().map(|other| (other - own).powi(2)).collect();
            space.gaps.extend(woe.iter().map(from));
        }
        space.accepts.extend(accepts.flat_map(|row| axes.iter().map(move |axis| axis.codes[row])));
        space
    }

    fn accept_count(&self) -> usize {
        self.accepts.len() / self.starts.len()
    }

    #[inline]
    fn distance(&self, point: &[usize], accept: usize) -> f64 {
        let codes = &self.accepts[accept * point.len()..][..point.len()];
        let mut sum = 0.0;
        for axis in 0..point.len() {
            sum += self.gaps[point[axis]][usize::from(codes[axis])];
        }
        sum
    }

    /// The distance that one step of a bound stands for. It decides only the time.
    fn unit(&self, points: &[Vec<usize>], count: usize) -> f64 {
        let reach = |point: &Vec<usize>| {
            let mut search = Search::new(count);
            for accept in 0..self.accept_count() {
                search.meet(accept, self.distance(point, accept));
            }
            search.reach()
        };
        let some = points.par_iter().step_by(points.len().div_ceil(REJECTS_FOR_THE_UNIT).max(1));
        HEADROOM * some.map(reach).reduce(|| LEAST_REACH, f64::max) / f64::from(u8::MAX)
    }

    fn search(&self, points: &[Vec<usize>], count: usize, bounds: &Bounds) -> Vec<Search> {
        let mut searches: Vec<_> = points.iter().map(|_| Search::new(count)).collect();
        let mut limits = vec![u8::MAX; points.len()];
        vectorised!({
            for (strip, tables) in bounds.tables.chunks(self.gaps.len()).enumerate() {
                for (at, point) in points.iter().enumerate() {
                    let least = sum_of(tables, point).iter().fold(u8::MAX, |a, &b| a.min(b));
                    if least <= limits[at] {
                        // Summed again, so that the first sums need never leave the registers.
                        let sums = sum_of(tables, point);
                        limits[at] =
                            self.look_closer(point, (strip, &sums), &mut searches[at], bounds);
                    }
                }
            }
        });
        searches
    }

    /// Returns the greatest bound that a nearer accept could have.
    #[inline(never)]
    fn look_closer(
        &self,
        point: &[usize],
        (strip, sums): (usize, &Strip),
        search: &mut Search,
        bounds: &Bounds,
    ) -> u8 {
        let limit = bounds.limit_at(search.reach());
        for (accept, &sum) in (strip * ACCEPTS_PER_STRIP..self.accept_count()).zip(sums) {
            if sum <= limit {
                search.meet(accept, self.distance(point, accept));
            }
        }
        bounds.limit_at(search.reach())
    }
}

#[inline(always)]
fn sum_of(tables: &[Strip], point: &[usize]) -> Strip {
    let mut sums = [0u8; ACCEPTS_PER_STRIP];
    for &slot in point {
        let gaps = &tables[slot];
        for accept in 0..ACCEPTS_PER_STRIP {
            sums[accept] = sums[accept].saturating_add(gaps[accept]);
        }
    }
    sums
}

/// The gaps in whole units, rounded down.
struct Bounds {
    unit: f64,
    /// For each strip of accepts and then each slot, the gap to each of those accepts.
    tables: Vec<Strip>,
}

impl Bounds {
    fn of(space: &Space, unit: f64) -> Self {
        let variables = space.starts.len();
        let mut tables = Vec::new();
        for accepts in space.accepts.chunks(ACCEPTS_PER_STRIP * variables) {
            for (slot, gaps) in space.gaps.iter().enumerate() {
                let variable = space.starts.partition_point(|&start| start <= slot) - 1;
                let mut table = [u8::MAX; ACCEPTS_PER_STRIP];
                for (bound, codes) in table.iter_mut().zip(accepts.chunks(variables)) {
                    *bound = (gaps[usize::from(codes[variable])] / unit) as u8;
                }
                tables.push(table);
            }
        }
        Self { unit, tables }
    }

    /// With one unit to spare, for rounding.
    fn limit_at(&self, reach: f64) -> u8 {
        (reach / self.unit + 1.0) as u8
    }
}

/// The accepts that may be among the nearest to one reject, as they are met.
struct Search {
    count: usize,
    /// The least distances so far, in order.
    least: Vec<f64>,
    met: Vec<(usize, f64)>,
}

impl Search {
    fn new(count: usize) -> Self {
        Self { count, least: Vec::new(), met: Vec::new() }
    }

    fn reach(&self) -> f64 {
        self.least.get(self.count - 1).copied().unwrap_or(f64::INFINITY)
    }

    fn meet(&mut self, accept: usize, distance: f64) {
        if distance < self.reach() {
            self.least.insert(self.least.partition_point(|&other| other <= distance), distance);
            self.least.truncate(self.count);
        }
        if distance <= self.reach() {
            self.met.push((accept, distance));
        }
    }

    fn nearest(self) -> impl Iterator<Item = usize> {
        let reach = self.reach();
        self.met
            .into_iter()
            .filter(move |&(_, distance)| distance <= reach)
            .map(|(accept, _)| accept)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::stats::random::Random;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(30))]

        #[test]
        fn the_neighbours_are_those_of_a_search_by_brute_force(
            woes in prop::collection::vec(prop::collection::vec(-2.0..2.0f64, 1..7), 1..12),
            (count, seed) in (1..40usize, any::<u64>()),
        ) {
            const ROWS: usize = 700;
            let mut random = Random::new(seed);
            let column = |woe: &Vec<f64>| -> Vec<_> {
                (0..ROWS).map(|_| random.below(woe.len()) as u8).collect()
            };
            let codes: Vec<_> = woes.iter().map(column).collect();
            let pairs = codes.iter().zip(&woes);
            let axes: Vec<_> = pairs.map(|(codes, woe)| Axis { codes, woe }).collect();
            let outcome = |row| (row, Counts::new(random.uniform(), random.uniform()));
            let accepts: Vec<_> = (0..ROWS / 2).map(outcome).collect();
            let rejects = Vec::from_iter(ROWS / 2..ROWS);

            let found = nearest_counts(&axes, &accepts, &rejects, count, &Progress::default());
            for (reject, found) in rejects.into_iter().zip(found.unwrap()) {
                let distance = |row: usize| -> f64 {
                    let woe = |axis: &Axis, row: usize| axis.woe[usize::from(axis.codes[row])];
                    axes.iter().map(|axis| (woe(axis, row) - woe(axis, reject)).powi(2)).sum()
                };
                let mut all: Vec<_> = accepts.iter().map(|&(row, _)| distance(row)).collect();
                all.sort_by(f64::total_cmp);
                let near = accepts.iter().filter(|&&(row, _)| distance(row) <= all[count - 1]);
                prop_assert_eq!(found, near.map(|(_, counts)| *counts).sum::<Counts>());
            }
        }
    }
}
