//! Splits text into records and fields. A quote is special only at the start of a field.

use memchr::{memchr, memchr_iter, memchr3};

use crate::data::options::Quotes;
use crate::error::{Result, input};

#[derive(Clone, Copy)]
pub struct Syntax {
    pub delimiter: u8,
    pub quotes: Quotes,
}

pub struct Record<'a> {
    /// Without its line end.
    pub text: &'a [u8],
    pub line: u64,
    pub lines: u64,
    delimiter: u8,
    has_quotes: bool,
}

pub struct Records<'a> {
    rest: &'a [u8],
    line: u64,
    syntax: Syntax,
}

/// Counts `\n`, `\r\n` and `\r` alike.
pub fn count_line_ends(text: &[u8]) -> u64 {
    let lone_returns =
        memchr_iter(b'\r', text).filter(|&at| text.get(at + 1) != Some(&b'\n')).count();
    (memchr_iter(b'\n', text).count() + lone_returns) as u64
}

fn separates(byte: u8, delimiter: u8) -> bool {
    byte == delimiter || (delimiter == b' ' && byte == b'\t')
}

/// The position just past the quote that closes the one at `open`.
fn after_closing_quote(text: &[u8], open: usize) -> Option<usize> {
    let mut at = open + 1;
    loop {
        at += memchr(b'"', &text[at..])? + 1;
        if text.get(at) != Some(&b'"') {
            return Some(at);
        }
        at += 1;
    }
}

/// Where the first record ends and whether it has quotes, or `None` if a quote stays open.
fn record_end(text: &[u8], Syntax { delimiter, quotes }: Syntax) -> Option<(usize, bool)> {
    let (mut at, mut has_quotes) = (0, false);
    while let Some(found) = memchr3(b'\n', b'\r', b'"', &text[at..]) {
        at += found;
        if text[at] != b'"' {
            return Some((at, has_quotes));
        }
        has_quotes = true;
        let before = text[..at].iter().rfind(|&&byte| byte != b' ' || delimiter == b' ');
        let opens = quotes != Quotes::Line && before.is_none_or(|&byte| separates(byte, delimiter));
        at = if opens { after_closing_quote(text, at)? } else { at + 1 };
    }
    Some((text.len(), has_quotes))
}

fn line_end_length(text: &[u8]) -> usize {
    if text.starts_with(b"\r\n") { 2 } else { text.len().min(1) }
}

/// How much of the text is whole records, when more text may follow.
pub fn whole_records_length(text: &[u8], syntax: Syntax) -> usize {
    // A final `\r` may be half of a line end.
    let text = text.strip_suffix(b"\r").unwrap_or(text);
    if memchr(b'"', text).is_none() {
        return memchr::memrchr2(b'\n', b'\r', text).map_or(0, |at| at + 1);
    }
    let mut length = 0;
    while let Some((end, _)) =
        record_end(&text[length..], syntax).filter(|(end, _)| length + end < text.len())
    {
        length += end + line_end_length(&text[length + end..]);
    }
    length
}

impl<'a> Records<'a> {
    pub fn new(text: &'a [u8], first_line: u64, syntax: Syntax) -> Self {
        Self { rest: text, line: first_line, syntax }
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        let rest = std::mem::take(&mut self.rest);
        // Old DOS tools end a file with Ctrl-Z.
        if rest.is_empty() || rest == b"\x1a" {
            return None;
        }
        let Some((end, has_quotes)) = record_end(rest, self.syntax) else {
            return Some(Err(input!(
                "a quote in the row at line {} is never closed; --quotes line reads it as text",
                self.line
            )));
        };
        let (text, after) = rest.split_at(end);
        let lines = 1 + if has_quotes { count_line_ends(text) } else { 0 };
        let record =
            Record { text, line: self.line, lines, delimiter: self.syntax.delimiter, has_quotes };
        self.rest = &after[line_end_length(after)..];
        self.line += lines;
        Some(Ok(record))
    }
}

impl Record<'_> {
    pub fn is_empty(&self) -> bool {
        self.text.iter().all(|&byte| byte == self.delimiter || byte == b' ' || byte == b'\t')
    }

    /// Whether the lines inside its quotes would nearly all be rows of this width, if two quotes were strays.
    pub fn swallows_rows(&self, width: usize) -> bool {
        let lines = Records::new(
            self.text,
            self.line,
            Syntax { delimiter: self.delimiter, quotes: Quotes::Line },
        );
        let widths: Vec<_> = lines
            .flatten()
            .filter(|line| !line.is_empty())
            .map(|line| line.write_regular(&mut Vec::new()))
            .collect();
        let rows = widths.iter().filter(|&&fields| fields == width).count();
        width > 1 && rows > 1 && 5 * rows >= 4 * widths.len()
    }

    /// Visits each field, without its quotes. Returns whether every closing quote ends its field.
    pub fn for_each_field(&self, mut visit: impl FnMut(&[u8])) -> bool {
        let is_spaced = self.delimiter == b' ';
        let mut rest = if is_spaced { self.text.trim_ascii() } else { self.text };
        let (mut unquoted, mut is_regular) = (Vec::new(), true);
        loop {
            let open = rest.iter().position(|&byte| byte != b' ').filter(|&at| rest[at] == b'"');
            let quoted = open.and_then(|open| Some((open, after_closing_quote(rest, open)?)));
            let from = quoted.map_or(0, |(_, closed)| closed);
            let end = rest[from..]
                .iter()
                .position(|&byte| separates(byte, self.delimiter))
                .map(|at| from + at);
            let field = &rest[..end.unwrap_or(rest.len())];
            match quoted {
                Some((open, closed)) if field[closed..].trim_ascii().is_empty() => {
                    unquoted.clear();
                    let mut inner = field[open + 1..closed - 1].iter();
                    while let Some(&byte) = inner.next() {
                        unquoted.push(byte);
                        if byte == b'"' {
                            inner.next();
                        }
                    }
                    visit(&unquoted);
                }
                // Text after a closing quote shows that the quotes were part of the value.
                _ => {
                    is_regular &= quoted.is_none();
                    visit(field);
                }
            }
            let Some(end) = end else { return is_regular };
            rest = if is_spaced { rest[end..].trim_ascii_start() } else { &rest[end + 1..] };
        }
    }

    /// Writes the record with standard quoting and single delimiters. Returns its number of fields.
    pub fn write_regular(&self, out: &mut Vec<u8>) -> usize {
        if !self.has_quotes && self.delimiter != b' ' {
            out.extend_from_slice(self.text);
            return memchr_iter(self.delimiter, self.text).count() + 1;
        }
        let mut fields = 0;
        self.for_each_field(|field| {
            out.extend((fields > 0).then_some(self.delimiter));
            fields += 1;
            if field
                .iter()
                .any(|&byte| byte == self.delimiter || matches!(byte, b'"' | b'\n' | b'\r'))
            {
                out.push(b'"');
                for &byte in field {
                    out.extend(std::iter::repeat_n(byte, 1 + usize::from(byte == b'"')));
                }
                out.push(b'"');
            } else {
                out.extend_from_slice(field);
            }
        });
        fields
    }
}
