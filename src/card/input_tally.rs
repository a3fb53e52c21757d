//! What the values of one input add up to, in memory that does not grow with its rows.

use hashbrown::HashMap;

use super::InputProfile;
use crate::data::{Numbers, Stairs, Values};
use crate::ordering::ShortSort;

/// What often stands for a missing number. A query cannot search for repeated numbers in its one
/// pass, so it looks for these.
pub const USUAL_CODES: [f64; 16] = [
    -1.0,
    -9.0,
    -99.0,
    -999.0,
    -9999.0,
    -99999.0,
    -999999.0,
    -9999999.0,
    99.0,
    999.0,
    9999.0,
    99999.0,
    999999.0,
    9999999.0,
    99999999.0,
    999999999.0,
];

/// Repeated numbers are sought among so many rows of a batch, and then counted in all.
const ROWS_SEARCHED: usize = 4096;
const FEWEST_REPEATS: usize = 5;
const MOST_REPEATED: usize = 100;
const NOT_REPEATED: u8 = u8::MAX;
/// Steps of this share of the rows spread evenly, and follow no cycle that the rows may have.
const GOLDEN_STEP: f64 = 0.618_033_988_749_895;

/// One input, in some rows.
pub struct InputMarks {
    places: Vec<u8>,
    repeated: Vec<f64>,
    /// For each row, which of those it has. Empty if there are none.
    repeats: Vec<u8>,
}

impl InputMarks {
    pub fn of(profile: &InputProfile, values: &Values) -> Self {
        let places = profile.assign(values);
        let mut marks = Self { places, repeated: Vec::new(), repeats: Vec::new() };
        if let Values::Numbers(numbers) = values {
            marks.repeated = repeated_among(numbers);
            if !marks.repeated.is_empty() {
                marks.repeats = numbers.look_up(&stairs_to(&marks.repeated));
            }
        }
        marks
    }

    /// With each row counted once.
    pub fn tally(&self) -> InputTally {
        let mut tally = InputTally::default();
        for (place, rows) in tally.places.iter_mut().enumerate() {
            *rows = memchr::memchr_iter(place as u8, &self.places).count() as f64;
        }
        for (at, &number) in self.repeated.iter().enumerate() {
            tally.add_number(number, memchr::memchr_iter(at as u8, &self.repeats).count() as f64);
        }
        tally
    }

    /// As `tally`, with a weight for each row.
    pub fn weighed(&self, weights: &[f64]) -> InputTally {
        if weights.iter().all(|&weight| weight == 1.0) {
            return self.tally();
        }
        let mut tally = InputTally::default();
        for (row, &weight) in weights.iter().enumerate().take(self.places.len()) {
            tally.add_row(self, row, weight);
        }
        tally
    }
}

/// The commonest numbers, from the lowest. Zero is left out, since it has a level of its own.
fn repeated_among(numbers: &Numbers) -> Vec<f64> {
    let rows = numbers.len();
    let row_at = |step: usize| match rows {
        ..=ROWS_SEARCHED => step,
        _ => ((step as f64 * GOLDEN_STEP).fract() * rows as f64) as usize,
    };
    // Bits are quicker to sort than numbers, and also bring equal ones together.
    let mut searched = Vec::new();
    for step in 0..rows.min(ROWS_SEARCHED) {
        let number = numbers.at(row_at(step));
        if number.is_normal() {
            searched.push(number.to_bits());
        }
    }
    searched.sort_unstable();

    let mut runs = Vec::new();
    for run in searched.chunk_by(|a, b| a == b) {
        if run.len() >= FEWEST_REPEATS {
            runs.push((f64::from_bits(run[0]), run.len()));
        }
    }
    runs.order_by(|a, b| b.1.cmp(&a.1).then(a.0.total_cmp(&b.0)));
    let mut repeated: Vec<_> = runs.iter().take(MOST_REPEATED).map(|&(number, _)| number).collect();
    repeated.sort_by(f64::total_cmp);
    repeated
}

fn stairs_to(repeated: &[f64]) -> Stairs {
    let mut steps = vec![(f64::NEG_INFINITY, NOT_REPEATED)];
    for (at, &number) in repeated.iter().enumerate() {
        steps.extend([(number, at as u8), (number.next_up(), NOT_REPEATED)]);
    }
    Stairs { missing: NOT_REPEATED, steps }
}

#[derive(Clone, Default)]
pub struct InputTally {
    places: [f64; InputProfile::PLACES],
    /// The weight of each repeated number, by its bits.
    repeated: HashMap<u64, f64>,
}

impl InputTally {
    pub fn add_row(&mut self, marks: &InputMarks, row: usize, weight: f64) {
        self.places[usize::from(marks.places[row])] += weight;
        let repeat = marks.repeats.get(row).and_then(|&at| marks.repeated.get(usize::from(at)));
        if let Some(&number) = repeat {
            self.add_number(number, weight);
        }
    }

    /// What a query adds to the place of a row that has the usual code at this index.
    pub const fn offset_of_code(index: usize) -> usize {
        (index + 1) * InputProfile::PLACES
    }

    /// `None` if no query gives such a level.
    pub fn add_counted(&mut self, level: usize, weight: f64) -> Option<()> {
        if let Some(code) = (level / InputProfile::PLACES).checked_sub(1) {
            self.add_number(*USUAL_CODES.get(code)?, weight);
        }
        self.places[level % InputProfile::PLACES] += weight;
        Some(())
    }

    fn add_number(&mut self, number: f64, weight: f64) {
        *self.repeated.entry(number.to_bits()).or_default() += weight;
    }

    pub fn append(&mut self, more: &Self) {
        for (sum, more) in self.places.iter_mut().zip(more.places) {
            *sum += more;
        }
        for (&bits, weight) in &more.repeated {
            *self.repeated.entry(bits).or_default() += weight;
        }
    }

    pub fn total(&self) -> f64 {
        self.places.iter().sum()
    }

    /// The weight at each level of the profile.
    pub fn levels(&self) -> Vec<f64> {
        let at = |level: usize| self.places[level..].iter().step_by(InputProfile::LEVELS).sum();
        (0..InputProfile::LEVELS).map(at).collect()
    }

    /// The weight under the profile's limits, and over them.
    pub fn outside(&self) -> [f64; 2] {
        InputProfile::OUTSIDE.map(|from| self.places[from..][..InputProfile::LEVELS].iter().sum())
    }

    /// Each repeated number other than zero, with its weight. The heaviest is first.
    pub fn repeated(&self) -> Vec<(f64, f64)> {
        let numbers = self.repeated.iter().map(|(&bits, &weight)| (f64::from_bits(bits), weight));
        let mut numbers: Vec<_> = numbers.collect();
        numbers.order_by(|a, b| b.1.total_cmp(&a.1).then(a.0.total_cmp(&b.0)));
        numbers
    }
}
