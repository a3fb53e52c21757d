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
    columns: Vec<Guess>,
}

/// The type that a column's first rows suggest.
struct Guess {
    data_type: DataType,
    /// No block has shown it to be wrong so far.
    holds: AtomicBool,
}

/// What polars is asked to make of the cells.
#[derive(Clone, Copy, PartialEq)]
pub enum Parsing {
    Typed,
    AsText,
}

/// The type that fits all of these cells.
fn type_of(cells: &Cells) -> DataType {
    if !cells.codes.is_empty() {
        DataType::String
    } else if cells.spelling.has_decimal_point {
        DataType::Float64
    } else if cells.spelling.is_lost {
        DataType::String
    } else {
        DataType::Int64
    }
}

impl Typing {
    pub fn of(rows: &[SampleRow], width: usize) -> Self {
        let whole: Vec<_> = rows.iter().filter(|row| row.cells.len() == width).collect();
        let guess = |column: usize| {
            let cells =
                Cells::from_texts(whole.iter().map(|row| row.cells[column].as_str()), false);
            Guess { data_type: type_of(&cells), holds: AtomicBool::new(true) }
        };
        Self { columns: (0..width).map(guess).collect() }
    }

    pub fn width(&self) -> usize {
        self.columns.len()
    }

    pub fn schema(&self, wanted: &[Wanted], parsing: Parsing) -> Schema {
        let mut types = vec![DataType::String; self.width()];
        for (data_type, guess) in types.iter_mut().zip(&self.columns) {
            if parsing == Parsing::Typed && guess.holds.load(Ordering::Relaxed) {
                *data_type = guess.data_type.clone();
            }
        }
        for wanted in wanted.iter().filter(|wanted| wanted.verbatim) {
            types[wanted.column] = DataType::String;
        }
        let names = (0..self.width()).map(|column| column.to_string().into());
        names.zip(types).collect()
    }

    /// Stops trying a column's type once its text has shown that the type does not hold.
    pub fn learn(&self, column: usize, cells: &Cells) {
        let Guess { data_type, holds } = &self.columns[column];
        if !cells.codes.is_empty() || (*data_type == DataType::Int64 && cells.spelling.is_lost) {
            holds.store(false, Ordering::Relaxed);
        }
    }
}

/// Whether some field starts like `007`, which a number would not remember.
pub fn has_leading_zero(text: &[u8], delimiter: u8) -> bool {
    let [first, second, ..] = text else { return false };
    let at_start = *first == b'0' && second.is_ascii_digit();
    let triples = text.iter().zip(&text[1..]).zip(&text[2..]);
    // Without an early exit, this runs on vector instructions.
    triples.fold(at_start, |found, ((&before, &zero), after)| {
        let starts_field = (before == delimiter) | (before <= b' ');
        found | (starts_field & (zero == b'0') & after.is_ascii_digit())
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
        DataType::Float64 => {
            for chunk in column.f64().ok()?.downcast_iter() {
                for value in chunk {
                    push(value.copied());
                }
            }
        }
        DataType::Int64 => {
            for chunk in column.i64().ok()?.downcast_iter() {
                for value in chunk {
                    push(value.map(|&whole| whole as f64));
                }
            }
        }
        _ => return Some(Cells::from_strings(column.str().ok()?, verbatim)),
    }

    let mut cells = Cells { rows: numbers.len(), numbers: numbers.into(), ..Cells::default() };
    cells.spelling.is_lost = true;
    cells.spelling.has_decimal_point = *column.dtype() == DataType::Float64;
    is_sound.then_some(cells)
}
