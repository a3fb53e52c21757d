//! Everything that follows from the data and the decisions. Each result is worked out when first asked
//! for, and again only after something it depends on has changed.

use std::sync::Arc;

use super::files::{Files, Load};
use super::memo::{Memo, Same};
use super::plan::{Benchmark, DataPlan, Plan, PointsSource, no_panel};
use super::stage::{Asking, Stage};
use crate::analysis::evidence::challengers::Challenge;
use crate::analysis::evidence::monitor::{Monitoring, Observed};
use crate::analysis::finding::Finding;
use crate::analysis::model::discovery::Discovery;
use crate::analysis::model::fitted::Model;
use crate::analysis::model::fitting::Fitting;
use crate::analysis::model::frontier::{Frontier, SmallerCard};
use crate::analysis::model::inference::{Inference, Inferred};
use crate::analysis::model::lasting::LastingByName;
use crate::analysis::model::resampling::Fold;
use crate::analysis::model::training::Training;
use crate::analysis::model::variables::Binned;
use crate::analysis::sample::applications::Applications;
use crate::analysis::sample::arithmetic::Arithmetic;
use crate::analysis::sample::behaviour::{Behaviour, Observing};
use crate::analysis::sample::cleaning::{CleaningStep, Specials};
use crate::analysis::sample::counted::Counting;
use crate::analysis::sample::panel::{BadDefinition, PanelColumns};
use crate::analysis::sample::population::Population;
use crate::analysis::sample::roles::{Purpose, Roles};
use crate::analysis::sample::samples::Sampling;
use crate::analysis::sample::vintage::{OUTCOME_COLUMN, Vintages};
use crate::analysis::scale::imported_points;
use crate::analysis::scale::points::{Points, PointsSettings, Policy};
use crate::card::verification::Verification;
use crate::card::{Card, Scale};
use crate::data::{Column, Loaded, ReadOptions, Table};
use crate::error::{Error, Result, input, usage};
use crate::progress::Progress;

type BehaviourKey = (Same<Loaded>, (PanelColumns, BadDefinition), Observing);
type ApplicationsKey = (
    (Same<Loaded>, Option<Same<Behaviour>>),
    Option<Same<Loaded>>,
    Option<(Same<Vintages>, String)>,
    (bool, Option<Counting>),
);
type PopulationKey =
    (Same<Applications>, Sampling, Vec<CleaningStep>, Option<(Specials, Arithmetic)>);
type FoldsKey = (Same<Vec<Arc<Binned>>>, Fitting, usize);
type FindingsKey = (Same<Population>, Option<Same<Vec<Arc<Binned>>>>, Roles, Specials, bool);
type PointsKey = (Same<Population>, Option<Same<Model>>, PointsSource, PointsSettings);

#[derive(Clone, Default)]
pub struct Cache {
    vintages: Memo<(Same<Loaded>, (PanelColumns, BadDefinition)), Vintages>,
    behaviour: Memo<BehaviourKey, Behaviour>,
    applications: Memo<ApplicationsKey, Applications>,
    population: Memo<PopulationKey, Population>,
    pub(super) findings: Memo<FindingsKey, Vec<Finding>>,
    pub(super) accepts: Stage,
    pub(super) inferred: Memo<(Same<Population>, Same<Model>, Inference, Scale), Inferred>,
    pub(super) combined: Stage,
    pub(super) refitted: Memo<Same<Inferred>, Model>,
    pub(super) around_own_points: Memo<(Same<Model>, PointsSettings), Model>,
    points: Memo<PointsKey, Points>,
    card: Memo<(Same<Points>, Policy, Option<f64>), Card>,
    pub(super) restated: Memo<(Same<Model>, Same<Population>), Model>,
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

    pub(super) fn asking(&self) -> Asking<'a> {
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

