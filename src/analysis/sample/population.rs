//! The rows that a card is developed on: their outcomes, weights and samples, after cleaning.

use std::sync::{Arc, OnceLock};

use super::applications::Applications;
use super::arithmetic::Arithmetic;
use super::cleaning::{CleaningStep, Effect, Specials};
use super::grades::Grades;
use super::samples::{LEFT_OUT, REJECT, Sampling, TRAIN, VALIDATION, WeightKind};
use crate::analysis::finding::Finding;
use crate::card::{DecisionRule, Formula, Input, Label, OutcomeRule, weights_of};
use crate::data::{Column, Kind, Table, Values};
use crate::error::{Result, input, usage};
use crate::stats::{Counts, Outcomes, ScoreDistribution, positions, ratio};
use crate::text::{count, some_of};

/// Rows that left for one cause.
pub struct Loss {
    pub cause: String,
    pub rows: usize,
    pub bads: usize,
}

pub struct Population {
    pub applications: Arc<Applications>,
    /// With remedies applied and derived variables added.
    pub table: Table,
    /// What each cleaning step came to, and how many rows it touched.
    pub effects: Vec<(Effect, usize)>,
    pub samples: Vec<u8>,
    pub sample_names: Vec<String>,
    /// Kept from their first use, which comes after `samples` is settled.
    rows_by_sample: Vec<OnceLock<Vec<u32>>>,
    pub weights: Vec<f64>,
    /// The outcomes of the rows in any sample.
    pub known: Outcomes,
    /// Under sampling weights, in a unit that makes their counts the evidence that they are.
    pub training: Arc<Outcomes>,
    /// Each row is one observation, whatever its weight.
    pub is_sampled: bool,
    pub is_rejected: Vec<bool>,
    /// In the development period, whatever its outcome.
    pub is_in_window: Vec<bool>,
    pub waterfall: Vec<Loss>,
    remarks: Vec<Finding>,
    pub outcome: Option<OutcomeRule>,
    /// Of an ordinal outcome. `training` is then pooled over its splits.
    pub grades: Option<Grades>,
    pub decision: Option<DecisionRule>,
    pub weight: Option<Input>,
    /// The application date of every row, if there is one.
    pub days: Option<Arc<Values>>,
}

impl Population {
    pub fn new(
        applications: Arc<Applications>,
        sampling: &Sampling,
        steps: &[CleaningStep],
        specials: &Specials,
        arithmetic: Arithmetic,
    ) -> Result<Self> {
        let table = applications.table.clone();
        let role = |name: &String| {
            table.get(name).ok_or_else(|| {
                table.find(name).err().unwrap_or(usage!("{name} must be a column of the data file"))
            })
        };
        let (mut outcome, mut decision) = (None, None);
        let (mut labels, mut is_rejected) =
            (vec![Label::Unknown; table.rows], vec![false; table.rows]);
        if let Some(target) = &sampling.target {
            let column = role(&target.column)?;
            let rule = outcome.insert(OutcomeRule {
                column: Input::of(column),
                bad: target.bad.clone(),
                good: target.good.clone(),
            });
            labels = rule.labels(&column.values);
        }
        if let Some((name, rejected)) = &sampling.decision {
            let column = role(name)?;
            is_rejected = decision
                .insert(DecisionRule { column: Input::of(column), rejected: rejected.clone() })
                .are_rejected(&column.values);
        }
        is_rejected[applications.own_rows..].fill(true);
        let weight = sampling.weight.as_ref().map(role).transpose()?;
        let needs_no_weight = |row: usize| is_rejected[row] || labels[row] == Label::Unknown;
        let weights = weight
            .map(|column| weights_of(column, |row| applications.line_of(row), needs_no_weight))
            .transpose()?;
        let (samples, sample_names) = sampling.place(&table, applications.own_rows)?;
        let nobody: Outcomes = std::iter::empty().collect();

        let mut population = Self {
            weight: weight.map(Input::of),
            weights: weights.unwrap_or_else(|| vec![1.0; table.rows]),
            is_in_window: samples.iter().map(|&sample| sample <= VALIDATION).collect(),
            known: nobody.clone(),
            is_sampled: false,
            grades: None,
            days: None,
            training: Arc::new(nobody),
            effects: Vec::new(),
            waterfall: Vec::new(),
            remarks: Vec::new(),
            rows_by_sample: vec![OnceLock::new(); 256],
            applications,
            table,
            samples,
            sample_names,
            is_rejected,
            outcome,
            decision,
        };
        population.sift(&labels, sampling.is_ordinal());
        sampling.hold_out(&population.table, &labels, &mut population.samples)?;
        for step in steps {
            population.clean(step, &labels, specials, arithmetic)?;
        }
        let dates = sampling.date.as_ref().and_then(|name| population.table.get(name));
        population.days =
            dates.filter(|dates| dates.kind() == Kind::Date).map(|dates| dates.values.clone());
        population.weigh(&labels, sampling.population_bad_rate);
        population.weigh_evidence(sampling);
        if let Some(target) = sampling.target.as_ref().filter(|target| !target.order.is_empty()) {
            let values = &population.applications.table.find(&target.column)?.values;
            let grades = Grades::new(&target.order, &target.bad, values, &population.training);
            population.training = Arc::new(grades.as_evidence(&population.training));
            population.grades = Some(grades);
        }
        Ok(population)
    }

