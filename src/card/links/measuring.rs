//! Works out aggregates. Each application's rows are taken in one order, so no result depends on
//! the number of threads.

use std::ops::Range;

use super::{Aggregate, Index, Known, Link, Matches, Measure};
use crate::card::expression::{Expr, denoised, holds, whole_months};
use crate::data::{Categories, Kind, Numbers, Table, Values};
use crate::error::Result;
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::measure::totals::Totals;
use crate::stats::ratio;

const MISSING: f64 = f64::NAN;
/// The results of so many batches are held unpacked at a time.
const BATCHES_PER_WAVE: usize = 32;

/// The values of each of the link's aggregates, for every application. `table` is the linked one.
pub fn measure(
    link: &Link,
    table: &Table,
    (index, matches): (&Index, &Matches),
    progress: &Progress,
) -> Result<Vec<Values>> {
    let kinds = link.kinds();
    let mut results = Vec::new();
    for aggregate in &link.aggregates {
        results.push(Gathered::new(aggregate.kind(&kinds, link.dating.is_some())?));
    }
    let measured = measured_by(link);
    let is_read = |name: &str| {
        let conditions = link.aggregates.iter().flat_map(|aggregate| &aggregate.condition);
        conditions.chain(&measured).any(|expression| expression.columns().contains(&name))
    };
    let columns: Vec<_> = table.columns.iter().filter(|column| is_read(&column.name)).collect();

    let of_batch = |applications: &Range<usize>| {
        Known::of(link, &columns, (index, matches), applications.clone()).figures(link)
    };
    for wave in matches.batches().chunks(BATCHES_PER_WAVE) {
        progress.check()?;
        let parts = wave.iter().try_map_in_parallel(of_batch)?;
        results.iter_mut().enumerate().for_each_in_parallel(|(place, result)| {
            for part in &parts {
                result.append(&part[place]);
            }
        });
    }
    Ok(results.into_iter().map(Gathered::finish).collect())
}

fn measured_by(link: &Link) -> Vec<Expr> {
    link.aggregates.iter().map(|aggregate| aggregate.measured(link)).collect()
}

impl Known {
    /// Each of the link's aggregates for these applications.
    pub fn figures(&self, link: &Link) -> Result<Vec<Figures>> {
        let measured = measured_by(link);
        let mut work = Work { known: self, operands: Vec::new(), windows: Vec::new() };
        let parts = link.aggregates.iter().zip(&measured);
        parts.map(|(aggregate, value)| work.measure(aggregate, value)).collect()
    }
}

/// Values of any kind as numbers. A text is its place among the `texts`, which are in order.
#[derive(Default)]
pub struct Figures {
    pub numbers: Vec<f64>,
    texts: Vec<String>,
}

impl Figures {
    fn of(values: &Values) -> Self {
        match values {
            Values::Numbers(numbers) | Values::Dates(numbers) => {
                Self { numbers: numbers.to_vec(), texts: Vec::new() }
            }
            Values::Text(text) => {
                let mut texts = text.levels.clone();
                texts.sort_unstable();
                let place = |level| texts.binary_search(level).map_or(MISSING, |at| at as f64);
                let places: Vec<_> = text.levels.iter().map(place).collect();
                Self { numbers: text.codes.look_up(&places, MISSING), texts }
            }
        }
    }
}

/// One aggregate's results, batch after batch.
struct Gathered {
    kind: Kind,
    numbers: Numbers,
    /// Those of all batches, which the numbers are places in.
    texts: Vec<String>,
}

impl Gathered {
    fn new(kind: Kind) -> Self {
        Self { kind, numbers: Numbers::default(), texts: Vec::new() }
    }

    fn append(&mut self, part: &Figures) {
        let earlier = self.texts.len() as f64;
        for number in &part.numbers {
            self.numbers.push(number + earlier);
        }
        self.numbers.pack();
        self.texts.extend_from_slice(&part.texts);
    }

    fn finish(self) -> Values {
        match self.kind {
            Kind::Numeric => Values::Numbers(self.numbers),
            Kind::Date => Values::Dates(self.numbers),
            Kind::Categorical => {
                let places = self.numbers.iter().map(|at| (!at.is_nan()).then_some(at as usize));
                Values::Text(Categories::from_keys(places, |at| Some(self.texts[at?].clone())))
            }
        }
    }
}