    fn load(
        &self,
        memo: &Load,
        path: &std::path::Path,
        options: ReadOptions,
    ) -> Result<Arc<Loaded>> {
        memo.get((path.to_owned(), options.clone()), self.epoch, |_| {
            self.begin_slow_work()?;
            self.files.load(path, &options, self.progress)
        })
    }

    pub fn loaded(&self) -> Result<Arc<Loaded>> {
        let loaded =
            self.load(&self.files.data_load, &self.files.data, self.plan.data.reading.clone())?;
        // The target has the last word on which table of a file is meant.
        let is_elsewhere = |name: &&String| {
            loaded.import.other_sheet_with(name).is_some() || loaded.table.get(name).is_none()
        };
        match self
            .plan
            .data
            .sampling
            .target
            .as_ref()
            .map(|target| &target.column)
            .filter(is_elsewhere)
        {
            Some(target)
                if self.plan.data.joined_by.is_none() && self.plan.data.behaviour.is_none() =>
            {
                let options =
                    ReadOptions { needed: vec![target.clone()], ..self.plan.data.reading.clone() };
                self.load(&self.files.target_load, &self.files.data, options)
            }
            _ => Ok(loaded),
        }
    }

    /// Read with the kinds of the data file.
    pub fn rejects_file(&self) -> Result<Option<Arc<Loaded>>> {
        let Some(path) = &self.plan.data.rejects else { return Ok(None) };
        let table = &self.loaded()?.table;
        let expected = table
            .columns
            .iter()
            .map(|column| (column.name.clone(), column.reading.clone()))
            .collect();
        let rejects = self.load(
            &self.files.rejects_load,
            path,
            ReadOptions { expected, ..self.plan.data.reading.for_other_file() },
        )?;
        if !rejects
            .table
            .names()
            .any(|name| table.names().any(|other| other.eq_ignore_ascii_case(name)))
        {
            return Err(input!("{} has none of the data file's columns", path.display()));
        }
        Ok(Some(rejects))
    }

    fn panel_file(&self) -> Result<(Arc<Loaded>, &(PanelColumns, BadDefinition))> {
        let panel = self.plan.data.panel.as_ref().ok_or_else(no_panel)?;
        let is_the_data = panel.0.path == self.files.data;
        let mut options = if is_the_data {
            self.plan.data.reading.clone()
        } else {
            self.plan.data.reading.for_other_file()
        };
        options.needed = vec![panel.0.id.clone(), panel.0.month.clone(), panel.0.status.clone()];
        // A rare word among numbered accounts or statuses is no stray.
        for column in [&panel.0.id, &panel.0.status] {
            options.retype(column, "categorical")?;
        }
        Ok((self.load(&self.files.panel_load, &panel.0.path, options)?, panel))
    }

