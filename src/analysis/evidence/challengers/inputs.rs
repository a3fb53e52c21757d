//! A variable's raw values in the forms that other kinds of model take. All that is learned comes from the first rows.

use std::ops::Range;

use crate::analysis::model::variables::Binned;
use crate::data::Values;
use crate::stats::Counts;
use crate::stats::learners::Sparse;
use crate::stats::learners::trees::MISSING;
use crate::stats::measure::summary::Distribution;

const MOST_INDICATORS: usize = 15;
/// The rows that a category, a code or missing values need for an input of their own.
const FEWEST_ROWS: usize = 10;
const KNOTS: usize = 10;

/// Each row has a number, a label, or neither.
pub struct Raw {
    numbers: Vec<f64>,
    /// A category, a special code, or for a missing value 0.
    labels: Vec<Option<usize>>,
    spread: Option<Distribution>,
    /// The labels of the training rows, the commonest first, each with its counts.
    seen: Vec<(usize, usize, Counts)>,
}

impl Raw {
    pub fn of(variable: &Binned, rows: &[usize], outcomes: &[Counts]) -> Self {
        let codes = variable.classes.codes();
        let read = |&row: &usize| match &*variable.values {
            values if values.is_missing(row) => (f64::NAN, Some(0)),
            Values::Text(text) => (f64::NAN, Some(text.codes.at(row) as usize + 1)),
            Values::Numbers(numbers) | Values::Dates(numbers) => {
                match codes.iter().position(|&code| code == numbers.at(row)) {
                    Some(code) => (f64::NAN, Some(code + 1)),
                    None => (numbers.at(row), None),
                }
            }
        };
        let (numbers, labels): (Vec<_>, Vec<_>) = rows.iter().map(read).unzip();
        let mut seen: Vec<_> = (0..=labels.iter().flatten().copied().max().unwrap_or(0))
            .map(|label| (label, 0, Counts::default()))
            .collect();
        for (label, &counts) in labels.iter().zip(outcomes) {
            if let Some(label) = *label {
                seen[label].1 += 1;
                seen[label].2 += counts;
            }
        }
        seen.retain(|&(_, rows, _)| rows >= FEWEST_ROWS);
        seen.sort_by_key(|&(_, rows, _)| std::cmp::Reverse(rows));
        let spread = Distribution::of(
            numbers[..outcomes.len()]
                .iter()
                .filter(|number| !number.is_nan())
                .map(|&number| (number, 1.0)),
        );
        Self { numbers, labels, spread, seen }
    }

    /// Labels by bad rate, then numbers in up to so many equal parts. Missing values and rare labels have [`MISSING`].
    pub fn ordered_codes(&self, parts: usize) -> Vec<u8> {
        let mut labels: Vec<_> = self
            .seen
            .iter()
            .filter(|(label, ..)| *label != 0)
            .take(if self.spread.is_some() { 6 } else { parts })
            .collect();
        labels.sort_by(|a, b| {
            a.2.bad_rate().unwrap_or(0.0).total_cmp(&b.2.bad_rate().unwrap_or(0.0))
        });
        let cuts = self.spread.as_ref().map_or_else(Vec::new, |spread| spread.equal_cuts(parts));
        let code = |(number, label): (&f64, &Option<usize>)| match label {
            Some(label) => labels
                .iter()
                .position(|(other, ..)| other == label)
                .map_or(MISSING, |place| place as u8),
            None => (labels.len() + cuts.partition_point(|cut| cut < number)) as u8,
        };
        self.numbers.iter().zip(&self.labels).map(code).collect()
    }

    fn add_indicators(&self, inputs: &mut Sparse) {
        let labels = &self.seen[..self.seen.len().min(MOST_INDICATORS)];
        for (row, label) in inputs.rows.iter_mut().zip(&self.labels) {
            row.extend(
                labels
                    .iter()
                    .position(|(other, ..)| Some(*other) == *label)
                    .map(|place| ((inputs.width + place) as u32, 1.0)),
            );
        }
        inputs.width += labels.len();
    }

    /// Held within its 1st and 99th percentiles, so that one wild ratio does not decide the slope.
    fn add_standardised(&self, inputs: &mut Sparse) {
        let Some(spread) = &self.spread else { return };
        let ends =
            [[0.01, 0.99], [0.0, 1.0]].map(|shares| shares.map(|share| spread.quantile(share)));
        let Some([low, high]) = ends.into_iter().find(|[low, high]| low < high) else { return };
        let unit =
            |number: f64| (number.clamp(low, high) / 2.0 - low / 2.0) / (high / 2.0 - low / 2.0);
        let mean_of = |part: &dyn Fn(f64) -> f64| {
            spread.points.iter().map(|&(value, weight)| weight * part(unit(value))).sum::<f64>()
                / spread.weight
        };
        let mean = mean_of(&|value| value);
        let deviation = mean_of(&|value| (value - mean).powi(2)).sqrt();
        for (row, &number) in
            inputs.rows.iter_mut().zip(&self.numbers).filter(|(_, number)| !number.is_nan())
        {
            row.push((inputs.width as u32, ((unit(number) - mean) / deviation) as f32));
        }
        inputs.width += 1;
    }

    /// A number is shared between the knots on either side of it. Returns their inputs.
    fn add_knots(&self, inputs: &mut Sparse) -> Option<Range<usize>> {
        let spread = self.spread.as_ref()?;
        let mut knots =
            [vec![spread.quantile(0.01)], spread.equal_cuts(KNOTS), vec![spread.quantile(0.99)]]
                .concat();
        knots.sort_by(f64::total_cmp);
        knots.dedup();
        if knots.len() < 2 {
            knots = vec![spread.quantile(0.0), spread.quantile(1.0)];
        }
        for (row, number) in inputs
            .rows
            .iter_mut()
            .zip(&self.numbers)
            .filter(|(_, number)| !number.is_nan() && knots[0] < knots[1])
        {
            let above = knots.partition_point(|knot| knot <= number).clamp(1, knots.len() - 1);
            let share = ((number - knots[above - 1]) / (knots[above] - knots[above - 1]))
                .clamp(0.0, 1.0) as f32;
            let input = (inputs.width + above) as u32;
            row.extend(
                [(input - 1, 1.0 - share), (input, share)]
                    .into_iter()
                    .filter(|(_, share)| *share > 0.0),
            );
        }
        inputs.width += knots.len();
        Some(inputs.width - knots.len()..inputs.width)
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
    let (mut inputs, mut curves) = (no_inputs(variables), Vec::new());
    for variable in variables {
        curves.extend(variable.add_knots(&mut inputs));
        variable.add_indicators(&mut inputs);
    }
    (inputs, curves)
}
