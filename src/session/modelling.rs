//! The derived results between the rows and the points: the variables' bins, reject inference and the model.

use std::sync::Arc;

use super::derived::Derived;
use super::memo::Same;
use super::stage::{FitInputs, Stage};
use crate::analysis::model::fitted::Model;
use crate::analysis::model::inference::{Inferred, Method};
use crate::analysis::model::training::Training;
use crate::analysis::model::variables::{Binned, VariableSpec, Variables};
use crate::analysis::model::{development, ordinal, standard_errors};
use crate::analysis::scale::own_points;
use crate::binning::Bins;
use crate::error::{Result, usage};
use crate::stats::Outcomes;

impl<'a> Derived<'a> {
    /// `known` are the same variables on known outcomes, whose flaws inferred ones must not hide.
    fn bin(&self, stage: &Stage, training: &Training, known: &[Arc<Binned>]) -> Result<Variables> {
        let (population, roles) = (self.population()?, self.roles()?);
        let predictors =
            population.table.columns.iter().filter(|column| roles.of(&column.name).is_none());
        let flaws =
            known.iter().map(|variable| variable.flaw.clone()).chain(std::iter::repeat(None));
        let columns: Vec<_> = predictors
            .zip(flaws)
            .map(|(column, known_flaw)| {
                (column, VariableSpec { known_flaw, ..self.plan.spec(&column.name) })
            })
            .collect();
        stage.classic(&population, columns, training, self.asking())
    }

    /// The predictors on accepts alone, each binned by itself. It needs no fit.
    pub fn classic_variables(&self) -> Result<Variables> {
        let population = self.population()?;
        population.require_outcomes()?;
        self.bin(&self.cache.accepts, &Training::of(&population), &[])
    }