    pub fn behaviour(&self) -> Result<Arc<Behaviour>> {
        let (loaded, panel) = self.panel_file()?;
        let observing = self.plan.data.behaviour.as_ref().ok_or_else(|| {
            usage!("no month is observed yet; try: behaviour, or behaviour as-of MONTH..")
        })?;
        self.cache.behaviour.get(
            (Same(loaded.clone()), panel.clone(), observing.clone()),
            self.epoch,
            |_| Behaviour::of(&loaded, &panel.0, &panel.1, observing).map(Arc::new),
        )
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
            .data
            .joined_by
            .as_ref()
            .map(|id| Ok::<_, Error>((self.vintages()?, id.clone())))
            .transpose()?;
        let behaviour = self.plan.data.behaviour.as_ref().map(|_| self.behaviour()).transpose()?;
        let key = (
            (Same(loaded.clone()), behaviour.clone().map(Same)),
            rejects.clone().map(Same),
            joined.clone().map(|(vintages, id)| (Same(vintages), id)),
            (self.plan.data.joins_spellings, self.plan.counting()),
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
            if self.plan.data.joins_spellings {
                applications.join_spellings(&self.plan.data.reading.kept_spellings);
            }
            Ok(Arc::new(applications))
        })
    }

    pub fn population(&self) -> Result<Arc<Population>> {
        let (applications, DataPlan { sampling, steps, specials, .. }) =
            (self.applications()?, &self.plan.data);
        let finds_codes =
            self.plan.data.arithmetic.blanks_codes && self.plan.card.binning.heuristics.finds_codes;
        let arithmetic = Arithmetic {
            finds_codes,
            inspects_values: self.plan.card.binning.heuristics.inspects_values,
            ..self.plan.data.arithmetic
        };
        let key = (
            Same(applications.clone()),
            sampling.clone(),
            steps.clone(),
            (!steps.is_empty()).then(|| (specials.clone(), arithmetic)),
        );
        self.cache.population.get(key, self.epoch, |earlier| {
            let mut population =
                Population::new(applications, sampling, steps, specials, arithmetic)?;
            // If the training rows are as before, so are the bins of every untouched column.
            if let Some(earlier) = earlier.filter(|earlier| earlier.training == population.training)
            {
                population.training = earlier.training.clone();
            }
            Ok(Arc::new(population))
        })
    }

    /// The columns that commands can name.
    pub fn columns(&self) -> Result<Table> {
        if self.plan.data.steps.is_empty() {
            Ok(self.applications()?.table.clone())
        } else {
            Ok(self.population()?.table.clone())
        }
    }

    pub fn roles(&self) -> Result<Roles> {
        let inferring =
            self.plan.card.inference.columns.iter().map(|name| (name, Purpose::KnownLater));
        let benchmark = match &self.plan.review.benchmark {
            Some(Benchmark::Column(name)) => Some((name, Purpose::ExistingScore)),
            Some(Benchmark::Snapshot(_)) | None => None,
        };
        let reserved: Vec<_> = inferring.chain(benchmark).collect();
        let mut roles = Roles::new(
            &*self.population()?,
            &self.plan.data.sampling,
            &self.plan.data.roles,
            &reserved,
            self.plan.card.inference.method.changes_rows() || !self.plan.data.keeps_unshared,
        );
        if let Some((name, _)) = &self.plan.card.offset {
            roles.admit(name);
        }
        Ok(roles)
    }

    /// A column's role, unless it is a predictor.
    pub fn stated_role(&self, column: &str) -> Result<Option<Purpose>> {
        Ok(self.roles()?.of(column).cloned())
    }

    pub fn points(&self) -> Result<Arc<Points>> {
        let (population, card) = (self.population()?, &self.plan.card);
        let model = card.is_fitted().then(|| self.model()).transpose()?;
        let key =
            (Same(population.clone()), model.map(Same), card.source.clone(), card.points.clone());
        self.cache.points.get(key, self.epoch, |_| {
            let points = match &card.source {
                PointsSource::Model => Points::of_model(&*self.model()?, &population, &card.points),
                PointsSource::Imported(rows) => {
                    imported_points::points(rows, &population, &card.points)
                }
            };
            points.map(Arc::new)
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
        let reject_rate = self.plan.card.inference.reject_rate;
        self.cache.card.get(
            (Same(points.clone()), self.plan.policy.clone(), reject_rate),
            self.epoch,
            |_| {
                let card = points.finish(
                    &*self.population()?,
                    &self.plan.policy,
                    reject_rate,
                    self.power()?,
                )?;
                Ok(Arc::new(Card { encoding: self.loaded()?.import.encoding.clone(), ..card }))
            },
        )
    }

    /// The saved card where it is this plan's, which needs no data. Otherwise the derived one.
    pub fn deployed_card(&self) -> Result<Arc<Card>> {
        self.saved_card.map_or_else(|| self.card(), |saved| Ok(saved.clone()))
    }

    pub fn observed(&self) -> Result<Arc<Observed>> {
        let monitoring = self.plan.review.monitoring.as_ref().ok_or_else(|| {
            usage!("there is no new data yet; add it with: monitor FILE [by COLUMN]")
        })?;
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
