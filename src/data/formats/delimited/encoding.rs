//! Tells the encoding of a text file.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::data::Source;
use crate::error::Result;

const HEAD_BYTES: u64 = 4096;
/// The euro, the hard space, the pound and the yen in Windows-1252.
const WESTERN_SIGNS: [u8; 4] = [0x80, 0xa0, 0xa3, 0xa5];

/// The encoding, if it is known from the start. A byte order mark overrules what is stated.
pub fn at_start(
    source: &Source,
    stated: Option<&'static Encoding>,
) -> Result<Option<&'static Encoding>> {
    let head = source.head(HEAD_BYTES)?;
    let marked = Encoding::for_bom(&head).map(|(marked, _)| marked);
    Ok(marked.or(stated).or(unmarked_utf16(&head)))
}

/// Digits and delimiters give UTF-16 a zero in every other byte. It is enough if a third of the
/// bytes on one side are zeros, and ten times as many as on the other.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let zeros_from = |start| head.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros_from(0), zeros_from(1));
    let prevails = |here: usize, there: usize| here * 6 > head.len() && here > there * 10;
    if prevails(odd, even) {
        Some(UTF_16LE)
    } else if prevails(even, odd) {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// From the first block that is not plain ASCII.
pub fn guess(block: &[u8], is_last: bool, likely: Option<&'static Encoding>) -> &'static Encoding {
    let is_utf8 = match str::from_utf8(block) {
        Ok(_) => true,
        // The block may end inside a character.
        Err(error) => error.error_len().is_none() && !is_last,
    };
    if is_utf8 {
        return UTF_8;
    }
    // These signs alone would be guessed as letters of some other code page.
    if block.iter().all(|byte| byte.is_ascii() || WESTERN_SIGNS.contains(byte)) {
        return WINDOWS_1252;
    }
    if let Some(likely) = likely
        && likely.is_ascii_compatible()
        && likely != UTF_8
    {
        return likely;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(block, is_last);
    detector.guess(None, Utf8Detection::Deny)
}
