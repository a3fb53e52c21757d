//! Repeats the development on other draws of the training rows.

use std::sync::Arc;

use super::development;
use super::fitted::Model;
use super::fitting::{Fit, Fitting};
use super::training::Training;
use super::variables::{Binned, Recipe};
use crate::analysis::sample::population::Population;
use crate::error::{Result, input};
use crate::progress::Progress;
use crate::stats::random::{self, Random};
use crate::stats::{Counts, Outcomes, Tally};

/// Bins and fits anew, so that nothing learned from other rows leaks in. Typed cuts and rulings stay.
fn develop(
    variables: &[Arc<Binned>],
    population: &Population,
    outcomes: Outcomes,
    fitting: &Fitting,
    progress: &Progress,
) -> Result<Model> {
    if !outcomes.total.has_both() {
        return Err(input!("there are too few goods or bads to resample"));
    }
    let usable = variables.iter().filter(|variable| variable.has_bins());
    let columns: Vec<(_, Recipe)> = usable
        .filter_map(|variable| Some((population.table.get(&variable.name)?, variable.recipe.clone())))
        .collect();
    development::develop(
        columns,
        &Training::drawn_from(population, Arc::new(outcomes)),
        fitting,
        &progress.quiet(),
    )
}

pub struct Fold {
    pub variables: usize,
    pub fitted: Tally,
    pub held_out: Tally,
}

/// Of the rows that were held out.
pub fn mean_gini(folds: &[Fold]) -> Option<f64> {
    let ginis: Vec<_> = folds.iter().filter_map(|fold| fold.held_out.gini()).collect();
    crate::stats::ratio(ginis.iter().sum(), ginis.len() as f64)
}

/// `units` keeps each customer's rows in one fold.
pub fn cross_validate(
    variables: &[Arc<Binned>],
    population: &Population,
    fitting: &Fitting,
    count: usize,
    units: Option<&[u32]>,
    progress: &Progress,
) -> Result<Vec<Fold>> {
    let folds = random::folds(&population.training, count, fitting.seed, units);
    let run = |fold: usize| {
        progress.report("cross-validating", Some(fold as f64 / count as f64))?;
        let [kept, held] =
            [false, true].map(|is_held| population.training.only(|row| (folds[row] == fold) == is_held));
        let model = develop(variables, population, kept.clone(), fitting, progress)?;
        let safety: Vec<_> = model.predict(&kept).into_iter().map(|log_odds| -log_odds).collect();
        Ok(Fold {
            variables: model.members.len(),
            fitted: Tally::of(&safety, &kept.rows),
            held_out: Tally::of(&safety, &held.rows),
        })
    };
    (0..count).map(run).collect()
}

/// Each variable's coefficient in each bootstrap sample that selected it. A WOE fit
/// keeps its bins, and a smooth one is developed anew.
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
    for draw in 0..draws {
        progress.report("bootstrapping", Some(draw as f64 / draws as f64))?;
        let mut drawn = vec![Counts::default(); outcomes.rows.len()];
        for _ in &rows {
            let row = rows[random.below(rows.len())];
            drawn[row] += outcomes.rows[row];
        }
        let drawn = Outcomes { unit: outcomes.unit, ..drawn.into_iter().collect() };
        if !drawn.total.has_both() {
            return Err(input!("there are too few goods or bads to resample"));
        }
        let refit = match model.fit() {
            Fit::Woe => {
                let training = Training::drawn_from(population, Arc::new(drawn));
                development::fit_on_woe(&model.variables, &training, fitting, &progress.quiet())?
            }
            Fit::Smooth => develop(&model.variables, population, drawn, fitting, progress)?,
        };
        for (variable, found) in model.variables.iter().zip(&mut coefficients) {
            found.extend(refit.member(&variable.name).map(|member| member.estimate.value));
        }
    }
    Ok(coefficients)
}
