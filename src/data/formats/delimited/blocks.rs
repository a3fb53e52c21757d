//! Cuts a text file into UTF-8 blocks that end where a record does.

use std::io::Read;
use std::path::PathBuf;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::records::{Syntax, count_line_ends, whole_records_length};
use crate::data::memory::Memory;
use crate::data::source::limits;
use crate::data::{ReadOptions, Source};
use crate::error::{Error, Result, input};

const HEAD_BYTES: usize = 1 << 20;
/// The memory that a byte of text takes as cells. Short texts that all differ take this much.
pub const MEMORY_PER_BYTE: usize = 16;
/// The unit separator of ASCII.
pub const STAND_IN: &str = "\x1f";

pub struct Block {
    pub text: Vec<u8>,
    pub first_line: u64,
}

pub struct Blocks {
    file: std::fs::File,
    path: PathBuf,
    total_bytes: u64,
    read_bytes: u64,
    /// Absent while the file has been plain ASCII.
    decoder: Option<encoding_rs::Decoder>,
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
        let head = source.head(4096)?;
        let encoding = Encoding::for_bom(&head)
            .map(|(marked, _)| marked)
            .or(options.encoding)
            .or(unmarked_utf16(&head));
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
            block_bytes: HEAD_BYTES,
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
        let last_line_end = memchr::memrchr2(b'\n', b'\r', &self.pending);
        let end = if self.is_at_end { Some(self.pending.len()) } else { last_line_end };
        Ok(self.pending[..end.ok_or_else(|| limits::too_long(1, "row", limits::ROW_BYTES))?]
            .to_vec())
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
        self.block_bytes = (columns << 13).clamp(HEAD_BYTES, 8 << 20);
    }

    pub fn next(&mut self) -> Result<Option<Block>> {
        let length = loop {
            if self.is_at_end {
                break self.pending.len();
            }
            self.fill()?;
            match whole_records_length(&self.pending, self.syntax) {
                0 if self.pending.len() > limits::ROW_BYTES => {
                    return Err(limits::too_long(self.line, "row", limits::ROW_BYTES));
                }
                0 => {}
                length => break length,
            }
        };
        let rest = self.pending.split_off(length);
        let block =
            Block { text: std::mem::replace(&mut self.pending, rest), first_line: self.line };
        self.line += count_line_ends(&block.text);
        Ok((length > 0).then_some(block))
    }

    pub fn share_read(&self) -> f64 {
        self.read_bytes as f64 / self.total_bytes.max(1) as f64
    }

    pub fn encoding_name(&self) -> &'static str {
        self.decoder.as_ref().map_or(UTF_8, |decoder| decoder.encoding()).name()
    }

    fn fill(&mut self) -> Result<()> {
        let start = self.pending.len();
        // Only very long rows pile up like this.
        if start > self.block_bytes {
            Memory::available().check(((start + self.block_bytes) * MEMORY_PER_BYTE) as f64)?;
        }
        self.pending.reserve_exact(self.block_bytes + 64);
        let read = (&mut self.file).take(self.block_bytes as u64).read_to_end(&mut self.pending);
        let read = read.map_err(Error::reading(&self.path))?;
        self.read_bytes += read as u64;
        self.is_at_end = read < self.block_bytes;
        if self.decoder.is_none() && !self.pending[start..].is_ascii() {
            self.decoder =
                Some(self.guess(&self.pending[start..]).new_decoder_without_bom_handling());
        }
        if let Some(decoder) = &mut self.decoder {
            let raw = self.pending.split_off(start);
            self.pending.resize(start + raw.len() * 3 + 16, 0);
            let (result, _, written) = decoder.decode_to_utf8_without_replacement(
                &raw,
                &mut self.pending[start..],
                self.is_at_end,
            );
            self.pending.truncate(start + written);
            if result != DecoderResult::InputEmpty {
                let line = self.line + count_line_ends(&self.pending);
                return Err(input!(
                    "line {line} is not valid {} text; name the encoding with --encoding",
                    self.encoding_name()
                ));
            }
        }
        match memchr::memchr(0, &self.pending[start..]) {
            None => {
                self.shorten_delimiters();
                Ok(())
            }
            Some(at) => Err(input!(
                "line {} holds binary data; the formats read are delimited text, Parquet, Excel and sas7bdat",
                self.line + count_line_ends(&self.pending[..start + at])
            )),
        }
    }

    fn guess(&self, bytes: &[u8]) -> &'static Encoding {
        match std::str::from_utf8(bytes) {
            Ok(_) => UTF_8,
            // The block may end inside a character.
            Err(error) if error.error_len().is_none() && !self.is_at_end => UTF_8,
            // Currency signs and hard spaces alone would be guessed as letters of some other code page.
            Err(_)
                if bytes
                    .iter()
                    .all(|byte| byte.is_ascii() || [0x80, 0xa0, 0xa3, 0xa5].contains(byte)) =>
            {
                WINDOWS_1252
            }
            Err(_) => self
                .likely_encoding
                .filter(|likely| likely.is_ascii_compatible() && *likely != UTF_8)
                .unwrap_or_else(|| {
                    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
                    detector.feed(bytes, self.is_at_end);
                    detector.guess(None, Utf8Detection::Deny)
                }),
        }
    }
}

/// Digits and delimiters give UTF-16 a zero in every other byte.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let zeros = |offset| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let is_mostly = |zeros_here: usize, zeros_there: usize| {
        zeros_here * 6 > head.len() && zeros_there * 10 < zeros_here
    };
    [(UTF_16LE, 1, 0), (UTF_16BE, 0, 1)].into_iter().find_map(|(encoding, here, there)| {
        is_mostly(zeros(here), zeros(there)).then_some(encoding)
    })
}
