//! A linked file, ready to be looked up by key.

use std::collections::BTreeSet;

use crate::analysis::sample::applications::join_spellings;
use crate::card::links::{Conflict, Index};
use crate::data::{Kind, Loaded, Table, advice};
use crate::error::{Result, usage};
use crate::quoting;

/// Where fewer of the keys have several rows, the table is meant to have one for each.
const LEAST_SHARE_WITH_MANY: f64 = 0.1;

pub struct LinkedTable {
    pub table: Table,
    pub index: Index,
    pub conflict: Option<Conflict>,
    pub encoding: Option<String>,
    /// What was guessed or changed in reading it.
    pub notes: Vec<String>,
}

impl LinkedTable {
    /// If spellings are joined, `kept` are the columns that keep theirs.
    pub fn of(
        file: &Loaded,
        key: &str,
        dated: Option<&str>,
        kept: Option<&BTreeSet<String>>,
    ) -> Result<Self> {
        let keys = file.table.find(key)?;
        let dates = dated.map(|name| file.table.find(name)).transpose()?;
        if let Some(dates) = dates.filter(|dates| dates.kind() != Kind::Date) {
            return Err(usage!(
                "{} is not read as dates; add to the end of the link command: retype {} date",
                dates.name,
                quoting::column(&dates.name)
            ));
        }

        let mut table = file.table.clone();
        let mut notes = file.import.notes.clone();
        if let Some(kept) = kept {
            let is_kept = |name: &String| kept.contains(name) || *name == keys.name;
            for (name, changes) in join_spellings(&mut table, is_kept) {
                let note = format!("{name}: {changes}{}", advice::retype(&name, "keep-spellings"));
                notes.push(advice::for_file_of("link", &note));
            }
        }
        let index = Index::of(&keys.values, dates.map(|dates| &*dates.values));
        let conflict = index.conflict(&keys.values, &table);
        Ok(Self { table, index, conflict, encoding: file.import.encoding.clone(), notes })
    }

    /// Whether the rows that differ under one key are too few for a table of many rows.
    pub fn seems_meant_for_joining(&self) -> bool {
        self.conflict.as_ref().is_none_or(|conflict| {
            let share = conflict.keys as f64 / self.index.key_count() as f64;
            conflict.keys == 1 || share < LEAST_SHARE_WITH_MANY
        })
    }
}
