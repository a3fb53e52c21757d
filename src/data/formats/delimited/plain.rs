//! Splits rows that have no quotes left, which is most of most files, faster than a general parser
//! can.
//!
//! The text is taken in strips that stay in the cache. The ends of a strip's fields are found
//! first, and its cells are then read column by column, so that the processor can foresee what sort
//! each one is.

use hashbrown::HashMap;
use memchr::memchr;

use crate::data::parse::number;
use crate::data::{Cells, Wanted};
use crate::vectors::vectorised;

const STRIP_BYTES: usize = 24 << 10;
const FEWEST_STRIP_ROWS: usize = 32;

/// Every row must have `width` fields and end with `\n`.
pub fn split(
    text: &str,
    delimiter: u8,
    rows: usize,
    width: usize,
    wanted: &[Wanted],
) -> Vec<Cells> {
    let mut columns: Vec<_> =
        wanted.iter().map(|wanted| Filling::new(rows, wanted.verbatim)).collect();
    let strip_bytes = STRIP_BYTES.max(FEWEST_STRIP_ROWS * text.len() / rows);
    let mut rest = text;
    let mut room = Vec::new();
    let mut fields = Fields::default();
    while !rest.is_empty() {
        let length = strip_length(rest.as_bytes(), strip_bytes);
        let starts = find_starts(&rest.as_bytes()[..length], delimiter, &mut room);
        for (column, wanted) in columns.iter_mut().zip(wanted) {
            fields.gather(rest, &starts[wanted.column..], width);
            column.take(&mut fields, |row| {
                let field = row * width + wanted.column;
                &rest[starts[field] as usize..starts[field + 1] as usize - 1]
            });
        }
        rest = &rest[length..];
    }
    columns.into_iter().map(|column| column.cells).collect()
}

/// The length of the whole rows that first reach past `least_bytes`.
fn strip_length(text: &[u8], least_bytes: usize) -> usize {
    match text.get(least_bytes..).and_then(|later| memchr(b'\n', later)) {
        Some(line_end) => least_bytes + line_end + 1,
        None => text.len(),
    }
}

/// Where each field starts, and last the length of the text. `starts` is only room for them.
fn find_starts<'s>(text: &[u8], delimiter: u8, starts: &'s mut Vec<u32>) -> &'s [u32] {
    /// So many are written whether or not they exist, since their number cannot be foreseen.
    const AT_ONCE: usize = 16;
    /// Multiplying by this gathers the lowest bits of eight bytes in the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let (whole, rest) = text.as_chunks::<64>();
    let mut last = [0; 64];
    last[..rest.len()].copy_from_slice(rest);
    let room = text.len() + 1 + 2 * AT_ONCE;
    starts.resize(room.max(starts.len()), 0);
    let mut found = 1;
    vectorised!({
        for (piece, bytes) in whole.iter().chain([&last]).enumerate() {
            let mut is_end = [0u8; 64];
            for (place, &byte) in bytes.iter().enumerate() {
                is_end[place] = u8::from((byte == delimiter) | (byte == b'\n'));
            }
            let mut ends = 0;
            for (place, eight) in is_end.as_chunks::<8>().0.iter().enumerate() {
                ends |= u64::from_le_bytes(*eight).wrapping_mul(GATHER) >> 56 << (8 * place);
            }
            let count = ends.count_ones() as usize;
            for starts in starts[found..].as_chunks_mut::<AT_ONCE>().0 {
                for start in starts {
                    *start = 64 * piece as u32 + ends.trailing_zeros() + 1;
                    ends &= ends.wrapping_sub(1);
                }
                if ends == 0 {
                    break;
                }
            }
            found += count;
        }
    });
    &starts[..found]
}

/// One column of a strip.
#[derive(Default)]
struct Fields {
    /// The eight bytes from the start of each, the first lowest.
    words: Vec<u64>,
    lengths: Vec<u64>,
    /// NaN unless the field is a short, plain number.
    numbers: Vec<f64>,
}

impl Fields {
    /// `starts` begins with the column's first field.
    fn gather(&mut self, text: &str, starts: &[u32], width: usize) {
        let rows = (starts.len() - 1).div_ceil(width);
        self.words.resize(rows, 0);
        self.lengths.resize(rows, 0);
        let (words, lengths) = (&mut self.words[..rows], &mut self.lengths[..rows]);
        for row in 0..rows {
            let (start, next) = (starts[row * width], starts[row * width + 1]);
            words[row] = first_word(&text.as_bytes()[start as usize..]);
            lengths[row] = u64::from(next - start - 1);
        }
    }

    /// Returns whether each field is a number or blank, and whether any has a point.
    fn parse(&mut self) -> (bool, bool) {
        self.numbers.resize(self.words.len(), 0.0);
        vectorised!({
            let words = &self.words[..];
            let lengths = &self.lengths[..words.len()];
            let numbers = &mut self.numbers[..words.len()];
            let mut others = 0;
            let mut points = 0;
            for row in 0..words.len() {
                let length = lengths[row];
                let (number, has_point) = number::packed(words[row], length);
                numbers[row] = number;
                others |= if number.is_nan() { length } else { 0 };
                points |= if has_point { length } else { 0 };
            }
            (others == 0, points != 0)
        })
    }
}

#[inline(always)]
fn first_word(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(eight) => u64::from_le_bytes(*eight),
        None => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// A column that is being read.
struct Filling {
    cells: Cells,
    verbatim: bool,
    /// The code of each text of up to eight bytes, by those bytes.
    short_texts: HashMap<u64, u32>,
}

impl Filling {
    fn new(rows: usize, verbatim: bool) -> Self {
        Self { cells: Cells::with_room(rows, verbatim), verbatim, short_texts: HashMap::new() }
    }

    fn take<'t>(&mut self, fields: &mut Fields, text_of: impl Fn(usize) -> &'t str) {
        let is_text =
            self.verbatim || (self.cells.numbers.is_empty() && !self.cells.codes.is_empty());
        if is_text {
            for (row, (&word, &length)) in fields.words.iter().zip(&fields.lengths).enumerate() {
                self.push_other(word, length, || text_of(row));
            }
            return;
        }
        let (are_numbers, has_point) = fields.parse();
        if are_numbers && !self.cells.must_see_spelling(has_point) {
            return self.cells.push_numbers(&fields.numbers);
        }
        for (row, &number) in fields.numbers.iter().enumerate() {
            if number.is_nan() || self.cells.must_see_spelling(has_point) {
                self.push_other(fields.words[row], fields.lengths[row], || text_of(row));
            } else {
                self.cells.push_number(number);
            }
        }
    }

    #[inline(always)]
    fn push_other<'t>(&mut self, word: u64, length: u64, text: impl FnOnce() -> &'t str) {
        match length {
            0 => self.cells.push_blank(),
            9.. => self.cells.push_spelled(text(), self.verbatim),
            _ => {
                // No text has a zero byte, so the key tells the length too.
                let key = word << (64 - 8 * length);
                match self.short_texts.get(&key) {
                    Some(&code) => self.cells.push_code(code),
                    None => self.push_new(key, text()),
                }
            }
        }
    }

    #[inline(never)]
    fn push_new(&mut self, key: u64, text: &str) {
        self.cells.push_spelled(text, self.verbatim);
        if let Some(code) = self.cells.last_code() {
            self.short_texts.insert(key, code);
        }
    }
}
