//! Which sample each row is in.

use hashbrown::HashMap;

use super::behaviour;
use super::target::{Target, value_counts};
use crate::card::Label;
use crate::data::{Table, Values, date};
use crate::error::{Result, input, usage};
use crate::quoting;
use crate::stats::WeightKind;
use crate::stats::random::Random;
use crate::text::some_of;

pub const TRAIN: u8 = 0;
pub const VALIDATION: u8 = 1;
/// A reject that inference may use.
pub const REJECT: u8 = 254;
pub const LEFT_OUT: u8 = 255;
pub const MOST_SAMPLES: usize = 200;

/// The names of the first two samples.
const OWN_NAMES: [&str; 2] = ["train", "validation"];
/// How the values of a sample column that mean those two start, the likeliest first.
const TRAINING_STARTS: [&str; 3] = ["train", "dev", "build"];
const VALIDATION_STARTS: [&str; 3] = ["val", "test", "hold"];

/// The days from `from` to `to`, both included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Period {
    pub from: f64,
    pub to: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sampling {
    pub target: Option<Target>,
    pub weight: Option<String>,
    pub weight_kind: WeightKind,
    /// The decision column, and its values that mean declined.
    pub decision: Option<(String, Vec<String>)>,
    pub validation: f64,
    pub seed: u64,
    pub date: Option<String>,
    pub window: Option<Period>,
    pub out_of_time: Vec<(String, Period)>,
    /// The column that names the sample, and its value for training.
    pub sample_column: Option<(String, Option<String>)>,
    /// Rows with the same value here stay in one sample.
    pub customer: Option<String>,
    /// The bad rate that weights should restore.
    pub population_bad_rate: Option<f64>,
}

impl Default for Sampling {
    fn default() -> Self {
        Self {
            target: None,
            weight: None,
            weight_kind: WeightKind::Frequency,
            decision: None,
            validation: 0.3,
            seed: 1,
            date: None,
            window: None,
            out_of_time: Vec::new(),
            sample_column: None,
            customer: None,
            population_bad_rate: None,
        }
    }
}

impl Period {
    fn holds(self, day: f64) -> bool {
        (self.from..=self.to).contains(&day)
    }

    pub fn describe(self) -> String {
        format!("{} to {}", date::format(self.from), date::format(self.to))
    }
}

impl Sampling {
    /// The sample that each row's date or sample column puts it in, and the samples' names.
    /// Rows from `undated_from` on, which come from a rejects file, need neither.
    pub(super) fn place(
        &self,
        table: &Table,
        undated_from: usize,
    ) -> Result<(Vec<u8>, Vec<String>)> {
        let mut names = Vec::from(OWN_NAMES.map(String::from));
        let mut samples = match &self.sample_column {
            Some((column, training)) => {
                by_column(&table.find(column)?.values, training.as_deref(), &mut names)?
            }
            None => vec![TRAIN; table.rows],
        };
        samples[undated_from..].fill(TRAIN);
        if self.window.is_some() || !self.out_of_time.is_empty() {
            self.place_by_date(table, undated_from, &mut samples, &mut names)?;
        }
        Ok((samples, names))
    }

    /// Moves rows to the out-of-time samples, and leaves out the others beyond the window.
    fn place_by_date(
        &self,
        table: &Table,
        undated_from: usize,
        samples: &mut [u8],
        names: &mut Vec<String>,
    ) -> Result<()> {
        let Some(column) = &self.date else {
            return Err(usage!("a window needs a date column; name it with: date COLUMN"));
        };
        let Values::Dates(days) = &*table.find(column)?.values else {
            return Err(input!(
                "{column} is not read as dates; try: retype {typed} date",
                typed = quoting::column(column)
            ));
        };
        let first = names.len();
        names.extend(self.out_of_time.iter().map(|(name, _)| name.clone()));
        if names.len() > MOST_SAMPLES {
            return Err(usage!("there can be {MOST_SAMPLES} samples at most"));
        }

        for (row, (sample, day)) in samples.iter_mut().zip(days.iter()).enumerate() {
            if day.is_nan() {
                if row < undated_from {
                    *sample = LEFT_OUT;
                }
            } else if let Some(later) = self.out_of_time_sample(day) {
                *sample = (first + later) as u8;
            } else if self.window.is_some_and(|window| !window.holds(day)) {
                *sample = LEFT_OUT;
            }
        }
        Ok(())
    }

    fn out_of_time_sample(&self, day: f64) -> Option<usize> {
        self.out_of_time.iter().position(|(_, period)| period.holds(day))
    }

