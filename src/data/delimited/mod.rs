//! Delimited text. Rows are framed and checked here, because polars would pad a short one in
//! silence; polars then splits the checked rows into cells.

mod blocks;
mod records;
mod typing;

use polars::io::csv::read::_csv_read_internal::read_chunk;
use polars::prelude::CsvParseOptions;
use std::sync::Arc;

use super::format::{Format, Job, Opened, Projection, Request};
use super::header::{self, SampleRow};
use super::options::delimiter_name;
use super::{Batch, Cells, Import, Lines, Ragged, ReadOptions, Source, Wanted, limits, number};
use crate::error::{Error, Result, input};
use crate::text::plural;
use blocks::{Block, Blocks};
use records::{Record, Records};
use typing::Typing;

pub(super) fn open(source: &Source, options: &ReadOptions) -> Result<Opened> {
    let mut blocks = Blocks::open(source, options)?;
    let head = blocks.peek()?;
    let delimiter = options.delimiter.unwrap_or_else(|| guess_delimiter(&head));
    let (sample, ends) = sample(&head, delimiter);
    if sample.is_empty() {
        for record in Records::new(&head, 1, delimiter) {
            record.map(drop)?;
        }
    }
    let mut import =
        Import { format: "text".into(), delimiter: Some(delimiter_name(delimiter)), ..Import::default() };
    let header = header::find(&sample, options.header, &mut import)?;

    let lines_above = header.rows_above.checked_sub(1).map_or(0, |last| ends[last] - 1);
    import.lines.blank = lines_above - header.rows_above as u64;
    let width = header.names.len();
    blocks.start(delimiter, width);
    let typing = Typing::of(&sample[header.rows_above..], width);
    let dialect = Arc::new(Dialect { delimiter, ragged: options.ragged, lines_above, typing });
    Ok(Opened {
        names: header.names,
        labels: header.labels,
        import,
        format: Box::new(Delimited { blocks, dialect }),
    })
}

/// The first rows with content, and the line that follows each.
fn sample(head: &[u8], delimiter: u8) -> (Vec<SampleRow>, Vec<u64>) {
    let row = |record: Record| {
        let mut cells = Vec::new();
        record.for_each_field(|field| cells.push(String::from_utf8_lossy(field).into_owned()));
        (SampleRow { line: record.line, cells }, record.line + record.lines)
    };
    let records = Records::new(head, 1, delimiter).map_while(Result::ok);
    records.filter(|record| !record.is_empty()).take(header::SAMPLE_ROWS).map(row).unzip()
}

/// The delimiter that gives the most rows of one width. A comma loses a tie, since it also
/// stands in numbers, and spaces must fit nearly every row.
fn guess_delimiter(head: &[u8]) -> u8 {
    let fit = |delimiter| {
        let (rows, _) = sample(head, delimiter);
        let split: Vec<_> = rows.into_iter().filter(|row| row.cells.len() > 1).collect();
        header::usual_width(&split).1
    };
    let rows = sample(head, b',').0.len();
    let best = [b',', b'|', b';', b'\t'].into_iter().max_by_key(|&delimiter| fit(delimiter)).unwrap_or(b',');
    match fit(best) {
        _ if best == b',' && head.contains(&b',') && is_one_column_of_decimals(&sample(head, b';').0) => b';',
        fitting if fitting * 3 >= rows && fitting > 0 => best,
        _ if fit(b' ') * 10 >= rows * 8 && !is_one_column_of_phrases(&sample(head, b' ').0) => b' ',
        _ => b',',
    }
}

/// A name above numbers whose commas are decimal marks.
fn is_one_column_of_decimals(rows: &[SampleRow]) -> bool {
    rows.split_first().is_some_and(|(name, values)| {
        !name.cells[0].contains(',')
            && values.iter().all(|row| number::dressed(&row.cells[0], true).is_some())
    })
}

/// A lone word on the first line names the only column, unless it is a title above names and numbers.
fn is_one_column_of_phrases(rows: &[SampleRow]) -> bool {
    let has_number = |row: &SampleRow| row.cells.iter().any(|cell| number::dressed(cell, false).is_some());
    let mut split = rows.iter().filter(|row| row.cells.len() > 1);
    let has_table = split.next().is_some_and(|names| !has_number(names)) && split.all(has_number);
    rows.first().is_none_or(|first| first.cells.len() == 1 && !has_table)
}

struct Delimited {
    blocks: Blocks,
    dialect: Arc<Dialect>,
}

