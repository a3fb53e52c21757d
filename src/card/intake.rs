//! Reads a card's columns from new data, as they were read in training, and counts what surprises it.

use std::sync::Arc;

use super::{Card, Input, Scored};
use crate::data::{Cells, Column, Lines, ReadOptions, Reader, Source, Strays, Table, Wanted};
use crate::error::{Result, input};
use crate::text::{clip, find_name, plural, some_of};

/// When more than one row in this many reads only the other way, the whole column is written so.
const CONTRARY_SHARE: usize = 20;

pub struct Intake<'a> {
    card: &'a Card,
    /// The card's inputs, then any others asked for.
    inputs: Vec<Input>,
    pub wanted: Vec<Wanted>,
}

pub struct ScoredBatch {
    pub scored: Scored,
    /// The card's inputs and its formulas' columns.
    pub table: Table,
    /// The columns asked for by [`Intake::add`].
    pub further: Vec<Column>,
    pub surprises: Surprises,
}

/// Values that were unreadable or new, by input and by variable.
#[derive(Clone, Default)]
pub struct Surprises {
    strays: Vec<Strays>,
    unseen: Vec<Unseen>,
}

#[derive(Clone, Default)]
struct Unseen {
    rows: usize,
    examples: Vec<String>,
}

impl Unseen {
    const EXAMPLES: usize = 3;

    fn note(&mut self, example: String) {
        if self.examples.len() < Self::EXAMPLES && !self.examples.contains(&example) {
            self.examples.push(example);
        }
    }
}

impl<'a> Intake<'a> {
    pub fn open(card: &'a Card, source: &Source, options: &ReadOptions) -> Result<(Self, Reader)> {
        let likely_encoding = card
            .encoding
            .as_ref()
            .and_then(|name| encoding_rs::Encoding::for_label(name.as_bytes()));
        let needed = card.inputs.iter().map(|input| input.name.clone()).collect();
        let reader =
            Reader::open(source, &ReadOptions { likely_encoding, needed, ..options.clone() })?;
        let mut intake = Self { card, inputs: Vec::new(), wanted: Vec::new() };
        let absent: Vec<_> =
            card.inputs.iter().filter(|input| intake.add(&reader, input).is_err()).collect();
        match absent[..] {
            [] => {}
            [only] => intake
                .add(&reader, only)
                .map(drop)
                .map_err(|error| input!("the card needs {}, but {error}", only.name))?,
            _ => {
                return Err(input!(
                    "the card needs the columns {}",
                    some_of(absent.iter().map(|input| &input.name), 12)
                ));
            }
        }
        for (input, wanted) in intake.inputs.iter_mut().zip(&mut intake.wanted) {
            input.reading = card.reading_of(input);
            input.reading.last_year =
                options.last_years.get(&input.name).copied().or(input.reading.last_year);
            if let Some(new) =
                options.retyped.get(&input.name).filter(|new| new.kind == input.reading.kind)
            {
                input.reading = input.reading.restated(new);
            }
            wanted.verbatim = input.reading.needs_verbatim();
        }
        Ok((intake, reader))
    }

    /// Asks for a further column. Returns its position in [`ScoredBatch::further`].
    pub fn add(&mut self, reader: &Reader, input: &Input) -> Result<usize> {
        let column = find_name("column", &input.name, reader.names.iter().map(String::as_str))?;
        self.wanted.push(Wanted { column, verbatim: input.reading.needs_verbatim() });
        self.inputs.push(input.clone());
        Ok(self.inputs.len().saturating_sub(self.card.inputs.len() + 1))
    }

