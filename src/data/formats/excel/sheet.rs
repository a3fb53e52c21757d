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

pub struct Sheet {
    pub name: String,
    pub range: Range<Data>,
    /// The cells that have the value of one above, with which they are merged.
    pub filled_down: usize,
    /// The first formula that has no stored value, as row and column from 0.
    pub uncalculated: Option<(u32, u32)>,
}

pub fn unreadable(error: impl std::fmt::Display) -> Error {
    input!("it is not a readable workbook: {error}")
}

impl Sheet {
    /// `packed_bytes` is the size of the file.
    pub fn read(workbook: &mut Workbook, name: &str, packed_bytes: u64) -> Result<Self> {
        let of_range =
            |range| Self { name: name.into(), range, filled_down: 0, uncalculated: None };
        let (mut sheet, merged) = match workbook {
            Sheets::Xlsx(workbook) => {
                let (range, uncalculated) = cells_of(workbook, name, packed_bytes)?;
                (
                    Self { uncalculated, ..of_range(range) },
                    workbook.merge_cells_by_sheet_name(name).map_err(unreadable)?,
                )
            }
            Sheets::Xls(workbook) => (
                of_range(workbook.worksheet_range(name).map_err(unreadable)?),
                workbook.merge_cells_by_sheet_name(name).map_err(unreadable)?,
            ),
            other => (of_range(other.worksheet_range(name).map_err(unreadable)?), Vec::new()),
        };
        let mut text_bytes = 0;
        for region in merged {
            text_bytes += sheet.fill_down(region);
            limits::check_unpacked(packed_bytes, text_bytes)?;
        }
        Ok(sheet)
    }

    /// Returns the bytes of text that it has added.
    fn fill_down(&mut self, Dimensions { start, end }: Dimensions) -> u64 {
        let Some(value) = self.range.get_value(start).filter(|value| !value.is_empty()).cloned()
        else {
            return 0;
        };
        let rows = start.0 + 1..=end.0.min(self.range.end().map_or(0, |(last, _)| last));
        let text_bytes =
            value.get_string().map_or(0, str::len) as u64 * rows.clone().count() as u64;
        for row in rows.take_while(|_| text_bytes <= limits::SMALL_UNPACKED_BYTES) {
            self.range.set_value((row, start.1), value.clone());
            self.filled_down += 1;
        }
        text_bytes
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

type Position = (u32, u32);

/// One far-off cell makes the rectangle huge, and one shared text may be in every cell, so sizes are checked on the way.
fn cells_of(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    packed_bytes: u64,
) -> Result<(Range<Data>, Option<Position>)> {
    let (mut reader, memory) =
        (workbook.worksheet_cells_reader(name).map_err(unreadable)?, Memory::available());
    let (mut cells, mut corner, mut text_bytes, mut uncalculated) = (Vec::new(), (0, 0), 0, None);
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(unreadable)? {
        if cell.value == DataRef::Empty {
            uncalculated = uncalculated.or(cell.formula.map(|_| cell.pos));
            continue;
        }
        let length = match &cell.value {
            DataRef::SharedString(text) => text.len(),
            DataRef::String(text) => text.len(),
            _ => 0,
        };
        limits::check_cell(u64::from(cell.pos.0) + 1, length)?;
        text_bytes += length as u64;
        limits::check_unpacked(packed_bytes, text_bytes)?;
        corner = (cell.pos.0.max(corner.0), cell.pos.1.max(corner.1));
        limits::check_columns(corner.1 as usize + 1)?;
        let rectangle = (f64::from(corner.0) + 1.0) * (f64::from(corner.1) + 1.0);
        memory.check(text_bytes as f64 + rectangle * 2.0 * size_of::<Data>() as f64)?;
        cells.push(Cell::new(cell.pos, Data::from(cell.value)));
    }
    Ok((Range::from_sparse(cells).map_err(unreadable)?, uncalculated))
}

pub fn is_rule(cells: &[Data]) -> bool {
    let is_text = cells.iter().all(|cell| cell.is_empty() || cell.is_string());
    is_text
        && decoration::is_rule(
            cells.iter().filter_map(Data::get_string).collect::<Vec<_>>().join(" ").as_bytes(),
            b' ',
        )
}

pub fn is_blank(cells: &[Data]) -> bool {
    cells
        .iter()
        .all(|cell| cell.is_empty() || cell.get_string().is_some_and(|text| text.trim().is_empty()))
}

pub fn text(cell: &Data) -> String {
    match cell {
        Data::Float(number) => exact(*number),
        Data::DateTime(moment) if moment.is_datetime() => {
            moment.as_datetime().map_or_else(|| cell.to_string(), |at| at.date().to_string())
        }
        other => other.to_string(),
    }
}
