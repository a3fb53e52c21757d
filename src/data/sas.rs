//! SAS data sets, with their labels and dates.

use std::io::Read;
use std::ops::ControlFlow;

use sas7bdat::{CellValue, Dataset};

use super::format::{Opened, Request, Whole};
use super::limits::{self, Memory};
use super::{Batch, Cells, Import, Lines, Source, date, header};
use crate::error::{Error, Result, input};

/// SAS counts from 1960.
const DAYS_TO_1970: f64 = 3653.0;

pub(super) fn has_signature(head: &[u8]) -> bool {
    head.get(12..20) == Some(&[0xc2, 0xea, 0x81, 0x60, 0xb3, 0x14, 0x11, 0xcf])
}

fn unreadable(error: impl std::fmt::Display) -> Error {
    input!("it is not a readable SAS data set: {error}")
}

pub(super) fn open(source: &Source) -> Result<Opened> {
    Memory::available().check(source.bytes as f64 * 2.0)?;
    let mut bytes = Vec::new();
    source.rewound()?.read_to_end(&mut bytes).map_err(Error::reading(&source.path))?;
    let dataset = Dataset::from_bytes(bytes).map_err(unreadable)?;
    limits::check_columns(dataset.columns().len())?;
    let mut import = Import { format: "SAS".into(), ..Import::default() };
    let stored: Vec<_> = dataset.columns().iter().map(|column| column.name.clone()).collect();
    let names = header::unique_names(&stored, &mut import.notes);
    let labels = dataset
        .columns()
        .iter()
        .map(|column| column.label.clone().filter(|label| !label.is_empty()))
        .collect();
    let read = move |request: &Request| read_rows(&dataset, request);
    Ok(Opened { names, labels, import, format: Box::new(Whole(Some(Box::new(read)))) })
}

fn read_rows(dataset: &Dataset, request: &Request) -> Result<Batch> {
    let mut columns = vec![Cells::default(); request.wanted.len()];
    let mut rows = 0;
    let visited = dataset.visit_rows(|row| {
        rows += 1;
        for (cells, wanted) in columns.iter_mut().zip(request.wanted) {
            push(cells, row.get(wanted.column).unwrap_or(&CellValue::Null));
        }
        Ok(ControlFlow::Continue(()))
    });
    visited.map_err(unreadable)?;
    let stated = dataset.metadata().row_count;
    if rows as u64 != stated {
        return Err(input!(
            "the data set states {stated} rows but {rows} could be read; it may be cut short"
        ));
    }
    Ok(Batch { columns, lines: Lines::of_rows(1, rows) })
}

fn push(cells: &mut Cells, value: &CellValue) {
    let day = |sas_days: f64| date::format(sas_days - DAYS_TO_1970);
    match value {
        CellValue::Null => cells.push_text(""),
        CellValue::Int32(integer) => cells.push_integer((*integer).into()),
        CellValue::Int64(integer) => cells.push_integer((*integer).into()),
        CellValue::Float64(number) => cells.push_number(*number),
        CellValue::Str(text) => cells.push_text(text),
        CellValue::Bytes(bytes) => cells.push_text(&String::from_utf8_lossy(bytes)),
        CellValue::Date(date) => cells.push_text(&day(date.days_since_sas_epoch.into())),
        CellValue::DateTime(moment) => {
            cells.push_text(&day(moment.seconds_since_sas_epoch as f64 / 86_400.0));
        }
        CellValue::Time(time) => cells.push_number(time.seconds_since_midnight as f64),
    }
}
