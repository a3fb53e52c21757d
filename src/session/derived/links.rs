//! The linked files, and the columns that they add to the applications.

use std::sync::Arc;

use super::Derived;
use crate::analysis::sample::applications::Applications;
use crate::analysis::sample::cleaning::CleaningStep;
use crate::analysis::sample::linking::{
    LinkedTable, Matched, WrittenLink, calculated, joined_columns,
};
use crate::card::links::Aggregate;
use crate::data::{Loaded, ReadOptions};
use crate::error::{Error, Result, usage};
use crate::quoting;
use crate::session::plan::MOST_LINKS;
use crate::session::stages::links::{AddLinked, IndexLink, MatchLink, MeasureLink};
use crate::session::stages::{Kept, Same};

#[derive(Clone, Default)]
pub struct Cache {
    /// By the link's place in the plan.
    of_links: [OfLink; MOST_LINKS],
    applications: Kept<AddLinked>,
}

#[derive(Clone, Default)]
struct OfLink {
    table: Kept<IndexLink>,
    matched: Kept<MatchLink>,
    measured: Kept<MeasureLink>,
}

fn as_fault_of(link: &WrittenLink) -> impl Fn(Error) -> Error {
    |error| error.at(format!("link {}", link.name))
}

/// The options to read the file with again, if a key has lost something by being read as a number:
/// `A17` among numbers, or the zeros of `007`.
pub(super) fn with_keys_as_text<'a>(
    mut options: ReadOptions,
    keys: impl IntoIterator<Item = &'a String>,
    file: &Loaded,
) -> Result<Option<ReadOptions>> {
    let mut has_lost = false;
    for key in keys.into_iter().filter(|key| file.import.with_texts.contains(key)) {
        options.retype(key, "categorical")?;
        has_lost = true;
    }
    Ok(has_lost.then_some(options))
}

impl Derived<'_> {
    /// A link that the plan does not have yet will come after the others.
    fn place_of(&self, link: &WrittenLink) -> usize {
        let links = &self.plan.data.links;
        links.iter().position(|other| other.name == link.name).unwrap_or(links.len())
    }

    /// The session's `retype` reaches a joined column, under the name that it has here.
    fn reading_of(&self, link: &WrittenLink) -> Result<ReadOptions> {
        let stated = &self.plan.data.reading;
        let loaded = self.loaded()?;
        let theirs = |name: &str| {
            let bare = name.strip_prefix(&format!("{}_", link.name)).unwrap_or(name);
            loaded.table.get(name).is_none().then(|| bare.to_owned())
        };
        let mut options = stated.for_other_file().with_columns_of(stated, theirs);
        options.kept_spellings.extend(link.reading.kept_spellings.iter().cloned());
        Ok(options.overridden_by(&link.reading))
    }

    pub fn linked_file(&self, link: &WrittenLink) -> Result<Arc<Loaded>> {
        let [as_guessed, with_text_keys] = &self.files.link_loads[self.place_of(link)];
        let options = self.reading_of(link)?;
        let file = self.load_for("link", as_guessed, &link.path, options.clone())?;
        match with_keys_as_text(options, [&link.their_key], &file)? {
            Some(options) => self.load_for("link", with_text_keys, &link.path, options),
            None => Ok(file),
        }
    }

    pub(in crate::session) fn linked_table(&self, link: &WrittenLink) -> Result<Arc<LinkedTable>> {
        let kept_spellings = self.reading_of(link)?.kept_spellings;
        let stage = IndexLink {
            file: Same(self.linked_file(link)?),
            key: link.their_key.clone(),
            dated: link.dated.clone(),
            joins_spellings_except: self.plan.data.joins_spellings.then_some(kept_spellings),
        };
        let kept = &self.cache.links.of_links[self.place_of(link)].table;
        kept.get(stage, self.asking()).map_err(as_fault_of(link))
    }

    pub fn matched(&self, link: &WrittenLink) -> Result<Arc<Matched>> {
        self.check_keys_of_rejects(link)?;
        let stage = MatchLink {
            link: WrittenLink { aggregates: Vec::new(), ..link.clone() },
            linked: Same(self.linked_table(link)?),
            applications: Same(self.gathered()?),
            date: link.dated.as_ref().and(self.plan.data.sampling.date.clone()),
        };
        let kept = &self.cache.links.of_links[self.place_of(link)].matched;
        kept.get(stage, self.asking()).map_err(as_fault_of(link))
    }

    /// A key that was taken as missing would pass for an applicant without a history.
    fn check_keys_of_rejects(&self, link: &WrittenLink) -> Result<()> {
        if self.rejects_file()?.is_some_and(|file| file.import.with_texts.contains(&link.key)) {
            return Err(usage!(
                "link {}: {} is read as numbers, but the rejects have other keys; \
                 first: retype {} categorical",
                link.name,
                link.key,
                quoting::column(&link.key)
            ));
        }
        Ok(())
    }

    /// The names of the columns that no link joins. No aggregate is worked out for this.
    fn unjoined_names(&self) -> Result<Vec<String>> {
        let data = &self.plan.data;
        let mut names: Vec<_> = self.gathered()?.table.names().map(String::from).collect();
        names.extend(data.links.iter().flat_map(|link| &link.aggregates).map(|it| it.name.clone()));
        for step in &data.steps {
            if let CleaningStep::Derive { name, .. } = step {
                names.push(name.clone());
            }
        }
        Ok(names)
    }

    /// For each link its joined columns, and the names of all columns.
    fn joins(&self) -> Result<(Vec<Vec<Aggregate>>, Vec<String>)> {
        let mut names = self.unjoined_names()?;
        let mut joins = Vec::new();
        for link in &self.plan.data.links {
            let joined = joined_columns(&self.matched(link)?.link, &names);
            names.extend(joined.iter().map(|column| column.name.clone()));
            joins.push(joined);
        }
        Ok((joins, names))
    }

    pub(in crate::session) fn column_names(&self) -> Result<Vec<String>> {
        let (_, names) = self.joins()?;
        Ok(names)
    }

    pub(in crate::session) fn applications(&self) -> Result<Arc<Applications>> {
        let data = &self.plan.data;
        let gathered = self.gathered()?;
        if data.links.is_empty() {
            return Ok(gathered);
        }

        let (joins, _) = self.joins()?;
        let mut measured = Vec::new();
        for ((link, mut aggregates), kept) in
            data.links.iter().zip(joins).zip(&self.cache.links.of_links)
        {
            let matched = self.matched(link)?;
            for aggregate in &link.aggregates {
                let codes = &data.specials.everywhere;
                aggregates.push(calculated(aggregate, &matched.link, self.arithmetic(), codes)?);
            }
            let stage = MeasureLink { matched: Same(matched), aggregates };
            measured
                .push(Same(kept.measured.get(stage, self.asking()).map_err(as_fault_of(link))?));
        }
        let stage = AddLinked { applications: Same(gathered), measured };
        self.cache.links.applications.get(stage, self.asking())
    }

    /// What was guessed, left out or left blank in the linked files.
    pub fn link_notes(&self) -> Result<Vec<String>> {
        let mut notes = Vec::new();
        for link in &self.plan.data.links {
            let named = |note| format!("link {}: {note}", link.name);
            let matched = self.matched(link)?;
            notes.extend(matched.linked.notes.iter().cloned().chain(matched.notes()).map(named));
        }
        Ok(notes)
    }
}
