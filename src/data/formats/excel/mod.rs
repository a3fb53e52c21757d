//! Excel workbooks: which sheet holds the table, and its rows.

mod sheet;

use std::io::{Cursor, Read};

use calamine::{Data, Reader, SheetType, SheetVisible};

use super::cells::Cells;
use super::header;
use super::{Batch, Opened, Request, Whole};
use crate::data::memory::Memory;
use crate::data::options::ReadOptions;
use crate::data::report::{Import, Lines};
use crate::data::source::Source;
use crate::data::source::limits;
use crate::error::{Error, Result, input};
use crate::text::{find_name, plural, some_of};
use sheet::{Sheet, Workbook, is_blank, is_rule, text, unreadable};

pub fn open(source: &Source, options: &ReadOptions) -> Result<Opened> {
    if let Ok(archive) = zip::ZipArchive::new(source.rewound()?) {
        let stated = archive.decompressed_size().unwrap_or_default();
        limits::check_unpacked(source.bytes, stated.try_into().unwrap_or(u64::MAX))?;
        Memory::available().check(stated as f64)?;
    }
    Memory::available().check(source.bytes as f64 * 4.0)?;
    let mut bytes = Vec::new();
    source.rewound()?.read_to_end(&mut bytes).map_err(Error::reading(&source.path))?;
    let mut workbook =
        calamine::open_workbook_auto_from_rs(Cursor::new(&bytes[..])).map_err(unreadable)?;
    let mut import = Import { format: "Excel".into(), ..Import::default() };
    let sheet = choose(&mut workbook, source.bytes, options, &mut import)?;
    if let Some((row, column)) = sheet.uncalculated {
        return Err(input!(
            "the formula in row {}, column {} of sheet \"{}\" has no stored value; open the workbook in Excel or LibreOffice and save it",
            row + 1,
            column + 1,
            sheet.name
        ));
    }
    if sheet.filled_down > 0 {
        import.notes.push(format!(
            "{} merged with the one above, and given its value",
            plural(sheet.filled_down, "cell")
        ));
    }
    import.sheet = Some(sheet.name.clone());

    let sample = sheet.sample();
    let header = header::find(&sample, options.header, &mut import)?;
    let lines_above =
        sample[..header.rows_above].last().map_or(sheet.first_line() - 1, |row| row.line);
    import.lines.blank = lines_above - header.rows_above as u64;
    let read = move |request: &Request| Ok(rows_below(&sheet, lines_above, request));
    Ok(Opened {
        names: header.names,
        labels: header.labels,
        import,
        format: Box::new(Whole(Some(Box::new(read)))),
    })
}

/// The sheets to choose among. A hidden one is read only by name, or if none is visible.
fn candidates(workbook: &Workbook, typed: Option<&str>) -> Result<Vec<String>> {
    let all: Vec<_> = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .collect();
    if let Some(typed) = typed {
        return Ok(vec![
            all[find_name("sheet", typed, all.iter().map(|sheet| sheet.name.as_str()))?]
                .name
                .clone(),
        ]);
    }
    let is_any_visible = all.iter().any(|sheet| sheet.visible == SheetVisible::Visible);
    let shown =
        all.iter().filter(|sheet| sheet.visible == SheetVisible::Visible || !is_any_visible);
    Ok(shown.map(|sheet| sheet.name.clone()).collect())
}

/// The first sheet with the most of the columns that are needed, or else the largest table.
fn choose(
    workbook: &mut Workbook,
    packed_bytes: u64,
    options: &ReadOptions,
    import: &mut Import,
) -> Result<Sheet> {
    let needed: Vec<_> = options.needed.iter().chain(options.expected.keys()).collect();
    let mut best: Option<((usize, usize), Sheet)> = None;
    for name in candidates(workbook, options.sheet.as_deref())? {
        let sheet = Sheet::read(workbook, &name, packed_bytes)?;
        if sheet.range.height() < 2 && sheet.uncalculated.is_none() {
            continue;
        }
        let names = header::find(&sheet.sample(), options.header, &mut Import::default())
            .map(|header| header.names)
            .unwrap_or_default();
        let found = needed
            .iter()
            .filter(|needed| names.iter().any(|name| name.eq_ignore_ascii_case(needed)))
            .count();
        let merit = (found, if found > 0 { 0 } else { sheet.range.used_cells().count() });
        import.sheets.push((name, names));
        if best.as_ref().is_none_or(|(most, _)| merit > *most) {
            best = Some((merit, sheet));
        }
        if found > 0 && found == needed.len() {
            break;
        }
    }
    let (_, sheet) = best.ok_or_else(|| input!("no sheet holds a table"))?;
    if options.sheet.is_none() && workbook.sheet_names().len() > 1 {
        import.notes.push(format!(
            "read sheet \"{}\" of {} (--sheet chooses another)",
            sheet.name,
            some_of(workbook.sheet_names(), 8)
        ));
    }
    Ok(sheet)
}

fn rows_below(sheet: &Sheet, lines_above: u64, request: &Request) -> Batch {
    let mut batch =
        Batch { columns: vec![Cells::default(); request.wanted.len()], lines: Lines::default() };
    for (line, row) in sheet.rows().filter(|(line, _)| *line > lines_above) {
        if is_blank(row) && !request.keeps_empty_rows {
            batch.lines.blank += 1;
            continue;
        }
        if is_rule(row) {
            batch.lines.decoration += 1;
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
    batch
}
