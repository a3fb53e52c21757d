//! Dates that were read as numbers or as text. The later ones among them cannot be held back.

use hashbrown::HashSet;

use crate::data::{Column, Values, date};
use crate::error::{Error, usage};
use crate::quoting;

const VALUES_LOOKED_AT: usize = 10_000;
const FEWEST_DATES: usize = 5;
/// Of the different values. The rest may be words or codes for "never".
const LEAST_SHARE: f64 = 0.8;

pub fn holds_dates(column: &Column) -> bool {
    let are_dates: Vec<_> = match &*column.values {
        Values::Dates(_) => return false,
        Values::Numbers(numbers) => {
            let filled = numbers.iter().filter(|number| !number.is_nan());
            let distinct: HashSet<_> = filled.take(VALUES_LOOKED_AT).map(f64::to_bits).collect();
            distinct.into_iter().map(|bits| date::compact(f64::from_bits(bits)).is_some()).collect()
        }
        Values::Text(text) => text.levels.iter().take(VALUES_LOOKED_AT).map(is_date).collect(),
    };
    let dates = are_dates.iter().filter(|&&is_date| is_date).count();
    dates >= FEWEST_DATES && dates as f64 >= LEAST_SHARE * are_dates.len() as f64
}

fn is_date(text: impl AsRef<str>) -> bool {
    [true, false].into_iter().any(|day_first| date::parse(text.as_ref(), day_first).is_some())
}

pub fn refusal(name: &str) -> Error {
    usage!(
        "{name} looks like dates but is not read as such, so later ones would reach a variable; \
         add to the end of the link command: retype {} date",
        quoting::column(name)
    )
}
