//! Cuts a text file into UTF-8 blocks that end where a record does.

use std::fs::File;
use std::io::Read;
use std::mem;
use std::path::PathBuf;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};
use memchr::{memchr, memrchr2};

use super::encoding;
use super::records::{Syntax, count_line_ends, whole_records_length};
use crate::data::memory::Memory;
use crate::data::source::limits;
use crate::data::{ReadOptions, Source};
use crate::error::{Error, Result, input};

const SMALLEST_BLOCK_BYTES: usize = 1 << 20;
const LARGEST_BLOCK_BYTES: usize = 8 << 20;
const BLOCK_BYTES_PER_COLUMN: usize = 8 << 10;
/// The memory that a byte of text takes as cells. Short texts that all differ take this much.
pub const MEMORY_PER_BYTE: usize = 16;
/// The unit separator of ASCII.
pub const STAND_IN: &str = "\x1f";

pub struct Block {
    pub text: Vec<u8>,
    pub first_line: u64,
}

pub struct Blocks {
    file: File,
    path: PathBuf,
    total_bytes: u64,
    read_bytes: u64,
    /// Absent while the file has been plain ASCII.
    decoder: Option<Decoder>,
    likely_encoding: Option<&'static Encoding>,
    /// Decoded text that no block holds yet.
    pending: Vec<u8>,
    line: u64,
    is_at_end: bool,
    syntax: Syntax,
    /// A delimiter of several bytes, for which the text is given `STAND_IN`.
    long_delimiter: Option<String>,
    block_bytes: usize,
}

impl Blocks {
    pub fn open(source: &Source, options: &ReadOptions) -> Result<Self> {
        let encoding = encoding::at_start(source, options.encoding)?;
        Ok(Self {
            file: source.rewound()?,
            path: source.path.clone(),
            total_bytes: source.bytes,
            read_bytes: 0,
            decoder: encoding.map(Encoding::new_decoder_with_bom_removal),
            likely_encoding: options.likely_encoding,
            pending: Vec::new(),
            line: 1,
            is_at_end: false,
            syntax: Syntax { delimiter: b',', quotes: options.quotes },
            long_delimiter: None,
            block_bytes: SMALLEST_BLOCK_BYTES,
        })
    }

    /// The first whole lines, which stay to be read.
    pub fn peek(&mut self) -> Result<Vec<u8>> {
        const ENOUGH_LINES: u64 = 8;
        while !self.is_at_end
            && count_line_ends(&self.pending) < ENOUGH_LINES
            && self.pending.len() < limits::ROW_BYTES
        {
            self.fill()?;
        }
        if self.is_at_end {
            return Ok(self.pending.clone());
        }
        match memrchr2(b'\n', b'\r', &self.pending) {
            Some(last_line_end) => Ok(self.pending[..last_line_end].to_vec()),
            None => Err(limits::too_long(1, "row", limits::ROW_BYTES)),
        }
    }

    /// Returns the one byte that parts the fields from now on.
    pub fn part_by(&mut self, delimiter: &str) -> u8 {
        if let &[byte] = delimiter.as_bytes() {
            return byte;
        }
        self.long_delimiter = Some(delimiter.into());
        self.shorten_delimiters();
        STAND_IN.as_bytes()[0]
    }

    fn shorten_delimiters(&mut self) {
        if let Some(long) = &self.long_delimiter {
            self.pending =
                String::from_utf8_lossy(&self.pending).replace(long, STAND_IN).into_bytes();
        }
    }

    /// Wide files get larger blocks, since each block has a cost per column.
    pub fn start(&mut self, delimiter: u8, columns: usize) {
        self.syntax.delimiter = delimiter;
        self.block_bytes =
            (columns * BLOCK_BYTES_PER_COLUMN).clamp(SMALLEST_BLOCK_BYTES, LARGEST_BLOCK_BYTES);
    }

