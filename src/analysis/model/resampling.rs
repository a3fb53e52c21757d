//! Repeats the development on other draws of the training rows.

use std::sync::Arc;

use super::development;
use super::fitted::Model;
use super::fitting::{Fit, Fitting};
use super::training::Training;
use super::variables::{Binned, VariableSpec, Variables, bin_all};
use crate::analysis::sample::population::Population;
use crate::analysis::sample::screening::ScreeningFailure;
use crate::data::{Column, Values};
use crate::error::{Result, input};
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::random::{self, Random};
use crate::stats::{Counts, Outcomes, ScoreDistribution, ratio};

/// So many developments run at once. One has steps that leave a thread idle, and each takes memory.
const SIDE_BY_SIDE: usize = 2;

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

/// Bins, selects and fits on these rows alone.
pub fn develop(
    variables: &[Arc<Binned>],
    training: &Training,
    fitting: &Fitting,
    progress: &Progress,
) -> Result<Model> {
    let quiet = progress.quiet();
    development::fit(rebinned(variables, training, &quiet)?, training, fitting, &quiet)
}

/// Some rows as data of their own, so that no pass of a development goes over the others.
struct Excerpt<'a> {
    population: &'a Population,
    columns: Vec<(Column, VariableSpec)>,
    days: Option<Arc<Values>>,
}

impl<'a> Excerpt<'a> {
    fn of(variables: &[Arc<Binned>], population: &'a Population, rows: &[usize]) -> Self {
        let column = |variable: &Arc<Binned>| {
            // Only the whole column shows that it counts the rows.
            let counts_rows = variable.flaw.clone().filter(|it| *it == ScreeningFailure::RowNumber);
            let known_flaw = counts_rows.or(variable.spec.known_flaw.clone());
            (variable.column().of_rows(rows), VariableSpec { known_flaw, ..variable.spec.clone() })
        };
        Self {
            population,
            columns: variables.iter().filter(|it| it.has_bins()).map_in_parallel(column),
            days: population.days.as_ref().map(|days| Arc::new(days.of_rows(rows))),
        }
    }

    /// `outcomes` has one entry for each row of the excerpt.
    fn training(&self, outcomes: Outcomes) -> Result<Training> {
        Ok(Training { days: self.days.clone(), ..training_on(outcomes, self.population)? })
    }

    fn develop(
        &self,
        training: &Training,
        fitting: &Fitting,
        progress: &Progress,
    ) -> Result<Model> {
        let columns = self.columns.iter().map(|(column, spec)| (column, spec.clone())).collect();
        development::fit(bin_all(columns, training, &[], progress)?, training, fitting, progress)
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
    pub fn part(&self, fold: usize) -> Result<(Training, Outcomes)> {
        let all = &self.population.training;
        let training = training_on(all.only(|row| self.of_row[row] != fold), self.population)?;
        Ok((training, all.only(|row| self.of_row[row] == fold)))
    }
}

pub struct Fold {
    pub variables: usize,
    pub fitted: ScoreDistribution,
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
    let all = &folding.population.training;
    let rows: Vec<_> = all.weights().map(|(row, _)| row).collect();
    let excerpt = Excerpt::of(variables, folding.population, &rows);
    let all = Outcomes { unit: all.unit, ..rows.iter().map(|&row| all.rows[row]).collect() };
    let run = |fold: usize| {
        let is_held = |place: usize| folding.of_row[rows[place]] == fold;
        let training = excerpt.training(all.only(|place| !is_held(place)))?;
        let held = all.only(is_held);
        let model = excerpt.develop(&training, fitting, &progress.quiet())?;
        let safety: Vec<_> = model.predict(&held).into_iter().map(|log_odds| -log_odds).collect();
        Ok(Fold {
            variables: model.members.len(),
            fitted: ScoreDistribution::of(&safety, &training.outcomes.rows),
            held_out: ScoreDistribution::of(&safety, &held.rows),
        })
    };
    let mut folds = Vec::new();
    for some in Vec::from_iter(0..folding.count).chunks(SIDE_BY_SIDE) {
        progress.report("cross-validating", Some(folds.len() as f64 / folding.count as f64))?;
        folds.extend(some.iter().copied().map_in_parallel(run));
    }
    folds.into_iter().collect()
}

/// A bootstrap sample. Over a third of the rows are not in it.
struct Draw {
    rows: Vec<usize>,
    outcomes: Outcomes,
}

impl Draw {
    /// As many rows as there are, drawn from `rows` with replacement.
    fn of(outcomes: &Outcomes, rows: &[usize], random: &mut Random) -> Self {
        let mut times = vec![0u16; rows.len()];
        for _ in rows {
            times[random.below(rows.len())] += 1;
        }
        let drawn = || rows.iter().zip(&times).filter(|(_, times)| **times > 0);
        let counts =
            |(&row, &times): (&usize, &u16)| (0..times).map(|_| outcomes.rows[row]).sum::<Counts>();
        Self {
            rows: drawn().map(|(&row, _)| row).collect(),
            outcomes: Outcomes { unit: outcomes.unit, ..drawn().map(counts).collect() },
        }
    }

    /// A WOE fit keeps its bins, and a smooth one is developed anew.
    fn refit(
        &self,
        model: &Model,
        population: &Population,
        fitting: &Fitting,
        progress: &Progress,
    ) -> Result<Model> {
        if model.fit() == Fit::Woe {
            let mut rows = vec![Counts::default(); population.table.rows];
            for (&row, &counts) in self.rows.iter().zip(&self.outcomes.rows) {
                rows[row] = counts;
            }
            let outcomes = Outcomes { unit: self.outcomes.unit, ..rows.into_iter().collect() };
            let training = training_on(outcomes, population)?;
            return development::fit_on_woe(&model.variables, &training, fitting, progress);
        }

        let excerpt = Excerpt::of(&model.variables, population, &self.rows);
        excerpt.develop(&excerpt.training(self.outcomes.clone())?, fitting, progress)
    }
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
    let rows: Vec<_> = outcomes.weights().map(|(row, _)| row).collect();
    let mut random = Random::new(fitting.seed);
    let mut coefficients = vec![Vec::new(); model.variables.len()];
    for first in (0..draws).step_by(SIDE_BY_SIDE) {
        progress.report("bootstrapping", Some(first as f64 / draws as f64))?;
        let some =
            (first..draws).take(SIDE_BY_SIDE).map(|_| Draw::of(outcomes, &rows, &mut random));
        let refit = |draw: Draw| draw.refit(model, population, fitting, &progress.quiet());
        let refits = Vec::from_iter(some).into_iter().map_in_parallel(refit);
        for refit in refits {
            let refit = refit?;
            for (variable, found) in model.variables.iter().zip(&mut coefficients) {
                found.extend(refit.member(&variable.name).map(|member| refit.weight_of(member)));
            }
        }
    }
    Ok(coefficients)
}