impl Format for Delimited {
    fn next_job(&mut self) -> Result<Option<Job>> {
        let dialect = self.dialect.clone();
        Ok(self
            .blocks
            .next()?
            .map(|block| Box::new(move |request: &Request| dialect.read(&block, request)) as Job))
    }

    fn share_read(&self) -> f64 {
        self.blocks.share_read()
    }

    fn encoding(&self) -> Option<String> {
        Some(self.blocks.encoding_name().into())
    }
}

struct Dialect {
    delimiter: u8,
    ragged: Ragged,
    /// The lines of titles and header.
    lines_above: u64,
    typing: Typing,
}

impl Dialect {
    fn read(&self, block: &Block, request: &Request) -> Result<Batch> {
        let (text, lines) = self.checked_rows(block, request.keeps_empty_rows)?;
        let rows = lines.data as usize;
        if rows == 0 {
            return Ok(Batch { columns: vec![Cells::default(); request.wanted.len()], lines });
        }
        let is_typed = !typing::has_leading_zero(&text, self.delimiter);
        let columns =
            is_typed.then(|| self.split(&text, rows, request.wanted, true)).flatten().or_else(|| {
                let columns = self.split(&text, rows, request.wanted, false)?;
                for (wanted, cells) in request.wanted.iter().zip(&columns) {
                    self.typing.learn(wanted.column, cells);
                }
                Some(columns)
            });
        Ok(Batch {
            columns: columns
                .ok_or_else(|| input!("the rows from line {} cannot be told apart", block.first_line))?,
            lines,
        })
    }

    fn split(&self, text: &[u8], rows: usize, wanted: &[Wanted], is_typed: bool) -> Option<Vec<Cells>> {
        let projection = Projection::of(wanted);
        let (options, schema) =
            (CsvParseOptions::default().with_separator(self.delimiter), self.typing.schema(wanted, is_typed));
        let frame = read_chunk(
            text,
            &options,
            &schema,
            false,
            &projection.0,
            0,
            rows,
            None,
            rows + 1,
            text.len(),
            Some(0),
        );
        let frame = frame.ok().filter(|frame| frame.height() == rows)?;
        wanted
            .iter()
            .map(|wanted| typing::cells(&frame.columns()[projection.place_of(wanted)], wanted.verbatim))
            .collect()
    }

    /// The block's data rows in one regular form, each of the header's width.
    fn checked_rows(&self, block: &Block, keeps_empty_rows: bool) -> Result<(Vec<u8>, Lines)> {
        let width = self.typing.width();
        let mut text = Vec::with_capacity(block.text.len() + 1);
        let mut lines = Lines::default();
        for record in Records::new(&block.text, block.first_line, self.delimiter) {
            let record = record?;
            if record.line <= self.lines_above {
                continue;
            }
            if record.lines > 1 && !record.for_each_field(|_| {}) {
                return Err(input!(
                    "a quote at line {} is left open, and takes in the lines after it",
                    record.line
                ));
            }
            let start = text.len();
            let fields = record.write_regular(&mut text);
            let is_blank = record.is_empty() && !(keeps_empty_rows && fields == width);
            if is_blank || (fields != width && self.ragged == Ragged::Skip) {
                text.truncate(start);
                if is_blank { lines.blank += 1 } else { lines.skipped.push(record.line) }
            } else if fields == width || (fields < width && self.ragged == Ragged::Pad) {
                record.check_cell_sizes()?;
                lines.padded.extend((fields < width).then_some(record.line));
                lines.add_row(record.line);
                text.extend(std::iter::repeat_n(self.delimiter, width - fields));
                text.push(b'\n');
            } else {
                return Err(ragged_error(record.line, fields, width));
            }
            lines.continued += record.lines - 1;
        }
        Ok((text, lines))
    }
}

fn ragged_error(line: u64, fields: usize, width: usize) -> Error {
    let ways = if fields < width { "--ragged skip or --ragged pad" } else { "--ragged skip" };
    input!("line {line} has {} where {width} are expected; mend it, or pass {ways}", plural(fields, "field"))
}

impl Record<'_> {
    fn check_cell_sizes(&self) -> Result<()> {
        let mut longest = 0;
        if self.text.len() > limits::CELL_BYTES {
            self.for_each_field(|field| longest = longest.max(field.len()));
        }
        if longest > limits::CELL_BYTES {
            Err(limits::too_long(self.line, "cell", limits::CELL_BYTES))
        } else {
            Ok(())
        }
    }
}
