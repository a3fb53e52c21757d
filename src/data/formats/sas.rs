//! SAS data sets, with their labels and dates.

use std::borrow::Cow;
use std::io::Read;
use std::ops::ControlFlow;

use encoding_rs::Encoding;
use sas7bdat::{CellValue, Dataset, LogicalType, MojibakePolicy, StringDecodeOptions};

use super::header;
use super::{Opened, Request, Whole};
use crate::data::memory::Memory;
use crate::data::options::ReadOptions;
use crate::data::parse::date;
use crate::data::parse::date::DayCount;
use crate::data::source::limits;
use crate::data::{Batch, Cells, Import, Lines, Source};
use crate::error::{Error, Result, input};

/// Where the header states the encoding, and its code for Latin-1.
const ENCODING_AT: usize = 70;
const LATIN_1: u8 = 29;
/// A compressed file's size says little of its cells', so those are measured as they grow.
const ROWS_BETWEEN_CHECKS: usize = 1024;

/// The library reads an encoding that it does not know as UTF-8. Such a file is passed off as Latin-1, which
/// keeps every byte, and is decoded here.
#[derive(Clone, Copy, PartialEq)]
enum Decoding {
    Native,
    By(&'static Encoding),
    /// With the header's code.
    AsciiOnly(u8),
}

impl Decoding {
    fn arrange(file: &mut [u8], options: &ReadOptions) -> Self {
        let Some(code) = file.get_mut(ENCODING_AT) else { return Self::Native };
        let decoding = match (options.encoding, *code) {
            (Some(stated), _) => Self::By(stated),
            (
                None,
                0
                | 20
                | 28..=37
                | 39
                | 40
                | 49
                | 60..=69
                | 125
                | 134
                | 140
                | 204
                | 205
                | 227
                | 242
                | 246,
            ) => return Self::Native,
            (None, 51) => Self::By(encoding_rs::WINDOWS_874),
            (None, 118 | 123) => Self::By(encoding_rs::BIG5),
            (None, 126) => Self::By(encoding_rs::GBK),
            (None, 136 | 141 | 142) => Self::By(encoding_rs::EUC_KR),
            (None, 138) => Self::By(encoding_rs::SHIFT_JIS),
            (None, other) => Self::AsciiOnly(other),
        };
        *code = LATIN_1;
        decoding
    }

    fn text(self, given: &str) -> Result<Cow<'_, str>> {
        match self {
            Self::By(encoding) if !given.is_ascii() => {
                let bytes = encoding_rs::WINDOWS_1252.encode(given).0;
                let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
                Ok(text
                    .ok_or_else(|| {
                        input!(
                            "its text is not valid {}; name the encoding with --encoding",
                            encoding.name()
                        )
                    })?
                    .into_owned()
                    .into())
            }
            Self::AsciiOnly(code) if !given.is_ascii() => Err(input!(
                "its text has SAS's encoding number {code}, which is not read; save it with encoding='utf-8'"
            )),
            _ => Ok(given.into()),
        }
    }
}

pub fn has_signature(head: &[u8]) -> bool {
    head.get(12..20) == Some(&[0xc2, 0xea, 0x81, 0x60, 0xb3, 0x14, 0x11, 0xcf])
}

fn unreadable(error: impl std::fmt::Display) -> Error {
    input!("it is not a readable SAS data set: {error}")
}

pub fn open(source: &Source, options: &ReadOptions) -> Result<Opened> {
    Memory::available().check(source.bytes as f64 * 2.0)?;
    let mut bytes = Vec::new();
    source.rewound()?.read_to_end(&mut bytes).map_err(Error::reading(&source.path))?;
    let decoding = Decoding::arrange(&mut bytes, options);
    let dataset = Dataset::from_bytes(bytes).map_err(unreadable)?;
    limits::check_columns(dataset.columns().len())?;
    let mut import = Import { format: "SAS".into(), ..Import::default() };
    let stored: Vec<_> = dataset
        .columns()
        .iter()
        .map(|column| Ok(decoding.text(&column.name)?.into_owned()))
        .collect::<Result<_>>()?;
    let names = header::unique_names(&stored, &mut import);
    let labels = dataset
        .columns()
        .iter()
        .map(|column| {
            Some(
                decoding
                    .text(column.label.as_ref().filter(|label| !label.is_empty())?)
                    .ok()?
                    .into_owned(),
            )
        })
        .collect();
    let read = move |request: &Request| read_rows(&dataset, decoding, request);
    Ok(Opened { names, labels, import, format: Box::new(Whole(Some(Box::new(read)))) })
}

fn read_rows(dataset: &Dataset, decoding: Decoding, request: &Request) -> Result<Batch> {
    let mut columns = vec![Cells::default(); request.wanted.len()];
    let (mut rows, mut outcome) = (0, Ok(()));
    let repairs =
        if decoding == Decoding::Native { MojibakePolicy::Auto } else { MojibakePolicy::Off };
    let scan = dataset
        .scan()
        .with_string_options(StringDecodeOptions::builder().mojibake_fix(repairs).build());
    let memory = Memory::available();
    let visited = scan.visit_rows(|row| {
        rows += 1;
        if rows % ROWS_BETWEEN_CHECKS == 0 {
            outcome = memory.check(columns.iter().map(Cells::bytes).sum::<usize>() as f64);
            if outcome.is_err() {
                return Ok(ControlFlow::Break(()));
            }
        }
        for (cells, wanted) in columns.iter_mut().zip(request.wanted) {
            let value = row.get(wanted.column).unwrap_or(&CellValue::Null);
            outcome = push(cells, value, dataset.columns()[wanted.column].logical_type, decoding);
            if outcome.is_err() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    });
    visited.map_err(unreadable)?;
    outcome.map_err(|error| error.at(format!("row {rows}")))?;
    let stated = dataset.metadata().row_count - dataset.metadata().deleted_row_count;
    if rows as u64 != stated {
        return Err(input!(
            "the data set states {stated} rows but {rows} could be read; it may be cut short"
        ));
    }
    Ok(Batch { columns, lines: Lines::of_rows(1, rows) })
}

fn push(cells: &mut Cells, value: &CellValue, kind: LogicalType, decoding: Decoding) -> Result<()> {
    let day = |sas_days: f64| date::format(sas_days + DayCount::Sas.origin());
    match value {
        CellValue::Null => cells.push_text(""),
        CellValue::Int32(integer) => cells.push_integer((*integer).into()),
        CellValue::Int64(integer) => cells.push_integer((*integer).into()),
        // A date or a time with a fraction comes as a plain number.
        CellValue::Float64(seconds) if kind == LogicalType::DateTime => {
            cells.push_text(&day(seconds / 86_400.0));
        }
        CellValue::Float64(days) if kind == LogicalType::Date => cells.push_text(&day(*days)),
        CellValue::Float64(number) => cells.push_number(*number),
        CellValue::Str(text) => cells.push_text(&decoding.text(text)?),
        CellValue::Bytes(bytes) => cells.push_text(&String::from_utf8_lossy(bytes)),
        CellValue::Date(date) => cells.push_text(&day(date.days_since_sas_epoch.into())),
        CellValue::DateTime(moment) => {
            cells.push_text(&day(moment.seconds_since_sas_epoch as f64 / 86_400.0));
        }
        CellValue::Time(time) => cells.push_number(time.seconds_since_midnight as f64),
    }
    Ok(())
}
