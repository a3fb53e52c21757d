//! The century of two-digit years.

use super::date::{USUAL_LAST_YEAR, short_year};

const BIRTH_WORDS: [&str; 5] = ["birth", "born", "dob", "geburt", "naissance"];
const LAST_YEAR_OF_BIRTHS: u32 = 2029;

/// Two neighbours among a column's two-digit years, which lie on a circle.
#[derive(Clone, Copy)]
struct Gap {
    from: u32,
    /// Over 99 if the gap passes the turn of the century.
    to: u32,
}

impl Gap {
    fn width(self) -> u32 {
        self.to - self.from
    }

    fn holds_usual_end(self) -> bool {
        (USUAL_LAST_YEAR + 100 - self.from) % 100 < self.width()
    }
}

/// The last year of the hundred that fit the column, if the usual ones do not.
pub fn last_year(column: &str, texts: &[&str], day_first: bool) -> Option<u32> {
    let years = texts.iter().filter_map(|text| short_year(text, day_first)).collect();
    let gaps = gaps_between(years);
    let name = column.to_lowercase();
    let is_of_births = BIRTH_WORDS.iter().any(|word| name.contains(word));

    // The column's ends are at its widest gap.
    let widest = gaps.iter().max_by_key(|gap| gap.width())?;
    let has_every_year = widest.width() == 1;
    let is_usual_as_good =
        gaps.iter().any(|gap| gap.holds_usual_end() && gap.width() == widest.width());
    if is_usual_as_good || has_every_year {
        return is_of_births.then_some(LAST_YEAR_OF_BIRTHS);
    }

    // New data may reach past either end, so the century ends in mid-gap. The column's middle is
    // the one nearest 2000.
    let found = 2000 + widest.from.midpoint(widest.to) % 100;
    Some(if is_of_births { found.min(LAST_YEAR_OF_BIRTHS) } else { found })
}

fn gaps_between(mut years: Vec<u32>) -> Vec<Gap> {
    years.sort_unstable();
    years.dedup();
    if let Some(&first) = years.first() {
        years.push(first + 100);
    }
    years.windows(2).map(|pair| Gap { from: pair[0], to: pair[1] }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::parse::date;

    fn span(column: &str, years: std::ops::RangeInclusive<u32>) -> [String; 2] {
        let texts: Vec<_> = years.map(|year| format!("15-Mar-{:02}", year % 100)).collect();
        let last_year = last_year(column, &Vec::from_iter(texts.iter().map(String::as_str)), true)
            .unwrap_or(USUAL_LAST_YEAR);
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
