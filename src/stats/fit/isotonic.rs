//! The values nearest to some given ones, by weighted least squares, that keep an order, ties and
//! fixed values.

use std::ops::Range;

/// Keeps a value without weight from dividing by zero.
const LEAST_WEIGHT: f64 = 1e-12;

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub value: f64,
    pub weight: f64,
    pub fixed: Option<f64>,
}

/// Points that must not fall, or not rise, from each to the next.
#[derive(Clone, Debug)]
pub struct Leg {
    pub points: Range<usize>,
    pub rises: bool,
}

/// Two points whose fixed values cannot both hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conflict(pub usize, pub usize);

/// Points that have come to share one value.
#[derive(Clone, Copy)]
struct Pool {
    value: f64,
    weight: f64,
    fixed_by: Option<usize>,
}

struct Pools {
    of_point: Vec<usize>,
    pools: Vec<Pool>,
}

impl Pools {
    fn of_singles(points: &[Point]) -> Self {
        let alone = |(index, point): (usize, &Point)| Pool {
            value: point.fixed.unwrap_or(point.value),
            weight: point.weight.max(LEAST_WEIGHT),
            fixed_by: point.fixed.map(|_| index),
        };
        Self {
            of_point: (0..points.len()).collect(),
            pools: points.iter().enumerate().map(alone).collect(),
        }
    }

    fn value(&self, point: usize) -> f64 {
        self.pools[self.of_point[point]].value
    }

    fn join(&mut self, first: usize, second: usize) -> Result<(), Conflict> {
        let (kept, gone) = (self.of_point[first], self.of_point[second]);
        if kept == gone {
            return Ok(());
        }
        let (a, b) = (self.pools[kept], self.pools[gone]);
        let value = match (a.fixed_by, b.fixed_by) {
            (Some(one), Some(other)) if a.value != b.value => {
                return Err(Conflict(one.min(other), one.max(other)));
            }
            (Some(_), _) => a.value,
            (_, Some(_)) => b.value,
            (None, None) => a.value + (b.value - a.value) * b.weight / (a.weight + b.weight),
        };
        self.pools[kept] =
            Pool { value, weight: a.weight + b.weight, fixed_by: a.fixed_by.or(b.fixed_by) };
        for pool in self.of_point.iter_mut().filter(|pool| **pool == gone) {
            *pool = kept;
        }
        Ok(())
    }

    /// Within a leg, whatever lies between two tied points must equal them.
    fn join_between_ties(&mut self, leg: &Leg) -> Result<(), Conflict> {
        for point in leg.points.clone().skip(1) {
            let before = self.of_point[point - 1];
            if self.of_point[point..leg.points.end].contains(&before) {
                self.join(point - 1, point)?;
            }
        }
        Ok(())
    }

    /// The point that is furthest on the wrong side of the one before it, if any is.
    fn worst_breach(&self, legs: &[Leg]) -> Option<usize> {
        let mut worst = None;
        let mut largest = 0.0;
        for leg in legs {
            let direction = if leg.rises { 1.0 } else { -1.0 };
            for point in leg.points.clone().skip(1) {
                let size = (self.value(point - 1) - self.value(point)) * direction;
                if size > 0.0 && size >= largest {
                    worst = Some(point);
                    largest = size;
                }
            }
        }
        worst
    }
}

/// Pools the worst pair of neighbours that breaks the order, until none does. That is exact, unless
/// a tie joins two legs: then the result keeps every constraint, and may not be the very nearest.
pub fn project(
    points: &[Point],
    legs: &[Leg],
    ties: &[(usize, usize)],
) -> Result<Vec<f64>, Conflict> {
    let mut pools = Pools::of_singles(points);
    for &(first, second) in ties {
        pools.join(first, second)?;
    }
    if !ties.is_empty() {
        for leg in legs {
            pools.join_between_ties(leg)?;
        }
    }
    while let Some(point) = pools.worst_breach(legs) {
        pools.join(point - 1, point)?;
    }
    Ok((0..points.len()).map(|point| pools.value(point)).collect())
}

pub fn squared_error(points: &[Point], values: &[f64]) -> f64 {
    points
        .iter()
        .zip(values)
        .map(|(point, value)| point.weight * (point.value - value).powi(2))
        .sum()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The best rising values, from every way to cut the points into runs of one value each.
    fn by_brute_force(points: &[Point], tie: (usize, usize)) -> Option<f64> {
        let error_of = |mask: u32| {
            let indices: Vec<_> = (0..points.len()).collect();
            let level = |run: &[usize]| {
                let sum =
                    |part: fn(&Point) -> f64| run.iter().map(|&at| part(&points[at])).sum::<f64>();
                let mean = sum(|point| point.value * point.weight) / sum(|point| point.weight);
                vec![run.iter().find_map(|&at| points[at].fixed).unwrap_or(mean); run.len()]
            };
            let values: Vec<_> =
                indices.chunk_by(|&at, _| mask >> at & 1 == 0).flat_map(level).collect();
            let keeps_fixed = points
                .iter()
                .zip(&values)
                .all(|(point, value)| point.fixed.is_none_or(|fixed| fixed == *value));
            (values.is_sorted() && keeps_fixed && values[tie.0] == values[tie.1])
                .then(|| squared_error(points, &values))
        };
        (0..1 << (points.len() - 1)).filter_map(error_of).reduce(f64::min)
    }

    fn any_point() -> impl Strategy<Value = Point> {
        let fixed = prop::option::weighted(0.2, -3i32..3);
        (-9i32..9, 1u32..9, fixed).prop_map(|(value, weight, fixed)| Point {
            value: value.into(),
            weight: weight.into(),
            fixed: fixed.map(f64::from),
        })
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(400))]
        #[test]
        fn the_projection_equals_brute_force(
            points in prop::collection::vec(any_point(), 7),
            tie in (0usize..7, 0usize..7),
        ) {
            let found = project(&points, &[Leg { points: 0..7, rises: true }], &[tie]).ok();
            let error = found.map(|values| squared_error(&points, &values));
            match (error, by_brute_force(&points, tie)) {
                (Some(found), Some(best)) => {
                    prop_assert!((found - best).abs() < 1e-9, "{found} against {best}");
                }
                (found, best) => prop_assert_eq!(found, best),
            }
        }
    }
}
