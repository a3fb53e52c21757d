//! Turns a block of text into checked rows, and those into cells.

use polars::io::csv::read::_csv_read_internal::read_chunk;
use polars::prelude::CsvParseOptions;

use super::blocks::{Block, STAND_IN};
use super::plain;
use super::records::{Record, Records, Syntax};
use super::typing::{self, Typing};
use crate::data::formats::cells::Cells;
use crate::data::formats::decoration;
use crate::data::formats::{Batch, Projection, Request, Wanted};
use crate::data::options::{Quotes, Ragged};
use crate::data::report::Lines;
use crate::data::source::limits;
use crate::error::{Error, Result, input};
use crate::text::plural;

pub struct Dialect {
    pub syntax: Syntax,
    pub long_delimiter: Option<String>,
    pub ragged: Ragged,
    /// The lines of titles and header.
    pub lines_above: u64,
    /// It comes again where files were joined, or at each page of a report.
    pub header_text: Option<Vec<u8>>,
    /// The rows end with a delimiter, and the header does not.
    pub has_trailing_delimiter: bool,
    pub typing: Typing,
}

impl Dialect {
    pub fn read(&self, block: &Block, request: &Request) -> Result<Batch> {
        let (text, lines) = self.checked_rows(block, request.keeps_empty_rows)?;
        let rows = lines.data as usize;
        if rows == 0 {
            return Ok(Batch { columns: vec![Cells::default(); request.wanted.len()], lines });
        }
        let columns = match std::str::from_utf8(&text) {
            Ok(plain) if memchr::memchr(b'"', &text).is_none() => Some(plain::split(
                plain,
                self.syntax.delimiter,
                (rows, self.typing.width()),
                request.wanted,
            )),
            _ => self.split_quoted(&text, rows, request.wanted),
        };
        let mut columns = columns.ok_or_else(|| {
            input!("the rows from line {} cannot be told apart", block.first_line)
        })?;
        if let Some(delimiter) = &self.long_delimiter {
            for text in columns.iter_mut().flat_map(|cells| &mut cells.levels.names) {
                *text = text.replace(STAND_IN, delimiter);
            }
        }
        Ok(Batch { columns, lines })
    }

    fn split_quoted(&self, text: &[u8], rows: usize, wanted: &[Wanted]) -> Option<Vec<Cells>> {
        let is_typed = !typing::has_leading_zero(text, self.syntax.delimiter);
        is_typed.then(|| self.split(text, rows, wanted, true)).flatten().or_else(|| {
            let columns = self.split(text, rows, wanted, false)?;
            for (wanted, cells) in wanted.iter().zip(&columns) {
                self.typing.learn(wanted.column, cells);
            }
            Some(columns)
        })
    }

    fn split(
        &self,
        text: &[u8],
        rows: usize,
        wanted: &[Wanted],
        is_typed: bool,
    ) -> Option<Vec<Cells>> {
        let projection = Projection::of(wanted);
        let (options, schema) = (
            CsvParseOptions::default().with_separator(self.syntax.delimiter),
            self.typing.schema(wanted, is_typed),
        );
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
            .map(|wanted| {
                typing::cells(&frame.columns()[projection.place_of(wanted)], wanted.verbatim)
            })
            .collect()
    }

    fn check_quotes(&self, record: &Record) -> Result<()> {
        let (first, last) = (record.line, record.line + record.lines - 1);
        if !record.for_each_field(|_| {}) {
            return Err(input!(
                "a quote at line {first} is left open, and takes in the lines after it; --quotes line reads it as text"
            ));
        }
        if self.syntax.quotes == Quotes::Careful
            && record.swallows_rows(self.typing.width() + usize::from(self.has_trailing_delimiter))
        {
            return Err(input!(
                "a quote at line {first} takes in the whole rows up to line {last}; --quotes line reads them as rows, and --quotes span as one cell"
            ));
        }
        Ok(())
    }

    /// The block's data rows in one regular form, each of the header's width.
    fn checked_rows(&self, block: &Block, keeps_empty_rows: bool) -> Result<(Vec<u8>, Lines)> {
        let width = self.typing.width();
        let mut text = Vec::with_capacity(block.text.len() + 1);
        let mut lines = Lines::default();
        for record in Records::new(&block.text, block.first_line, self.syntax) {
            let record = record?;
            if record.line <= self.lines_above {
                continue;
            }
            if decoration::is_rule(record.text, self.syntax.delimiter)
                || self.header_text.as_deref() == Some(record.text)
            {
                lines.decoration += 1;
                continue;
            }
            if record.lines > 1 {
                self.check_quotes(&record)?;
            }
            let start = text.len();
            let mut fields = record.write_regular(&mut text);
            if self.has_trailing_delimiter
                && fields == width + 1
                && text.pop_if(|last| *last == self.syntax.delimiter).is_some()
            {
                fields = width;
            }
            let is_blank = record.is_empty() && !(keeps_empty_rows && fields == width);
            if is_blank || (fields != width && self.ragged == Ragged::Skip) {
                text.truncate(start);
                if is_blank { lines.blank += 1 } else { lines.skipped.push(record.line) }
            } else if fields == width || (fields < width && self.ragged == Ragged::Pad) {
                record.check_cell_sizes()?;
                lines.padded.extend((fields < width).then_some(record.line));
                lines.add_row(record.line);
                text.extend(std::iter::repeat_n(self.syntax.delimiter, width - fields));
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
    input!(
        "line {line} has {} where {width} are expected; mend it, or pass {ways}",
        plural(fields, "field")
    )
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
