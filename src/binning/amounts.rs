//! The amounts that labels stand for, such as `(500,1e+03]`, `20-50k` or `over 1.5 bn`.

/// A number in a label, with the word that follows it.
struct Amount<'a> {
    number: f64,
    unit: &'a str,
}

/// From the least to the greatest amount of a label. They are equal where it has one number.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub low: f64,
    pub high: f64,
}

/// Words that may follow a number, and are no unit.
const JOINERS: [&str; 11] =
    ["to", "and", "or", "but", "plus", "more", "less", "over", "under", "up", "inf"];

/// A unit of up to so many letters may stand for a size that is not known here.
const SHORT_UNIT: usize = 2;

/// In days for a time. `m` is a month among times, and otherwise a million.
fn size_of(unit: &str, is_time: bool) -> Option<f64> {
    Some(match unit.strip_suffix('s').unwrap_or(unit) {
        "k" | "thousand" | "tsd" => 1e3,
        "lakh" | "lac" => 1e5,
        "m" if is_time => 30.0,
        "m" | "mm" | "mn" | "mio" | "mil" | "mln" | "million" => 1e6,
        "cr" | "crore" => 1e7,
        "b" | "bn" | "bln" | "mrd" | "billion" => 1e9,
        "tn" | "trillion" => 1e12,
        other => return days_in(other),
    })
}

fn days_in(unit: &str) -> Option<f64> {
    match unit.strip_suffix('s').unwrap_or(unit) {
        "d" | "day" => Some(1.0),
        "w" | "wk" | "week" => Some(7.0),
        "mo" | "mth" | "month" => Some(30.0),
        "y" | "yr" | "year" => Some(360.0),
        _ => None,
    }
}

/// Such as `(0, 500]`, as R and pandas write it.
pub(super) fn is_an_interval(name: &str) -> bool {
    name.starts_with(['(', '[']) && name.ends_with([')', ']']) && name.contains(',')
}

/// Where the text's first digit is.
pub(super) fn first_digit(text: &str) -> Option<usize> {
    text.find(|character: char| character.is_ascii_digit())
}

/// The length of the start of the text whose characters pass the test.
fn length_of(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|character| !test(character)).unwrap_or(text.len())
}

/// The length of the digits, points and commas that the text starts with.
pub(super) fn figures_length(text: &str) -> usize {
    length_of(text, |character| matches!(character, '0'..='9' | '.' | ','))
}

/// The length of the number that the text starts with, with its power of ten.
fn number_length(text: &str) -> usize {
    let mantissa = text[..figures_length(text)].trim_end_matches(['.', ',']).len();
    let rest = &text[mantissa..];
    let Some(mark) = ["e+", "e-", "e"].into_iter().find(|mark| rest.starts_with(mark)) else {
        return mantissa;
    };
    match length_of(&rest[mark.len()..], |character| character.is_ascii_digit()) {
        0 => mantissa,
        power => mantissa + mark.len() + power,
    }
}

/// Whether the text before a number ends with its sign. After an amount or `inf`, a lone dash joins
/// the two.
fn ends_with_minus(before: &str, is_first_amount: bool) -> bool {
    let Some(lead) = before.strip_suffix('-') else { return false };
    let starts_label = is_first_amount && !lead.ends_with("inf");
    starts_label || lead.ends_with("to ") || lead.ends_with(['<', '>', '='])
}

/// The unit that the text after a number starts with. It is empty if there is none.
fn unit_in(after: &str) -> &str {
    let rest = after.trim_start_matches([' ', '+']);
    let word = &rest[..length_of(rest, char::is_alphabetic)];
    if JOINERS.contains(&word) { "" } else { word }
}

/// `None` if a number is part of a word, as in `a11`.
fn amounts_in(mut text: &str) -> Option<Vec<Amount<'_>>> {
    let mut amounts = Vec::new();
    while let Some(start) = first_digit(text) {
        let (before, rest) = text.split_at(start);
        if before.ends_with(char::is_alphabetic) {
            return None;
        }
        let (digits, after) = rest.split_at(number_length(rest));
        let size: f64 = digits.replace(',', "").parse().ok()?;
        let number = if ends_with_minus(before, amounts.is_empty()) { -size } else { size };
        amounts.push(Amount { number, unit: unit_in(after) });
        text = after;
    }
    Some(amounts)
}

/// An interval's ends are read apart, since the comma between them parts no thousands.
fn amounts_of(name: &str) -> Option<Vec<Amount<'_>>> {
    if !is_an_interval(name) {
        return amounts_in(name);
    }
    let (low, high) = name.split_once(", ").or(name.split_once(','))?;
    let mut amounts = amounts_in(low)?;
    amounts.extend(amounts_in(high)?);
    Some(amounts)
}

/// Whether the units that are not known can be passed over. One word throughout, such as a
/// currency, changes nothing. A short one beside known units may be another of them.
fn are_comparable(units: &[&str], is_time: bool) -> bool {
    let (known, unknown): (Vec<&str>, Vec<&str>) =
        units.iter().partition(|unit| size_of(unit, is_time).is_some());
    let Some(shortest) = unknown.iter().min_by_key(|unit| unit.len()) else { return true };
    let are_one_word = unknown.iter().all(|unit| unit.starts_with(shortest));
    are_one_word && (shortest.len() > SHORT_UNIT || known.is_empty())
}

fn span_of(amounts: &[Amount], is_time: bool) -> Option<Span> {
    let (first, last) = (amounts.first()?, amounts.last()?);
    let size = |amount: &Amount| size_of(amount.unit, is_time).unwrap_or(1.0);
    // In 20-50k the unit is of both. In 500-1k it is not.
    let shares_unit = first.unit.is_empty() && first.number <= last.number;
    Some(Span {
        low: first.number * size(if shares_unit { last } else { first }),
        high: last.number * size(last),
    })
}

/// The span of each name that has one. None has, if they differ in a unit that is not known.
pub(super) fn spans(names: &[String]) -> Vec<Option<Span>> {
    let amounts: Vec<_> = names.iter().map(|name| amounts_of(name).unwrap_or_default()).collect();
    let mut units: Vec<_> = amounts.iter().flatten().map(|amount| amount.unit).collect();
    units.retain(|unit| !unit.is_empty());
    let is_time = units.iter().any(|unit| days_in(unit).is_some());
    if !are_comparable(&units, is_time) {
        return vec![None; names.len()];
    }
    amounts.iter().map(|own| span_of(own, is_time)).collect()
}
