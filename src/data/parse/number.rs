//! Numbers as files spell them.

use std::borrow::Cow;

/// More digits than this do not survive in a float, so they are a code and not a quantity.
const EXACT_DIGITS: usize = 15;
pub const EXACT_BELOW: f64 = POWERS_OF_TEN[EXACT_DIGITS];
pub const POWERS_OF_TEN: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
/// The spellings of false, and of true.
pub const TRUTHS: [[&str; 3]; 2] = [["false", "f", "0"], ["true", "t", "1"]];
const CURRENCIES: &[&str] = &[
    "US$", "R$", "$", "€", "£", "¥", "￥", "₹", "₽", "₩", "₺", "₴", "zł", "Kč", "kr", "EUR", "USD",
    "GBP", "PLN", "CHF",
];

/// Reads `-12.5` or `2.00E+05`, the spellings that need no knowledge of the column.
#[inline]
pub fn plain(text: &str) -> Option<f64> {
    let bytes = text.as_bytes();
    let digits = bytes.strip_prefix(b"-").unwrap_or(bytes);
    if !digits.first()?.is_ascii_digit() || has_leading_zero(digits) {
        return None;
    }
    if digits.len() > EXACT_DIGITS {
        return if digits.iter().all(u8::is_ascii_digit) { None } else { finite(text) };
    }

    let mut whole = 0i64;
    let mut point = None;
    for (index, &byte) in digits.iter().enumerate() {
        match byte {
            b'0'..=b'9' => whole = whole * 10 + i64::from(byte - b'0'),
            b'.' if point.is_none() => point = Some(index + 1),
            _ => return finite(text),
        }
    }
    // Both parts are exact floats, so the quotient is correctly rounded.
    let decimals = point.map_or(0, |point| digits.len() - point);
    let size = whole as f64 / POWERS_OF_TEN[decimals];
    let is_negative = digits.len() < bytes.len();
    Some(if is_negative { 0.0 - size } else { size })
}

/// As [`plain`], for a text of up to eight bytes that are packed into a word, first byte lowest.
/// Gives NaN for any other text and for `-0`, and also tells if there is a point. It has no branch,
/// so a loop of it runs on vectors.
#[inline(always)]
pub fn packed(word: u64, length: u64) -> (f64, bool) {
    /// Multiplying a byte by this repeats it in all eight.
    const EACH: u64 = 0x0101_0101_0101_0101;
    /// Adding this sets the high bit of a byte that is over 9.
    const PAST_NINE: u64 = 0x80 - 10;

    // The sign is dropped, and each digit becomes its value.
    let is_negative = word & 0xff == u64::from(b'-');
    let sign_length = u64::from(is_negative);
    let bytes = (word ^ (EACH * u64::from(b'0'))) >> (8 * sign_length);
    let count = length.wrapping_sub(sign_length);

    // It must start with a digit, and a zero may not have another digit after it.
    let first = bytes & 0xff;
    let second = bytes >> 8 & 0xff;
    let starts_well = (first < 10) & ((first != 0) | (second >= 10) | (count == 1));

    // From here the last byte is the highest. `mark` has a 1 in each byte that is no digit.
    let bytes = bytes << (count.wrapping_mul(8).wrapping_neg() % 64);
    let mark = (bytes.wrapping_add(EACH * PAST_NINE) | bytes) >> 7 & EACH;
    let marked = (mark << 8).wrapping_sub(mark);
    let has_point = mark != 0;

    // Only one byte may be marked, and it must be a point. The digits before it close the gap.
    let before = if has_point { mark.wrapping_sub(1) } else { 0 };
    let is_point = (mark & before == 0) & ((bytes ^ (EACH * u64::from(b'.' ^ b'0'))) & marked == 0);
    let digits = (bytes & before) << 8 | bytes & !(before | marked);

    // Read as digits, the point's mark is the power of ten to divide by.
    let size = eight_digits(digits) / eight_digits(if has_point { mark } else { 1 << 56 });
    let is_plain = (length <= 8)
        & (length > sign_length)
        & starts_well
        & is_point
        & !(is_negative & (digits == 0));
    let number = if is_negative { -size } else { size };
    (if is_plain { number } else { f64::NAN }, has_point)
}