    fn accepts_inputs(&self) -> Result<FitInputs<'a>> {
        let classic = self.classic_variables()?;
        Ok(FitInputs {
            classic,
            training: Training::of(&*self.population()?),
            fitting: &self.plan.card.fitting,
        })
    }

    pub fn accepts_model(&self) -> Result<Arc<Model>> {
        self.cache.accepts.model(&self.accepts_inputs()?, self.asking())
    }

    pub fn inferred(&self) -> Result<Option<Arc<Inferred>>> {
        let inference = &self.plan.card.inference;
        if !inference.method.changes_rows() {
            return Ok(None);
        }
        self.population()?.require_two_outcomes("reject inference")?;
        let (population, model, scale) =
            (self.population()?, self.accepts_model()?, self.plan.card.points.scaling.scale());
        let key = (Same(population.clone()), Same(model.clone()), inference.clone(), scale);
        let run = |_: Option<&Inferred>| {
            self.begin_slow_work()?;
            inference.run(&population, &model, scale, self.progress).map(Arc::new)
        };
        self.cache.inferred.get(key, self.epoch, run).map(Some)
    }

    /// The rows that the final model learns from.
    pub fn training(&self) -> Result<Arc<Outcomes>> {
        self.inferred()?.map_or_else(
            || Ok(self.population()?.training.clone()),
            |inferred| Ok(inferred.outcomes.clone()),
        )
    }

    fn with_inferred(&self, inferred: &Inferred) -> Result<Training> {
        Ok(Training::of(&*self.population()?).with_inferred(inferred.outcomes.clone()))
    }

    fn combined_inputs(&self, inferred: &Inferred) -> Result<FitInputs<'a>> {
        let training = self.with_inferred(inferred)?;
        let classic = self.bin(&self.cache.combined, &training, &self.classic_variables()?)?;
        Ok(FitInputs { classic, training, fitting: &self.plan.card.fitting })
    }

    pub fn variables(&self) -> Result<Variables> {
        match self.inferred()? {
            Some(inferred) if !self.plan.card.inference.holds_bins => {
                self.cache.combined.variables(&self.combined_inputs(&inferred)?, self.asking())
            }
            Some(_) if self.accepts_model()?.is_sound() => {
                Ok(self.model_before_own_points()?.variables.clone())
            }
            _ => self.cache.accepts.variables(&self.accepts_inputs()?, self.asking()),
        }
    }

    /// A predictor that has bins.
    pub fn variable(&self, name: &str) -> Result<Arc<Binned>> {
        let name = self.columns()?.find(name)?.name.clone();
        match self.variables()?.iter().find(|variable| variable.name == name) {
            Some(variable) if variable.has_bins() => Ok(variable.clone()),
            Some(variable) => Err(usage!(
                "{name} has no bins. It is {}",
                variable.flaw.as_ref().map_or(String::new(), ToString::to_string)
            )),
            None => Err(usage!(
                "{name} is not a predictor ({}), so it has no bins",
                self.stated_role(&name)?.map(|role| role.to_string()).unwrap_or_default()
            )),
        }
    }

    /// A variable's bins, in the imported table if there is one.
    pub fn bins(&self, name: &str) -> Result<Bins> {
        if self.plan.card.is_fitted() {
            return Ok(self.variable(name)?.bins.clone());
        }
        let bins = self
            .points()?
            .card
            .variables
            .iter()
            .find(|variable| variable.name == name)
            .map(|variable| variable.bins.clone());
        bins.ok_or_else(|| usage!("{name} is not in the imported points table"))
    }

    pub fn model(&self) -> Result<Arc<Model>> {
        let (model, population, method) =
            (self.model_as_fitted()?, self.population()?, self.plan.card.inference.method);
        if let Some(grades) = &population.grades {
            return self.cache.restated.get(
                (Same(model.clone()), Same(population.clone())),
                self.epoch,
                |_| {
                    self.begin_slow_work()?;
                    ordinal::refit(&model, grades, &population, self.progress).map(Arc::new)
                },
            );
        }
        let is_sampled =
            population.is_sampled || method == Method::Reweighting && population.weight.is_none();
        // A sound card has no coefficient whose error could be restated.
        if model.is_sound() || !is_sampled && (!method.changes_rows() || method == Method::Outside)
        {
            return Ok(model);
        }
        self.cache.restated.get((Same(model.clone()), Same(population.clone())), self.epoch, |_| {
            let are_all_observed =
                method == Method::Outside || method == Method::Reweighting && is_sampled;
            let evidence =
                if are_all_observed { self.training()? } else { population.training.clone() };
            let mut model = Model::clone(&model);
            standard_errors::restate(&mut model, &evidence, is_sampled);
            Ok(Arc::new(model))
        })
    }

    fn model_as_fitted(&self) -> Result<Arc<Model>> {
        let (model, points_settings) = (self.model_before_own_points()?, &self.plan.card.points);
        if let Some((name, _)) =
            self.plan.card.offset.as_ref().filter(|(name, _)| model.member(name).is_none())
        {
            let why = model
                .exclusion_of(name)
                .map_or("it is not a predictor".into(), ToString::to_string);
            return Err(usage!(
                "{name} is the offset, and cannot be out of the model ({why}); first: offset none"
            ));
        }
        if !self.plan.refits_around_own_points() {
            return Ok(model);
        }
        self.cache.around_own_points.get(
            (Same(model.clone()), points_settings.clone()),
            self.epoch,
            |_| {
                self.begin_slow_work()?;
                own_points::refit(
                    &model,
                    &*self.population()?,
                    &*self.training()?,
                    points_settings,
                    self.progress,
                )
                .map(Arc::new)
            },
        )
    }

    fn model_before_own_points(&self) -> Result<Arc<Model>> {
        let has_override =
            self.plan.card.variables.values().any(|choices| !choices.own_woe.is_empty());
        if self.plan.card.inference.method == Method::Manual && !has_override {
            return Err(usage!(
                "manual inference needs an override first: woe VARIABLE BIN NUMBER REASON"
            ));
        }
        match self.inferred()? {
            None => self.accepts_model(),
            Some(inferred) if self.plan.card.inference.holds_bins => {
                self.cache.refitted.get(Same(inferred.clone()), self.epoch, |_| {
                    let (model, training) = (self.accepts_model()?, self.with_inferred(&inferred)?);
                    development::refit_in_bins(
                        &model,
                        &training,
                        &self.plan.card.fitting,
                        self.progress,
                    )
                    .map(Arc::new)
                })
            }
            Some(inferred) => {
                self.cache.combined.model(&self.combined_inputs(&inferred)?, self.asking())
            }
        }
    }
}
