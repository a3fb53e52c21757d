//! The order of categories, where their names leave no doubt.

use super::amounts::{Span, figures_length, first_digit, is_an_interval, spans};
use super::arrears::Lateness;
use crate::ordering::ShortSort;

#[rustfmt::skip]
const WORD_SCALES: [&[&str]; 4] = [
    &["none", "very low", "little", "low", "medium", "moderate", "high", "very high"],
    &["very poor", "poor", "fair", "average", "good", "very good", "excellent"],
    &["micro", "very small", "small", "medium", "large", "very large"],
    &["never", "rarely", "sometimes", "often", "always"],
];
const RATINGS: [&str; 10] = ["aaa", "aa", "a", "bbb", "bb", "b", "ccc", "cc", "c", "d"];
const BELOW: [&str; 6] = ["<", "≤", "less", "under", "below", "up to"];
const ABOVE: [&str; 5] = [">", "≥", "more", "over", "above"];
const TIME_UNITS: [&str; 5] = ["year", "yr", "month", "week", "day"];
const MOST_LEVELS: usize = 100;
/// An order needs so many levels with a place, and this share of them all.
const FEWEST_RANKED: usize = 3;
const LEAST_RANKED_SHARE: f64 = 0.75;

/// A level's place, and how it leans from there: `< 1` comes before `1`.
#[derive(Clone, Copy, PartialEq)]
struct Rank {
    place: f64,
    lean: i8,
}

/// The rank of each level that has one, by one way to read them.
type Ranking = Vec<Option<Rank>>;

/// The levels that have a place, in order. Empty if the order is not plain.
pub fn evident_order(column: &str, levels: &[String], inspects_values: bool) -> Vec<String> {
    if levels.len() > MOST_LEVELS {
        return Vec::new();
    }
    let names: Vec<_> =
        levels.iter().map(|level| level.trim().to_lowercase().replace('_', " ")).collect();
    let rankings = rankings(column, &names, inspects_values);
    let orders = rankings.iter().filter_map(|ranks| in_order(levels, ranks));
    orders.max_by_key(Vec::len).unwrap_or_default()
}

/// Every way in which the names may be meant.
fn rankings(column: &str, names: &[String], inspects_values: bool) -> Vec<Ranking> {
    let mut rankings: Vec<Ranking> = Vec::new();
    let has_quantities = names.iter().any(|name| is_a_quantity(name));
    if inspects_values {
        if has_quantities || names.iter().any(|name| is_an_interval(name)) {
            rankings.extend(by_amounts(names));
        }
        rankings.extend(by_lateness(column, names));
    } else if has_quantities {
        rankings.push(names.iter().map(|name| quantity(name)).collect());
    }

    // Letters alone could be any code, unless the column says that they are grades.
    if ["grade", "rating"].iter().any(|word| column.to_lowercase().contains(word)) {
        rankings.push(names.iter().map(|name| letter_grade(name)).collect());
        rankings.push(names.iter().map(|name| rating(name)).collect());
    }

    for scale in WORD_SCALES {
        rankings.push(names.iter().map(|name| place_in(scale, name)).collect());
    }
    rankings
}

/// For the statuses of a behaviour sample, and for any column with `Current` beside buckets.
fn by_lateness(column: &str, names: &[String]) -> Option<Ranking> {
    let lateness: Vec<_> = names.iter().map(|name| Lateness::of(name)).collect();
    let is_of_statuses = column == "status_now" || column.starts_with("worst_status_");
    let has_current = names.iter().any(|name| ["current", "up to date"].contains(&name.as_str()));
    let has_buckets = lateness.iter().any(|one| matches!(one, Some(Lateness::By(_))));
    let rank = |one: &Option<Lateness>| one.map(|one| Rank { place: one.place(), lean: 0 });
    (is_of_statuses || (has_current && has_buckets)).then(|| lateness.iter().map(rank).collect())
}

/// A few levels, such as "unknown", may have no place. No two may share one.
fn in_order(levels: &[String], ranks: &[Option<Rank>]) -> Option<Vec<String>> {
    let mut ranked: Vec<_> =
        ranks.iter().zip(levels).filter_map(|(rank, level)| Some(((*rank)?, level))).collect();
    ranked.order_by(|(a, _), (b, _)| a.place.total_cmp(&b.place).then(a.lean.cmp(&b.lean)));
    let is_plain = ranked.len() >= FEWEST_RANKED
        && ranked.len() as f64 >= LEAST_RANKED_SHARE * levels.len() as f64
        && ranked.windows(2).all(|pair| pair[0].0 != pair[1].0);
    is_plain.then(|| ranked.into_iter().map(|(_, level)| level.clone()).collect())
}

fn place_in(scale: &[&str], name: &str) -> Option<Rank> {
    let place = scale.iter().position(|word| *word == name)?;
    Some(Rank { place: place as f64, lean: 0 })
}

/// A bare number may be a code, and so may `12-34`. A bound or a unit of time shows an amount.
fn is_a_quantity(name: &str) -> bool {
    let is_marked = name.contains('+')
        || name.contains(" to ")
        || BELOW.iter().chain(&ABOVE).chain(&TIME_UNITS).any(|mark| name.contains(mark));
    is_marked && quantity(name).is_some()
}

