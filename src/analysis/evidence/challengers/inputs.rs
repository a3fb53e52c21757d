//! A variable's raw values in the forms that other kinds of model take.
//!
//! The training rows come first, and all that is learned comes from them.

use std::cmp::Reverse;
use std::ops::Range;

use crate::analysis::model::variables::Binned;
use crate::data::Values;
use crate::ordering::ShortSort;
use crate::stats::Counts;
use crate::stats::learners::Sparse;
use crate::stats::learners::trees::MISSING;
use crate::stats::measure::summary::Distribution;

const MOST_INDICATORS: usize = 15;
/// The rows that a category, a code or missing values need for an input of their own.
const FEWEST_ROWS: usize = 10;
const KNOTS: usize = 10;

/// The special codes that a number may have in its order.
const MOST_CODES: usize = 6;
/// Numbers are held within these quantiles, so that one wild ratio does not decide a slope.
const INNER_ENDS: [f64; 2] = [0.01, 0.99];
/// For a variable that has only one value between those.
const OUTER_ENDS: [f64; 2] = [0.0, 1.0];
const MISSING_LABEL: usize = 0;

/// Each row has a number or a label.
pub struct Raw {
    numbers: Vec<f64>,
    /// A category or a special code from 1 up, or [`MISSING_LABEL`].
    labels: Vec<Option<usize>>,
    spread: Option<Distribution>,
    /// The commonest first.
    seen: Vec<Seen>,
}

/// A label that enough training rows have.
#[derive(Default)]
struct Seen {
    label: usize,
    rows: usize,
    counts: Counts,
}

impl Seen {
    fn all(labels: &[Option<usize>], outcomes: &[Counts]) -> Vec<Self> {
        let highest = labels.iter().flatten().copied().max().unwrap_or(0);
        let mut all: Vec<_> =
            (0..=highest).map(|label| Self { label, ..Self::default() }).collect();
        for (&label, &counts) in labels.iter().zip(outcomes) {
            if let Some(label) = label {
                all[label].rows += 1;
                all[label].counts += counts;
            }
        }
        all.retain(|seen| seen.rows >= FEWEST_ROWS);
        all.order_by_key(|seen| Reverse(seen.rows));
        all
    }

    fn bad_rate(&self) -> f64 {
        self.counts.bad_rate().unwrap_or(0.0)
    }
}

/// A row's number and its label.
fn read(values: &Values, special_codes: &[f64], row: usize) -> (f64, Option<usize>) {
    let labelled = |label: usize| (f64::NAN, Some(label));
    if values.is_missing(row) {
        return labelled(MISSING_LABEL);
    }
    match values {
        Values::Text(text) => labelled(text.codes.at(row) as usize + 1),
        Values::Numbers(numbers) | Values::Dates(numbers) => {
            let number = numbers.at(row);
            match special_codes.iter().position(|&code| code == number) {
                Some(code) => labelled(code + 1),
                None => (number, None),
            }
        }
    }
}

/// At least two, in order. Those two may be the same.
fn knots_of(spread: &Distribution) -> Vec<f64> {
    let [low, high] = INNER_ENDS.map(|share| spread.quantile(share));
    let mut knots = [vec![low], spread.equal_cuts(KNOTS), vec![high]].concat();
    knots.sort_by(f64::total_cmp);
    knots.dedup();
    if knots.len() < 2 {
        return OUTER_ENDS.map(|share| spread.quantile(share)).into();
    }
    knots
}

impl Raw {
    /// `outcomes` are those of the training rows.
    pub fn of(variable: &Binned, rows: &[usize], outcomes: &[Counts]) -> Self {
        let codes = variable.classes.codes();
        let (numbers, labels): (Vec<_>, Vec<_>) =
            rows.iter().map(|&row| read(&variable.values, &codes, row)).unzip();
        let seen = Seen::all(&labels, outcomes);
        let trained = numbers[..outcomes.len()].iter().filter(|number| !number.is_nan());
        let spread = Distribution::of(trained.map(|&number| (number, 1.0)));
        Self { numbers, labels, spread, seen }
    }

