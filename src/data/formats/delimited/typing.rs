//! Which columns polars may parse as numbers itself, which is twice as fast as going through text.
//!
//! That is only safe where it gives what the text would. So the first rows suggest the columns, and
//! a block that holds any surprise is read as text after all. The result is the same either way.

use std::sync::atomic::{AtomicBool, Ordering};

use polars::prelude::{Column, DataType, Schema};

use crate::data::formats::header::SampleRow;
use crate::data::parse::number;
use crate::data::{Cells, Wanted};

pub struct Typing {
    /// Each column's type, and whether it has held so far.
    columns: Vec<(DataType, AtomicBool)>,
}

/// The type that fits all of these cells.
fn type_of(cells: &Cells) -> DataType {
    match cells.spelling {
        _ if !cells.codes.is_empty() => DataType::String,
        spelling if spelling.has_decimal_point => DataType::Float64,
        spelling if !spelling.is_lost => DataType::Int64,
        _ => DataType::String,
    }
}

impl Typing {
    pub fn of(rows: &[SampleRow], width: usize) -> Self {
        let whole: Vec<_> = rows.iter().filter(|row| row.cells.len() == width).collect();
        let kind = |column: usize| {
            type_of(&Cells::from_texts(whole.iter().map(|row| row.cells[column].as_str()), false))
        };
        Self { columns: (0..width).map(|column| (kind(column), AtomicBool::new(true))).collect() }
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    /// With `is_typed` false, every column is text.
    pub fn schema(&self, wanted: &[Wanted], is_typed: bool) -> Schema {
        let mut types = vec![&DataType::String; self.width()];
        for (column, (kind, _)) in self
            .columns
            .iter()
            .enumerate()
            .filter(|(_, (_, holds))| is_typed && holds.load(Ordering::Relaxed))
        {
            types[column] = kind;
        }
        for wanted in wanted.iter().filter(|wanted| wanted.verbatim) {
            types[wanted.column] = &DataType::String;
        }
        types
            .into_iter()
            .enumerate()
            .map(|(column, kind)| (column.to_string().into(), kind.clone()))
            .collect()
    }

    /// Stops trying a column's type once its text has shown that the type does not hold.
    pub fn learn(&self, column: usize, cells: &Cells) {
        let (kind, holds) = &self.columns[column];
        if !cells.codes.is_empty() || (*kind == DataType::Int64 && cells.spelling.is_lost) {
            holds.store(false, Ordering::Relaxed);
        }
    }
}

/// Whether some field starts like `007`, which a number would not remember.
pub fn has_leading_zero(text: &[u8], delimiter: u8) -> bool {
    let [first, second, ..] = text else { return false };
    let triples = text.iter().zip(&text[1..]).zip(&text[2..]);
    // Without an early exit, this runs on vector instructions.
    triples.fold(*first == b'0' && second.is_ascii_digit(), |found, ((&before, &zero), after)| {
        found
            | (((before == delimiter) | (before <= b' ')) & (zero == b'0') & after.is_ascii_digit())
    })
}

/// `None` if polars took for a number something that is not one to us.
pub fn cells(column: &Column, verbatim: bool) -> Option<Cells> {
    let mut numbers = Vec::with_capacity(column.len());
    let mut is_sound = true;
    let mut push = |number: Option<f64>| {
        is_sound &= number.is_none_or(|number| number.abs() < number::EXACT_BELOW);
        numbers.push(number.map_or(f64::NAN, |number| number + 0.0));
    };
    match column.dtype() {
        DataType::Float64 => column
            .f64()
            .ok()?
            .downcast_iter()
            .for_each(|chunk| chunk.iter().for_each(|value| push(value.copied()))),
        DataType::Int64 => column.i64().ok()?.downcast_iter().for_each(|chunk| {
            chunk.iter().for_each(|value| push(value.map(|&whole| whole as f64)))
        }),
        _ => return Some(Cells::from_strings(column.str().ok()?, verbatim)),
    }
    let mut cells = Cells { rows: numbers.len(), numbers: numbers.into(), ..Cells::default() };
    (cells.spelling.is_lost, cells.spelling.has_decimal_point) =
        (true, *column.dtype() == DataType::Float64);
    is_sound.then_some(cells)
}
