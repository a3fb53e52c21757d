//! Divides dates into months, quarters or years: the shortest of which there are few enough to have
//! rows in each.

use crate::data::date;
use crate::stats::{Counts, Outcomes};

const MOST_PERIODS: i32 = 12;

/// Lengths of a period, in months.
const MONTH: i32 = 1;
const QUARTER: i32 = 3;
const YEAR: i32 = 12;
const LENGTHS: [i32; 6] = [MONTH, QUARTER, YEAR, 5 * YEAR, 10 * YEAR, 100 * YEAR];
const LONGEST: i32 = 1000 * YEAR;

/// `period` counts periods of this length from the year 0.
fn period_name(period: i32, length: i32) -> String {
    match length {
        MONTH => date::format_month(period),
        QUARTER => format!("{}Q{}", period / 4, period % 4 + 1),
        YEAR => period.to_string(),
        _ => format!("{}+", period * length / YEAR),
    }
}

pub struct Periods {
    pub names: Vec<String>,
    pub of_row: Vec<Option<usize>>,
}

impl Periods {
    /// Over the rows that have a weight.
    pub fn of(days: &[f64], outcomes: &Outcomes) -> Self {
        let month_of = |(&day, counts): (&f64, &Counts)| {
            if counts.total() > 0.0 { date::month_index(day) } else { None }
        };
        let months: Vec<_> = days.iter().zip(&outcomes.rows).map(month_of).collect();
        let known = || months.iter().flatten().copied();
        let (Some(first), Some(last)) = (known().min(), known().max()) else {
            return Self { names: Vec::new(), of_row: vec![None; days.len()] };
        };

        let fits = |length: &i32| last / length - first / length < MOST_PERIODS;
        let length = LENGTHS.into_iter().find(fits).unwrap_or(LONGEST);
        let periods = first / length..=last / length;
        let place = |month: i32| (month / length - first / length) as usize;
        Self {
            names: periods.map(|period| period_name(period, length)).collect(),
            of_row: months.iter().map(|month| month.map(place)).collect(),
        }
    }

    /// For each period, the counts of each code.
    pub fn by_code(&self, outcomes: &Outcomes, codes: &[u8], slots: usize) -> Vec<Vec<Counts>> {
        let mut counts = vec![vec![Counts::default(); slots]; self.names.len()];
        for ((period, &code), &row) in self.of_row.iter().zip(codes).zip(&outcomes.rows) {
            if let Some(period) = *period {
                counts[period][usize::from(code)] += row;
            }
        }
        counts
    }
}