    pub fn score(&self, cells: Vec<Cells>, lines: &Lines) -> Result<ScoredBatch> {
        let mut surprises = Surprises::default();
        let mut table = Table { rows: lines.data as usize, columns: Vec::new() };
        for (input, cells) in self.inputs.iter().zip(cells) {
            let (values, strays) = input.reading.convert(cells);
            if let Some(text) =
                strays.contrary.as_ref().filter(|_| strays.count * CONTRARY_SHARE > table.rows)
            {
                let (name, [used, other]) = (&input.name, input.reading.conventions());
                let is_the_cards = table.columns.len() < self.card.inputs.len();
                let read = if is_the_cards {
                    format!("was {used} in training")
                } else {
                    format!("is read {used}")
                };
                return Err(input!(
                    "{name} {read}, but has values like \"{text}\"; pass --retype {name}={other}"
                ));
            }
            surprises.strays.push(strays.located(lines));
            table.columns.push(Column {
                name: input.name.clone(),
                label: None,
                reading: input.reading.clone(),
                values: Arc::new(values),
            });
        }
        let further = table.columns.split_off(self.card.inputs.len());
        self.card.prepare(&mut table)?;
        let scored = self.card.score(&table)?;
        for (variable, slots) in self.card.variables.iter().zip(&scored.slots) {
            let values = &table.find(&variable.name)?.values;
            let mut unseen = Unseen::default();
            for row in memchr::memchr_iter(variable.bins.unseen() as u8, slots) {
                unseen.rows += 1;
                if unseen.examples.len() < Unseen::EXAMPLES {
                    unseen.note(
                        values
                            .text(row)
                            .map_or("blank".into(), |text| format!("\"{}\"", clip(&text, 30))),
                    );
                }
            }
            surprises.unseen.push(unseen);
        }
        Ok(ScoredBatch { scored, table, further, surprises })
    }

    pub fn warnings(&self, surprises: &Surprises) -> Vec<String> {
        let strays = self
            .inputs
            .iter()
            .zip(&surprises.strays)
            .filter_map(|(input, strays)| strays.note(&input.name));
        let unseen =
            self.card.variables.iter().zip(&surprises.unseen).filter(|(_, unseen)| unseen.rows > 0);
        let unseen = unseen.map(|(variable, Unseen { rows, examples })| {
            let fallback = variable
                .bins
                .fallback
                .map_or("WOE 0".into(), |slot| clip(&variable.bins.label(slot), 40));
            let (rows, examples) = (plural(*rows, "row"), examples.join(", "));
            format!(
                "{}: {rows} with a value unseen in training ({examples}), scored as {fallback}",
                variable.name
            )
        });
        let doubts = self.inputs.iter().zip(&surprises.strays).filter_map(|(input, strays)| {
            let (name, [used, other]) = (&input.name, input.reading.conventions());
            strays.ambiguous.as_ref().map(|text| format!("{name}: values like \"{text}\" are read {used}; if that is wrong, pass --retype {name}={other}"))
        });
        let percents = self
            .card
            .inputs
            .iter()
            .zip(&surprises.strays)
            .filter_map(|(input, strays)| input.reading.percent_doubt(&input.name, strays));
        let respelled = self.inputs.iter().zip(&surprises.strays).filter_map(|(input, strays)| {
            let (other, usual) = strays.respelled.as_ref()?;
            Some(format!(
                "{}: other spellings are read as the usual one, such as \"{other}\" as \"{usual}\"",
                input.name
            ))
        });
        strays.chain(respelled).chain(doubts).chain(percents).chain(unseen).collect()
    }
}

impl Surprises {
    pub fn forget_unseen(&mut self) {
        self.unseen.clear();
    }

    pub fn append(&mut self, more: Self) {
        self.strays.resize_with(more.strays.len(), Strays::default);
        self.unseen.resize_with(more.unseen.len(), Unseen::default);
        for (strays, more) in self.strays.iter_mut().zip(more.strays) {
            strays.append(more);
        }
        for (unseen, more) in self.unseen.iter_mut().zip(more.unseen) {
            unseen.rows += more.rows;
            for example in more.examples {
                unseen.note(example);
            }
        }
    }
}
