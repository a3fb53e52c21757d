//! What in a linked table is worth measuring. Only rows that applications knew are looked at, and
//! no outcome.

use hashbrown::HashSet;

use crate::analysis::sample::linking::Matched;
use crate::analysis::sample::past::WINDOWS;
use crate::analysis::sample::screening::is_named_like_a_key;
use crate::analysis::sample::sensitive::attribute_in;
use crate::binning::likely_codes_in;
use crate::card::links::Known;
use crate::data::{Column, Kind, Numbers, Values};
use crate::ordering::ShortSort;
use crate::stats::measure::summary::Distribution;

const APPLICATIONS_LOOKED_AT: usize = 5000;
const ROWS_LOOKED_AT: usize = 200_000;
/// A category or a window with a smaller share of the rows gives a variable that hardly varies.
const LEAST_SHARE: f64 = 0.02;
/// One with a larger share gives nearly the variable of all rows.
const MOST_SHARE: f64 = 0.9;
const COMMONEST_CATEGORIES: usize = 3;
/// Text with more values is a name or a key.
const MOST_CATEGORIES: usize = 200;
/// So many whole numbers that never repeat are those of the rows.
const FEWEST_ROWS_OF_A_KEY: usize = 200;
/// The pairs of more would crowd out everything else.
const MOST_DATES: usize = 5;

pub struct Topics {
    /// In months.
    pub windows: Vec<u32>,
    /// The one that comes nearest to half of the rows.
    pub usual_window: Option<u32>,
    /// Each with its likely special codes.
    pub numbers: Vec<(String, Vec<f64>)>,
    /// Each with its commonest values.
    pub categories: Vec<(String, Vec<String>)>,
    /// Dates that only some rows have, such as that of a default.
    pub events: Vec<String>,
    pub gaps: Vec<Gap>,
}

/// The days between two dates of a row.
pub struct Gap {
    pub from: String,
    pub to: String,
    /// Either may come first, as with a due date and a payment.
    pub has_both_signs: bool,
}

fn is_telling(share: f64) -> bool {
    (LEAST_SHARE..=MOST_SHARE).contains(&share)
}

fn spread(numbers: impl Iterator<Item = f64>) -> Option<Distribution> {
    Distribution::of(numbers.map(|number| (number, 1.0)))
}

fn share_where(spread: &Distribution, holds: impl Fn(f64) -> bool) -> f64 {
    let points = spread.points.iter().filter(|(value, _)| holds(*value));
    points.map(|(_, weight)| weight).sum::<f64>() / spread.weight
}

fn hardly_varies(spread: &Distribution) -> bool {
    spread.points.iter().any(|(_, weight)| weight / spread.weight > 1.0 - LEAST_SHARE)
}

/// Of applications from all over the file, no two of which have the same rows.
pub fn known_rows(matched: &Matched, columns: &[&Column]) -> Known {
    let Matched { matches, own, .. } = matched;
    let mut met = HashSet::new();
    let mut rows = 0;
    let spread_out = (0..own.all).step_by(own.all.div_ceil(APPLICATIONS_LOOKED_AT));
    let applications =
        spread_out.filter(|&it| matches.has_rows(it) && met.insert(matches.group(it)));
    let applications = applications.take_while(|&application| {
        let has_room = rows < ROWS_LOOKED_AT;
        rows += matches.known_count(application);
        has_room
    });
    Known::of(&matched.link, columns, matched.lookup(), applications)
}

/// The values of a column that look like special codes.
pub fn likely_codes(matched: &Matched, name: &str) -> Vec<f64> {
    let column = matched.linked.table.get(name).filter(|column| column.kind() == Kind::Numeric);
    let known = known_rows(matched, column.as_slice());
    let numbers = known.table.columns.iter().filter_map(|column| column.values.numbers());
    let spread = spread(numbers.flat_map(Numbers::iter));
    spread.map(|spread| likely_codes_in(&spread, true)).unwrap_or_default()
}

