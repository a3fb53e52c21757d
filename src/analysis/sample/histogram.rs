//! How any column's values are spread, by outcome.

use super::periods::Periods;
use crate::binning::{Range, likely_codes_in};
use crate::data::{Categories, Values};
use crate::ordering::ShortSort;
use crate::stats::measure::summary::Distribution;
use crate::stats::{Counts, Outcomes};
use crate::text::{exact, plural, round_step, significant};

const MOST_BARS: usize = 16;
/// The edges are placed on this many rows, evenly spaced. All rows are counted.
const ROWS_FOR_EDGES: usize = 20_000;
/// The equal ranges lie between these quantiles, so that a few far values do not squeeze them.
const INNER_QUANTILES: [f64; 2] = [0.01, 0.99];
/// A range is no narrower than this share of its values, so that its edges print apart.
const LEAST_WIDTH: f64 = 1e-6;
/// An edge keeps so many digits, which leaves out the noise of binary arithmetic.
const EDGE_DIGITS: usize = 12;

pub struct Bar {
    pub name: String,
    pub range: Option<Range>,
    /// Its name is a number or a period, which may not be cut short.
    pub is_value: bool,
    pub counts: Counts,
}

impl Bar {
    fn named(name: String) -> Self {
        Self { name, range: None, is_value: false, counts: Counts::default() }
    }

    fn of_value(name: String) -> Self {
        Self { is_value: true, ..Self::named(name) }
    }
}

pub fn histogram(
    values: &Values,
    outcomes: &Outcomes,
    specials: &[f64],
    inspects_values: bool,
) -> Vec<Bar> {
    let mut bars = match values {
        Values::Text(text) => of_categories(text, outcomes),
        Values::Numbers(numbers) => {
            of_numbers(&numbers.to_vec(), outcomes, specials, inspects_values)
        }
        Values::Dates(days) => {
            let periods = Periods::of(&days.to_vec(), outcomes);
            let bars = periods.names.into_iter().map(Bar::of_value).collect();
            filled(bars, outcomes, |row| periods.of_row[row])
        }
    };
    let missing: Counts =
        (0..values.len()).filter(|&row| values.is_missing(row)).map(|row| outcomes.rows[row]).sum();
    if missing.total() > 0.0 {
        bars.push(Bar { counts: missing, ..Bar::named("Missing".into()) });
    }
    bars
}

fn filled(
    mut bars: Vec<Bar>,
    outcomes: &Outcomes,
    bar_of: impl Fn(usize) -> Option<usize>,
) -> Vec<Bar> {
    for (row, _) in outcomes.weights() {
        if let Some(bar) = bar_of(row).and_then(|at| bars.get_mut(at)) {
            bar.counts += outcomes.rows[row];
        }
    }
    bars
}

/// The commonest first, and the rarest together.
fn of_categories(text: &Categories, outcomes: &Outcomes) -> Vec<Bar> {
    let bars = text.levels.iter().cloned().map(Bar::named).collect();
    let mut bars = filled(bars, outcomes, |row| Some(text.codes.at(row) as usize));
    bars.retain(|bar| bar.counts.total() > 0.0);
    bars.order_by(|a, b| {
        b.counts.total().total_cmp(&a.counts.total()).then_with(|| a.name.cmp(&b.name))
    });
    if bars.len() > MOST_BARS {
        let rest = bars.split_off(MOST_BARS - 1);
        bars.push(Bar {
            counts: rest.iter().map(|bar| bar.counts).sum(),
            ..Bar::named(plural(rest.len(), "other"))
        });
    }
    bars
}

/// Equal ranges over most values, and open ones beyond. Codes stand apart.
fn of_numbers(
    numbers: &[f64],
    outcomes: &Outcomes,
    specials: &[f64],
    inspects_values: bool,
) -> Vec<Bar> {
    let present: Vec<_> =
        outcomes.weights().map(|(row, _)| numbers[row]).filter(|number| !number.is_nan()).collect();
    let spread_without = |codes: &[f64]| {
        let some = present.iter().step_by(present.len().div_ceil(ROWS_FOR_EDGES).max(1));
        Distribution::of(some.filter(|number| !codes.contains(number)).map(|&number| (number, 1.0)))
    };
    let mut codes = specials.to_vec();
    if let Some(spread) = spread_without(specials) {
        codes.extend(likely_codes_in(&spread, inspects_values));
    }

    let (mut bars, cuts) = match spread_without(&codes) {
        Some(spread) => ranges(&spread, present.len() <= ROWS_FOR_EDGES),
        None => (vec![Bar::named("other".into())], Vec::new()),
    };
    let ranges = bars.len();
    bars.extend(codes.iter().map(|&code| Bar::of_value(exact(code))));

    let bar_of = |row: usize| {
        let number = numbers[row];
        match codes.iter().position(|&code| code == number) {
            Some(code) => Some(ranges + code),
            None if number.is_nan() => None,
            None => Some(cuts.partition_point(|&cut| cut <= number)),
        }
    };
    let mut bars = filled(bars, outcomes, bar_of);
    let present_codes: Vec<_> =
        bars.drain(ranges..).filter(|bar| bar.counts.total() > 0.0).collect();
    bars.extend(present_codes);
    bars
}

/// With the cuts between them. A few values have a bar each, if `is_whole` says that there are no
/// others.
fn ranges(spread: &Distribution, is_whole: bool) -> (Vec<Bar>, Vec<f64>) {
    let mut values: Vec<_> = spread.points.iter().map(|&(value, _)| value).collect();
    values.dedup();
    if values.len() <= MOST_BARS && is_whole {
        let bars = values.iter().map(|&value| Bar::of_value(exact(value))).collect();
        return (bars, values[1..].into());
    }

    let [low, high] = INNER_QUANTILES.map(|share| spread.quantile(share));
    let width = high / MOST_BARS as f64 - low / MOST_BARS as f64;
    let mut step = round_step(width.max(LEAST_WIDTH * high.abs()));
    if values.iter().all(|value| value.fract() == 0.0) {
        step = step.max(1.0);
    }
    let edge =
        |count: usize| significant(((low / step).floor() + count as f64) * step, EDGE_DIGITS);
    let last = high.max(low + step);
    let cuts: Vec<_> = (1..=MOST_BARS).map(edge).take_while(|&cut| cut <= last).collect();
    let bar = |range: Range| Bar { range: Some(range), ..Bar::named(range.label()) };
    (Range::between(&cuts).map(bar).collect(), cuts)
}
