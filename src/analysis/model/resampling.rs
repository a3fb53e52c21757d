//! Repeats the development on other draws of the training rows.

use std::sync::Arc;

use super::development;
use super::fitted::{Member, Model};
use super::fitting::{Fit, Fitting};
use super::training::Training;
use super::variables::{Binned, VariableSpec, Variables, bin_all};
use crate::analysis::sample::population::Population;
use crate::analysis::sample::screening::ScreeningFailure;
use crate::error::{Result, input};
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::random::{self, Random};
use crate::stats::{Counts, Design, Outcomes, ScoreDistribution, Term, ratio};
use crate::vectors::positions;

pub fn training_on(outcomes: Outcomes, population: &Population) -> Result<Training> {
    if !outcomes.total.has_both() {
        return Err(input!("there are too few goods or bads to resample"));
    }
    Ok(Training::drawn_from(population, Arc::new(outcomes)))
}

/// Bins anew, so that nothing learned from other rows leaks in. Typed cuts stay.
pub fn rebinned(
    variables: &[Arc<Binned>],
    training: &Training,
    progress: &Progress,
) -> Result<Variables> {
    let usable = || variables.iter().filter(|variable| variable.has_bins());
    let columns: Vec<_> = usable().map(|variable| variable.column()).collect();
    let specs = usable().map(|variable| variable.spec.clone());
    bin_all(columns.iter().zip(specs).collect(), training, &[], progress)
}

/// A card that was developed on some rows, as it applies to all.
pub struct Developed {
    neutral_log_odds: f64,
    /// For each variable, every row's slot and each slot's part of the log-odds.
    parts: Vec<(Vec<u8>, Vec<f64>)>,
}

impl Developed {
    /// Bins, selects and fits on the rows that take part in `outcomes`.
    pub fn on(
        outcomes: &Outcomes,
        variables: &[Arc<Binned>],
        population: &Population,
        fitting: &Fitting,
        progress: &Progress,
    ) -> Result<Self> {
        let model =
            Excerpt::of(outcomes, |_| true).develop(variables, population, fitting, progress)?;
        Ok(Self::of(&model, variables))
    }

    /// `model` was developed on an excerpt of `variables`.
    fn of(model: &Model, variables: &[Arc<Binned>]) -> Self {
        let whole = |member: &Member| variables.iter().find(|it| it.name == member.variable.name);
        let members = model.members.iter().filter_map(|member| Some((member, whole(member)?)));
        let parts = members.map_in_parallel(|(member, whole)| {
            (member.variable.bins.assign(&whole.values), member.log_odds())
        });
        Self { neutral_log_odds: model.neutral_log_odds(), parts }
    }

    pub fn terms(&self) -> Vec<Term<'_>> {
        self.parts.iter().map(|(codes, values)| Term { codes, values: values.clone() }).collect()
    }

    /// The log-odds of bad of every row, also of those that take no part in `outcomes`.
    pub fn predict(&self, outcomes: &Outcomes) -> Vec<f64> {
        Design { terms: self.terms(), outcomes }.sum_from(self.neutral_log_odds)
    }
}

/// Some rows as data of their own, so that no pass of a development goes over the others.
struct Excerpt {
    rows: Vec<usize>,
    /// One for each of `rows`.
    outcomes: Outcomes,
}

impl Excerpt {
    /// The rows that take part, and pass the test.
    fn of(outcomes: &Outcomes, test: impl Fn(usize) -> bool) -> Self {
        let mut rows = vec![0; outcomes.rows.len()];
        let mut kept = 0;
        // Each is written, and the next overwrites one that failed, which needs no branch.
        for (row, counts) in outcomes.rows.iter().enumerate() {
            rows[kept] = row;
            kept += usize::from((counts.total() > 0.0) & test(row));
        }
        rows.truncate(kept);
        let counts = rows.iter().map(|&row| outcomes.rows[row]);
        Self { outcomes: Outcomes { unit: outcomes.unit, ..counts.collect() }, rows }
    }

    /// A bootstrap sample: as many rows again, with replacement. Over a third are not in it.
    fn drawn(&self, random: &mut Random) -> Self {
        let mut times = vec![0u16; self.rows.len()];
        for _ in &self.rows {
            times[random.below(self.rows.len())] += 1;
        }
        let drawn = positions(&times, |&times| times > 0);
        let places = || drawn.iter().map(|&place| place as usize);
        let counts = places().map(|place| self.outcomes.rows[place].scaled(times[place].into()));
        Self {
            rows: places().map(|place| self.rows[place]).collect(),
            outcomes: Outcomes { unit: self.outcomes.unit, ..counts.collect() },
        }
    }

