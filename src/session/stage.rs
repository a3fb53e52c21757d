//! The results of one development, on accepts alone or with inferred rejects, each kept while it holds.

use std::sync::Arc;

use super::memo::{Memo, Same};
use crate::analysis::model::fitted::Model;
use crate::analysis::model::fitting::{Fit, Fitting};
use crate::analysis::model::smooth::curves::Curves;
use crate::analysis::model::smooth::{multipliers, shaping};
use crate::analysis::model::variables::{Binned, Recipe, Variables, bin_all};
use crate::analysis::model::{development, regression};
use crate::analysis::sample::population::Population;
use crate::data::Column;
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::stats::Outcomes;

type List = Vec<Arc<Binned>>;
type BinningKey = (Same<Population>, Same<Outcomes>, Vec<(String, Recipe)>);

#[derive(Clone, Default)]
pub struct Stage {
    classic: Memo<BinningKey, List>,
    unedited: Memo<Same<List>, List>,
    /// By each variable, so that it outlasts an edit, which makes a new list of the same variables.
    curves: Memo<(Vec<Same<Binned>>, Fitting), Curves>,
    shaped: Memo<(Same<List>, Same<Curves>), List>,
    model: Memo<(Same<List>, Fitting), Model>,
}

/// How a result is asked for.
#[derive(Clone, Copy)]
pub struct Asking<'a> {
    pub progress: &'a Progress,
    pub epoch: u64,
    pub is_quick_only: bool,
}

impl Asking<'_> {
    pub fn begin_slow_work(self) -> Result<()> {
        if self.is_quick_only { Err(Error::Cancelled) } else { self.progress.check() }
    }
}

impl Stage {
    /// Each variable binned by itself. The methods below start from this.
    pub fn classic(
        &self,
        population: &Arc<Population>,
        columns: Vec<(&Column, Recipe)>,
        outcomes: &Arc<Outcomes>,
        asking: Asking,
    ) -> Result<Variables> {
        let recipes = columns.iter().map(|(column, recipe)| (column.name.clone(), recipe.clone())).collect();
        self.classic.get(
            (Same(population.clone()), Same(outcomes.clone()), recipes),
            asking.epoch,
            |earlier| bin_all(columns, outcomes, earlier.map_or(&[], Vec::as_slice), asking.progress),
        )
    }

    fn curves(
        &self,
        classic: &Variables,
        outcomes: &Outcomes,
        fitting: &Fitting,
        asking: Asking,
    ) -> Result<Arc<Curves>> {
        let unedited = self.unedited.get(Same(classic.clone()), asking.epoch, |earlier| {
            development::unedited(classic, earlier.map_or(&[], Vec::as_slice))
        })?;
        self.curves.get((unedited.iter().cloned().map(Same).collect(), fitting.clone()), asking.epoch, |_| {
            asking.begin_slow_work()?;
            Curves::fit(unedited, outcomes, fitting, asking.progress).map(Arc::new)
        })
    }

    /// With the bins that the card would have.
    pub fn variables(
        &self,
        classic: Variables,
        outcomes: &Outcomes,
        fitting: &Fitting,
        asking: Asking,
    ) -> Result<Variables> {
        if fitting.fit_in_use() == Fit::Woe {
            return Ok(classic);
        }
        let curves = self.curves(&classic, outcomes, fitting, asking)?;
        self.shaped.get((Same(classic.clone()), Same(curves.clone())), asking.epoch, |earlier| {
            shaping::shape_all(&classic, &curves, earlier.map_or(&[], Vec::as_slice))
        })
    }

    pub fn model(
        &self,
        classic: Variables,
        outcomes: &Outcomes,
        fitting: &Fitting,
        asking: Asking,
    ) -> Result<Arc<Model>> {
        let variables = self.variables(classic.clone(), outcomes, fitting, asking)?;
        self.model.get((Same(variables.clone()), fitting.clone()), asking.epoch, |_| {
            asking.begin_slow_work()?;
            let model = match fitting.fit_in_use() {
                Fit::Woe => regression::fit(variables, outcomes, fitting, asking.progress),
                Fit::Smooth => multipliers::fit(
                    variables,
                    &*self.curves(&classic, outcomes, fitting, asking)?,
                    outcomes,
                    asking.progress,
                ),
            };
            model.map(Arc::new)
        })
    }
}
