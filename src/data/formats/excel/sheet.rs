//! One sheet's cells, as a person sees them.

use std::io::Cursor;

use calamine::{Cell, Data, DataRef, DataType, Dimensions, Range, Reader, Sheets, Xlsx};

use crate::data::formats::decoration;
use crate::data::formats::header::{self, SampleRow};
use crate::data::memory::Memory;
use crate::data::source::limits;
use crate::error::{Error, Result, input};
use crate::text::exact;

pub type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// A row and a column, from 0.
type Position = (u32, u32);

/// A cell is held twice: in a list as it is read, and then in the sheet's rectangle.
const MEMORY_PER_CELL: f64 = 2.0 * size_of::<Data>() as f64;

pub struct Sheet {
    pub name: String,
    pub range: Range<Data>,
    /// The cells that have the value of one above, with which they are merged.
    pub filled_down: usize,
    /// The first formula that has no stored value.
    pub uncalculated: Option<Position>,
}

pub fn unreadable(error: impl std::fmt::Display) -> Error {
    input!("it is not a readable workbook: {error}")
}

impl Sheet {
    /// `packed_bytes` is the size of the file.
    pub fn read(workbook: &mut Workbook, name: &str, packed_bytes: u64) -> Result<Self> {
        let (range, uncalculated) = match workbook {
            Sheets::Xlsx(workbook) => cells_of(workbook, name, packed_bytes)?,
            _ => (workbook.worksheet_range(name).map_err(unreadable)?, None),
        };
        let merged = match workbook {
            Sheets::Xlsx(workbook) => {
                workbook.merge_cells_by_sheet_name(name).map_err(unreadable)?
            }
            Sheets::Xls(workbook) => {
                workbook.merge_cells_by_sheet_name(name).map_err(unreadable)?
            }
            _ => Vec::new(),
        };

        let mut sheet = Self { name: name.into(), range, filled_down: 0, uncalculated };
        let mut text_bytes = 0;
        for region in merged {
            text_bytes += sheet.fill_down(region);
            limits::check_unpacked(packed_bytes, text_bytes)?;
        }
        Ok(sheet)
    }

    /// Copies the value of a merged region down its first column. Returns the bytes of text that
    /// this takes, and copies nothing if they are too many.
    fn fill_down(&mut self, Dimensions { start, end }: Dimensions) -> u64 {
        let value = match self.range.get_value(start) {
            Some(value) if !value.is_empty() => value.clone(),
            _ => return 0,
        };
        let (top_row, column) = start;
        let (bottom_row, _) = end;
        let last_row = self.range.end().map_or(0, |(row, _)| row);
        let rows = top_row + 1..=bottom_row.min(last_row);

        let length = value.get_string().map_or(0, str::len);
        let text_bytes = length as u64 * rows.clone().count() as u64;
        if text_bytes <= limits::SMALL_UNPACKED_BYTES {
            for row in rows {
                self.range.set_value((row, column), value.clone());
                self.filled_down += 1;
            }
        }
        text_bytes
    }

    /// A formula with no stored value would pass for a blank.
    pub fn check_calculated(&self) -> Result<()> {
        let Some((row, column)) = self.uncalculated else { return Ok(()) };
        Err(input!(
            "the formula in row {}, column {} of sheet \"{}\" has no stored value; \
             open the workbook in Excel or LibreOffice and save it",
            row + 1,
            column + 1,
            self.name
        ))
    }

    pub fn first_line(&self) -> u64 {
        self.range.start().map_or(1, |(row, _)| u64::from(row) + 1)
    }

    pub fn rows(&self) -> impl Iterator<Item = (u64, &[Data])> {
        (self.first_line()..).zip(self.range.rows())
    }

    pub fn sample(&self) -> Vec<SampleRow> {
        let with_content = self.rows().filter(|(_, cells)| !is_blank(cells) && !is_rule(cells));
        with_content
            .take(header::SAMPLE_ROWS)
            .map(|(line, cells)| SampleRow { line, cells: cells.iter().map(text).collect() })
            .collect()
    }
}

/// One far-off cell makes the rectangle huge, and one shared text may be in every cell, so sizes
/// are checked on the way.
fn cells_of(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    packed_bytes: u64,
) -> Result<(Range<Data>, Option<Position>)> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
    let memory = Memory::available();
    let mut cells = Vec::new();
    let mut uncalculated = None;
    let mut text_bytes = 0;
    let (mut height, mut width) = (0, 0);
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(unreadable)? {
        if cell.value == DataRef::Empty {
            if cell.formula.is_some() {
                uncalculated.get_or_insert(cell.pos);
            }
            continue;
        }

        let (row, column) = cell.pos;
        let line = u64::from(row) + 1;
        let length = match &cell.value {
            DataRef::SharedString(text) => text.len(),
            DataRef::String(text) => text.len(),
            _ => 0,
        };
        text_bytes += length as u64;
        height = line.max(height);
        width = (column as usize + 1).max(width);

        limits::check_cell(line, length)?;
        limits::check_unpacked(packed_bytes, text_bytes)?;
        limits::check_columns(width)?;
        memory.check(text_bytes as f64 + height as f64 * width as f64 * MEMORY_PER_CELL)?;
        cells.push(Cell::new(cell.pos, Data::from(cell.value)));
    }
    Ok((Range::from_sparse(cells).map_err(unreadable)?, uncalculated))
}

pub fn is_rule(cells: &[Data]) -> bool {
    if !cells.iter().all(|cell| cell.is_empty() || cell.is_string()) {
        return false;
    }
    let texts: Vec<_> = cells.iter().filter_map(Data::get_string).collect();
    decoration::is_rule(texts.join(" ").as_bytes(), b' ')
}

pub fn is_blank(cells: &[Data]) -> bool {
    let is_spaces = |cell: &Data| cell.get_string().is_some_and(|text| text.trim().is_empty());
    cells.iter().all(|cell| cell.is_empty() || is_spaces(cell))
}

pub fn text(cell: &Data) -> String {
    match cell {
        Data::Float(number) => exact(*number),
        Data::DateTime(moment) if moment.is_datetime() => match moment.as_datetime() {
            Some(moment) => moment.date().to_string(),
            None => cell.to_string(),
        },
        other => other.to_string(),
    }
}
