//! Tells a file's format by its content, whatever it is called, and opens it.

use super::Opened;
use super::{arff, delimited, excel, parquet, sas};
use crate::data::options::ReadOptions;
use crate::data::source::Source;
use crate::error::{Result, input};

/// Enough to pass the comments at the top of an ARFF file.
const HEAD_BYTES: u64 = 1 << 16;

const SAVE: &str = "save the table as CSV or Parquet";
const RESAVE: &str = "open it in Excel or LibreOffice, and save it as xlsx or CSV";
const DUMP: &str = "write the table out: sqlite3 -header -csv FILE 'SELECT * FROM NAME' > data.csv";
const UNPACK: &str = "unpack it first";

/// Formats that are not read: how each starts, its name, and the cure.
const FOREIGN: [(&[u8], &str, &str); 17] = [
    (b"<stata_dta>", "a Stata file", SAVE),
    (b"$FL2", "an SPSS file", SAVE),
    (b"$FL3", "an SPSS file", SAVE),
    (b"HEADER RECORD*******", "a SAS transport file", SAVE),
    (b"X\n\0\0\0", "an R data file", SAVE),
    (b"RDX2\n", "an R data file", SAVE),
    (b"RDX3\n", "an R data file", SAVE),
    (b"ARROW1", "an Arrow or Feather file", SAVE),
    (b"Obj\x01", "an Avro file", SAVE),
    (b"SQLite format 3\0", "an SQLite database", DUMP),
    (b"** This file contains an SQLite", "an SQLite database", DUMP),
    (b"\0\x01\0\0Standard ", "an Access database", SAVE),
    (b"\x89HDF", "an HDF5 file", SAVE),
    (b"%PDF-", "a PDF document", SAVE),
    (b"\xfd7zXZ\0", "packed with xz", UNPACK),
    (b"7z\xbc\xaf\x27\x1c", "packed with 7-Zip", UNPACK),
    (b"Rar!\x1a", "packed with RAR", UNPACK),
];

/// Its name, and the cure.
fn foreign_format(head: &[u8]) -> Option<(&'static str, &'static str)> {
    Some(match head {
        // An older Stata file starts with its version and its byte order.
        [102..=115, 1 | 2, 1, 0, ..] => ("a Stata file", SAVE),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => ("packed with bzip2", UNPACK),
        // The type and the length of the first record, in a sheet that has no container.
        [9, 0 | 2 | 4 | 8, 4 | 6 | 8 | 16, 0, _, 0..=6, ..] => ("an old Excel sheet", RESAVE),
        [_, _, _, _, _, _, _, _, b'D', b'U', b'C', b'K', _, 0, 0, ..] => {
            ("a DuckDB database", SAVE)
        }
        [0x80, 4 | 5, 0x95, ..] => ("a Python pickle", SAVE),
        _ if is_markup(head) => ("HTML or XML", RESAVE),
        _ => {
            let &(_, name, cure) = FOREIGN.iter().find(|(start, ..)| head.starts_with(start))?;
            (name, cure)
        }
    })
}

/// Reporting tools write such a file, and call it xls.
fn is_markup(head: &[u8]) -> bool {
    let text = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head).trim_ascii_start();
    let starts_with = |tag: &str| {
        text.get(..tag.len()).is_some_and(|start| start.eq_ignore_ascii_case(tag.as_bytes()))
    };
    ["<?xml", "<html", "<!doctype html", "<table"].into_iter().any(starts_with)
}

pub fn open(source: &Source, options: &ReadOptions) -> Result<Opened> {
    let (source, options) = source.unpacked(options)?;
    let head = source.head(HEAD_BYTES)?;
    if let Some((format, cure)) = foreign_format(&head) {
        return Err(input!("it is {format}, which is not read; {cure}"));
    }
    let mut opened = match head[..] {
        [] => Err(input!("the file is empty")),
        [b'P', b'A', b'R', b'1', 0 | 0x15, ..] => parquet::open(&source),
        // Without rows, an older pyarrow starts with the notes on a column.
        [b'P', b'A', b'R', b'1', 0x26, 0, ..] => parquet::open(&source),
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => excel::open(&source, &options),
        _ if sas::has_signature(&head) => sas::open(&source, &options),
        _ if arff::has_signature(&head) => open_arff(&source, &options),
        _ => delimited::open(&source, &options),
    }?;
    if let Some(packing) = &source.packing {
        opened.import.format = format!("{} in {packing}", opened.import.format);
    }
    Ok(opened)
}

fn open_arff(source: &Source, options: &ReadOptions) -> Result<Opened> {
    // The first release passed over a short preamble, and named the columns by position.
    let is_by_position =
        !options.needed.is_empty() && options.needed.iter().all(|name| name.starts_with("column_"));
    let is_named = options.header != Some(0) && !is_by_position;
    let text = source.rewritten(|file, out| arff::write_as_csv(file, out, is_named))?;
    let header = if is_named { None } else { Some(0) };
    let options = ReadOptions { delimiter: Some(",".into()), header, ..options.clone() };
    let mut opened = delimited::open(&text, &options)?;

    // The lines of the preamble were rewritten as blank ones.
    let import = &mut opened.import;
    import.format = "ARFF".into();
    import.lines.header += import.lines.blank;
    import.lines.blank = 0;
    Ok(opened)
}
