//! A whole development by either fit, for work that repeats it on other rows.

use std::sync::Arc;

use rayon::prelude::*;

use super::estimation;
use super::fitted::Model;
use super::fitting::{Fit, Fitting};
use super::regression;
use super::smooth::curves::Curves;
use super::smooth::{multipliers, shaping};
use super::variables::{Binned, Recipe, Variables, bin_all};
use crate::data::Column;
use crate::error::Result;
use crate::progress::Progress;
use crate::stats::Outcomes;

/// Bins and fits anew. Typed cuts and rulings stay.
pub fn develop(
    columns: Vec<(&Column, Recipe)>,
    outcomes: &Arc<Outcomes>,
    fitting: &Fitting,
    progress: &Progress,
) -> Result<Model> {
    let variables = bin_all(columns, outcomes, &[], progress)?;
    if fitting.fit_in_use() == Fit::Woe {
        return regression::fit(variables, outcomes, fitting, progress);
    }
    let curves = Curves::fit(unedited(&variables, &[])?, outcomes, fitting, progress)?;
    multipliers::fit(shaping::shape_all(&variables, &curves, &[])?, &curves, outcomes, progress)
}

/// The variables without the analyst's edits, as the smooth fit screens them. Those of `earlier` that
/// still hold are kept, so that an edit leaves the list as it was.
pub fn unedited(variables: &[Arc<Binned>], earlier: &[Arc<Binned>]) -> Result<Variables> {
    let automatic = |variable: &Arc<Binned>| {
        let recipe = variable.recipe.unedited();
        let column = Column::sharing(&variable.name, variable.values.clone());
        let mut known = earlier.iter().filter(|other| other.name == variable.name).chain([variable]);
        let automatic =
            match known.find(|other| other.has_data(&column, &variable.outcomes) && other.recipe == recipe) {
                Some(same) => same.clone(),
                None => Arc::new(Binned::new(&column, &variable.outcomes, recipe, Some(variable))?),
            };
        // Typed bins overrule some flaws, and then they are all that there is to screen.
        Ok(if automatic.flaw.is_some() && variable.flaw.is_none() { variable.clone() } else { automatic })
    };
    variables.par_iter().map(automatic).collect::<Result<_>>().map(Arc::new)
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
