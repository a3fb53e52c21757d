//! The century of two-digit years.

use super::date::{USUAL_LAST_YEAR, short_year};

const BIRTH_WORDS: [&str; 5] = ["birth", "born", "dob", "geburt", "naissance"];
const LAST_YEAR_OF_BIRTHS: u32 = 2029;

/// The last year of the hundred that fit the column, if the usual ones do not.
pub fn last_year(column: &str, texts: &[String], day_first: bool) -> Option<u32> {
    let mut years: Vec<_> = texts.iter().filter_map(|text| short_year(text, day_first)).collect();
    years.sort_unstable();
    years.dedup();
    let (&first, &last) = years.first().zip(years.last())?;
    let name = column.to_lowercase();
    let is_of_births = BIRTH_WORDS.iter().any(|word| name.contains(word));

    // Two-digit years lie on a circle, and the column's ends are at its widest gap.
    let gaps = || years.windows(2).map(|pair| (pair[0], pair[1])).chain([(last, first + 100)]);
    let (end, start) = gaps().max_by_key(|(end, start)| start - end)?;
    let holds_usual_end =
        |&(end, start): &(u32, u32)| (USUAL_LAST_YEAR + 100 - end) % 100 < start - end;
    let is_usual_as_good = gaps().filter(holds_usual_end).any(|gap| gap.1 - gap.0 == start - end);
    if is_usual_as_good || start - end < 2 {
        return is_of_births.then_some(LAST_YEAR_OF_BIRTHS);
    }
    // New data may reach past either end, so the century ends in mid-gap. The column's middle is the one nearest 2000.
    let middle_of_gap = end.midpoint(start) % 100;
    let found = 2000 + middle_of_gap;
    Some(if is_of_births { found.min(LAST_YEAR_OF_BIRTHS) } else { found })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::parse::date;

    fn span(column: &str, years: std::ops::RangeInclusive<u32>) -> [String; 2] {
        let texts: Vec<_> = years.map(|year| format!("15-Mar-{:02}", year % 100)).collect();
        let last_year = last_year(column, &texts, true).unwrap_or(USUAL_LAST_YEAR);
        let year = |text: &String| {
            date::format(date::parse_until(text, true, last_year).unwrap())[..4].to_owned()
        };
        [year(&texts[0]), year(&texts[texts.len() - 1])]
    }

    #[test]
    fn a_column_stays_in_one_piece() {
        assert_eq!(span("since", 1940..=2004), ["1940", "2004"]);
        assert_eq!(span("since", 1928..=1990), ["1928", "1990"]);
        assert_eq!(span("matures", 2025..=2058), ["2025", "2058"]);
        assert_eq!(span("applied", 1998..=2024), ["1998", "2024"]);
        assert_eq!(span("matures", 2040..=2048), ["2040", "2048"]);
        assert_eq!(span("date_of_birth", 1940..=1948), ["1940", "1948"]);
        assert_eq!(span("born", 1931..=1960), ["1931", "1960"]);
    }
}
