//! Weka's ARFF, rewritten as CSV line for line, so that line numbers stay true.

use std::io::{self, BufRead, Read, Write};

use super::delimited::push_quoted;
use crate::data::source::limits;

pub fn has_signature(head: &[u8]) -> bool {
    let mut lines = head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with(b"%"));
    first.is_some_and(|line| after(line, "@relation").is_some())
}

/// The rest of a line that starts with the keyword.
fn after<'a>(line: &'a [u8], keyword: &str) -> Option<&'a [u8]> {
    let (start, rest) = line.split_at_checked(keyword.len())?;
    start.eq_ignore_ascii_case(keyword.as_bytes()).then_some(rest.trim_ascii_start())
}

/// The first value, without its quotes, and what follows it.
fn first_value(text: &[u8], ends: fn(&u8) -> bool) -> (Vec<u8>, &[u8]) {
    let Some((&quote @ (b'\'' | b'"'), mut rest)) = text.split_first() else {
        let (value, rest) = text.split_at(text.iter().position(ends).unwrap_or(text.len()));
        return (value.trim_ascii_end().to_vec(), rest);
    };
    let mut value = Vec::new();
    loop {
        let (byte, after) = match rest {
            [b'\\', escaped, after @ ..] => (escaped, after),
            [byte, after @ ..] if *byte != quote => (byte, after),
            _ => return (value, rest.get(1..).unwrap_or_default()),
        };
        value.push(*byte);
        rest = after;
    }
}

fn values(mut line: &[u8]) -> Vec<Vec<u8>> {
    let mut values = Vec::new();
    loop {
        let (value, rest) = first_value(line.trim_ascii_start(), |&byte| byte == b',');
        values.push(value);
        let Some(rest) = rest.trim_ascii_start().strip_prefix(b",") else { return values };
        line = rest;
    }
}

fn write_row(out: &mut dyn Write, values: &[Vec<u8>]) -> io::Result<()> {
    let mut row = Vec::new();
    for value in values {
        push_quoted(&mut row, value);
        row.push(b',');
    }
    row.pop();
    out.write_all(&row)
}

fn attribute_name(line: &[u8]) -> Option<Vec<u8>> {
    let rest = after(line, "@attribute")?;
    let (name, _) = first_value(rest, |byte| byte.is_ascii_whitespace() || *byte == b'{');
    Some(name)
}

/// The names stand on the line of `@data`. Without `is_named`, there is no header.
pub fn write_as_csv(file: impl Read, out: &mut dyn Write, is_named: bool) -> io::Result<()> {
    let mut file = io::BufReader::new(file);
    let mut line = Vec::new();
    let mut names = Vec::new();
    let mut is_in_data = false;
    while (&mut file).take(limits::ROW_BYTES as u64).read_until(b'\n', &mut line)? > 0 {
        if line.len() == limits::ROW_BYTES {
            return Err(io::Error::other("a line is over the limit of a row"));
        }
        match line.trim_ascii() {
            [] | [b'%', ..] => {}
            [b'{', ..] if is_in_data => {
                return Err(io::Error::other("sparse ARFF is not read; save it dense"));
            }
            row if is_in_data => write_row(out, &values(row))?,
            text if after(text, "@data").is_some() => {
                if is_named {
                    write_row(out, &names)?;
                }
                is_in_data = true;
            }
            text => names.extend(attribute_name(text)),
        }
        out.write_all(b"\n")?;
        line.clear();
    }
    Ok(())
}
