//! Turns a block of text into checked rows, and those into cells.

use std::iter::repeat_n;

use memchr::memchr;
use polars::io::csv::read::_csv_read_internal::read_chunk;
use polars::prelude::CsvParseOptions;

use super::blocks::{Block, STAND_IN};
use super::plain;
use super::records::{Record, Records, Syntax};
use super::typing::{self, Parsing, Typing};
use crate::data::formats::cells::Cells;
use crate::data::formats::decoration;
use crate::data::formats::totals::{self, Totals};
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
    pub totals: Totals,
}

impl Dialect {
    pub fn read(&self, block: &Block, request: &Request) -> Result<Batch> {
        let (text, lines) = self.checked_rows(block, request.keeps_empty_rows)?;
        let rows = lines.data as usize;
        if rows == 0 {
            return Ok(Batch { columns: vec![Cells::default(); request.wanted.len()], lines });
        }
        let Some(mut columns) = self.split(&text, rows, request.wanted) else {
            return Err(input!("the rows from line {} cannot be told apart", block.first_line));
        };
        if let Some(delimiter) = &self.long_delimiter {
            for cells in &mut columns {
                cells.rewrite_texts(|text| text.replace(STAND_IN, delimiter));
            }
        }
        Ok(Batch { columns, lines })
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
            if self.is_decoration(&record) {
                lines.decoration += 1;
                continue;
            }
            if record.lines > 1 {
                self.check_quotes(&record)?;
                lines.continued += record.lines - 1;
            }
            if self.is_total(&record) {
                lines.totals.push(record.line);
                continue;
            }

            let start = text.len();
            let fields = self.write_fields(&record, &mut text);
            let is_blank = record.is_empty() && !(keeps_empty_rows && fields == width);
            if is_blank {
                text.truncate(start);
                lines.blank += 1;
                continue;
            }
            if fields != width {
                match self.ragged {
                    Ragged::Skip => {
                        text.truncate(start);
                        lines.skipped.push(record.line);
                        continue;
                    }
                    Ragged::Pad if fields < width => {
                        text.extend(repeat_n(self.syntax.delimiter, width - fields));
                        lines.padded.push(record.line);
                    }
                    _ => return Err(ragged_error(record.line, fields, width)),
                }
            }
            record.check_cell_sizes()?;
            text.push(b'\n');
            lines.add_row(record.line);
        }
        Ok((text, lines))
    }

    fn is_decoration(&self, record: &Record) -> bool {
        decoration::is_rule(record.text, self.syntax.delimiter)
            || self.header_text.as_deref() == Some(record.text)
    }

    fn is_total(&self, record: &Record) -> bool {
        if !totals::may_start_with_label(record.text, self.syntax.delimiter) {
            return false;
        }
        // A category may start alike in every row, so the first cell is judged before all are kept.
        let is_end = |byte: &u8| *byte == self.syntax.delimiter || *byte == b'"';
        let first = record.text.split(is_end).find(|cell| !cell.trim_ascii().is_empty());
        if !first.is_some_and(|cell| totals::is_label(&String::from_utf8_lossy(cell))) {
            return false;
        }
        let mut cells = Vec::new();
        record.for_each_field(|field| cells.push(String::from_utf8_lossy(field).into_owned()));
        self.totals.include(&cells)
    }

    /// Writes the record without its trailing delimiter. Returns its number of fields.
    fn write_fields(&self, record: &Record, text: &mut Vec<u8>) -> usize {
        let fields = record.write_regular(text);
        let is_trailing = self.has_trailing_delimiter
            && fields == self.typing.width() + 1
            && text.last() == Some(&self.syntax.delimiter);
        if is_trailing {
            text.pop();
            return fields - 1;
        }
        fields
    }

    /// A stray quote would take in other rows in silence.
    fn check_quotes(&self, record: &Record) -> Result<()> {
        let first = record.line;
        let last = record.last_line();
        let is_regular = record.for_each_field(|_| {});
        if !is_regular {
            return Err(input!(
                "a quote at line {first} is left open, and takes in the lines after it; \
                 --quotes line reads it as text"
            ));
        }
        let fields = self.typing.width() + usize::from(self.has_trailing_delimiter);
        if self.syntax.quotes == Quotes::Careful && record.swallows_rows(fields) {
            return Err(input!(
                "a quote at line {first} takes in the whole rows up to line {last}; \
                 --quotes line reads them as rows, and --quotes span as one cell"
            ));
        }
        Ok(())
    }

    /// Splits checked rows in the quickest way that gives what their text says.
    fn split(&self, text: &[u8], rows: usize, wanted: &[Wanted]) -> Option<Vec<Cells>> {
        let delimiter = self.syntax.delimiter;
        if let Ok(plain) = str::from_utf8(text)
            && memchr(b'"', text).is_none()
        {
            return Some(plain::split(plain, delimiter, rows, self.typing.width(), wanted));
        }
        if !typing::has_leading_zero(text, delimiter)
            && let Some(columns) = self.split_by_polars(text, rows, wanted, Parsing::Typed)
        {
            return Some(columns);
        }

        let columns = self.split_by_polars(text, rows, wanted, Parsing::AsText)?;
        for (wanted, cells) in wanted.iter().zip(&columns) {
            self.typing.learn(wanted.column, cells);
        }
        Some(columns)
    }

    fn split_by_polars(
        &self,
        text: &[u8],
        rows: usize,
        wanted: &[Wanted],
        parsing: Parsing,
    ) -> Option<Vec<Cells>> {
        let projection = Projection::of(wanted);
        let options = CsvParseOptions::default().with_separator(self.syntax.delimiter);
        let schema = self.typing.schema(wanted, parsing);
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
        let cells_of = |wanted: &Wanted| {
            typing::cells(&frame.columns()[projection.place_of(wanted)], wanted.verbatim)
        };
        wanted.iter().map(cells_of).collect()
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
