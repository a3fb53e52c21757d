//! Scores the rows of a table.

use std::sync::Arc;

use super::{Card, Slot, Variable};
use crate::data::{Column, Table};
use crate::error::Result;
use crate::stats::{Predictor, lookup};

pub struct Scored {
    /// Each variable's slot for each row.
    pub slots: Vec<Arc<Vec<u8>>>,
    pub scores: Vec<f64>,
}

impl Scored {
    pub fn slots_of(&self, row: usize) -> impl Iterator<Item = usize> + '_ {
        self.slots.iter().map(move |slots| slots[row].into())
    }
}

impl Card {
    /// Adds the formulas' columns to a table of the inputs.
    pub fn prepare(&self, table: &mut Table) -> Result<()> {
        for formula in &self.formulas {
            let values = formula.expression.evaluate(table)?;
            table.set(Column::sharing(&formula.name, values));
        }
        Ok(())
    }

    /// Scores a table that has the formulas' columns already.
    pub fn score(&self, table: &Table) -> Result<Scored> {
        let slots = self.variables.iter().map(|variable| {
            Ok(Arc::new(variable.bins.assign(&table.find(&variable.name)?.values)))
        });
        Ok(self.score_slots(slots.collect::<Result<_>>()?))
    }

    pub fn score_slots(&self, slots: Vec<Arc<Vec<u8>>>) -> Scored {
        // Whole units add without error, so a score is exactly the sum of the printed points.
        let units = self.scale.units_per_point();
        let mut scores = self.add_up(&slots, (self.base_points * units).round(), |slot| {
            (slot.points * units).round()
        });
        for score in &mut scores {
            *score /= units;
        }
        Scored { slots, scores }
    }

    /// The unrounded model's log-odds of bad.
    pub fn log_odds(&self, scored: &Scored) -> Vec<f64> {
        self.add_up(&scored.slots, self.intercept, |slot| slot.log_odds)
    }

    pub fn probabilities(&self, scored: &Scored) -> Vec<f64> {
        self.log_odds(scored).into_iter().map(crate::stats::probability).collect()
    }

    fn add_up(&self, slots: &[Arc<Vec<u8>>], start: f64, part: impl Fn(&Slot) -> f64) -> Vec<f64> {
        let table = |variable: &Variable| lookup(variable.slots.iter().map(&part));
        let terms =
            slots.iter().map(|slots| &slots[..]).zip(self.variables.iter().map(table)).collect();
        Predictor { intercept: start, terms }.all(slots.first().map_or(0, |slots| slots.len()))
    }
}
