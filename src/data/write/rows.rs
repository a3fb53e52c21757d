//! Writes rows as CSV or Parquet, batch by batch.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use polars::io::parquet::write::{BatchedWriter, KeyValueMetadata};
use polars::prelude::{self as pl, DataFrame, ParquetWriter, SchemaExt};
use polars_parquet::write::schema_to_metadata_key;

use super::write_failure;
use crate::data::parse::number;
use crate::data::{AtomicFile, Cells};
use crate::error::{Error, Result, input};
use crate::text::for_terminal;

/// One column of a batch to write.
pub enum Output<'a> {
    /// Cells passed through from the input.
    Kept(Box<Cells>),
    Numbers(Vec<f64>),
    /// An index into a few numbers for each row.
    CodedNumbers(Vec<u8>, Vec<f64>),
    /// An index into a few texts for each row. One past the end is blank.
    CodedTexts(Vec<u32>, &'a [String]),
}

pub enum Encoded {
    Csv(Vec<u8>),
    Parquet(DataFrame),
}

/// Turns batches into their stored form. It is apart from the writer, so it can run in parallel.
#[derive(Clone)]
pub struct Encoder {
    names: Vec<String>,
    is_parquet: bool,
}

/// The file appears only when [`RowWriter::finish`] succeeds.
pub struct RowWriter {
    pub encoder: Encoder,
    path: PathBuf,
    file: Option<AtomicFile>,
    csv: Box<dyn Write + Send>,
    parquet: Option<BatchedWriter<File>>,
}

/// An apostrophe for text that a spreadsheet would run as a formula, and otherwise nothing.
pub fn formula_guard(text: &str) -> &'static str {
    let is_number = || {
        text.is_ascii() && number::dressed(text, false).or(number::dressed(text, true)).is_some()
    };
    let starts_formula = text.starts_with(['=', '+', '-', '@', '\t', '\r']) && text.len() > 1;
    if starts_formula && !is_number() { "'" } else { "" }
}

pub fn push_csv_text(out: &mut Vec<u8>, text: &str) {
    let guard = formula_guard(text);
    if text.contains([',', '"', '\n', '\r']) {
        out.extend(format!("\"{guard}{}\"", text.replace('"', "\"\"")).bytes());
    } else {
        out.extend_from_slice(guard.as_bytes());
        out.extend_from_slice(text.as_bytes());
    }
}

fn push_number(out: &mut Vec<u8>, number: f64) {
    if number == f64::from(number as i32) {
        out.extend_from_slice(itoa::Buffer::new().format(number as i32).as_bytes());
    } else if number.is_finite() {
        out.extend_from_slice(zmij::Buffer::new().format_finite(number).as_bytes());
    }
}

fn failed(error: pl::PolarsError) -> Error {
    input!("cannot write Parquet: {error}")
}

/// Polars passes on only the words of an error of the system, and calls it a fault of format.
fn failed_at(path: &Path, error: pl::PolarsError) -> Error {
    if error.to_string().contains("File too large") {
        write_failure(path)(io::ErrorKind::FileTooLarge.into())
    } else {
        failed(error)
    }
}

/// Polars would note its text columns as views, a type for which an older pyarrow refuses the file.
fn widely_read_schema(schema: &pl::Schema) -> KeyValueMetadata {
    let entry = schema_to_metadata_key(&schema.to_arrow(pl::CompatLevel::oldest()));
    KeyValueMetadata::from_static(vec![(entry.key, entry.value.unwrap_or_default())])
}

impl Encoder {
    pub fn encode(&self, rows: usize, columns: Vec<Output>) -> Result<Encoded> {
        if !self.is_parquet {
            return Ok(Encoded::Csv(csv_rows(rows, &columns)));
        }
        let named = self.names.iter().zip(columns);
        let columns = named.map(|(name, column)| parquet_column(name, rows, column)).collect();
        DataFrame::new(rows, columns).map(Encoded::Parquet).map_err(failed)
    }
}

pub fn csv_rows(rows: usize, columns: &[Output]) -> Vec<u8> {
    const USUAL_CELL_BYTES: usize = 12;
    let mut out = Vec::with_capacity(rows * columns.len() * USUAL_CELL_BYTES);
    for row in 0..rows {
        for column in columns {
            match column {
                Output::Kept(cells) => push_csv_text(&mut out, &cells.text(row)),
                Output::Numbers(numbers) => push_number(&mut out, numbers[row]),
                Output::CodedNumbers(codes, numbers) => {
                    push_number(&mut out, numbers[usize::from(codes[row])]);
                }
                Output::CodedTexts(codes, texts) => {
                    let text = texts.get(codes[row] as usize).map_or("", String::as_str);
                    push_csv_text(&mut out, text);
                }
            }
            out.push(b',');
        }
        out.pop();
        out.push(b'\n');
    }
    out
}

