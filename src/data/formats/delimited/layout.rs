//! How a text file is laid out, as its first lines show: the delimiter, the titles and the header.

use super::blocks::{Blocks, STAND_IN};
use super::dialect::Dialect;
use super::records::{Record, Records, Syntax};
use super::typing::Typing;
use crate::data::formats::decoration;
use crate::data::formats::header::{self, Header, SampleRow};
use crate::data::options::{Quotes, ReadOptions, delimiter_name, parse_delimiter};
use crate::data::parse::number;
use crate::data::report::Import;
use crate::error::Result;

pub fn find(blocks: &mut Blocks, options: &ReadOptions) -> Result<(Dialect, Header, Import)> {
    let head = blocks.peek()?;
    let announced = announced_delimiter(&head);
    let guessed = || char::from(guess_delimiter(&head, options.quotes)).into();
    let delimiter = options.delimiter.clone().or(announced.clone()).unwrap_or_else(guessed);
    let syntax = Syntax { delimiter: blocks.part_by(&delimiter), quotes: options.quotes };
    let long_delimiter = Some(delimiter.clone()).filter(|delimiter| delimiter.len() > 1);
    let head = if long_delimiter.is_some() { blocks.peek()? } else { head };

    let (mut rows, mut ends) = sample(&head, syntax);
    let announcing_lines = usize::from(announced.is_some()).min(rows.len());
    rows.drain(..announcing_lines);
    ends.drain(..announcing_lines);
    if rows.is_empty() {
        for record in Records::new(&head, 1, syntax) {
            record.map(drop)?;
        }
    }
    if let Some(delimiter) = &long_delimiter {
        for cell in rows.iter_mut().flat_map(|row| &mut row.cells) {
            *cell = cell.replace(STAND_IN, delimiter);
        }
    }
    let has_trailing_delimiter = drop_trailing_blanks(&mut rows);

    let mut import = Import {
        format: "text".into(),
        delimiter: Some(delimiter_name(&delimiter)),
        ..Import::default()
    };
    let header = header::find(&rows, options.header, &mut import)?;
    let lines_above =
        header.rows_above.checked_sub(1).map_or(announcing_lines as u64, |last| ends[last] - 1);
    import.lines.title += announcing_lines as u64;
    import.lines.blank = lines_above - (header.rows_above + announcing_lines) as u64;
    let width = header.names.len();
    let mut records = Records::new(&head, 1, syntax)
        .map_while(Result::ok)
        .take_while(|record| record.line <= lines_above);
    let header_text = records
        .find(|record| width > 1 && Some(record.line) == import.header_line)
        .map(|record| record.text.to_vec());
    let typing = Typing::of(&rows[header.rows_above..], width);
    let dialect = Dialect {
        syntax,
        long_delimiter,
        ragged: options.ragged,
        lines_above,
        header_text,
        has_trailing_delimiter,
        typing,
    };
    Ok((dialect, header, import))
}

/// Excel takes a first line such as `sep=;` for that.
fn announced_delimiter(head: &[u8]) -> Option<String> {
    let line = String::from_utf8_lossy(head.split(|byte| matches!(byte, b'\n' | b'\r')).next()?);
    let delimiter = line.trim_matches('"').strip_prefix("sep=")?;
    parse_delimiter(delimiter).ok()
}

/// If the rows below a header all end in one more delimiter than it, takes their empty last cells away.
fn drop_trailing_blanks(rows: &mut [SampleRow]) -> bool {
    let width = header::usual_width(rows).fields;
    let is_full = |row: &SampleRow| row.cells.len() == width;
    let above = rows.iter().position(is_full).and_then(|first| first.checked_sub(1));
    let is_trailing = width > 2
        && above.is_some_and(|above| rows[above].cells.len() == width - 1)
        && rows.iter().filter(|row| is_full(row)).all(|row| row.cells[width - 1].is_empty());
    for row in rows.iter_mut().filter(|row| is_trailing && is_full(row)) {
        row.cells.pop();
    }
    is_trailing
}

/// The first rows with content, and the line that follows each.
fn sample(head: &[u8], syntax: Syntax) -> (Vec<SampleRow>, Vec<u64>) {
    let row = |record: Record| {
        let mut cells = Vec::new();
        record.for_each_field(|field| cells.push(String::from_utf8_lossy(field).into_owned()));
        (SampleRow { line: record.line, cells }, record.line + record.lines)
    };
    let records = Records::new(head, 1, syntax).map_while(Result::ok);
    records
        .filter(|record| !record.is_empty() && !decoration::is_rule(record.text, syntax.delimiter))
        .take(header::SAMPLE_ROWS)
        .map(row)
        .unzip()
}

/// The delimiter that gives the most rows of one width. A comma loses a tie, since it also
/// stands in numbers, and spaces must fit nearly every row.
fn guess_delimiter(head: &[u8], quotes: Quotes) -> u8 {
    let rows_by = |delimiter| sample(head, Syntax { delimiter, quotes }).0;
    let fit = |delimiter| {
        let split: Vec<_> =
            rows_by(delimiter).into_iter().filter(|row| row.cells.len() > 1).collect();
        header::usual_width(&split).rows
    };
    let rows = rows_by(b',').len();
    let best = [b',', b'|', b';', b'\t']
        .into_iter()
        .max_by_key(|&delimiter| fit(delimiter))
        .unwrap_or(b',');
    match fit(best) {
        _ if best == b',' && head.contains(&b',') && is_one_column_of_decimals(&rows_by(b';')) => {
            b';'
        }
        fitting if fitting * 3 >= rows && fitting > 0 => best,
        _ if fit(b' ') * 10 >= rows * 8 && !is_one_column_of_phrases(&rows_by(b' ')) => b' ',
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
    let has_number =
        |row: &SampleRow| row.cells.iter().any(|cell| number::dressed(cell, false).is_some());
    let mut split = rows.iter().filter(|row| row.cells.len() > 1);
    let has_table = split.next().is_some_and(|names| !has_number(names)) && split.all(has_number);
    rows.first().is_none_or(|first| first.cells.len() == 1 && !has_table)
}
