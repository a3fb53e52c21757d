//! Splits text into records and fields. A quote is special only at the start of a field.

use std::mem;
use std::ops::Range;

use memchr::{memchr, memchr_iter, memchr3, memrchr2};

use crate::data::options::Quotes;
use crate::error::{Result, input};

/// Old DOS tools end a file with Ctrl-Z.
const END_OF_FILE: &[u8] = b"\x1a";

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
    let mut at = 0;
    let mut has_quotes = false;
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
        return memrchr2(b'\n', b'\r', text).map_or(0, |at| at + 1);
    }
    let mut length = 0;
    while let Some((end, _)) = record_end(&text[length..], syntax)
        && length + end < text.len()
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
        let rest = mem::take(&mut self.rest);
        if rest.is_empty() || rest == END_OF_FILE {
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

    pub fn last_line(&self) -> u64 {
        self.line + self.lines - 1
    }

    /// Whether four in five of its lines would be rows of this width, if its quotes were strays.
    pub fn swallows_rows(&self, width: usize) -> bool {
        let by_line = Syntax { delimiter: self.delimiter, quotes: Quotes::Line };
        let mut lines = 0;
        let mut rows = 0;
        for line in Records::new(self.text, self.line, by_line).flatten() {
            if !line.is_empty() {
                lines += 1;
                rows += usize::from(line.write_regular(&mut Vec::new()) == width);
            }
        }
        width > 1 && rows > 1 && 5 * rows >= 4 * lines
    }

    /// Visits each field, without its quotes. Returns whether every closing quote ends its field.
    pub fn for_each_field(&self, mut visit: impl FnMut(&[u8])) -> bool {
        let is_spaced = self.delimiter == b' ';
        let mut rest = if is_spaced { self.text.trim_ascii() } else { self.text };
        let mut unquoted = Vec::new();
        let mut is_regular = true;
        loop {
            let quoted = quoted_start(rest);
            let from = quoted.as_ref().map_or(0, |quoted| quoted.end);
            let further = rest[from..].iter().position(|&byte| separates(byte, self.delimiter));
            let end = further.map_or(rest.len(), |further| from + further);
            let field = &rest[..end];

            match quoted {
                None => visit(field),
                Some(quoted) if field[quoted.end..].trim_ascii().is_empty() => {
                    unquote(&field[quoted], &mut unquoted);
                    visit(&unquoted);
                }
                // Text after a closing quote shows that the quotes were part of the value.
                Some(_) => {
                    is_regular = false;
                    visit(field);
                }
            }

            if end == rest.len() {
                return is_regular;
            }
            rest = if is_spaced { rest[end..].trim_ascii_start() } else { &rest[end + 1..] };
        }
    }

    /// Writes the record with standard quoting and single delimiters. Returns its number of fields.
    pub fn write_regular(&self, out: &mut Vec<u8>) -> usize {
        if !self.has_quotes && self.delimiter != b' ' {
            out.extend_from_slice(self.text);
            return memchr_iter(self.delimiter, self.text).count() + 1;
        }
        let is_special =
            |&byte: &u8| byte == self.delimiter || matches!(byte, b'"' | b'\n' | b'\r');
        let mut fields = 0;
        self.for_each_field(|field| {
            if fields > 0 {
                out.push(self.delimiter);
            }
            fields += 1;
            if field.iter().any(is_special) {
                push_quoted(out, field);
            } else {
                out.extend_from_slice(field);
            }
        });
        fields
    }
}

/// The quoted text that a field starts with after any spaces, with both its quotes.
#[inline]
fn quoted_start(field: &[u8]) -> Option<Range<usize>> {
    let open = field.iter().position(|&byte| byte != b' ')?;
    if field[open] != b'"' {
        return None;
    }
    Some(open..after_closing_quote(field, open)?)
}

/// Fills `value` with what stands between the quotes, where a doubled quote is one.
#[inline]
fn unquote(quoted: &[u8], value: &mut Vec<u8>) {
    value.clear();
    let mut inner = quoted[1..quoted.len() - 1].iter();
    while let Some(&byte) = inner.next() {
        value.push(byte);
        if byte == b'"' {
            inner.next();
        }
    }
}

pub fn push_quoted(out: &mut Vec<u8>, value: &[u8]) {
    out.push(b'"');
    for &byte in value {
        if byte == b'"' {
            out.push(b'"');
        }
        out.push(byte);
    }
    out.push(b'"');
}
