//! The files, the rows and the columns' roles.

use std::path::Path;
use std::sync::Arc;

use super::Derived;
use super::links::with_keys_as_text;
use crate::analysis::sample::applications::Applications;
use crate::analysis::sample::arithmetic::Arithmetic;
use crate::analysis::sample::behaviour::Behaviour;
use crate::analysis::sample::cleaned::Cleaned;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::roles::{Purpose, Roles};
use crate::analysis::sample::vintage::Vintages;
use crate::data::{Loaded, ReadOptions, Table, advice};
use crate::error::{Error, Result, input, usage};
use crate::session::files::Load;
use crate::session::plan::no_panel;
use crate::session::stages::rows::{Clean, FollowPanel, Gather, ObservePanel, Sample, Weigh};
use crate::session::stages::{Kept, Same};

#[derive(Clone, Default)]
pub struct Cache {
    vintages: Kept<FollowPanel>,
    behaviour: Kept<ObservePanel>,
    applications: Kept<Gather>,
    sampled: Kept<Sample>,
    cleaned: Kept<Clean>,
    population: Kept<Weigh>,
}

impl Derived<'_> {
    fn load(&self, memo: &Load, path: &Path, options: ReadOptions) -> Result<Arc<Loaded>> {
        memo.get_or_make((path.to_owned(), options), self.epoch, |(path, options)| {
            self.begin_slow_work()?;
            self.files.load(path, options, self.progress)
        })
    }

    /// As `load`, for a file that this command names, which is where its options go.
    pub(super) fn load_for(
        &self,
        command: &str,
        memo: &Load,
        path: &Path,
        options: ReadOptions,
    ) -> Result<Arc<Loaded>> {
        memo.get_or_make((path.to_owned(), options), self.epoch, |(path, options)| {
            self.begin_slow_work()?;
            let loaded = self.files.load(path, options, self.progress);
            let mut loaded = loaded.map_err(|error| advice::refusal_for_file_of(command, error))?;
            if let Some(Loaded { import, .. }) = Arc::get_mut(&mut loaded) {
                for note in &mut import.notes {
                    *note = advice::for_file_of(command, note);
                }
            }
            Ok(loaded)
        })
    }

    pub fn loaded(&self) -> Result<Arc<Loaded>> {
        let (loaded, options) = self.loaded_for_target()?;
        let keys = self.plan.data.links.iter().map(|link| &link.key);
        match with_keys_as_text(options, keys, &loaded)? {
            Some(options) => self.load(&self.files.keyed_load, &self.files.data, options),
            None => Ok(loaded),
        }
    }

    /// With the options that it was read by.
    fn loaded_for_target(&self) -> Result<(Arc<Loaded>, ReadOptions)> {
        let data = &self.plan.data;
        let options = data.reading.clone();
        let loaded = self.load(&self.files.data_load, &self.files.data, options.clone())?;
        let Some(target) = &data.sampling.target else { return Ok((loaded, options)) };

        // The target has the last word on which table of a file is meant.
        let is_elsewhere = loaded.import.other_sheet_with(&target.column).is_some()
            || loaded.table.get(&target.column).is_none();
        if !is_elsewhere || data.takes_outcomes_from_panel() {
            return Ok((loaded, options));
        }
        let options = ReadOptions { needed: vec![target.column.clone()], ..options };
        Ok((self.load(&self.files.target_load, &self.files.data, options.clone())?, options))
    }

    /// Read with the kinds of the data file.
    pub fn rejects_file(&self) -> Result<Option<Arc<Loaded>>> {
        let Some(path) = &self.plan.data.rejects else { return Ok(None) };
        let table = &self.loaded()?.table;
        let data = &self.plan.data;
        let mut options = data.reading.for_other_file().overridden_by(&data.rejects_reading);
        options.expected = table
            .columns
            .iter()
            .map(|column| (column.name.clone(), column.reading.clone()))
            .collect();
        let rejects = self.load_for("rejects", &self.files.rejects_load, path, options)?;

        let is_shared = |name: &str| table.names().any(|other| other.eq_ignore_ascii_case(name));
        if !rejects.table.names().any(is_shared) {
            return Err(input!("{} has none of the data file's columns", path.display()));
        }
        Ok(Some(rejects))
    }

    fn panel(&self) -> Result<FollowPanel> {
        let data = &self.plan.data;
        let (columns, bad) = data.panel.clone().ok_or_else(no_panel)?;
        let is_the_data = columns.path == self.files.data;
        let shared = if is_the_data { data.reading.clone() } else { data.reading.for_other_file() };
        let mut options = shared.overridden_by(&data.panel_reading);
        options.needed = vec![columns.id.clone(), columns.month.clone(), columns.status.clone()];
        // A rare word among numbered accounts or statuses is no stray.
        for column in [&columns.id, &columns.status] {
            options.retype(column, "categorical")?;
        }
        let file = if is_the_data {
            self.load(&self.files.panel_load, &columns.path, options)?
        } else {
            self.load_for("panel", &self.files.panel_load, &columns.path, options)?
        };
        Ok(FollowPanel { file: Same(file), columns, bad })
    }

    pub fn vintages(&self) -> Result<Arc<Vintages>> {
        let vintages = self.cache.rows.vintages.get(self.panel()?, self.asking());
        vintages.map_err(|error| self.as_fault_of_panel(error))
    }

    fn as_fault_of_panel(&self, error: Error) -> Error {
        match &self.plan.data.panel {
            Some((columns, _)) if columns.path == self.files.data => error,
            _ => advice::refusal_for_file_of("panel", error),
        }
    }

    /// What was guessed or left out in the panel that the outcomes come from.
    pub fn panel_notes(&self) -> Result<Vec<String>> {
        let data = &self.plan.data;
        let mut notes = if data.behaviour.is_some() {
            self.behaviour()?.notes.clone()
        } else if data.joined_by.is_some() {
            self.vintages()?.notes.clone()
        } else {
            Vec::new()
        };
        // The panel may be the data file too.
        let loaded = self.loaded()?;
        let is_the_data =
            data.panel.as_ref().is_some_and(|(panel, _)| panel.path == self.files.data);
        notes.retain(|note| !(is_the_data && loaded.import.notes.contains(note)));
        Ok(notes.iter().map(|note| format!("panel: {note}")).collect())
    }

    pub fn behaviour(&self) -> Result<Arc<Behaviour>> {
        let panel = self.panel()?;
        let Some(observing) = self.plan.data.behaviour.clone() else {
            return Err(usage!(
                "no month is observed yet; try: behaviour, or behaviour as-of MONTH.."
            ));
        };
        let stage = ObservePanel { panel, observing };
        let behaviour = self.cache.rows.behaviour.get(stage, self.asking());
        behaviour.map_err(|error| self.as_fault_of_panel(error))
    }

    /// Before any link.
    pub(in crate::session) fn gathered(&self) -> Result<Arc<Applications>> {
        let data = &self.plan.data;
        let stage = Gather {
            data: Same(self.loaded()?),
            rejects: self.rejects_file()?.map(Same),
            outcomes: match &data.joined_by {
                Some(id) => Some((Same(self.vintages()?), id.clone())),
                None => None,
            },
            behaviour: match data.behaviour {
                Some(_) => Some(Same(self.behaviour()?)),
                None => None,
            },
            counting: self.plan.counting(),
            joins_spellings_except: data.joins_spellings.then(|| data.kept_spellings()),
        };
        self.cache.rows.applications.get(stage, self.asking())
    }

    fn cleaned(&self) -> Result<Arc<Cleaned>> {
        let data = &self.plan.data;
        let stage =
            Sample { applications: Same(self.applications()?), sampling: data.sampling.clone() };
        let sampled = self.cache.rows.sampled.get(stage, self.asking())?;
        if data.steps.is_empty() {
            return Ok(sampled);
        }

        let stage = Clean {
            sampled: Same(sampled),
            steps: data.steps.clone(),
            specials: data.specials.clone(),
            arithmetic: self.arithmetic(),
        };
        self.cache.rows.cleaned.get(stage, self.asking())
    }

    /// How typed expressions are calculated.
    pub(super) fn arithmetic(&self) -> Arithmetic {
        let stated = self.plan.data.arithmetic;
        let heuristics = &self.plan.card.binning.heuristics;
        Arithmetic {
            finds_codes: stated.blanks_codes && heuristics.finds_codes,
            inspects_values: heuristics.inspects_values,
            ..stated
        }
    }

    pub fn population(&self) -> Result<Arc<Population>> {
        let stage = Weigh {
            cleaned: Same(self.cleaned()?),
            sampling: self.plan.data.sampling.clone(),
            sealed: self.sealed.clone(),
        };
        self.cache.rows.population.get(stage, self.asking())
    }

    /// The columns that commands can name.
    pub fn columns(&self) -> Result<Table> {
        if self.plan.data.steps.is_empty() {
            Ok(self.applications()?.table.clone())
        } else {
            Ok(self.cleaned()?.table.clone())
        }
    }

    pub fn roles(&self) -> Result<Roles> {
        let (data, card) = (&self.plan.data, &self.plan.card);
        let mut reserved: Vec<_> =
            card.inference.columns.iter().map(|name| (name, Purpose::KnownLater)).collect();
        reserved.extend(self.plan.reserved_benchmark().map(|name| (name, Purpose::ExistingScore)));
        let needs_rejects = card.inference.method.changes_rows() || !data.keeps_unshared;

        let population = self.population()?;
        let mut roles = Roles::new(&population, &data.roles, &reserved, needs_rejects);
        if let Some((name, _)) = &card.offset {
            roles.admit(name);
        }
        Ok(roles)
    }

    /// A column's role, unless it is a predictor.
    pub fn stated_role(&self, column: &str) -> Result<Option<Purpose>> {
        Ok(self.roles()?.of(column).cloned())
    }
}
