//! The results of one development, on accepts alone or with inferred rejects, each kept while it holds.

use std::sync::Arc;

use super::memo::{Memo, Same};
use crate::analysis::model::development;
use crate::analysis::model::fitted::Model;
use crate::analysis::model::fitting::{Fit, Fitting};
use crate::analysis::model::smooth::curves::Curves;
use crate::analysis::model::smooth::{multipliers, shaping};
use crate::analysis::model::sound::card::SoundCard;
use crate::analysis::model::sound::draft::Draft;
use crate::analysis::model::training::Training;
use crate::analysis::model::variables::{Binned, VariableSpec, Variables, bin_all};
use crate::analysis::sample::population::Population;
use crate::data::Column;
use crate::error::{Error, Result};
use crate::progress::Progress;

type List = Vec<Arc<Binned>>;
type BinningKey = (Same<Population>, Training, Vec<(String, VariableSpec)>);

#[derive(Clone, Default)]
pub struct Stage {
    classic: Memo<BinningKey, List>,
    unedited: Memo<Same<List>, List>,
    /// By each variable, so that it outlasts an edit, which makes a new list of the same variables.
    curves: Memo<(Vec<Same<Binned>>, Training, Fitting), Curves>,
    shaped: Memo<(Same<List>, Same<Curves>), List>,
    draft: Memo<Same<Curves>, Draft>,
    sound: Memo<(Same<List>, Same<Draft>), SoundCard>,
    model: Memo<(Same<List>, Training, Fitting), Model>,
}

/// How a result is asked for.
#[derive(Clone, Copy)]
pub struct Asking<'a> {
    pub progress: &'a Progress,
    pub epoch: u64,
    pub is_quick_only: bool,
}

/// What a fit starts from.
pub struct FitInputs<'a> {
    /// Each variable binned by itself.
    pub classic: Variables,
    pub training: Training,
    pub fitting: &'a Fitting,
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
        columns: Vec<(&Column, VariableSpec)>,
        training: &Training,
        asking: Asking,
    ) -> Result<Variables> {
        let specs =
            columns.iter().map(|(column, spec)| (column.name.clone(), spec.clone())).collect();
        self.classic.get(
            (Same(population.clone()), training.clone(), specs),
            asking.epoch,
            |earlier| {
                bin_all(columns, training, earlier.map_or(&[], Vec::as_slice), asking.progress)
            },
        )
    }

    fn curves(&self, inputs: &FitInputs, asking: Asking) -> Result<Arc<Curves>> {
        let FitInputs { classic, training, fitting } = inputs;
        let unedited = self.unedited.get(Same(classic.clone()), asking.epoch, |earlier| {
            development::unedited(classic, training, earlier.map_or(&[], Vec::as_slice))
        })?;
        let key = (
            unedited.iter().cloned().map(Same).collect(),
            training.clone(),
            Fitting::clone(fitting),
        );
        self.curves.get(key, asking.epoch, |_| {
            asking.begin_slow_work()?;
            Curves::fit(unedited, training, fitting, asking.progress).map(Arc::new)
        })
    }

    fn sound_card(&self, inputs: &FitInputs, asking: Asking) -> Result<Arc<SoundCard>> {
        let curves = self.curves(inputs, asking)?;
        let draft = self.draft.get(Same(curves.clone()), asking.epoch, |_| {
            asking.begin_slow_work()?;
            Draft::of(curves, &inputs.training.outcomes, &inputs.fitting.pruning).map(Arc::new)
        })?;
        self.sound.get(
            (Same(inputs.classic.clone()), Same(draft.clone())),
            asking.epoch,
            |earlier| SoundCard::of(&inputs.classic, &draft, earlier).map(Arc::new),
        )
    }

    /// With the bins that the card would have.
    pub fn variables(&self, inputs: &FitInputs, asking: Asking) -> Result<Variables> {
        let FitInputs { classic, fitting, .. } = inputs;
        if fitting.fit_in_use() == Fit::Woe {
            return Ok(classic.clone());
        }
        if fitting.is_sound {
            return Ok(self.sound_card(inputs, asking)?.variables.clone());
        }
        let curves = self.curves(inputs, asking)?;
        self.shaped.get((Same(classic.clone()), Same(curves.clone())), asking.epoch, |earlier| {
            shaping::shape_all(classic, &curves, earlier.map_or(&[], Vec::as_slice))
        })
    }

    pub fn model(&self, inputs: &FitInputs, asking: Asking) -> Result<Arc<Model>> {
        let FitInputs { training, fitting, .. } = inputs;
        let (variables, outcomes) = (self.variables(inputs, asking)?, &training.outcomes);
        let key = (Same(variables.clone()), training.clone(), Fitting::clone(fitting));
        self.model.get(key, asking.epoch, |_| {
            asking.begin_slow_work()?;
            let model = match fitting.fit_in_use() {
                Fit::Woe => {
                    development::fit_on_woe(&variables, training, fitting, asking.progress)?
                }
                Fit::Smooth if fitting.is_sound => self.sound_card(inputs, asking)?.model(outcomes),
                Fit::Smooth => multipliers::fit(
                    variables,
                    &*self.curves(inputs, asking)?,
                    outcomes,
                    asking.progress,
                )?,
            };
            Ok(Arc::new(model))
        })
    }
}
