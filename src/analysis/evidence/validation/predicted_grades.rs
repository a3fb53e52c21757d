//! How the grades that an ordinal card predicts compare with the actual ones.

use crate::analysis::sample::grades::Grades;
use crate::analysis::scale::points::Points;
use crate::card::Grade;
use crate::stats::{Outcomes, ratio};

pub struct Confusion {
    /// For each actual grade, the weight of each predicted one. Both run from best to worst.
    pub weights: Vec<Vec<f64>>,
}

impl Confusion {
    pub fn of(points: &Points, grades: &Grades, outcomes: &Outcomes) -> Self {
        // The card need not have every grade of the target.
        let place_of = |grade: &Grade| grades.names.iter().position(|name| *name == grade.name);
        let places: Vec<_> = points.card.grades.iter().map(place_of).collect();

        let size = grades.names.len();
        let mut weights = vec![vec![0.0; size]; size];
        for row in grades.rows(outcomes) {
            let on_card = points.card.grade_of(points.scored.scores[row.row]);
            if let Some(predicted) = on_card.and_then(|grade| places[grade]) {
                weights[row.grade][predicted] += row.weight;
            }
        }
        Self { weights }
    }

    pub fn total(&self) -> f64 {
        self.weight_within(usize::MAX)
    }

    /// The share that is predicted at most so many grades from the actual one.
    pub fn share_within(&self, notches: usize) -> Option<f64> {
        ratio(self.weight_within(notches), self.total())
    }

    fn weight_within(&self, notches: usize) -> f64 {
        let mut sum = 0.0;
        for (actual, row) in self.weights.iter().enumerate() {
            for (predicted, weight) in row.iter().enumerate() {
                if actual.abs_diff(predicted) <= notches {
                    sum += weight;
                }
            }
        }
        sum
    }
}
