//! Some training rows, and how far a sum over them varies by chance.

use hashbrown::HashMap;

use crate::analysis::sample::population::Population;
use crate::error::Result;
use crate::stats::{Outcomes, WeightKind};

pub struct Observations {
    pub rows: Vec<usize>,
    /// Of those rows alone, in their order.
    pub outcomes: Outcomes,
    pub weight_kind: WeightKind,
    /// For each, the place of its customer's first row.
    customers: Option<Vec<usize>>,
}

/// What one good and one bad in some row add to a sum.
#[derive(Clone, Copy)]
pub struct Summand {
    pub of_good: f64,
    pub of_bad: f64,
}

impl Observations {
    pub fn of(population: &Population, rows: Vec<usize>) -> Result<Self> {
        let customers = population.units()?.map(|units| {
            let mut firsts = HashMap::new();
            let first = |(place, &row): (usize, &usize)| *firsts.entry(units[row]).or_insert(place);
            rows.iter().enumerate().map(first).collect()
        });
        let outcomes = rows.iter().map(|&row| population.training.rows[row]).collect();
        Ok(Self { rows, outcomes, weight_kind: population.weight_kind, customers })
    }

    pub fn select<T: Copy>(&self, column: &[T]) -> Vec<T> {
        self.rows.iter().map(|&row| column[row]).collect()
    }

    pub fn sum(&self, summand: impl Fn(usize) -> Summand) -> f64 {
        (0..self.rows.len()).map(|place| self.weighed(place, summand(place))).sum()
    }

    fn weighed(&self, place: usize, summand: Summand) -> f64 {
        let counts = self.outcomes.rows[place];
        counts.goods * summand.of_good + counts.bads * summand.of_bad
    }

    /// Of a sum whose terms have a mean of zero. A customer's rows are one observation together,
    /// and so is a row under sampling weights.
    pub fn variance(&self, summand: impl Fn(usize) -> Summand) -> f64 {
        let places = 0..self.rows.len();
        if let Some(customers) = &self.customers {
            let mut sums = vec![0.0; self.rows.len()];
            for place in places {
                sums[customers[place]] += self.weighed(place, summand(place));
            }
            return sums.iter().map(|sum| sum * sum).sum();
        }
        let square = |place: usize| {
            let Summand { of_good, of_bad } = summand(place);
            match self.weight_kind {
                WeightKind::Sampling => self.weighed(place, Summand { of_good, of_bad }).powi(2),
                WeightKind::Frequency => {
                    let squares = Summand { of_good: of_good * of_good, of_bad: of_bad * of_bad };
                    self.weighed(place, squares)
                }
            }
        };
        places.map(square).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::Counts;

    #[test]
    fn the_variance_counts_accounts_rows_or_customers() {
        let rows = [Counts::new(3.0, 0.0), Counts::new(0.0, 2.0), Counts::new(1.0, 0.0)];
        let variance = |weight_kind, customers| {
            let outcomes = rows.into_iter().collect();
            let observations =
                Observations { rows: vec![0, 1, 2], outcomes, weight_kind, customers };
            observations.variance(|_| Summand { of_good: -1.0, of_bad: 2.0 })
        };
        // The rows add -3, 4 and -1.
        assert_eq!(variance(WeightKind::Frequency, None), 3.0 + 2.0 * 4.0 + 1.0);
        assert_eq!(variance(WeightKind::Sampling, None), 9.0 + 16.0 + 1.0);
        assert_eq!(variance(WeightKind::Frequency, Some(vec![0, 1, 0])), 16.0 + 16.0);
    }
}
