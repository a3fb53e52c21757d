//! Divides dates into months, quarters or years: the shortest of which there are few enough to have rows in each.

use crate::data::date;
use crate::stats::{Counts, Outcomes};

const MOST_PERIODS: i32 = 12;

pub struct Periods {
    pub names: Vec<String>,
    pub of_row: Vec<Option<usize>>,
}

impl Periods {
    /// Over the rows that have a weight.
    pub fn of(days: &[f64], outcomes: &Outcomes) -> Self {
        let months: Vec<_> = days
            .iter()
            .zip(&outcomes.rows)
            .map(|(&day, counts)| date::month_index(day).filter(|_| counts.total() > 0.0))
            .collect();
        let Some((&first, &last)) =
            months.iter().flatten().min().zip(months.iter().flatten().max())
        else {
            return Self { names: Vec::new(), of_row: vec![None; days.len()] };
        };
        let fits = |length: &i32| last / length - first / length < MOST_PERIODS;
        let length = [1, 3, 12, 60, 120, 1200].into_iter().find(fits).unwrap_or(12_000);
        let name = |period: i32| match length {
            1 => date::format_month(period),
            3 => format!("{}Q{}", period / 4, period % 4 + 1),
            12 => period.to_string(),
            _ => format!("{}+", period * length / 12),
        };
        let of_row = months
            .iter()
            .map(|month| month.map(|month| (month / length - first / length) as usize))
            .collect();
        Self { names: (first / length..=last / length).map(name).collect(), of_row }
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