/// What is measured, and the condition that a row must meet.
type Operand<'a> = (&'a Expr, Option<&'a Expr>);

/// One batch. Aggregates share their expressions and their windows.
struct Work<'a> {
    known: &'a Known,
    operands: Vec<(Operand<'a>, Figures)>,
    windows: Vec<(u32, Vec<Range<usize>>)>,
}

impl<'a> Work<'a> {
    fn measure(&mut self, aggregate: &'a Aggregate, value: &'a Expr) -> Result<Figures> {
        let operand = self.operand((value, aggregate.condition.as_ref()))?;
        let window = aggregate.months.map(|months| self.window(months));
        let (_, figures) = &self.operands[operand];
        let spans = window.map_or(&self.known.spans, |window| &self.windows[window].1);

        let measure = aggregate.measure;
        let mut scratch = Vec::new();
        let of_application = |(span, &today): (&Range<usize>, &f64)| {
            let rows = Rows {
                numbers: &figures.numbers[span.clone()],
                days: &self.known.days[span.clone()],
            };
            let figure = rows.measure(measure, today, &mut scratch);
            figure.filter(|figure| figure.is_finite() && !today.is_nan()).unwrap_or(MISSING)
        };
        let numbers = spans.iter().zip(&self.known.application_days).map(of_application).collect();
        let texts = if measure.picks_a_value() { figures.texts.clone() } else { Vec::new() };
        Ok(Figures { numbers, texts })
    }

    /// Its place among the operands. A row that fails the condition is missing there.
    fn operand(&mut self, operand: Operand<'a>) -> Result<usize> {
        if let Some(place) = self.operands.iter().position(|(other, _)| *other == operand) {
            return Ok(place);
        }
        let figures = match operand {
            (value, None) => Figures::of(&*value.evaluate(&self.known.table)?),
            (value, Some(condition)) => {
                let [all, truths] =
                    [self.operand((value, None))?, self.operand((condition, None))?];
                let (all, truths) = (&self.operands[all].1, &self.operands[truths].1);
                let kept = |(&number, &truth)| if holds(truth) { number } else { MISSING };
                let numbers = all.numbers.iter().zip(&truths.numbers).map(kept).collect();
                Figures { numbers, texts: all.texts.clone() }
            }
        };
        self.operands.push((operand, figures));
        Ok(self.operands.len() - 1)
    }

    fn window(&mut self, months: u32) -> usize {
        self.windows.iter().position(|(other, _)| *other == months).unwrap_or_else(|| {
            self.windows.push((months, self.known.spans_within(months)));
            self.windows.len() - 1
        })
    }
}

/// Those of one application.
struct Rows<'a> {
    numbers: &'a [f64],
    days: &'a [i32],
}

impl Rows<'_> {
    #[inline]
    fn measure(&self, measure: Measure, today: f64, scratch: &mut Vec<f64>) -> Option<f64> {
        let totals = || Totals::of(self.numbers.iter().copied());
        match measure {
            Measure::Count => Some(totals().count as f64),
            Measure::Sum => Some(rounded_sum(totals())),
            Measure::Mean => {
                let totals = totals();
                let mean = ratio(rounded_sum(totals), totals.count as f64)?;
                Some(denoised(mean, mean.abs()))
            }
            Measure::Min => totals().least(),
            Measure::Max => totals().greatest(),
            Measure::Last => self.latest(),
            Measure::Distinct => {
                scratch.clear();
                scratch.extend(self.numbers.iter().filter(|number| !number.is_nan()));
                scratch.sort_unstable_by(f64::total_cmp);
                scratch.dedup();
                (!scratch.is_empty()).then_some(scratch.len() as f64)
            }
            Measure::MonthsSince => whole_months(totals().greatest()?, today).map(f64::from),
        }
    }

    fn latest(&self) -> Option<f64> {
        let last = self.numbers.iter().rposition(|number| !number.is_nan())?;
        let first = self.days.partition_point(|&day| day < self.days[last]);
        Totals::of(self.numbers[first..=last].iter().copied()).greatest()
    }
}

/// A warehouse adds in any order, which moves the last binary digits. Rounding takes that away.
fn rounded_sum(totals: Totals) -> f64 {
    totals.size().map_or(0.0, |size| denoised(totals.sum, size.max(totals.sum.abs())))
}