/// The number whose digits are the word's bytes, the first lowest.
#[inline(always)]
fn eight_digits(word: u64) -> f64 {
    /// A whole number in the low bits of this float is added to it.
    const CARRIER: f64 = (1u64 << 52) as f64;
    let pairs = word.wrapping_mul(10).wrapping_add(word >> 8) & 0x00ff_00ff_00ff_00ff;
    let half = |pairs: u64| (pairs & 0xff) * 100 + (pairs >> 16 & 0xff);
    f64::from_bits(CARRIER.to_bits() | (half(pairs) * 10_000 + half(pairs >> 32))) - CARRIER
}

fn has_leading_zero(digits: &[u8]) -> bool {
    matches!(digits, [b'0', b'0'..=b'9', ..])
}

/// Reads a number as a programmer or a command would write it.
pub fn finite(text: &str) -> Option<f64> {
    let number: f64 = fast_float2::parse(text).ok()?;
    // Adding zero turns -0 into 0.
    number.is_finite().then_some(number + 0.0)
}

/// Whether these digits would lose something as a number: `007`, or a 19-digit account.
pub fn is_code(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
        && (has_leading_zero(text.as_bytes()) || text.len() > EXACT_DIGITS)
}

/// Whether a plain number such as `12.345` could also be twelve thousand.
pub fn could_be_grouped(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text).as_bytes();
    let [thousands @ .., b'.', _, _, _] = digits else { return false };
    (1..=3).contains(&thousands.len()) && thousands[0] != b'0'
}

pub fn boolean(text: &str) -> Option<bool> {
    if text.eq_ignore_ascii_case("true") {
        Some(true)
    } else if text.eq_ignore_ascii_case("false") {
        Some(false)
    } else {
        None
    }
}

/// Any way that a database writes a boolean.
pub fn truth(text: &str) -> Option<bool> {
    let is_spelled = |&value: &bool| {
        TRUTHS[usize::from(value)].iter().any(|word| text.trim().eq_ignore_ascii_case(word))
    };
    [false, true].into_iter().find(is_spelled)
}

/// Full-width digits and signs as their ASCII twins.
pub fn narrowed(text: &str) -> Cow<'_, str> {
    const FULL_WIDTH_OFFSET: u32 = '！' as u32 - '!' as u32;
    let narrow = |character: char| match character {
        '！'..='～' => char::from((u32::from(character) - FULL_WIDTH_OFFSET) as u8),
        other => other,
    };
    if text.is_ascii() { text.into() } else { text.chars().map(narrow).collect() }
}

/// Reads a value that is cut off at one end, such as `5+` or `<1`, as the nearest number that it
/// covers.
pub fn bound(text: &str, decimal_comma: bool) -> Option<f64> {
    let text = narrowed(text.trim());
    let inclusive = [">=", "<=", "≥", "≤"]
        .iter()
        .find_map(|sign| text.strip_prefix(sign))
        .or(text.strip_suffix('+'));
    if let Some(digits) = inclusive {
        return dressed(digits, decimal_comma);
    }
    let edge = dressed(text.strip_prefix(['>', '<'])?, decimal_comma)?;
    let step = if text.starts_with('>') { 1.0 } else { -1.0 };
    Some(if edge.fract() == 0.0 { edge + step } else { edge })
}

/// Reads a number with any dressing: `1 234,50 €`, `($1,200)`, `362.50-`, `83.7%` (as 83.7) or
/// `TRUE` (as 1).
pub fn dressed(text: &str, decimal_comma: bool) -> Option<f64> {
    let text = narrowed(text.trim());
    // A spreadsheet guards a sign with an apostrophe.
    let text = match text.strip_prefix('\'') {
        Some(signed) if signed.starts_with(['-', '+']) => signed,
        _ => &text,
    };
    if let Some(value) = boolean(text) {
        return Some(f64::from(u8::from(value)));
    }
    let (sign, digits) = undressed(text)?;
    Some(grouped(digits, decimal_comma)? * sign + 0.0)
}

