//! A whole development by either fit, for work that repeats it on other rows.

use std::sync::Arc;

use super::estimation;
use super::fitted::Model;
use super::fitting::{Fit, Fitting};
use super::lasting::judging::{Effect, without_fading};
use super::regression;
use super::smooth::curves::Curves;
use super::smooth::{multipliers, shaping};
use super::sound::card::SoundCard;
use super::sound::draft::Draft;
use super::training::Training;
use super::variables::{Binned, VariableSpec, Variables, bin_all};
use crate::error::Result;
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::Outcomes;

/// Selects among variables that are each binned by itself, and fits.
pub fn fit(
    variables: Variables,
    training: &Training,
    fitting: &Fitting,
    progress: &Progress,
) -> Result<Model> {
    let outcomes = &training.outcomes;
    if fitting.fit_in_use() == Fit::Woe {
        return fit_on_woe(&variables, training, fitting, progress);
    }
    let curves = Curves::fit(unedited(&variables, training, &[])?, training, fitting, progress)?;
    if fitting.is_sound {
        let draft = Arc::new(Draft::of(Arc::new(curves), outcomes, &fitting.pruning)?);
        let card = Arc::new(SoundCard::of(&variables, &draft, None)?);
        return Ok(card.model(outcomes));
    }
    let shaped = shaping::shape_all(&variables, &curves, &[])?;
    multipliers::fit(shaped, &curves, outcomes, progress)
}

pub fn fit_on_woe(
    variables: &Variables,
    training: &Training,
    fitting: &Fitting,
    progress: &Progress,
) -> Result<Model> {
    let fit = |fitting: &Fitting| {
        regression::fit(variables.clone(), &training.outcomes, fitting, progress)
    };
    without_fading(training, fitting, fit, |model| model.members.iter().map(Effect::of).collect())
}

/// The variables without the analyst's edits, as the smooth fit screens them. Those of `earlier`
/// that still hold are kept, so that an edit leaves the list as it was.
pub fn unedited(
    variables: &[Arc<Binned>],
    training: &Training,
    earlier: &[Arc<Binned>],
) -> Result<Variables> {
    let unedited = |variable| without_edits(variable, training, earlier);
    variables.iter().try_map_in_parallel(unedited).map(Arc::new)
}

fn without_edits(
    variable: &Arc<Binned>,
    training: &Training,
    earlier: &[Arc<Binned>],
) -> Result<Arc<Binned>> {
    let spec = variable.spec.unedited();
    let column = variable.column();
    let mut known = earlier.iter().filter(|other| other.name == variable.name).chain([variable]);
    let same =
        known.find(|other| other.has_data(&column, &variable.outcomes) && other.spec == spec);
    let automatic = match same {
        Some(same) => same.clone(),
        None => Arc::new(Binned::new(&column, training, spec, Some(variable))?),
    };

    // Typed bins overrule some flaws, and then they are all that there is to screen.
    if automatic.flaw.is_some() && variable.flaw.is_none() {
        return Ok(variable.clone());
    }
    Ok(automatic)
}

/// The model's own variables and their values, fitted to other outcomes.
pub fn refit(model: &Model, outcomes: &Outcomes, progress: &Progress) -> Result<Model> {
    if model.fit() == Fit::Woe {
        return regression::refit(model, outcomes, progress);
    }
    let mut refitted = model.clone();
    estimation::estimate(&mut refitted, outcomes, progress)?;
    Ok(refitted)
}

/// The model's own variables and bins, on other outcomes. A sound card has no multipliers to refit,
/// so its values are found anew.
pub fn refit_in_bins(
    model: &Model,
    training: &Training,
    fitting: &Fitting,
    progress: &Progress,
) -> Result<Model> {
    if !model.is_sound() {
        return refit(model, &training.outcomes, progress);
    }
    let variables = || model.members.iter().map(|member| &member.variable);
    let columns: Vec<_> = variables().map(|variable| variable.column()).collect();
    let specs = variables().map(|variable| VariableSpec {
        manual: variable.stated_bins(&variable.spec.manual),
        is_kept: true,
        ..variable.spec.clone()
    });
    let fitting = fitting.with_only(variables().map(|variable| variable.name.clone()));
    let rebinned = bin_all(columns.iter().zip(specs).collect(), training, &[], progress)?;
    let mut refitted = fit(rebinned, training, &fitting, progress)?;
    refitted.list_outsiders_of(model);
    Ok(refitted)
}
