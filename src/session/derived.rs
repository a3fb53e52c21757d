//! Everything that follows from the data and the decisions. Each result is worked out when first asked
//! for, and again only after something it depends on has changed.

use std::sync::Arc;

use super::files::{Files, Load};
use super::memo::{Memo, Same};
use super::plan::{Benchmark, Plan, no_panel};
use super::stage::{Asking, FitInputs, Stage};
use crate::analysis::evidence::challengers::Challenge;
use crate::analysis::evidence::monitor::{Monitoring, Observed};
use crate::analysis::finding::Finding;
use crate::analysis::model::discovery::Discovery;
use crate::analysis::model::fitted::Model;
use crate::analysis::model::fitting::Fitting;
use crate::analysis::model::frontier::{Frontier, SmallerCard};
use crate::analysis::model::inference::{Inference, Inferred, Method};
use crate::analysis::model::lasting::LastingByName;
use crate::analysis::model::resampling::Fold;
use crate::analysis::model::training::Training;
use crate::analysis::model::variables::{Binned, Recipe, Variables};
use crate::analysis::model::{development, ordinal, standard_errors};
use crate::analysis::sample::applications::Applications;
use crate::analysis::sample::arithmetic::Arithmetic;
use crate::analysis::sample::behaviour::{Behaviour, Observing};
use crate::analysis::sample::cleaning::{Specials, Step};
use crate::analysis::sample::counted::Counting;
use crate::analysis::sample::panel::{BadDefinition, PanelColumns};
use crate::analysis::sample::population::Population;
use crate::analysis::sample::roles::{Purpose, Roles};
use crate::analysis::sample::samples::Sampling;
use crate::analysis::sample::vintage::{OUTCOME_COLUMN, Vintages};
use crate::analysis::scale::points::{Allocation, Points, Policy};
use crate::analysis::scale::{expert, own_points, points_file};
use crate::binning::Bins;
use crate::card::verification::Verification;
use crate::card::{Card, Scale};
use crate::data::{Column, Loaded, ReadOptions, Table};
use crate::error::{Error, Result, input, usage};
use crate::progress::Progress;
use crate::stats::Outcomes;

type BehaviourKey = (Same<Loaded>, (PanelColumns, BadDefinition), Observing);
type ApplicationsKey = (
    (Same<Loaded>, Option<Same<Behaviour>>),
    Option<Same<Loaded>>,
    Option<(Same<Vintages>, String)>,
    (bool, Option<Counting>),
);
type PopulationKey = (Same<Applications>, Sampling, Vec<Step>, Option<(Specials, Arithmetic)>);
type FoldsKey = (Same<Vec<Arc<Binned>>>, Fitting, usize);
type FindingsKey = (Same<Population>, Option<Same<Vec<Arc<Binned>>>>, Roles, Specials, bool);
type PointsKey = (Same<Population>, Option<Same<Model>>, Vec<points_file::Row>, Allocation);

#[derive(Clone, Default)]
pub struct Cache {
    vintages: Memo<(Same<Loaded>, (PanelColumns, BadDefinition)), Vintages>,
    behaviour: Memo<BehaviourKey, Behaviour>,
    applications: Memo<ApplicationsKey, Applications>,
    population: Memo<PopulationKey, Population>,
    pub(super) findings: Memo<FindingsKey, Vec<Finding>>,
    accepts: Stage,
    inferred: Memo<(Same<Population>, Same<Model>, Inference, Scale), Inferred>,
    combined: Stage,
    refitted: Memo<Same<Inferred>, Model>,
    around_own_points: Memo<(Same<Model>, Allocation), Model>,
    points: Memo<PointsKey, Points>,
    card: Memo<(Same<Points>, Policy, Option<f64>), Card>,
    restated: Memo<(Same<Model>, Same<Population>), Model>,
    pub(super) lasting: Memo<(Same<Model>, Training), LastingByName>,
    pub(super) unfiltered: Memo<Same<Model>, Model>,
    pub(super) frontier: Memo<FoldsKey, Frontier>,
    pub(super) alternatives: Memo<(Same<Frontier>, usize), Vec<SmallerCard>>,
    pub(super) folds: Memo<FoldsKey, Vec<Fold>>,
    pub(super) challenge: Memo<(Same<Points>, Fitting), Challenge>,
    pub(super) discovery: Memo<(Same<Model>, Same<Population>), Discovery>,
    pub(super) verification: Memo<(Same<Card>, std::path::PathBuf), Verification>,
    observed: Memo<(Same<Card>, Monitoring), Observed>,
}