    /// Takes the rows that have no usable outcome out of their samples, and counts them.
    fn sift(&mut self, labels: &[Label], is_ordinal: bool) {
        let outside = (0..labels.len()).filter(|&row| self.samples[row] == LEFT_OUT).collect();
        self.lose("outside the window, or in no sample".into(), outside, labels);
        let rejects: Vec<_> = self.rows_where(|row| self.is_rejected[row]);
        self.lose("rejects, kept for inference".into(), rejects.clone(), labels);
        for row in rejects.into_iter().filter(|&row| self.is_in_window[row]) {
            self.samples[row] = REJECT;
        }
        let Some(target) = self
            .outcome
            .as_ref()
            .and_then(|rule| self.table.get(&rule.column.name))
            .map(|column| column.values.clone())
        else {
            return;
        };
        self.lose(
            "blank outcome".into(),
            self.rows_where(|row| labels[row] == Label::Unknown),
            labels,
        );
        let mut by_value = std::collections::BTreeMap::<_, Vec<_>>::new();
        for row in self.rows_where(|row| labels[row] == Label::Indeterminate) {
            by_value.entry(target.text(row).unwrap_or_default()).or_default().push(row);
        }
        for (value, rows) in by_value {
            self.lose(
                format!(
                    "{}: {value}",
                    if is_ordinal { "outside the order" } else { "indeterminate outcome" }
                ),
                rows,
                labels,
            );
        }
    }

