//! The rows that a card is developed on, weighed.

use std::collections::BTreeSet;
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use super::cleaned::Cleaned;
use super::grades::Grades;
use super::samples::{REJECT, Sampling, TRAIN, VALIDATION};
use super::weighting::{self, WeightKinds};
use crate::card::Label;
use crate::data::{Kind, Values};
use crate::error::{Result, input, usage};
use crate::stats::{Counts, Outcomes, ScoreDistribution, WeightKind, ratio};
use crate::text::{count, some_of};
use crate::vectors::positions;

pub struct Population {
    cleaned: Arc<Cleaned>,
    /// The decisions that made the samples.
    pub sampling: Sampling,
    /// Each is kept from its first use.
    rows_by_sample: Vec<OnceLock<Vec<u32>>>,
    pub weights: Vec<f64>,
    /// The outcomes of the rows in any sample.
    pub known: Outcomes,
    /// Under sampling weights, in a unit that makes their counts the evidence that they are.
    pub training: Arc<Outcomes>,
    /// What the weights are to standard errors and tests.
    pub weight_kind: WeightKind,
    /// Of an ordinal outcome. `training` is then pooled over its splits.
    pub grades: Option<Grades>,
    /// The application date of every row, if there is one.
    pub days: Option<Arc<Values>>,
    /// The samples whose outcomes are withheld. They seem to have no rows.
    sealed: Vec<u8>,
}

impl Deref for Population {
    type Target = Cleaned;

    fn deref(&self) -> &Cleaned {
        &self.cleaned
    }
}

impl Population {
    pub fn new(cleaned: Arc<Cleaned>, sampling: &Sampling) -> Result<Self> {
        let weights = weighting::weights(&cleaned, sampling.population_bad_rate);
        let counts = |row: usize| {
            let is_in_a_sample = cleaned.samples[row] < REJECT;
            cleaned.labels[row].counts(if is_in_a_sample { weights[row] } else { 0.0 })
        };
        let known: Outcomes = (0..cleaned.table.rows).map(counts).collect();

        let mut training = known.only(|row| cleaned.samples[row] == TRAIN);
        let kinds = WeightKinds::of(&cleaned, sampling, training.total);
        if kinds.in_fit == WeightKind::Sampling {
            training = training.as_evidence(training.effective());
        }

        let mut grades = None;
        if let Some(target) = sampling.target.as_ref().filter(|target| !target.order.is_empty()) {
            let values = &cleaned.applications.table.find(&target.column)?.values;
            let ordered = Grades::new(&target.order, &target.bad, values, &training);
            training = ordered.as_evidence(&training);
            grades = Some(ordered);
        }

        let dates = sampling.date.as_ref().and_then(|name| cleaned.table.get(name));
        let dates = dates.filter(|dates| dates.kind() == Kind::Date);
        Ok(Self {
            days: dates.map(|dates| dates.values.clone()),
            sampling: sampling.clone(),
            rows_by_sample: vec![OnceLock::new(); usize::from(u8::MAX) + 1],
            training: Arc::new(training),
            weight_kind: kinds.in_errors,
            cleaned,
            weights,
            known,
            grades,
            sealed: Vec::new(),
        })
    }

    /// Withholds the outcomes of these samples, so that no later result can show them. The rows
    /// keep their weights and still count as applicants, so the points stay as they are.
    pub fn with_sealed(mut self, names: &BTreeSet<String>) -> Self {
        let is_sealed = |(sample, name): &(u8, &str)| *sample != TRAIN && names.contains(*name);
        self.sealed = self.filled_samples().filter(is_sealed).map(|(sample, _)| sample).collect();
        if self.sealed.is_empty() {
            return self;
        }

        self.known = self.known.only(|row| !self.sealed.contains(&self.samples[row]));
        let cleaned = Arc::make_mut(&mut self.cleaned);
        for (label, sample) in cleaned.labels.iter_mut().zip(&cleaned.samples) {
            if self.sealed.contains(sample) {
                *label = Label::Unknown;
            }
        }
        for &sample in &self.sealed {
            self.rows_by_sample[usize::from(sample)] = OnceLock::from(Vec::new());
        }
        self
    }

    pub fn is_sealed(&self, sample: u8) -> bool {
        self.sealed.contains(&sample)
    }

    pub fn sealed_names(&self) -> Vec<&str> {
        self.sealed.iter().map(|&sample| self.sample_names[usize::from(sample)].as_str()).collect()
    }

    /// `what` needs every outcome, and is refused by that name.
    pub fn require_unsealed(&self, what: &str) -> Result<()> {
        match self.sealed_names().first() {
            Some(name) => {
                Err(usage!("{what} would show the sealed sample {name}; unseal it first"))
            }
            None => Ok(()),
        }
    }

