//! All the rows that a development starts from, before any cleaning.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::counted::{Counting, CountsReading, Pieces};
use super::duplicates::repeated_rows;
use super::linking::Measured;
use super::vintage::{OUTCOME_COLUMN, Vintages};
use crate::analysis::finding::{Finding, Kind};
use crate::card::links::{Link, aggregate_in};
use crate::data::{Column, Lines, Table, Values, spelling};
use crate::error::{Result, input};
use crate::quoting;
use crate::text::{count, some_of};

/// The data file, followed by the rows of a rejects file if there is one.
#[derive(Clone)]
pub struct Applications {
    pub table: Table,
    /// The rows of the data file.
    pub own_rows: usize,
    lines: Lines,
    /// Only of a table of counts whose rows were split.
    split: Option<Split>,
    /// The data file's columns that the rejects file lacks, and the reverse.
    pub unshared: Vec<String>,
    /// Those of them that the data file has.
    pub lacking_in_rejects: Vec<String>,
    /// What was done to the values unasked.
    pub remarks: Vec<Finding>,
    /// How the last columns were made from further tables.
    pub links: Vec<Link>,
}

#[derive(Clone)]
struct Split {
    /// The file's row that each row comes from.
    origins: Vec<usize>,
    /// The file's rows that repeat an earlier one.
    repeats: Vec<usize>,
}

impl Applications {
    pub fn new(table: Table, lines: Lines) -> Self {
        Self {
            own_rows: table.rows,
            table,
            lines,
            split: None,
            unshared: Vec::new(),
            lacking_in_rejects: Vec::new(),
            remarks: Vec::new(),
            links: Vec::new(),
        }
    }

    pub fn line_of(&self, row: usize) -> u64 {
        let origin = self.split.as_ref().and_then(|split| split.origins.get(row));
        self.lines.line_of(origin.copied().unwrap_or(row))
    }

    /// Whether the weights are known to count accounts.
    pub fn is_split(&self) -> bool {
        self.split.is_some()
    }

    /// The rows that the file has more than once, but for the first of each. The pieces of one row
    /// are no repeats.
    pub fn repeated_rows(&self) -> Vec<usize> {
        let Some(Split { origins, repeats }) = &self.split else {
            return repeated_rows(&self.table);
        };
        (0..origins.len()).filter(|&row| repeats.binary_search(&origins[row]).is_ok()).collect()
    }

    /// Writes a table of counts out as its accounts, or says that it is one. It comes before any
    /// rejects are added.
    pub fn split_counts(&mut self, counting: &Counting) {
        let Some(counts) = counting.counts_in(&self.table) else { return };
        let accounts = count(counts.iter().filter(|count| !count.is_nan()).sum());
        let rows = count(counts.len() as f64);
        let found = format!("a table of counts, with {accounts} accounts in {rows} rows");
        let stays_whole = counting.reading == CountsReading::Whole;
        let detail = if stays_whole {
            format!(
                "{found}; whole rows are held out, so every test misleads; \
                 see: set split-counts on"
            )
        } else {
            format!("{found}, which are sampled one by one; undo with: set split-counts off")
        };
        self.remarks.push(Finding::on_column(&counting.weight, Kind::Counts, detail));
        if stays_whole {
            return;
        }

        let Pieces { origins, weights } = Pieces::of(&counts);
        let repeats = repeated_rows(&self.table);
        let columns = self.table.columns.iter().map(|column| column.of_rows(&origins)).collect();
        self.table = Table { rows: origins.len(), columns };
        self.table.set(Column::new(&counting.weight, Values::Numbers(weights.into())));
        self.own_rows = origins.len();
        self.split = Some(Split { origins, repeats });
    }

    /// Gives each category its usual spelling, here and wherever the card reads the column.
    pub fn join_spellings(&mut self, except: &BTreeSet<String>) {
        for (name, changes) in join_spellings(&mut self.table, |name| except.contains(name)) {
            let typed = quoting::column(&name);
            let detail = format!("{changes}; undo with: retype {typed} keep-spellings");
            self.remarks.push(Finding::on_column(&name, Kind::Spelling, detail).handled());
        }
    }

    /// It comes after the rejects are added.
    pub fn add_linked(&mut self, measured: &Measured) -> Result<()> {
        for column in &measured.columns {
            let name = &column.name;
            if self.table.names().any(|taken| taken.eq_ignore_ascii_case(name)) {
                return Err(input!("the data has a column called {name}, and so has an aggregate"));
            }
            self.table.columns.push(column.clone());
            if measured.lacks_in_rejects {
                self.unshared.push(name.clone());
                self.lacking_in_rejects.push(name.clone());
            }
        }
        self.links.push(measured.link.clone());
        Ok(())
    }

    /// Whether a file has the column as it is here, so that it could be read as another kind.
    pub fn is_read(&self, name: &str) -> bool {
        match aggregate_in(&self.links, name) {
            Some((link, aggregate)) => aggregate.is_joined_column(link),
            None => self.table.get(name).is_some(),
        }
    }

    /// Adds the panel's outcome of each row's account, which the column `id` names.
    pub fn join_outcomes(&mut self, vintages: &Vintages, id: &str) -> Result<()> {
        let outcomes = vintages.join(&self.table.find(id)?.values);
        if outcomes.missing_count() == outcomes.len() {
            return Err(input!("no value of {id} is an account of the panel"));
        }
        self.table.set(Column::new(OUTCOME_COLUMN, outcomes));
        Ok(())
    }

    /// The rejects must have been read with the data file's kinds.
    pub fn add_rejects(&mut self, rejects: &Table) {
        let mut theirs = rejects.columns.clone();
        for column in &mut self.table.columns {
            let exactly = theirs.iter().position(|other| other.name == column.name);
            let twin = exactly.or_else(|| {
                theirs.iter().position(|other| other.name.eq_ignore_ascii_case(&column.name))
            });
            let more = match twin {
                Some(twin) => theirs.remove(twin).values,
                None => {
                    self.unshared.push(column.name.clone());
                    self.lacking_in_rejects.push(column.name.clone());
                    Arc::new(Values::missing(column.kind(), rejects.rows))
                }
            };
            column.values = Arc::new(column.values.followed_by(&more));
        }

        for column in theirs {
            self.unshared.push(column.name.clone());
            let values =
                Arc::new(Values::missing(column.kind(), self.own_rows).followed_by(&column.values));
            self.table.columns.push(Column { values, ..column });
        }
        self.table.rows += rejects.rows;
    }
}

/// Returns each column that has changed, with some of its changes in words.
pub(super) fn join_spellings(
    table: &mut Table,
    is_kept: impl Fn(&String) -> bool,
) -> Vec<(String, String)> {
    let mut changed = Vec::new();
    for column in table.columns.iter_mut().filter(|column| !is_kept(&column.name)) {
        let Values::Text(text) = &*column.values else { continue };
        column.reading.spellings = spelling::spellings_in(text);
        let Some((joined, changes)) = spelling::respelled(text, &column.reading.spellings) else {
            continue;
        };
        column.values = Arc::new(Values::Text(joined));
        let readings =
            changes.iter().map(|(other, usual)| format!("\"{other}\" is read as \"{usual}\""));
        changed.push((column.name.clone(), some_of(readings, 2)));
    }
    changed
}
