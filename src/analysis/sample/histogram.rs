//! How any column's values are spread, by outcome.

use super::periods::Periods;
use crate::binning::{Range, likely_codes_in};
use crate::data::{Categories, Values};
use crate::stats::measure::summary::Distribution;
use crate::stats::{Counts, Outcomes};
use crate::text::{brief, exact, plural, round_step, significant};

const MOST_BARS: usize = 16;
/// The edges are placed on this many rows, evenly spaced. All rows are counted.
const ROWS_FOR_EDGES: usize = 20_000;

pub struct Bar {
    pub name: String,
    /// The lower end of a range, or a whole name that may not be cut short.
    pub start: Option<String>,
    pub counts: Counts,
}

impl Bar {
    fn named(name: String) -> Self {
        Self { name, start: None, counts: Counts::default() }
    }

    fn of_value(name: String) -> Self {
        Self { start: Some(name.clone()), ..Self::named(name) }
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
            filled(periods.names.into_iter().map(Bar::of_value).collect(), outcomes, |row| {
                periods.of_row[row]
            })
        }
    };
    let missing: Counts =
        (0..values.len()).filter(|&row| values.is_missing(row)).map(|row| outcomes.rows[row]).sum();
    bars.extend(
        (missing.total() > 0.0).then(|| Bar { counts: missing, ..Bar::named("Missing".into()) }),
    );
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
    bars.sort_by(|a, b| {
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

/// Equal ranges from the 1st to the 99th percentile, and open ones beyond. Codes stand apart.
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
    let codes = [
        specials.to_vec(),
        spread_without(specials)
            .map_or_else(Vec::new, |spread| likely_codes_in(&spread, inspects_values)),
    ]
    .concat();
    let (mut bars, cuts) = spread_without(&codes).map_or_else(
        || (vec![Bar::named("other".into())], Vec::new()),
        |spread| ranges(&spread, present.len() <= ROWS_FOR_EDGES),
    );
    let ranges = bars.len();
    bars.extend(codes.iter().map(|&code| Bar::of_value(exact(code))));
    let bar_of = |row: usize| {
        let code = codes.iter().position(|&code| code == numbers[row]).map(|at| ranges + at);
        code.or_else(|| {
            (!numbers[row].is_nan()).then(|| cuts.partition_point(|&cut| cut <= numbers[row]))
        })
    };
    let mut bars = filled(bars, outcomes, bar_of);
    let present_codes: Vec<_> =
        bars.drain(ranges..).filter(|bar| bar.counts.total() > 0.0).collect();
    bars.extend(present_codes);
    bars
}

/// With the cuts between them. A few values have a bar each, if `is_whole` says that there are no others.
fn ranges(spread: &Distribution, is_whole: bool) -> (Vec<Bar>, Vec<f64>) {
    let mut values: Vec<_> = spread.points.iter().map(|&(value, _)| value).collect();
    values.dedup();
    if values.len() <= MOST_BARS && is_whole {
        return (
            values.iter().map(|&value| Bar::of_value(exact(value))).collect(),
            values[1..].into(),
        );
    }
    let (low, high) = (spread.quantile(0.01), spread.quantile(0.99));
    let step =
        round_step((high / MOST_BARS as f64 - low / MOST_BARS as f64).max(1e-6 * high.abs()));
    let step = if values.iter().all(|value| value.fract() == 0.0) { step.max(1.0) } else { step };
    let edges =
        (1..=MOST_BARS).map(|edge| significant(((low / step).floor() + edge as f64) * step, 12));
    let cuts: Vec<_> = edges.take_while(|&cut| cut <= high.max(low + step)).collect();
    let bar = |range: Range| Bar {
        start: Some(range.low.map_or("<".into(), brief)),
        ..Bar::named(range.label())
    };
    (Range::between(&cuts).map(bar).collect(), cuts)
}