    /// Moves a share of the training goods, and the same share of the bads, to validation.
    pub(super) fn hold_out(
        &self,
        table: &Table,
        labels: &[Label],
        samples: &mut [u8],
    ) -> Result<()> {
        if self.validation == 0.0 || self.sample_column.is_some() {
            return Ok(());
        }
        let units = self.units(table)?;
        let unit_of = |row: usize| units.as_ref().map_or(row, |units| units[row] as usize);
        // A customer with any bad row is drawn among the bads.
        let mut is_bad = vec![None; table.rows];
        for row in (0..table.rows).filter(|&row| samples[row] == TRAIN) {
            *is_bad[unit_of(row)].get_or_insert(false) |= labels[row] == Label::Bad;
        }

        let mut random = Random::new(self.seed);
        let mut is_held = vec![false; table.rows];
        for class in [false, true] {
            let mut members: Vec<_> =
                (0..table.rows).filter(|&unit| is_bad[unit] == Some(class)).collect();
            random.shuffle(&mut members);
            let wanted = (members.len() as f64 * self.validation).round() as usize;
            // One at least stays for training.
            let held = wanted.min(members.len().saturating_sub(1));
            for &unit in &members[..held] {
                is_held[unit] = true;
            }
        }

        for (row, sample) in samples.iter_mut().enumerate() {
            if *sample == TRAIN && is_held[unit_of(row)] {
                *sample = VALIDATION;
            }
        }
        Ok(())
    }

    /// Whether the other puts every row into the same sample.
    pub fn splits_alike(&self, other: &Self) -> bool {
        let placing = |sampling: &Self| {
            let uses_date = sampling.window.is_some() || !sampling.out_of_time.is_empty();
            Self {
                date: sampling.date.clone().filter(|_| uses_date),
                weight: None,
                weight_kind: WeightKind::Frequency,
                population_bad_rate: None,
                ..sampling.clone()
            }
        };
        placing(self) == placing(other)
    }

    pub fn is_ordinal(&self) -> bool {
        self.target.as_ref().is_some_and(|target| !target.order.is_empty())
    }

    /// The stated column, or the accounts of a behaviour sample.
    pub fn customer_in<'a>(&'a self, table: &'a Table) -> Option<&'a String> {
        self.customer.as_ref().or_else(|| behaviour::accounts_in(table))
    }

    /// For each row, the first row of its customer.
    pub fn units(&self, table: &Table) -> Result<Option<Vec<u32>>> {
        let Some(customer) = self.customer_in(table) else { return Ok(None) };
        let values = &table.find(customer)?.values;
        let mut first_rows = HashMap::new();
        let unit = |row: usize| {
            if values.is_missing(row) {
                return row as u32;
            }
            *first_rows.entry(values.key(row)).or_insert(row as u32)
        };
        Ok(Some((0..table.rows).map(unit).collect()))
    }
}

/// Each row's sample, by its value in the sample column. Further samples are added to `names`.
fn by_column(values: &Values, training: Option<&str>, names: &mut Vec<String>) -> Result<Vec<u8>> {
    let mut levels: Vec<_> = value_counts(values).into_iter().map(|(level, _)| level).collect();
    levels.sort();
    if levels.len() >= MOST_SAMPLES {
        return Err(input!(
            "the sample column has {} values; there can be {MOST_SAMPLES} samples at most",
            levels.len()
        ));
    }

    let called = |starts: &[&str]| {
        starts
            .iter()
            .find_map(|start| levels.iter().find(|level| level.to_lowercase().starts_with(start)))
    };
    let Some(training) = training.or(called(&TRAINING_STARTS).map(String::as_str)) else {
        let listing = some_of(&levels, 8);
        return Err(usage!("say which of {listing} is for training: sample-column COLUMN VALUE"));
    };
    let only_other = levels.iter().find(|level| levels.len() == 2 && *level != training);
    let validation = called(&VALIDATION_STARTS).filter(|level| *level != training).or(only_other);
    let others: Vec<_> =
        levels.iter().filter(|level| *level != training && Some(*level) != validation).collect();

    let sample_of = |level: &String| match others.iter().position(|other| *other == level) {
        Some(other) => (names.len() + other) as u8,
        None if level == training => TRAIN,
        None => VALIDATION,
    };
    let text = values.categories();
    let samples: Vec<_> = text.levels.iter().map(sample_of).collect();

    let own_name = |level: &String| {
        if OWN_NAMES.contains(&level.as_str()) { format!("sample {level}") } else { level.clone() }
    };
    names.extend(others.into_iter().map(own_name));
    Ok(text.codes.look_up(&samples, LEFT_OUT))
}