/// The sign as 1 or -1, and the text without it, its currency and its `%`. `None` for two signs.
fn undressed(text: &str) -> Option<(f64, &str)> {
    let mut rest = text;
    let mut signs = Vec::new();
    if let Some(inner) = rest.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')) {
        signs.push(-1.0);
        rest = inner;
    }
    // The sign may stand on either side of a currency.
    for _ in 0..2 {
        if let Some(unsigned) = rest.strip_prefix(['-', '−', '+']) {
            signs.push(if rest.starts_with('+') { 1.0 } else { -1.0 });
            rest = unsigned;
        }
        if let Some(unsigned) = rest.strip_suffix(['-', '−']) {
            signs.push(-1.0);
            rest = unsigned;
        }
        rest = without_currency(rest).trim();
    }
    let digits = rest.strip_suffix('%').unwrap_or(rest).trim_end();
    match signs[..] {
        [] => Some((1.0, digits)),
        [sign] => Some((sign, digits)),
        _ => None,
    }
}

fn without_currency(text: &str) -> &str {
    // This spares most numbers a comparison with every sign.
    let is_digit = |character: char| character.is_ascii_digit();
    if text.starts_with(is_digit) && text.ends_with(is_digit) {
        return text;
    }
    let without = |sign: &&str| text.strip_prefix(sign).or_else(|| text.strip_suffix(sign));
    CURRENCIES.iter().find_map(without).unwrap_or(text)
}

/// Reads a number that has no sign, and whose thousands may be set apart.
fn grouped(text: &str, decimal_comma: bool) -> Option<f64> {
    let (mark, other_mark) = if decimal_comma { (',', '.') } else { ('.', ',') };
    if !text.starts_with(|first: char| first.is_ascii_digit() || first == mark) {
        return None;
    }
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    let groups: Vec<_> = whole.split([other_mark, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
    if !is_well_grouped(&groups) {
        return None;
    }
    let point = if text.contains(mark) { "." } else { "" };
    finite(&format!("{}{point}{fraction}", groups.concat()))
}

/// Groups of three, or the Indian pattern of twos before the last three.
fn is_well_grouped(groups: &[&str]) -> bool {
    let [first, middle @ .., last] = groups else { return true };
    let goes_by = |size| first.len() <= size && middle.iter().all(|group| group.len() == size);
    !first.is_empty()
        && !first.starts_with('0')
        && last.len() == 3
        && (goes_by(3) || goes_by(2))
        && groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;

    #[test]
    fn plain_numbers_match_the_standard_parser() {
        for text in [
            "0",
            "-7",
            "0.011",
            "94.36666667",
            "2.00E+05",
            "123456789012.345",
            "0.30000000000000004",
        ] {
            assert_eq!(plain(text), text.parse().ok(), "{text}");
        }
        for text in ["007", "", "-", "1,5", "inf", "1e999", "1234567890123456789", "1.2.3"] {
            assert_eq!(plain(text), None, "{text}");
        }
    }

    proptest::proptest! {
        #![proptest_config(seeded(5000))]

        #[test]
        fn packed_numbers_match_the_standard_parser(
            text in "-?[0-9]{0,4}[0-9./:é-]?[0-9.]{0,4}",
            after in "[0-9,.]{8}",
        ) {
            let line = text.clone() + &after;
            let word = u64::from_le_bytes(*line.as_bytes().first_chunk().unwrap());
            let digits = text.strip_prefix('-').unwrap_or(&text).as_bytes();
            let is_plain = text.len() <= 8
                && digits.first().is_some_and(u8::is_ascii_digit)
                && !has_leading_zero(digits);
            let is_read = |number: &f64| is_plain && number.to_bits() != (-0.0f64).to_bits();
            let expected = text.parse::<f64>().ok().filter(is_read);

            let (found, _) = packed(word, text.len() as u64);
            proptest::prop_assert_eq!(Some(found).filter(|number| !number.is_nan()), expected);
        }
    }

    #[test]
    fn dressing_is_removed() {
        let cases = [
            ("$1,234.50", false, Some(1234.5)),
            ("1.234,5 €", true, Some(1234.5)),
            ("1 234,5", true, Some(1234.5)),
            ("($1,200)", false, Some(-1200.0)),
            ("-$5", false, Some(-5.0)),
            (" 83.7%", false, Some(83.7)),
            ("12,34,567", false, Some(1234567.0)),
            (".5", false, Some(0.5)),
            ("1,5E+03", true, Some(1500.0)),
            ("1,5", false, None),
            ("0,123", false, None),
            ("1.5", true, None),
            ("--5", false, None),
            ("$", false, None),
        ];
        for (text, decimal_comma, expected) in cases {
            assert_eq!(dressed(text, decimal_comma), expected, "{text}");
        }
    }
}