fn parquet_column(name: &str, rows: usize, column: Output) -> pl::Column {
    let name = name.into();
    match column {
        Output::Kept(ref cells) if let Some(native) = &cells.native => {
            native.clone().with_name(name)
        }
        Output::Kept(cells) => {
            let text_of = |row| Some(cells.text(row).into_owned()).filter(|text| !text.is_empty());
            pl::Column::new(name, (0..rows).map(text_of).collect::<Vec<_>>())
        }
        Output::Numbers(numbers) if numbers.iter().any(|number| number.is_nan()) => {
            let filled = numbers.into_iter().map(|number| (!number.is_nan()).then_some(number));
            pl::Column::new(name, filled.collect::<Vec<_>>())
        }
        Output::Numbers(numbers) => pl::Column::new(name, numbers),
        Output::CodedNumbers(codes, numbers) => {
            let number_of = |&code: &u8| numbers[usize::from(code)];
            pl::Column::new(name, codes.iter().map(number_of).collect::<Vec<_>>())
        }
        Output::CodedTexts(codes, texts) => {
            let text_of = |&code: &u32| {
                texts.get(code as usize).map(String::as_str).filter(|text| !text.is_empty())
            };
            pl::Column::new(name, codes.iter().map(text_of).collect::<Vec<_>>())
        }
    }
}

fn is_parquet(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    extension.eq_ignore_ascii_case("parquet") || extension.eq_ignore_ascii_case("pq")
}

impl RowWriter {
    /// Writes Parquet if the path ends in `.parquet` or `.pq`, else CSV. With no path, it writes to
    /// standard output.
    pub fn create(path: Option<&Path>, names: Vec<String>) -> Result<Self> {
        let encoder = Encoder { names, is_parquet: path.is_some_and(is_parquet) };
        let file = match path {
            Some(path) => Some(AtomicFile::create(path, false)?),
            None => None,
        };
        let csv: Box<dyn Write + Send> = match &file {
            Some(file) => Box::new(file.handle()?),
            None => Box::new(io::stdout()),
        };
        let path = path.unwrap_or(Path::new("standard output")).to_owned();

        let mut writer = Self { encoder, path, file, csv, parquet: None };
        if !writer.encoder.is_parquet {
            writer.write_csv_header()?;
        }
        Ok(writer)
    }

    fn write_csv_header(&mut self) -> Result<()> {
        let names = &self.encoder.names;
        let cell_of = |index: usize| Output::CodedTexts(vec![index as u32], names);
        let header: Vec<_> = (0..names.len()).map(cell_of).collect();
        self.write_csv(csv_rows(1, &header))
    }

    pub fn write(&mut self, batch: Encoded) -> Result<()> {
        match batch {
            Encoded::Csv(bytes) => self.write_csv(bytes),
            Encoded::Parquet(frame) => self.write_parquet(frame),
        }
    }

    fn write_csv(&mut self, mut bytes: Vec<u8>) -> Result<()> {
        if self.file.is_none() && io::stdout().is_terminal() {
            bytes = for_terminal(&bytes);
        }
        self.csv.write_all(&bytes).map_err(write_failure(&self.path))
    }

    /// The first batch gives the file its types.
    fn write_parquet(&mut self, mut frame: DataFrame) -> Result<()> {
        if let (None, Some(file)) = (&self.parquet, &self.file) {
            let writer = ParquetWriter::new(file.handle()?)
                .set_parallel(false)
                .with_key_value_metadata(Some(widely_read_schema(frame.schema())));
            self.parquet = Some(writer.batched(frame.schema()).map_err(failed)?);
        }
        frame.rechunk_mut();
        if let Some(writer) = &mut self.parquet {
            writer.write_batch(&frame).map_err(|error| failed_at(&self.path, error))?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        if self.encoder.is_parquet && self.parquet.is_none() {
            let empty = self.encoder.names.iter().map(|_| Output::Numbers(Vec::new())).collect();
            self.write(self.encoder.encode(0, empty)?)?;
        }
        if let Some(writer) = &self.parquet {
            writer.finish().map_err(|error| failed_at(&self.path, error))?;
        }
        self.csv.flush().map_err(write_failure(&self.path))?;
        self.file.map_or(Ok(()), AtomicFile::commit)
    }
}