    /// Among the rows that are in a sample.
    fn rows_where(&self, test: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.table.rows).filter(|&row| self.samples[row] < REJECT && test(row)).collect()
    }

    fn lose(&mut self, cause: String, rows: Vec<usize>, labels: &[Label]) {
        for &row in &rows {
            self.samples[row] = LEFT_OUT;
        }
        if !rows.is_empty() {
            self.waterfall.push(Loss {
                cause,
                rows: rows.len(),
                bads: rows.iter().filter(|&&row| labels[row] == Label::Bad).count(),
            });
        }
    }

    pub fn training_weights(&self) -> Vec<f64> {
        self.samples
            .iter()
            .zip(&self.weights)
            .map(|(&sample, &weight)| if sample == TRAIN { weight } else { 0.0 })
            .collect()
    }

    fn clean(
        &mut self,
        step: &CleaningStep,
        labels: &[Label],
        specials: &Specials,
        arithmetic: Arithmetic,
    ) -> Result<()> {
        let weights = self.training_weights();
        let mut effect = step.learn(&self.table, &weights, specials)?;
        if let (
            CleaningStep::Derive { .. } | CleaningStep::Exclude { .. },
            Effect::Assign(_, expression) | Effect::Exclude(expression),
        ) = (step, &mut effect)
        {
            let codes = arithmetic.codes_in(expression, &self.table, &weights, specials);
            self.remarks.extend(arithmetic.remark(step, &codes, &self.table));
            *expression = arithmetic.apply(expression, &codes)?;
        }
        let touched = match &effect {
            Effect::Assign(name, expression) => {
                let values = expression.evaluate(&self.table)?;
                let is_changed = |old: &Values, row| {
                    if values.kind() == Kind::Categorical {
                        old.text(row) != values.text(row)
                    } else {
                        old.key(row) != values.key(row)
                    }
                };
                let touched = self.table.get(name).map_or(self.table.rows, |old| {
                    (0..self.table.rows).filter(|&row| is_changed(&old.values, row)).count()
                });
                self.table.set(Column::sharing(name, values));
                touched
            }
            Effect::Exclude(condition) => {
                let Values::Numbers(truths) = &*condition.evaluate(&self.table)? else {
                    return Err(usage!("{condition} is not a condition"));
                };
                let holds = |row: usize| truths.at(row).abs() > 0.0;
                self.lose(format!("excluded: {condition}"), self.rows_where(holds), labels);
                let excluded: Vec<_> = (0..truths.len()).filter(|&row| holds(row)).collect();
                for &row in &excluded {
                    self.samples[row] = LEFT_OUT;
                }
                excluded.len()
            }
            Effect::Deduplicate => {
                let repeats = self.applications.repeated_rows();
                self.lose(
                    "duplicate rows".into(),
                    self.rows_where(|row| repeats.binary_search(&row).is_ok()),
                    labels,
                );
                for &row in &repeats {
                    self.samples[row] = LEFT_OUT;
                }
                repeats.len()
            }
        };
        self.effects.push((effect, touched));
        Ok(())
    }

    fn weigh(&mut self, labels: &[Label], bad_rate: Option<f64>) {
        let counts = |population: &Self, row: usize| {
            labels[row].counts(if population.samples[row] < REJECT {
                population.weights[row]
            } else {
                0.0
            })
        };
        if let Some(rate) = bad_rate {
            // The rarer outcome keeps its weight, since it is what the sample really knows.
            let sampled: Counts = self
                .rows_where(|row| self.samples[row] == TRAIN)
                .into_iter()
                .map(|row| counts(self, row))
                .sum();
            let factor = (1.0 - rate) / rate * sampled.bads / sampled.goods;
            let (class, factor) =
                if factor >= 1.0 { (Label::Good, factor) } else { (Label::Bad, 1.0 / factor) };
            for row in (0..labels.len()).filter(|&row| labels[row] == class && sampled.has_both()) {
                self.weights[row] *= factor;
            }
        }
        self.known = (0..labels.len()).map(|row| counts(self, row)).collect();
        self.training = Arc::new(self.sample(TRAIN));
    }

    fn weigh_evidence(&mut self, sampling: &Sampling) {
        const FEWEST_OBSERVATIONS: f64 = 10.0;
        let (has_column, is_adjusted) =
            (self.weight.is_some(), sampling.population_bad_rate.is_some());
        let are_shares = has_column && self.training.total.total() < FEWEST_OBSERVATIONS;
        let are_observations = has_column && !self.applications.is_split() || is_adjusted;
        let is_stated =
            are_observations && sampling.weight_kind == WeightKind::Sampling || are_shares;
        // Our own weights are sampling weights in any edition. That corrects errors, and leaves an old card as it was.
        let are_our_own = sampling.weight.as_deref().map_or(is_adjusted, |name| {
            name.eq_ignore_ascii_case("sample_weight")
                && self.table.names().any(|other| other.eq_ignore_ascii_case("sd_stratum"))
        });
        self.is_sampled = is_stated || are_our_own;
        if is_stated {
            self.training = Arc::new(self.training.as_evidence(self.training.effective()));
        }
    }

    /// The known outcomes of these rows, by score.
    pub fn distribution(
        &self,
        scores: &[f64],
        rows: impl Iterator<Item = usize> + Clone,
    ) -> ScoreDistribution {
        let rows = rows.map(|row| (scores[row], self.known.rows[row]));
        if self.is_sampled { ScoreDistribution::sampled(rows) } else { rows.collect() }
    }

    /// The weight of each applicant of the development period, with the rejects at their stated share.
    pub fn applicant_weights(&self, reject_rate: Option<f64>) -> Vec<f64> {
        let weight = |row: usize| if self.is_in_window[row] { self.weights[row] } else { 0.0 };
        let sum = |is_rejected: bool| {
            (0..self.table.rows)
                .filter(|&row| self.is_rejected[row] == is_rejected)
                .map(weight)
                .sum::<f64>()
        };
        let factor = reject_rate
            .and_then(|rate| ratio(sum(false) * rate / (1.0 - rate), sum(true)))
            .unwrap_or(1.0);
        (0..self.table.rows)
            .map(|row| weight(row) * if self.is_rejected[row] { factor } else { 1.0 })
            .collect()
    }

    /// What the analyst should know of how the values came to be.
    pub fn remarks(&self) -> impl Iterator<Item = &Finding> {
        self.applications.remarks.iter().chain(&self.remarks)
    }

    /// The rule for bad, with the values that it reads, as the file has them.
    pub fn target(&self) -> Option<(&OutcomeRule, &Values)> {
        let rule = self.outcome.as_ref()?;
        Some((rule, &self.applications.table.get(&rule.column.name)?.values))
    }

    pub fn sample(&self, sample: u8) -> Outcomes {
        self.known.only(|row| self.samples[row] == sample)
    }

    /// A sample in the form that the bins were made on.
    pub fn as_binned(&self, sample: u8) -> Outcomes {
        self.grades
            .as_ref()
            .map_or_else(|| self.sample(sample), |grades| grades.pooled(&self.sample(sample)))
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

    pub fn formulas(&self) -> impl DoubleEndedIterator<Item = Formula> + '_ {
        self.effects.iter().filter_map(|(effect, _)| match effect {
            Effect::Assign(name, expression) => {
                Some(Formula { name: name.clone(), expression: expression.clone() })
            }
            Effect::Exclude(_) | Effect::Deduplicate => None,
        })
    }

    /// The formulas that these variables need, and the file's columns that those start from.
    pub fn lineage<'a>(
        &self,
        variables: impl IntoIterator<Item = &'a str>,
    ) -> (Vec<Formula>, Vec<&Column>) {
        let (formulas, needed) = crate::card::lineage(self.formulas(), variables);
        (
            formulas,
            self.applications
                .table
                .columns
                .iter()
                .filter(|column| needed.contains(&column.name))
                .collect(),
        )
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