    pub fn next(&mut self) -> Result<Option<Block>> {
        let length = self.fill_to_record_end()?;
        if length == 0 {
            return Ok(None);
        }
        let rest = self.pending.split_off(length);
        let block = Block { text: mem::replace(&mut self.pending, rest), first_line: self.line };
        self.line += count_line_ends(&block.text);
        Ok(Some(block))
    }

    /// Returns how much of the pending text is whole records.
    fn fill_to_record_end(&mut self) -> Result<usize> {
        while !self.is_at_end {
            self.fill()?;
            let length = whole_records_length(&self.pending, self.syntax);
            if length > 0 {
                return Ok(length);
            }
            if self.pending.len() > limits::ROW_BYTES {
                return Err(limits::too_long(self.line, "row", limits::ROW_BYTES));
            }
        }
        Ok(self.pending.len())
    }

    pub fn share_read(&self) -> f64 {
        self.read_bytes as f64 / self.total_bytes.max(1) as f64
    }

    pub fn encoding_name(&self) -> &'static str {
        self.decoder.as_ref().map_or(UTF_8, |decoder| decoder.encoding()).name()
    }

    /// Adds a block's worth of the file to the pending text.
    fn fill(&mut self) -> Result<()> {
        let start = self.pending.len();
        if start > self.block_bytes {
            self.check_room_for_long_rows()?;
        }
        self.read_more()?;
        self.decode_from(start)?;
        if let Some(at) = memchr(0, &self.pending[start..]) {
            let line = self.line + count_line_ends(&self.pending[..start + at]);
            return Err(input!(
                "line {line} holds binary data; \
                 the formats read are delimited text, Parquet, Excel and sas7bdat"
            ));
        }
        self.shorten_delimiters();
        Ok(())
    }

    /// Only very long rows leave more than a block pending.
    fn check_room_for_long_rows(&self) -> Result<()> {
        /// In the search for the header, each field becomes a string of its own.
        const MEMORY_PER_SAMPLED_BYTE: usize = 32;
        let bytes = (self.pending.len() + self.block_bytes) * MEMORY_PER_SAMPLED_BYTE;
        Memory::available().check(bytes as f64).map_err(|error| {
            error.at(format!("a row from line {} on is very long, or has an open quote", self.line))
        })
    }

    fn read_more(&mut self) -> Result<()> {
        /// Room for the read that finds the end, so that the buffer does not grow for it.
        const SPARE_BYTES: usize = 64;
        self.pending.reserve_exact(self.block_bytes + SPARE_BYTES);
        let mut block = (&mut self.file).take(self.block_bytes as u64);
        let read = block.read_to_end(&mut self.pending).map_err(Error::reading(&self.path))?;
        self.read_bytes += read as u64;
        self.is_at_end = read < self.block_bytes;
        Ok(())
    }

    /// Turns the pending bytes from `start` on into UTF-8.
    fn decode_from(&mut self, start: usize) -> Result<()> {
        /// No encoding's byte becomes more bytes of UTF-8 than this.
        const MOST_GROWTH: usize = 3;
        /// Room for a character that the last block ended in.
        const SPARE_BYTES: usize = 16;

        let new = &self.pending[start..];
        if self.decoder.is_none() && !new.is_ascii() {
            let guessed = encoding::guess(new, self.is_at_end, self.likely_encoding);
            self.decoder = Some(guessed.new_decoder_without_bom_handling());
        }
        let Some(decoder) = &mut self.decoder else { return Ok(()) };

        let raw = self.pending.split_off(start);
        self.pending.resize(start + raw.len() * MOST_GROWTH + SPARE_BYTES, 0);
        let room = &mut self.pending[start..];
        let (result, _, written) =
            decoder.decode_to_utf8_without_replacement(&raw, room, self.is_at_end);
        self.pending.truncate(start + written);
        if result != DecoderResult::InputEmpty {
            let line = self.line + count_line_ends(&self.pending);
            return Err(input!(
                "line {line} is not valid {} text; name the encoding with --encoding",
                self.encoding_name()
            ));
        }
        Ok(())
    }
}
