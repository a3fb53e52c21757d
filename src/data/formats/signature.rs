//! Tells a file's format by its content, whatever it is called, and opens it.

use super::Opened;
use super::{arff, delimited, excel, parquet, sas};
use crate::data::options::ReadOptions;
use crate::data::source::Source;
use crate::error::{Result, input};

/// Enough to pass the comments at the top of an ARFF file.
const HEAD_BYTES: u64 = 1 << 16;

/// Formats that are not read, by how they start, so that a refusal can name them.
const FOREIGN: [(&[u8], &str); 15] = [
    (b"<stata_dta>", "a Stata file"),
    (b"$FL2", "an SPSS file"),
    (b"$FL3", "an SPSS file"),
    (b"HEADER RECORD*******", "a SAS transport file"),
    (b"X\n\0\0\0", "an R data file"),
    (b"RDX2\n", "an R data file"),
    (b"RDX3\n", "an R data file"),
    (b"ARROW1", "an Arrow or Feather file"),
    (b"Obj\x01", "an Avro file"),
    (b"SQLite format 3\0", "an SQLite database"),
    (b"\x89HDF", "an HDF5 file"),
    (b"%PDF-", "a PDF document"),
    (b"\xfd7zXZ\0", "packed with xz"),
    (b"7z\xbc\xaf\x27\x1c", "packed with 7-Zip"),
    (b"Rar!\x1a", "packed with RAR"),
];

fn foreign_format(head: &[u8]) -> Option<&'static str> {
    match head {
        // An older Stata file starts with its version and its byte order.
        [102..=115, 1 | 2, 1, 0, ..] => Some("a Stata file"),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => Some("packed with bzip2"),
        _ => FOREIGN.iter().find(|(start, _)| head.starts_with(start)).map(|(_, name)| *name),
    }
}

pub fn open(source: &Source, options: &ReadOptions) -> Result<Opened> {
    let (source, options) = source.unpacked(options)?;
    let head = source.head(HEAD_BYTES)?;
    if let Some(format) = foreign_format(&head) {
        return Err(input!("it is {format}, which is not read; save the table as CSV or Parquet"));
    }
    let mut opened = match head[..] {
        [] => Err(input!("the file is empty")),
        [b'P', b'A', b'R', b'1', 0 | 0x15, ..] => parquet::open(&source),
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