impl Topics {
    pub fn of(matched: &Matched, known: &Known, is_barred: impl Fn(&str) -> bool) -> Self {
        let is_open = |Column { name, values, .. }: &&Column| {
            let is_a_key = *name == matched.link.their_key.name
                || is_named_like_a_key(name)
                || name.to_lowercase().ends_with("number");
            let is_barred = is_barred(name) || matched.disguised.contains(name);
            !is_a_key && !is_barred && attribute_in(name, values).is_none()
        };
        let columns = || known.table.columns.iter().filter(is_open);
        let dated = matched.link.dating.as_ref().map(|dating| dating.column.as_str());
        let dates = distinct_dates(columns().filter(|it| it.kind() == Kind::Date), dated);

        let mut windows = Vec::new();
        for months in WINDOWS.map(i32::unsigned_abs).into_iter().filter(|_| dated.is_some()) {
            let rows: usize = known.spans_within(months).iter().map(|span| span.len()).sum();
            windows.push((months, rows as f64 / known.table.rows as f64));
        }
        windows.retain(|&(_, share)| is_telling(share));
        let off_half = |(_, share): &&(u32, f64)| (share - 0.5).abs();
        let usual = windows.iter().min_by(|a, b| off_half(a).total_cmp(&off_half(b)));

        let is_an_event = |(_, days): &&(&str, &Numbers)| {
            let blank = days.missing_count() as f64 / days.len() as f64;
            is_telling(blank) || is_telling(1.0 - blank)
        };
        Self {
            usual_window: usual.map(|&(months, _)| months),
            windows: windows.iter().map(|&(months, _)| months).collect(),
            numbers: columns().filter_map(of_numbers).collect(),
            categories: columns().filter_map(of_categories).collect(),
            events: dates.iter().filter(is_an_event).map(|&(name, _)| name.into()).collect(),
            gaps: gaps(&dates),
        }
    }
}

fn of_numbers(column: &Column) -> Option<(String, Vec<f64>)> {
    let Values::Numbers(numbers) = &*column.values else { return None };
    let spread = spread(numbers.iter())?;
    let is_single_and_whole = |&(value, rows): &(f64, f64)| rows == 1.0 && value.fract() == 0.0;
    let is_a_key = spread.points.len() >= FEWEST_ROWS_OF_A_KEY
        && spread.points.iter().all(is_single_and_whole);
    (!is_a_key && !hardly_varies(&spread))
        .then(|| (column.name.clone(), likely_codes_in(&spread, true)))
}

fn of_categories(column: &Column) -> Option<(String, Vec<String>)> {
    let Values::Text(text) = &*column.values else { return None };
    let mut counted: Vec<_> =
        text.codes.counts(text.levels.len()).into_iter().zip(&text.levels).collect();
    counted.retain(|(rows, _)| *rows > 0);
    if counted.len() > MOST_CATEGORIES {
        return None;
    }
    counted.retain(|(rows, _)| is_telling(*rows as f64 / text.codes.len() as f64));
    counted.order_by_key(|&(rows, level)| (std::cmp::Reverse(rows), level));
    let commonest: Vec<_> =
        counted.into_iter().take(COMMONEST_CATEGORIES).map(|it| it.1.clone()).collect();
    (!commonest.is_empty()).then(|| (column.name.clone(), commonest))
}

fn days_between(from: &Numbers, to: &Numbers) -> Option<Distribution> {
    spread(from.iter().zip(to.iter()).map(|(from, to)| to - from))
}

/// The link's own date first. One that nearly always equals an earlier one adds nothing.
fn distinct_dates<'a>(
    columns: impl Iterator<Item = &'a Column>,
    dated: Option<&str>,
) -> Vec<(&'a str, &'a Numbers)> {
    let mut all: Vec<_> =
        columns.filter_map(|it| Some((it.name.as_str(), it.values.numbers()?))).collect();
    all.order_by_key(|&(name, _)| Some(name) != dated);
    let mut kept: Vec<(&str, &Numbers)> = Vec::new();
    for (name, days) in all {
        let is_its_twin = |&(_, other): &(&str, &Numbers)| {
            let same = other.iter().zip(days.iter()).filter(|(a, b)| a == b).count();
            same as f64 / days.len() as f64 > 1.0 - LEAST_SHARE
        };
        if kept.len() < MOST_DATES && !kept.iter().any(is_its_twin) {
            kept.push((name, days));
        }
    }
    kept
}

/// Those that can go either way come first, since they tell early from late.
fn gaps(dates: &[(&str, &Numbers)]) -> Vec<Gap> {
    let mut gaps = Vec::new();
    for (place, &(first, first_days)) in dates.iter().enumerate() {
        for &(second, second_days) in &dates[place + 1..] {
            let Some(days) = days_between(first_days, second_days) else { continue };
            if hardly_varies(&days) {
                continue;
            }
            let goes_on = share_where(&days, |days| days > 0.0) >= LEAST_SHARE;
            let goes_back = share_where(&days, |days| days < 0.0) >= LEAST_SHARE;
            // Lateness counts from the day that was agreed.
            let is_due = second.to_lowercase().contains("due");
            let is_reversed = goes_back && (!goes_on || is_due);
            let (from, to) = if is_reversed { (second, first) } else { (first, second) };
            gaps.push(Gap {
                from: from.into(),
                to: to.into(),
                has_both_signs: goes_on && goes_back,
            });
        }
    }
    gaps.order_by_key(|gap| !gap.has_both_signs);
    gaps
}