    fn develop(
        self,
        variables: &[Arc<Binned>],
        population: &Population,
        fitting: &Fitting,
        progress: &Progress,
    ) -> Result<Model> {
        let Self { rows, outcomes } = self;
        let days = population.days.as_ref().map(|days| Arc::new(days.of_rows(&rows)));
        let training = Training { days, ..training_on(outcomes, population)? };

        let usable = variables.iter().filter(|variable| variable.has_bins());
        let columns = usable.map_in_parallel(|variable| {
            // Only the whole column shows that it counts the rows.
            let counts_rows = variable.flaw.clone().filter(|it| *it == ScreeningFailure::RowNumber);
            let known_flaw = counts_rows.or(variable.spec.known_flaw.clone());
            (variable.column().of_rows(&rows), VariableSpec { known_flaw, ..variable.spec.clone() })
        });
        let columns = columns.iter().map(|(column, spec)| (column, spec.clone())).collect();
        let quiet = progress.quiet();
        development::fit(bin_all(columns, &training, &[], &quiet)?, &training, fitting, &quiet)
    }

    /// A WOE fit keeps its bins, and a smooth one is developed anew.
    fn refit(
        self,
        model: &Model,
        population: &Population,
        fitting: &Fitting,
        progress: &Progress,
    ) -> Result<Model> {
        if model.fit() != Fit::Woe {
            return self.develop(&model.variables, population, fitting, progress);
        }
        let mut rows = vec![Counts::default(); population.table.rows];
        for (&row, &counts) in self.rows.iter().zip(&self.outcomes.rows) {
            rows[row] = counts;
        }
        let outcomes = Outcomes { unit: self.outcomes.unit, ..rows.into_iter().collect() };
        let training = training_on(outcomes, population)?;
        development::fit_on_woe(&model.variables, &training, fitting, &progress.quiet())
    }
}

/// The training rows, dealt into folds.
pub struct Folding<'a> {
    pub population: &'a Population,
    pub count: usize,
    of_row: Vec<usize>,
}

impl<'a> Folding<'a> {
    /// `units` keeps each customer's rows in one fold.
    pub fn new(population: &'a Population, count: usize, seed: u64, units: Option<&[u32]>) -> Self {
        Self { population, count, of_row: random::folds(&population.training, count, seed, units) }
    }

    /// The rows of the other folds, and those of this one.
    pub fn part(&self, fold: usize) -> (Outcomes, Outcomes) {
        let all = &self.population.training;
        (all.only(|row| self.of_row[row] != fold), all.only(|row| self.of_row[row] == fold))
    }
}

pub struct Fold {
    pub variables: usize,
    pub fitted_gini: Option<f64>,
    pub held_out: ScoreDistribution,
}

/// Of the rows that were held out.
pub fn mean_gini(folds: &[Fold]) -> Option<f64> {
    let ginis: Vec<_> = folds.iter().filter_map(|fold| fold.held_out.gini()).collect();
    ratio(ginis.iter().sum(), ginis.len() as f64)
}

pub fn cross_validate(
    variables: &[Arc<Binned>],
    folding: &Folding,
    fitting: &Fitting,
    progress: &Progress,
) -> Result<Vec<Fold>> {
    let population = folding.population;
    (0..folding.count).try_map_in_pairs(|fold| {
        progress.report("cross-validating", Some(fold as f64 / folding.count as f64))?;
        let is_held = |row: usize| folding.of_row[row] == fold;
        let others = Excerpt::of(&population.training, |row| !is_held(row));
        let model = others.develop(variables, population, fitting, progress)?;
        let log_odds = Developed::of(&model, variables).predict(&population.training);
        let [fitted, held_out] = [false, true].map(|wants_held| {
            let rows = (0..log_odds.len()).filter(|&row| is_held(row) == wants_held);
            rows.map(|row| (-log_odds[row], population.training.rows[row]))
                .collect::<ScoreDistribution>()
        });
        Ok(Fold { variables: model.members.len(), fitted_gini: fitted.gini(), held_out })
    })
}

/// Each variable's coefficient, or in a sound card its spread, in each bootstrap sample that
/// selected it.
pub fn bootstrap(
    model: &Model,
    population: &Population,
    outcomes: &Outcomes,
    fitting: &Fitting,
    draws: usize,
    progress: &Progress,
) -> Result<Vec<Vec<f64>>> {
    let all = Excerpt::of(outcomes, |_| true);
    let mut random = Random::new(fitting.seed);
    let samples = (0..draws).map(|draw| (draw, all.drawn(&mut random)));
    let by_sample = samples.try_map_in_pairs(|(draw, sample)| {
        progress.report("bootstrapping", Some(draw as f64 / draws as f64))?;
        let refit = sample.refit(model, population, fitting, progress)?;
        let weight = |variable: &Arc<Binned>| Some(refit.weight_of(refit.member(&variable.name)?));
        Ok(model.variables.iter().map(weight).collect::<Vec<_>>())
    })?;
    let of_variable = |at: usize| by_sample.iter().filter_map(|weights| weights[at]).collect();
    Ok((0..model.variables.len()).map(of_variable).collect())
}