    /// For each row, the first row of its customer, if there are customers.
    pub fn units(&self) -> Result<Option<Vec<u32>>> {
        self.sampling.units(&self.table)
    }

    pub fn training_weights(&self) -> Vec<f64> {
        self.samples
            .iter()
            .zip(&self.weights)
            .map(|(&sample, &weight)| if sample == TRAIN { weight } else { 0.0 })
            .collect()
    }

    /// The known outcomes of these rows, by score.
    pub fn distribution(
        &self,
        scores: &[f64],
        rows: impl Iterator<Item = usize> + Clone,
    ) -> ScoreDistribution {
        let rows = rows.map(|row| (scores[row], self.known.rows[row]));
        ScoreDistribution::weighted(self.weight_kind, rows)
    }

    /// The weight of each booked applicant of the development period, and 0 for any other row.
    pub fn booked_weights(&self) -> Vec<f64> {
        let is_booked = |row: usize| self.is_in_window[row] && !self.is_rejected[row];
        let weight = |row: usize| if is_booked(row) { self.weights[row] } else { 0.0 };
        (0..self.table.rows).map(weight).collect()
    }

    /// The weight of each applicant of the development period, the rejects at their stated share.
    pub fn applicant_weights(&self, reject_rate: Option<f64>) -> Vec<f64> {
        let weight = |row: usize| if self.is_in_window[row] { self.weights[row] } else { 0.0 };
        let total = |is_rejected: bool| -> f64 {
            let rows = (0..self.table.rows).filter(|&row| self.is_rejected[row] == is_rejected);
            rows.map(weight).sum()
        };
        let of_rejects = reject_rate
            .and_then(|rate| ratio(total(false) * rate / (1.0 - rate), total(true)))
            .unwrap_or(1.0);
        let factor = |row: usize| if self.is_rejected[row] { of_rejects } else { 1.0 };
        (0..self.table.rows).map(|row| weight(row) * factor(row)).collect()
    }

    /// As `applicant_weights`, but without the rejects if their file lacks this column. They would
    /// pass for one group, and a poorly scoring one.
    pub fn weights_by(&self, attribute: &String, reject_rate: Option<f64>) -> Vec<f64> {
        let mut weights = self.applicant_weights(reject_rate);
        if self.applications.lacking_in_rejects.contains(attribute) {
            weights[self.applications.own_rows..].fill(0.0);
        }
        weights
    }

    pub fn sample(&self, sample: u8) -> Outcomes {
        self.known.only(|row| self.samples[row] == sample)
    }

    /// A sample in the form that the bins were made on.
    pub fn as_binned(&self, sample: u8) -> Outcomes {
        match &self.grades {
            Some(grades) => grades.pooled(&self.sample(sample)),
            None => self.sample(sample),
        }
    }

    /// The known outcomes of every row, in that form.
    pub fn outcomes_as_binned(&self) -> Vec<Counts> {
        match &self.grades {
            Some(grades) => grades.pooled(&self.known).rows,
            None => self.known.rows.clone(),
        }
    }

    /// Fails on an ordinal outcome.
    pub fn require_two_outcomes(&self, what: &str) -> Result<()> {
        match self.grades {
            Some(_) => {
                Err(usage!("{what} has no meaning for an ordinal target; see the view ordinal"))
            }
            None => Ok(()),
        }
    }

    pub fn rows_in(&self, sample: u8) -> impl Iterator<Item = usize> + Clone + '_ {
        let find = || positions(&self.samples, |&other| other == sample);
        self.rows_by_sample[usize::from(sample)].get_or_init(find).iter().map(|&row| row as usize)
    }

    /// The samples that have rows.
    pub fn filled_samples(&self) -> impl Iterator<Item = (u8, &str)> {
        (0..)
            .zip(self.sample_names.iter().map(String::as_str))
            .filter(|(sample, _)| self.rows_in(*sample).next().is_some())
    }

    /// The sample that a card is judged on: validation, or failing that training.
    pub fn judging_sample(&self) -> (u8, &str) {
        let sample = if self.rows_in(VALIDATION).next().is_some() { VALIDATION } else { TRAIN };
        (sample, &self.sample_names[usize::from(sample)])
    }

    /// Fails, with the cause, unless there is something to learn from.
    pub fn require_outcomes(&self) -> Result<()> {
        let rule = self.outcome.as_ref().ok_or_else(|| {
            usage!("there is no target yet; choose one with --target, or t in the workbench")
        })?;
        let Counts { goods, bads } = self.training.total;
        if self.training.total.has_both() {
            return Ok(());
        }
        Err(input!(
            "the training rows have one class only: {} goods and {} bads, where bad is {} = {}",
            count(goods),
            count(bads),
            rule.column.name,
            some_of(&rule.bad, 6)
        ))
    }
}