    /// Labels by bad rate, then numbers in up to so many equal parts. Missing values and rare
    /// labels have [`MISSING`].
    pub fn ordered_codes(&self, parts: usize) -> Vec<u8> {
        let (most_labels, cuts) = match &self.spread {
            Some(spread) => (MOST_CODES, spread.equal_cuts(parts)),
            None => (parts, Vec::new()),
        };
        let present = self.seen.iter().filter(|seen| seen.label != MISSING_LABEL);
        let mut ranked: Vec<_> = present.take(most_labels).collect();
        ranked.order_by(|a, b| a.bad_rate().total_cmp(&b.bad_rate()));

        let code = |(number, label): (&f64, &Option<usize>)| match *label {
            Some(label) => {
                let place = ranked.iter().position(|seen| seen.label == label);
                place.map_or(MISSING, |place| place as u8)
            }
            None => (ranked.len() + cuts.partition_point(|cut| cut < number)) as u8,
        };
        self.numbers.iter().zip(&self.labels).map(code).collect()
    }

    fn add_indicators(&self, inputs: &mut Sparse) {
        let commonest = &self.seen[..self.seen.len().min(MOST_INDICATORS)];
        for (row, &label) in inputs.rows.iter_mut().zip(&self.labels) {
            if let Some(place) = commonest.iter().position(|seen| Some(seen.label) == label) {
                row.push(((inputs.width + place) as u32, 1.0));
            }
        }
        inputs.width += commonest.len();
    }

    fn add_standardised(&self, inputs: &mut Sparse) {
        let Some(spread) = &self.spread else { return };
        let ends = [INNER_ENDS, OUTER_ENDS].map(|ends| ends.map(|share| spread.quantile(share)));
        let Some([low, high]) = ends.into_iter().find(|[low, high]| low < high) else { return };

        // The halves keep the difference of two huge numbers finite.
        let span = high / 2.0 - low / 2.0;
        let unit = |number: f64| (number.clamp(low, high) / 2.0 - low / 2.0) / span;
        let mean_of = |part: &dyn Fn(f64) -> f64| {
            let parts = spread.points.iter().map(|&(value, weight)| weight * part(unit(value)));
            parts.sum::<f64>() / spread.weight
        };
        let mean = mean_of(&|value| value);
        let deviation = mean_of(&|value| (value - mean).powi(2)).sqrt();

        for (row, &number) in inputs.rows.iter_mut().zip(&self.numbers) {
            if !number.is_nan() {
                row.push((inputs.width as u32, ((unit(number) - mean) / deviation) as f32));
            }
        }
        inputs.width += 1;
    }

    /// A number is shared between the knots on either side of it. Returns their inputs.
    fn add_knots(&self, inputs: &mut Sparse) -> Option<Range<usize>> {
        let knots = knots_of(self.spread.as_ref()?);
        let varies = knots[0] < knots[1];
        let first = inputs.width;
        for (row, number) in inputs.rows.iter_mut().zip(&self.numbers) {
            if number.is_nan() || !varies {
                continue;
            }
            let above = knots.partition_point(|knot| knot <= number).clamp(1, knots.len() - 1);
            let below = above - 1;
            let passed = (number - knots[below]) / (knots[above] - knots[below]);
            let passed = passed.clamp(0.0, 1.0) as f32;
            for (knot, share) in [(below, 1.0 - passed), (above, passed)] {
                if share > 0.0 {
                    row.push(((first + knot) as u32, share));
                }
            }
        }
        inputs.width += knots.len();
        Some(first..inputs.width)
    }
}

fn no_inputs(variables: &[Raw]) -> Sparse {
    Sparse { rows: vec![Vec::new(); variables[0].numbers.len()], width: 0 }
}

pub fn standardised(variables: &[Raw]) -> Sparse {
    let mut inputs = no_inputs(variables);
    for variable in variables {
        variable.add_standardised(&mut inputs);
        variable.add_indicators(&mut inputs);
    }
    inputs
}

/// With the inputs that make up each number's curve.
pub fn on_knots(variables: &[Raw]) -> (Sparse, Vec<Range<usize>>) {
    let mut inputs = no_inputs(variables);
    let mut curves = Vec::new();
    for variable in variables {
        curves.extend(variable.add_knots(&mut inputs));
        variable.add_indicators(&mut inputs);
    }
    (inputs, curves)
}
