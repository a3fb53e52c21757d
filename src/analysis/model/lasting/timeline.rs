//! The training rows in up to six periods, each with about as many of the rarer outcome.

use crate::data::{Numbers, date};
use crate::stats::{Counts, Outcomes, ScoreDistribution};

const MOST_PERIODS: usize = 6;
/// The latest third starts with this period of the six.
const FIRST_LATE_PERIOD: usize = 4;
/// Of the rarer outcome. With fewer, no change could be told from chance.
const FEWEST_TO_JUDGE: f64 = 60.0;
/// A new month starts a new stretch once the last one has this share of the rows.
const LEAST_SHARE_OF_A_STRETCH: f64 = 1.0 / 60.0;

pub struct Timeline {
    /// The first day of each period.
    pub starts: Vec<f64>,
    /// The first period of the latest third.
    pub first_late: usize,
    pub stretches: Vec<Stretch>,
    /// The dated rows that take part, each with its stretch.
    pub rows: Vec<(u32, u8)>,
}

/// About a month of one period. Each has a bad rate of its own, which allows for the cycle and for
/// young accounts.
pub struct Stretch {
    first_day: f64,
    pub period: usize,
    pub counts: Counts,
}

impl Stretch {
    /// Whether a later day still belongs to it. `all` is the weight of all dated rows.
    fn goes_on_to(&self, day: f64, period: usize, all: f64) -> bool {
        let is_small = self.counts.total() < LEAST_SHARE_OF_A_STRETCH * all;
        let is_same_month = date::month_index(self.first_day) == date::month_index(day);
        self.period == period && (is_small || is_same_month)
    }
}

impl Timeline {
    /// `None` if there are too few dates or outcomes.
    pub fn of(days: &Numbers, outcomes: &Outcomes) -> Option<Self> {
        let by_day: ScoreDistribution =
            days.iter().map(f64::floor).zip(outcomes.rows.iter().copied()).collect();
        let total = by_day.total;
        let rarer =
            |counts: Counts| if total.bads <= total.goods { counts.bads } else { counts.goods };
        if rarer(total) < FEWEST_TO_JUDGE {
            return None;
        }
        // A day with many rows can span a whole sixth, and then there are fewer periods.
        let mut starts = Vec::new();
        let mut sixths = Vec::new();
        let mut stretches = Vec::<Stretch>::new();
        for (day, here, before) in by_day.ascending() {
            let passed = (rarer(before) + rarer(here) / 2.0) / rarer(total);
            let sixth = ((passed * MOST_PERIODS as f64) as usize).min(MOST_PERIODS - 1);
            if sixths.last() != Some(&sixth) {
                sixths.push(sixth);
                starts.push(day);
            }
            let period = starts.len() - 1;
            match stretches.last_mut() {
                Some(last) if last.goes_on_to(day, period, total.total()) => last.counts += here,
                _ => stretches.push(Stretch { first_day: day, period, counts: here }),
            }
        }
        if starts.len() < 2 {
            return None;
        }
        let first_late =
            sixths.partition_point(|&sixth| sixth < FIRST_LATE_PERIOD).clamp(1, starts.len() - 1);
        let place = |(row, day): (usize, f64)| {
            let passed = stretches.partition_point(|stretch| stretch.first_day <= day);
            (passed > 0 && outcomes.rows[row].total() > 0.0).then(|| (row as u32, passed as u8 - 1))
        };
        let rows = days.iter().enumerate().filter_map(place).collect();
        Some(Self { starts, first_late, stretches, rows })
    }
}