#[derive(Clone, Copy)]
pub struct Derived<'a> {
    pub plan: &'a Plan,
    pub progress: &'a Progress,
    pub(super) files: &'a Files,
    pub(super) cache: &'a Cache,
    /// The card in the session file, if it is this plan's.
    pub(super) saved_card: Option<&'a Arc<Card>>,
    pub(super) epoch: u64,
    pub(super) is_quick_only: bool,
}

impl<'a> Derived<'a> {
    /// Gives only what is known or quick. Anything slow fails as cancelled.
    pub fn quick_only(self) -> Self {
        Self { is_quick_only: true, ..self }
    }

    /// Marks the start of slow work.
    pub fn begin_slow_work(&self) -> Result<()> {
        self.asking().begin_slow_work()
    }

    fn asking(&self) -> Asking<'a> {
        Asking { progress: self.progress, epoch: self.epoch, is_quick_only: self.is_quick_only }
    }

    /// The results of other decisions on the same files.
    pub fn under<T>(&self, plan: &Plan, work: impl FnOnce(&Derived) -> Result<T>) -> Result<T> {
        self.begin_slow_work()?;
        work(&Derived { plan, cache: &self.cache.clone(), saved_card: None, ..*self })
    }

    pub fn data_path(&self) -> &std::path::Path {
        &self.files.data
    }

    pub fn data_bytes(&self) -> u64 {
        self.files.bytes_of(&self.files.data)
    }

    fn load(&self, memo: &Load, path: &std::path::Path, options: ReadOptions) -> Result<Arc<Loaded>> {
        memo.get((path.to_owned(), options.clone()), self.epoch, |_| {
            self.begin_slow_work()?;
            self.files.load(path, &options, self.progress)
        })
    }

    pub fn loaded(&self) -> Result<Arc<Loaded>> {
        let loaded = self.load(&self.files.data_load, &self.files.data, self.plan.reading.clone())?;
        // The target has the last word on which table of a file is meant.
        let is_elsewhere = |name: &&String| {
            loaded.import.other_sheet_with(name).is_some() || loaded.table.get(name).is_none()
        };
        match self.plan.sampling.target.as_ref().map(|target| &target.column).filter(is_elsewhere) {
            Some(target) if self.plan.joined_by.is_none() && self.plan.behaviour.is_none() => {
                let options = ReadOptions { needed: vec![target.clone()], ..self.plan.reading.clone() };
                self.load(&self.files.target_load, &self.files.data, options)
            }
            _ => Ok(loaded),
        }
    }

    /// Read with the kinds of the data file.
    pub fn rejects_file(&self) -> Result<Option<Arc<Loaded>>> {
        let Some(path) = &self.plan.rejects else { return Ok(None) };
        let table = &self.loaded()?.table;
        let expected =
            table.columns.iter().map(|column| (column.name.clone(), column.reading.clone())).collect();
        let rejects = self.load(
            &self.files.rejects_load,
            path,
            ReadOptions { expected, ..self.plan.reading.for_other_file() },
        )?;
        if !rejects.table.names().any(|name| table.names().any(|other| other.eq_ignore_ascii_case(name))) {
            return Err(input!("{} has none of the data file's columns", path.display()));
        }
        Ok(Some(rejects))
    }

    fn panel_file(&self) -> Result<(Arc<Loaded>, &(PanelColumns, BadDefinition))> {
        let panel = self.plan.panel.as_ref().ok_or_else(no_panel)?;
        let is_the_data = panel.0.path == self.files.data;
        let mut options =
            if is_the_data { self.plan.reading.clone() } else { self.plan.reading.for_other_file() };
        options.needed = vec![panel.0.id.clone(), panel.0.month.clone(), panel.0.status.clone()];
        // A rare word among numbered accounts or statuses is no stray.
        for column in [&panel.0.id, &panel.0.status] {
            options.retype(column, "categorical")?;
        }
        Ok((self.load(&self.files.panel_load, &panel.0.path, options)?, panel))
    }

    pub fn behaviour(&self) -> Result<Arc<Behaviour>> {
        let (loaded, panel) = self.panel_file()?;
        let observing =
            self.plan.behaviour.as_ref().ok_or_else(|| {
                usage!("no month is observed yet; try: behaviour, or behaviour as-of MONTH..")
            })?;
        self.cache.behaviour.get((Same(loaded.clone()), panel.clone(), observing.clone()), self.epoch, |_| {
            Behaviour::of(&loaded, &panel.0, &panel.1, observing).map(Arc::new)
        })
    }

    pub fn vintages(&self) -> Result<Arc<Vintages>> {
        let (loaded, panel) = self.panel_file()?;
        self.cache.vintages.get((Same(loaded.clone()), panel.clone()), self.epoch, |_| {
            Vintages::of(&loaded, &panel.0, &panel.1).map(Arc::new)
        })
    }

    fn applications(&self) -> Result<Arc<Applications>> {
        let (loaded, rejects) = (self.loaded()?, self.rejects_file()?);
        let joined = self
            .plan
            .joined_by
            .as_ref()
            .map(|id| Ok::<_, Error>((self.vintages()?, id.clone())))
            .transpose()?;
        let behaviour = self.plan.behaviour.as_ref().map(|_| self.behaviour()).transpose()?;
        let key = (
            (Same(loaded.clone()), behaviour.clone().map(Same)),
            rejects.clone().map(Same),
            joined.clone().map(|(vintages, id)| (Same(vintages), id)),
            (self.plan.joins_spellings, self.plan.counting()),
        );
        self.cache.applications.get(key, self.epoch, |_| {
            let mut applications = match behaviour {
                Some(behaviour) => Applications::new(behaviour.table.clone(), Default::default()),
                None => Applications::new(loaded.table.clone(), loaded.import.lines.clone()),
            };
            if let Some((vintages, id)) = joined {
                let outcomes = vintages.join(&loaded.table.find(&id)?.values);
                if outcomes.missing_count() == outcomes.len() {
                    return Err(input!("no value of {id} is an account of the panel"));
                }
                applications.table.set(Column::new(OUTCOME_COLUMN, outcomes));
            }
            if let Some(counting) = self.plan.counting() {
                applications.split_counts(&counting);
            }
            if let Some(rejects) = &rejects {
                applications.add_rejects(&rejects.table);
            }
            if self.plan.joins_spellings {
                applications.join_spellings(&self.plan.reading.kept_spellings);
            }
            Ok(Arc::new(applications))
        })
    }

    pub fn population(&self) -> Result<Arc<Population>> {
        let (applications, Plan { sampling, steps, specials, .. }) = (self.applications()?, self.plan);
        let finds_codes = self.plan.arithmetic.blanks_codes && self.plan.limits.care.finds_codes;
        let arithmetic = Arithmetic {
            finds_codes,
            inspects_values: self.plan.limits.care.inspects_values,
            ..self.plan.arithmetic
        };
        let key = (
            Same(applications.clone()),
            sampling.clone(),
            steps.clone(),
            (!steps.is_empty()).then(|| (specials.clone(), arithmetic)),
        );
        self.cache.population.get(key, self.epoch, |earlier| {
            let mut population = Population::new(applications, sampling, steps, specials, arithmetic)?;
            // If the training rows are as before, so are the bins of every untouched column.
            if let Some(earlier) = earlier.filter(|earlier| earlier.training == population.training) {
                population.training = earlier.training.clone();
            }
            Ok(Arc::new(population))
        })
    }

    /// The columns that commands can name.
    pub fn columns(&self) -> Result<Table> {
        if self.plan.steps.is_empty() {
            Ok(self.applications()?.table.clone())
        } else {
            Ok(self.population()?.table.clone())
        }
    }

    pub fn roles(&self) -> Result<Roles> {
        let inferring = self.plan.inference.columns.iter().map(|name| (name, Purpose::KnownLater));
        let benchmark = match &self.plan.benchmark {
            Some(Benchmark::Column(name)) => Some((name, Purpose::ExistingScore)),
            Some(Benchmark::Snapshot(_)) | None => None,
        };
        let reserved: Vec<_> = inferring.chain(benchmark).collect();
        let mut roles = Roles::new(
            &*self.population()?,
            &self.plan.sampling,
            &self.plan.roles,
            &reserved,
            self.plan.inference.method.changes_rows() || !self.plan.keeps_unshared,
        );
        if let Some((name, _)) = &self.plan.offset {
            roles.admit(name);
        }
        Ok(roles)
    }

    /// A column's role, unless it is a predictor.
    pub fn stated_role(&self, column: &str) -> Result<Option<Purpose>> {
        Ok(self.roles()?.of(column).cloned())
    }

    /// `known` are the same variables on known outcomes, whose flaws inferred ones must not hide.
    fn bin(&self, stage: &Stage, training: &Training, known: &[Arc<Binned>]) -> Result<Variables> {
        let (population, roles) = (self.population()?, self.roles()?);
        let predictors = population.table.columns.iter().filter(|column| roles.of(&column.name).is_none());
        let flaws = known.iter().map(|variable| variable.flaw.clone()).chain(std::iter::repeat(None));
        let columns: Vec<_> = predictors
            .zip(flaws)
            .map(|(column, known_flaw)| (column, Recipe { known_flaw, ..self.plan.recipe(&column.name) }))
            .collect();
        stage.classic(&population, columns, training, self.asking())
    }

    /// The predictors on accepts alone, each binned by itself. It needs no fit.
    pub fn classic_variables(&self) -> Result<Variables> {
        let population = self.population()?;
        population.require_outcomes()?;
        self.bin(&self.cache.accepts, &Training::of(&population), &[])
    }

    pub(super) fn accepts_inputs(&self) -> Result<FitInputs<'a>> {
        let classic = self.classic_variables()?;
        Ok(FitInputs { classic, training: Training::of(&*self.population()?), fitting: &self.plan.fitting })
    }

    pub fn accepts_model(&self) -> Result<Arc<Model>> {
        self.cache.accepts.model(&self.accepts_inputs()?, self.asking())
    }

    pub fn inferred(&self) -> Result<Option<Arc<Inferred>>> {
        let inference = &self.plan.inference;
        if !inference.method.changes_rows() {
            return Ok(None);
        }
        self.population()?.require_two_outcomes("reject inference")?;
        let (population, model, scale) =
            (self.population()?, self.accepts_model()?, self.plan.allocation.scaling.scale());
        let key = (Same(population.clone()), Same(model.clone()), inference.clone(), scale);
        let run = |_: Option<&Inferred>| {
            self.begin_slow_work()?;
            inference.run(&population, &model, scale, self.progress).map(Arc::new)
        };
        self.cache.inferred.get(key, self.epoch, run).map(Some)
    }

    /// The rows that the final model learns from.
    pub fn training(&self) -> Result<Arc<Outcomes>> {
        self.inferred()?
            .map_or_else(|| Ok(self.population()?.training.clone()), |inferred| Ok(inferred.outcomes.clone()))
    }

    fn with_inferred(&self, inferred: &Inferred) -> Result<Training> {
        Ok(Training::of(&*self.population()?).with_inferred(inferred.outcomes.clone()))
    }

    fn combined_inputs(&self, inferred: &Inferred) -> Result<FitInputs<'a>> {
        let training = self.with_inferred(inferred)?;
        let classic = self.bin(&self.cache.combined, &training, &self.classic_variables()?)?;
        Ok(FitInputs { classic, training, fitting: &self.plan.fitting })
    }

    pub fn variables(&self) -> Result<Variables> {
        match self.inferred()? {
            Some(inferred) if !self.plan.inference.holds_bins => {
                self.cache.combined.variables(&self.combined_inputs(&inferred)?, self.asking())
            }
            Some(_) if self.accepts_model()?.sound.is_some() => {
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
        if self.plan.expert.is_empty() {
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
            (self.model_as_fitted()?, self.population()?, self.plan.inference.method);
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
        if model.sound.is_some() || !is_sampled && (!method.changes_rows() || method == Method::Outside) {
            return Ok(model);
        }
        self.cache.restated.get((Same(model.clone()), Same(population.clone())), self.epoch, |_| {
            let are_all_observed = method == Method::Outside || method == Method::Reweighting && is_sampled;
            let evidence = if are_all_observed { self.training()? } else { population.training.clone() };
            let mut model = Model::clone(&model);
            standard_errors::restate(&mut model, &evidence, is_sampled);
            Ok(Arc::new(model))
        })
    }

    fn model_as_fitted(&self) -> Result<Arc<Model>> {
        let (model, allocation) = (self.model_before_own_points()?, &self.plan.allocation);
        if let Some((name, _)) = self.plan.offset.as_ref().filter(|(name, _)| model.member(name).is_none()) {
            let why = model.exclusion_of(name).map_or("it is not a predictor".into(), ToString::to_string);
            return Err(usage!(
                "{name} is the offset, and cannot be out of the model ({why}); first: offset none"
            ));
        }
        if !self.plan.refits_around_own_points() {
            return Ok(model);
        }
        self.cache.around_own_points.get((Same(model.clone()), allocation.clone()), self.epoch, |_| {
            self.begin_slow_work()?;
            own_points::refit(&model, &*self.population()?, &*self.training()?, allocation, self.progress)
                .map(Arc::new)
        })
    }

    fn model_before_own_points(&self) -> Result<Arc<Model>> {
        let has_override = self.plan.variables.values().any(|choices| !choices.own_woe.is_empty());
        if self.plan.inference.method == Method::Manual && !has_override {
            return Err(usage!("manual inference needs an override first: woe VARIABLE BIN NUMBER REASON"));
        }
        match self.inferred()? {
            None => self.accepts_model(),
            Some(inferred) if self.plan.inference.holds_bins => {
                self.cache.refitted.get(Same(inferred.clone()), self.epoch, |_| {
                    let (model, training) = (self.accepts_model()?, self.with_inferred(&inferred)?);
                    development::refit_in_bins(&model, &training, &self.plan.fitting, self.progress)
                        .map(Arc::new)
                })
            }
            Some(inferred) => self.cache.combined.model(&self.combined_inputs(&inferred)?, self.asking()),
        }
    }

    pub fn points(&self) -> Result<Arc<Points>> {
        let (population, Plan { expert, allocation, .. }) = (self.population()?, self.plan);
        let model = expert.is_empty().then(|| self.model()).transpose()?;
        let key = (Same(population.clone()), model.clone().map(Same), expert.clone(), allocation.clone());
        self.cache.points.get(key, self.epoch, |_| {
            model
                .map_or_else(
                    || expert::points(expert, &population, allocation),
                    |model| Points::of_model(&model, &population, allocation),
                )
                .map(Arc::new)
        })
    }

    /// The finished card. If the data cannot be read, or cannot be waited for, it is the saved one.
    pub fn card(&self) -> Result<Arc<Card>> {
        match (self.applications(), self.saved_card) {
            (Err(Error::Input(_) | Error::File { .. }), Some(saved)) => return Ok(saved.clone()),
            (Err(Error::Cancelled), Some(saved)) if self.is_quick_only => return Ok(saved.clone()),
            (applications, _) => applications?,
        };
        let points = self.points()?;
        let reject_rate = self.plan.inference.reject_rate;
        self.cache.card.get((Same(points.clone()), self.plan.policy.clone(), reject_rate), self.epoch, |_| {
            let card = points.finish(&*self.population()?, &self.plan.policy, reject_rate, self.power()?)?;
            Ok(Arc::new(Card { encoding: self.loaded()?.import.encoding.clone(), ..card }))
        })
    }

    /// The saved card where it is this plan's, which needs no data. Otherwise the derived one.
    pub fn deployed_card(&self) -> Result<Arc<Card>> {
        self.saved_card.map_or_else(|| self.card(), |saved| Ok(saved.clone()))
    }

    pub fn observed(&self) -> Result<Arc<Observed>> {
        let monitoring = self
            .plan
            .review
            .monitoring
            .as_ref()
            .ok_or_else(|| usage!("there is no new data yet; add it with: monitor FILE [by COLUMN]"))?;
        let card = self.deployed_card()?;
        self.cache.observed.get((Same(card.clone()), monitoring.clone()), self.epoch, |_| {
            self.begin_slow_work()?;
            Observed::read(
                &card,
                &Monitoring { path: self.files.find(&monitoring.path), ..monitoring.clone() },
                self.progress,
            )
            .map(Arc::new)
        })
    }
}
