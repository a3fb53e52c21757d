//! Scores the rows of a table.

use std::sync::Arc;

use super::{Card, Slot, Variable};
use crate::data::{Column, Table};
use crate::error::Result;
use crate::stats::{Predictor, lookup, probability};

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
        let mut slots = Vec::with_capacity(self.variables.len());
        for variable in &self.variables {
            let column = table.find(&variable.name)?;
            slots.push(Arc::new(variable.bins.assign(&column.values)));
        }
        Ok(self.score_slots(slots))
    }

    pub fn score_slots(&self, slots: Vec<Arc<Vec<u8>>>) -> Scored {
        // Whole units add without error, so a score is exactly the sum of the printed points.
        let units = self.scale.units_per_point();
        let in_units = |points: f64| (points * units).round();
        let mut scores =
            self.add_up(&slots, in_units(self.base_points), |slot| in_units(slot.points));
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
        self.log_odds(scored).into_iter().map(probability).collect()
    }

    fn add_up(&self, slots: &[Arc<Vec<u8>>], start: f64, part: impl Fn(&Slot) -> f64) -> Vec<f64> {
        let table = |variable: &Variable| lookup(variable.slots.iter().map(&part));
        let tables = self.variables.iter().map(table);
        let terms = slots.iter().map(|slots| &slots[..]).zip(tables).collect();
        let rows = slots.first().map_or(0, |slots| slots.len());
        Predictor { intercept: start, terms }.all(rows)
    }
}
