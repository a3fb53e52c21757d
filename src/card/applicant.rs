//! Scores one applicant, by the same code as a file.

use super::{Card, Reasons};
use crate::data::{Cells, Column, Reading, Table, Values};
use crate::error::{Result, usage};

/// A table of one row, with the card's inputs.
#[derive(Clone)]
pub struct Applicant(Table);

pub struct Assessment {
    pub score: f64,
    pub pd: f64,
    /// For each variable: its value after the formulas, and its slot.
    pub values: Vec<Option<String>>,
    pub slots: Vec<usize>,
    /// Variables, strongest reason first.
    pub reasons: Vec<usize>,
}

impl Applicant {
    pub fn blank(card: &Card) -> Self {
        let columns = card
            .inputs
            .iter()
            .map(|input| Column::new(&input.name, Values::missing(input.reading.kind, 1)));
        Self(Table { rows: 1, columns: columns.collect() })
    }

    /// Numbers are typed with a decimal point, whatever the development file used.
    pub fn set(&mut self, card: &Card, input: usize, text: &str) -> Result<()> {
        let (name, reading) = (&card.inputs[input].name, card.reading_of(&card.inputs[input]));
        let (values, strays) = Reading { decimal_comma: false, ..reading.clone() }
            .convert(Cells::from_texts([text].into_iter(), true));
        if strays.count > 0 {
            return Err(usage!(
                "{name} is {}, and \"{text}\" cannot be read as such",
                reading.kind
            ));
        }
        self.0.set(Column::new(name, values));
        Ok(())
    }

    pub fn assess(&self, card: &Card) -> Result<Assessment> {
        let mut table = self.0.clone();
        card.prepare(&mut table)?;
        let scored = card.score(&table)?;
        Ok(Assessment {
            score: scored.scores[0],
            pd: card.probabilities(&scored)[0],
            values: card
                .variables
                .iter()
                .map(|variable| table.get(&variable.name).and_then(|column| column.values.text(0)))
                .collect(),
            slots: scored.slots_of(0).collect(),
            reasons: Reasons::of(card)
                .for_row(scored.slots_of(0))
                .take(card.most_reasons)
                .collect(),
        })
    }
}

impl Card {
    /// The input that a variable is, or the first that it is derived from.
    pub fn source_of<'a>(&'a self, variable: &'a str) -> &'a str {
        let first_source = |name: &'a str, formula: &'a super::Formula| {
            formula
                .expression
                .columns()
                .first()
                .copied()
                .filter(|_| formula.name == name)
                .unwrap_or(name)
        };
        self.formulas.iter().rev().fold(variable, first_source)
    }
}