/// By the first number in the name.
fn quantity(name: &str) -> Option<Rank> {
    let (before, rest) = name.split_at(first_digit(name)?);
    if before.ends_with(char::is_alphabetic) {
        return None;
    }
    let (digits, after) = rest.split_at(figures_length(rest));
    let number: f64 = digits.trim_end_matches(['.', ',']).replace(',', "").parse().ok()?;

    let unit = after
        .split(|character: char| !character.is_alphabetic())
        .find(|word| !["", "to"].contains(word));
    let size = match unit.unwrap_or_default().trim_end_matches('s') {
        "k" => 1e3,
        "m" => 1e6,
        "week" => 7.0,
        "month" => 30.0,
        "year" | "yr" => 360.0,
        _ => 1.0,
    };
    let sign =
        if before.trim_start_matches(['(', '[', '<', '>', '=', ' ']) == "-" { -1.0 } else { 1.0 };
    Some(Rank { place: sign * number * size, lean: lean(before, after) })
}

/// From what stands before and after a name's first number.
fn lean(before: &str, after: &str) -> i8 {
    let has = |marks: &[&str]| marks.iter().any(|mark| before.contains(mark));
    let is_above = has(&ABOVE) || after.starts_with('+');
    let is_below = has(&BELOW) || before.contains("-inf");
    i8::from(is_above) - i8::from(is_below)
}

/// By both ends of each name's range. Ranges that overlap or run backwards have been misread, and
/// give no order.
fn by_amounts(names: &[String]) -> Option<Ranking> {
    let spans = spans(names);
    let mut known: Vec<_> = spans.iter().flatten().collect();
    known.order_by(|a, b| a.low.total_cmp(&b.low).then(a.high.total_cmp(&b.high)));
    if !known.iter().flat_map(|span| [span.low, span.high]).is_sorted() {
        return None;
    }
    Some(names.iter().zip(spans).map(|(name, span)| rank_of_span(name, span?)).collect())
}

fn rank_of_span(name: &str, Span { low, high }: Span) -> Option<Rank> {
    let (before, rest) = name.split_at(first_digit(name)?);
    let is_open_above = rest.ends_with('+') || rest.contains("inf");
    // A range comes after the single value that it starts from.
    if high > low || is_open_above {
        return Some(Rank { place: low, lean: 1 });
    }
    let after = rest.trim_start_matches(|character: char| character.is_ascii_digit());
    Some(Rank { place: low, lean: lean(before, after) })
}

/// Such as `b` or `b3`.
fn letter_grade(name: &str) -> Option<Rank> {
    let letter = name.chars().next().filter(char::is_ascii_lowercase)?;
    let step = if name.len() == 1 { 0 } else { name[1..].parse().ok()? };
    Some(Rank { place: f64::from(letter as u8), lean: step })
}

/// Such as `bb` or `bb+`.
fn rating(name: &str) -> Option<Rank> {
    let letters = place_in(&RATINGS, name.trim_end_matches(['+', '-']))?;
    let lean = i8::from(name.ends_with('-')) - i8::from(name.ends_with('+'));
    Some(Rank { lean, ..letters })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(column: &str, levels: &str) -> String {
        let mut levels: Vec<_> = levels.split('|').map(String::from).collect();
        levels.reverse();
        let order = evident_order(column, &levels, false).join("|");
        assert_eq!(evident_order(column, &levels, true).join("|"), order);
        order
    }

    fn inspected(levels: &str) -> String {
        let mut levels: Vec<_> = levels.split('|').map(String::from).collect();
        levels.sort();
        evident_order("amount", &levels, true).join("|")
    }

    #[test]
    fn intervals_powers_and_units_go_by_size() {
        for levels in [
            "[0,500]|(500,1e+03]|(1e+03,5e+03]|(5e+03,2e+04]|(2e+04,1e+05]",
            "(-inf, -5.0]|(-5.0, 0.0]|(0.0, 1,000.0]|(1,000.0, inf]",
            "(-20,-3]|(-3,0.5]|(0.5,12]",
            "under 500|500-1k|1-5k|5k-2m|2m-1.5bn|over 1.5bn",
            "<50 million|50 to 900 million|900 million to 2 billion|2 billion+",
            "<6m|6m-1y|1-3y|3y+",
            "... < 100 DM|100 <= ... < 500 DM|500 <= ... < 1000 DM|... >= 1000 DM",
            "0|1 to 2|3 to 9|10+",
            "1 child|2 child|3+ child",
            "<100k EUR|100k-1m EUR|1m+ EUR",
        ] {
            assert_eq!(inspected(levels), levels);
        }
    }

    #[test]
    fn amounts_that_may_be_misread_have_no_order() {
        for levels in [
            "<500|500 to 1.000|1.000 to 5.000|5.000+",
            "<5 zz|5 to 900 zz|1 to 3 qq|3+ qq",
            "<5m|5 to 900m|1 to 3md|3md+",
        ] {
            assert_eq!(inspected(levels), "", "{levels}");
        }
    }

    #[test]
    fn bounds_units_grades_and_scales_of_words_are_put_in_order() {
        for (column, levels) in [
            ("tenure", "< 1 year|1 year|2 years|9 years|10+ years"),
            ("savings", "under 500|500 to 1,000|1,000 to 5,000|over 5,000"),
            ("income", "<20k|20-50k|50-100k|1m+"),
            ("term", "10 days|6 months|2 years"),
            ("sub_grade", "A1|A2|B1|G5"),
            ("rating", "AAA|AA+|AA|A|BBB-|B"),
            ("risk", "Low|Medium|High|Very_High"),
        ] {
            assert_eq!(order(column, levels), levels);
        }
        assert_eq!(order("tenure", "unknown|<1|1-3|4+"), "<1|1-3|4+");
    }

    #[test]
    fn codes_and_names_have_no_order() {
        for levels in [
            "A11|A12|A13",
            "1|2|3",
            "100xx|200xx|941xx",
            "A|B|C",
            "00-950|30-001|80-100",
            "own|rent|low",
        ] {
            assert_eq!(order("kind", levels), "");
        }
    }
}
