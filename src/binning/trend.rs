//! The shapes that risk can take over ordered bins.

use crate::stats::Counts;
use crate::stats::fit::isotonic::{self, Conflict, Leg, Point};
use crate::text::named;

named! {
    /// How the bad rate moves as the value grows.
    Trend as "trend" {
        Auto = "auto",
        Rising = "rising",
        Falling = "falling",
        Peak = "peak",
        Valley = "valley",
        Free = "free",
        /// Rising or falling.
        Monotone = "monotone",
    }
}

impl Trend {
    /// The shape that these bins' bad rates have. `None` if they are level.
    pub fn of(bins: &[Counts]) -> Option<Self> {
        Self::of_risks(&bins.iter().filter_map(|counts| counts.bad_rate()).collect::<Vec<_>>())
    }

    pub fn of_risks(risks: &[f64]) -> Option<Self> {
        let mut rises: Vec<_> = risks
            .windows(2)
            .filter(|pair| pair[0] != pair[1])
            .map(|pair| pair[1] > pair[0])
            .collect();
        rises.dedup();
        match rises[..] {
            [] => None,
            [true] => Some(Self::Rising),
            [false] => Some(Self::Falling),
            [true, false] => Some(Self::Peak),
            [false, true] => Some(Self::Valley),
            _ => Some(Self::Free),
        }
    }

    /// Whether bins of this shape are as the trend says.
    pub fn is_met_by(self, shape: Self) -> bool {
        match self {
            Self::Auto | Self::Free => true,
            Self::Monotone => matches!(shape, Self::Rising | Self::Falling),
            stated => stated == shape,
        }
    }

    /// The risks nearest to the points' that have this trend over the first `ordered` of them.
    /// `Auto` sets no constraint.
    pub fn project(
        self,
        points: &[Point],
        ordered: usize,
        ties: &[(usize, usize)],
    ) -> Result<Vec<f64>, Conflict> {
        let error = |risks: &Result<Vec<f64>, Conflict>| {
            risks.as_ref().map_or(f64::INFINITY, |risks| isotonic::squared_error(points, risks))
        };
        let ways = self.ways(ordered);
        let projections = ways.iter().map(|legs| isotonic::project(points, legs, ties));
        projections.min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(Ok(Vec::new()))
    }

    /// The legs of each way in which so many points can have this trend.
    fn ways(self, points: usize) -> Vec<Vec<Leg>> {
        let straight = |rises| vec![Leg { points: 0..points, rises }];
        let turning = |turn: usize, rises: bool| {
            vec![Leg { points: 0..turn, rises }, Leg { points: turn..points, rises: !rises }]
        };
        match self {
            Self::Auto | Self::Free => vec![Vec::new()],
            Self::Rising => vec![straight(true)],
            Self::Falling => vec![straight(false)],
            Self::Monotone => vec![straight(true), straight(false)],
            Self::Peak => (0..=points).map(|turn| turning(turn, true)).collect(),
            Self::Valley => (0..=points).map(|turn| turning(turn, false)).collect(),
        }
    }

    /// The bins with those neighbours joined whose bad rates break this trend.
    pub fn pooled(self, bins: &[Counts]) -> Vec<Counts> {
        let rate = |counts: &Counts| Point {
            value: counts.bad_rate().unwrap_or_default(),
            weight: counts.total(),
            fixed: None,
        };
        let rates: Vec<_> = bins.iter().map(rate).collect();
        let projected = self.project(&rates, rates.len(), &[]).unwrap_or_default();
        let paired: Vec<_> = projected.into_iter().zip(bins).collect();
        paired
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| run.iter().map(|(_, counts)| **counts).sum())
            .collect()
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::Rising => "bad rate rises",
            Self::Falling => "bad rate falls",
            Self::Peak => "bad rate peaks",
            Self::Valley => "bad rate dips",
            Self::Monotone => "bad rate rises or falls",
            Self::Auto | Self::Free => "bad rate zigzags",
        }
    }
}
