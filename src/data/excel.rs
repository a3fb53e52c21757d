//! Excel workbooks.

use std::io::{Cursor, Read};

use calamine::{Data, DataType as _, Range, Reader as _, Sheets};

use super::format::{Opened, Request, Whole};
use super::header::{self, SampleRow};
use super::limits::{self, Memory};
use super::{Batch, Cells, Import, Lines, ReadOptions, Source};
use crate::error::{Error, Result, input};
use crate::text::{exact, find_name, some_of};

/// A single column no longer than this is a cover sheet, if there are other sheets.
const COVER_ROWS: usize = 20;

fn unreadable(error: impl std::fmt::Display) -> Error {
    input!("it is not a readable workbook: {error}")
}

pub(super) fn open(source: &Source, options: &ReadOptions) -> Result<Opened> {
    let mut bytes = Vec::new();
    source.rewound()?.read_to_end(&mut bytes).map_err(Error::reading(&source.path))?;
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(&bytes[..])).map_err(unreadable)?;
    let sheets = workbook.sheet_names();
    let mut import = Import { format: "Excel".into(), ..Import::default() };
    let chosen =
        options.sheet.as_ref().map(|typed| find_name("sheet", typed, sheets.iter().map(String::as_str)));
    let candidates = chosen.transpose()?.map_or(&sheets[..], |index| &sheets[index..=index]);
    let mut ranges = candidates.iter().map(|name| Ok((name, read_sheet(&mut workbook, name)?)));
    let has_table = |sheet: &Result<(_, Range<Data>)>| {
        sheet.as_ref().map_or(true, |(_, range)| {
            range.height() > 1 && (range.width() > 1 || range.height() > COVER_ROWS || candidates.len() == 1)
        })
    };
    let (name, range) = ranges.find(has_table).ok_or_else(|| input!("no sheet holds a table"))??;
    if candidates.len() > 1 {
        import
            .notes
            .push(format!("read sheet \"{name}\" of {} (--sheet chooses another)", some_of(&sheets, 8)));
    }
    import.sheet = Some(name.clone());

    let first_line = range.start().map_or(1, |(row, _)| u64::from(row) + 1);
    let with_content = (first_line..).zip(range.rows()).filter(|(_, cells)| !is_blank(cells));
    let sample: Vec<_> = with_content
        .take(header::SAMPLE_ROWS)
        .map(|(line, cells)| SampleRow { line, cells: cells.iter().map(text).collect() })
        .collect();
    let header = header::find(&sample, options.header, &mut import)?;
    let lines_above = sample[..header.rows_above].last().map_or(first_line - 1, |row| row.line);
    import.lines.blank = lines_above - header.rows_above as u64;

    let read = move |request: &Request| {
        let mut batch =
            Batch { columns: vec![Cells::default(); request.wanted.len()], lines: Lines::default() };
        for (line, row) in (first_line..).zip(range.rows()).filter(|(line, _)| *line > lines_above) {
            if is_blank(row) && !request.keeps_empty_rows {
                batch.lines.blank += 1;
                continue;
            }
            batch.lines.add_row(line);
            for (cells, wanted) in batch.columns.iter_mut().zip(request.wanted) {
                match &row[wanted.column] {
                    Data::Float(number) => cells.push_number(*number),
                    Data::Int(integer) => cells.push_integer((*integer).into()),
                    other => cells.push_text(&text(other)),
                }
            }
        }
        Ok(batch)
    };
    Ok(Opened {
        names: header.names,
        labels: header.labels,
        import,
        format: Box::new(Whole(Some(Box::new(read)))),
    })
}

fn read_sheet(workbook: &mut Sheets<Cursor<&[u8]>>, name: &str) -> Result<Range<Data>> {
    let Sheets::Xlsx(workbook) = workbook else { return workbook.worksheet_range(name).map_err(unreadable) };
    // One far-off cell makes the rectangle huge, so its size is checked before it is laid out.
    let mut reader = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
    let (mut cells, mut corner) = (Vec::new(), (0, 0));
    while let Some(cell) = reader.next_cell().map_err(unreadable)? {
        if !cell.get_value().is_empty() {
            let position = cell.get_position();
            corner = (position.0.max(corner.0), position.1.max(corner.1));
            cells.push(calamine::Cell::new(position, Data::from(cell.get_value().clone())));
        }
    }
    limits::check_columns(corner.1 as usize + 1)?;
    Memory::available().check(f64::from(corner.0) * f64::from(corner.1) * 2.0 * size_of::<Data>() as f64)?;
    Range::from_sparse(cells).map_err(unreadable)
}

fn is_blank(cells: &[Data]) -> bool {
    cells.iter().all(|cell| cell.is_empty() || cell.get_string().is_some_and(|text| text.trim().is_empty()))
}

fn text(cell: &Data) -> String {
    match cell {
        Data::Float(number) => exact(*number),
        Data::DateTime(moment) if moment.is_datetime() => {
            moment.as_datetime().map_or_else(|| cell.to_string(), |at| at.date().to_string())
        }
        other => other.to_string(),
    }
}
