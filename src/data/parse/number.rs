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
    let (mut whole, mut point) = (0i64, None);
    for (index, &byte) in digits.iter().enumerate() {
        match byte {
            b'0'..=b'9' => whole = whole * 10 + i64::from(byte - b'0'),
            b'.' if point.is_none() => point = Some(index + 1),
            _ => return finite(text),
        }
    }
    // Both parts are exact floats, so the quotient is correctly rounded.
    let size = whole as f64 / POWERS_OF_TEN[point.map_or(0, |point| digits.len() - point)];
    Some(if digits.len() < bytes.len() { 0.0 - size } else { size })
}

/// As [`plain`], for a text of up to eight bytes that are packed into a word, first byte lowest. Gives NaN for any
/// other text and for `-0`, and also tells if there is a point. It has no branch, so a loop of it runs on vectors.
#[inline(always)]
pub fn packed(word: u64, length: u64) -> (f64, bool) {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let is_negative = word & 0xff == u64::from(b'-');
    let sign_length = u64::from(is_negative);
    let (bytes, count) =
        ((word ^ (EACH * u64::from(b'0'))) >> (8 * sign_length), length.wrapping_sub(sign_length));
    let (first, second) = (bytes & 0xff, bytes >> 8 & 0xff);
    let starts_well = (first < 10) & ((first != 0) | (second >= 10) | (count == 1));

    // From here the last byte is the highest. `mark` has a 1 in each byte that is no digit.
    let bytes = bytes << (count.wrapping_mul(8).wrapping_neg() % 64);
    let mark = (bytes.wrapping_add(EACH * 0x76) | bytes) >> 7 & EACH;
    let (marked, has_point) = ((mark << 8).wrapping_sub(mark), mark != 0);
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
    fast_float2::parse::<f64, _>(text)
        .ok()
        .filter(|number| number.is_finite())
        .map(|number| number + 0.0)
}

/// Whether these digits would lose something as a number: `007`, or a 19-digit account.
pub fn is_code(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
        && (has_leading_zero(text.as_bytes()) || text.len() > EXACT_DIGITS)
}

/// Whether a plain number such as `12.345` could also be twelve thousand.
pub fn could_be_grouped(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text).as_bytes();
    (5..=7).contains(&digits.len()) && digits[digits.len() - 4] == b'.' && digits[0] != b'0'
}

pub fn boolean(text: &str) -> Option<bool> {
    [true, false]
        .into_iter()
        .find(|value| text.eq_ignore_ascii_case(if *value { "true" } else { "false" }))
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
    let narrow = |character: char| match character {
        '！'..='～' => char::from((u32::from(character) - 0xfee0) as u8),
        other => other,
    };
    if text.is_ascii() { text.into() } else { text.chars().map(narrow).collect() }
}

/// Reads a value that is cut off at one end, such as `5+` or `<1`, as the nearest number that it covers.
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

/// Reads a number with any dressing: `1 234,50 €`, `($1,200)`, `362.50-`, `83.7%` (as 83.7), `TRUE` (as 1).
pub fn dressed(text: &str, decimal_comma: bool) -> Option<f64> {
    let text = narrowed(text.trim());
    // A spreadsheet guards a sign with an apostrophe.
    let mut rest =
        text.strip_prefix('\'').filter(|signed| signed.starts_with(['-', '+'])).unwrap_or(&text);
    if let Some(value) = boolean(rest) {
        return Some(f64::from(u8::from(value)));
    }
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
        let bare = CURRENCIES
            .iter()
            .find_map(|sign| rest.strip_prefix(sign).or_else(|| rest.strip_suffix(sign)));
        rest = bare.unwrap_or(rest).trim();
    }
    rest = rest.strip_suffix('%').unwrap_or(rest).trim_end();

    let (point, other) = if decimal_comma { (',', '.') } else { ('.', ',') };
    let (whole, fraction) = rest.split_once(point).unwrap_or((rest, ""));
    let groups: Vec<_> = whole.split([other, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
    if signs.len() > 1 || !rest.starts_with(|first: char| first.is_ascii_digit() || first == point)
    {
        return None;
    }
    if !is_well_grouped(&groups) {
        return None;
    }
    let point = if rest.contains(point) { "." } else { "" };
    finite(&format!("{}{point}{fraction}", groups.concat()))
        .map(|size| size * signs.first().unwrap_or(&1.0) + 0.0)
}

/// Groups of three, or the Indian pattern of twos before the last three.
fn is_well_grouped(groups: &[&str]) -> bool {
    let [first, middle @ .., last] = groups else { return true };
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && last.len() == 3
        && [2, 3]
            .iter()
            .any(|&size| middle.iter().all(|group| group.len() == size) && first.len() <= size)
        && groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
}

#[cfg(test)]
mod tests {
    use super::*;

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
        #![proptest_config(crate::testing::seeded(5000))]

        #[test]
        fn packed_numbers_match_the_standard_parser(text in "-?[0-9]{0,4}[0-9./:é-]?[0-9.]{0,4}", after in "[0-9,.]{8}") {
            let word = (text.clone() + &after).bytes().take(8).rev().fold(0, |word, byte| word << 8 | u64::from(byte));
            let digits = text.strip_prefix('-').unwrap_or(&text).as_bytes();
            let is_plain = text.len() <= 8 && digits.first().is_some_and(u8::is_ascii_digit) && !has_leading_zero(digits);
            let expected = text.parse::<f64>().ok().filter(|number| is_plain && number.to_bits() != (-0.0f64).to_bits());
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
