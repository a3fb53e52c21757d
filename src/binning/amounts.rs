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

/// The length of the number that the text starts with.
fn number_length(text: &str) -> usize {
    let digits =
        |text: &str| text.find(|character: char| !character.is_ascii_digit()).unwrap_or(text.len());
    let mantissa =
        text.find(|character| !matches!(character, '0'..='9' | '.' | ',')).unwrap_or(text.len());
    let mantissa = text[..mantissa].trim_end_matches(['.', ',']).len();
    let signed = ["e+", "e-", "e"]
        .iter()
        .find_map(|mark| Some((mark.len(), text[mantissa..].strip_prefix(mark)?)));
    match signed {
        Some((mark, power)) if digits(power) > 0 => mantissa + mark + digits(power),
        _ => mantissa,
    }
}

/// `None` if a number is part of a word, as in `a11`.
fn amounts_in(mut text: &str) -> Option<Vec<Amount<'_>>> {
    let mut amounts = Vec::new();
    while let Some(start) = text.find(|character: char| character.is_ascii_digit()) {
        let (before, rest) = text.split_at(start);
        if before.ends_with(char::is_alphabetic) {
            return None;
        }
        // After an amount, a lone dash joins the two.
        let is_negative = before.strip_suffix('-').is_some_and(|lead| {
            amounts.is_empty() && !lead.ends_with("inf")
                || lead.ends_with("to ")
                || lead.ends_with(['<', '>', '='])
        });
        let (digits, after) = rest.split_at(number_length(rest));
        let number: f64 = digits.replace(',', "").parse().ok()?;
        let word = after.trim_start_matches([' ', '+']);
        let unit =
            &word[..word.find(|character: char| !character.is_alphabetic()).unwrap_or(word.len())];
        amounts.push(Amount {
            number: if is_negative { -number } else { number },
            unit: if JOINERS.contains(&unit) { "" } else { unit },
        });
        text = after;
    }
    Some(amounts)
}

fn amounts_of(name: &str) -> Option<Vec<Amount<'_>>> {
    let ends = name.split_once(", ").or(name.split_once(',')).filter(|_| is_an_interval(name));
    let Some((low, high)) = ends else { return amounts_in(name) };
    Some(amounts_in(low)?.into_iter().chain(amounts_in(high)?).collect())
}

/// The span of each name that has one. None has, if they differ in a unit that is not known.
pub(super) fn spans(names: &[String]) -> Vec<Option<Span>> {
    let amounts: Vec<_> = names.iter().map(|name| amounts_of(name).unwrap_or_default()).collect();
    let units =
        || amounts.iter().flatten().map(|amount| amount.unit).filter(|unit| !unit.is_empty());
    let is_time = units().any(|unit| days_in(unit).is_some());
    let (known, unknown): (Vec<_>, Vec<_>) =
        units().partition(|unit| size_of(unit, is_time).is_some());
    // One word throughout, such as a currency, changes nothing. A short one beside known units may be another.
    let is_plain = unknown.iter().min_by_key(|unit| unit.len()).is_none_or(|shortest| {
        unknown.iter().all(|unit| unit.starts_with(shortest))
            && (shortest.len() > 2 || known.is_empty())
    });
    let span = |own: &Vec<Amount>| {
        let (first, last) = (own.first()?, own.last()?);
        let size = |amount: &Amount| size_of(amount.unit, is_time).unwrap_or(1.0);
        // In 20-50k the unit is of both. In 500-1k it is not.
        let shares_unit = first.unit.is_empty() && first.number <= last.number;
        Some(Span {
            low: first.number * size(if shares_unit { last } else { first }),
            high: last.number * size(last),
        })
    };
    amounts.iter().map(|own| span(own).filter(|_| is_plain)).collect()
}
