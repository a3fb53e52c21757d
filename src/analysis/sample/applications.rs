//! All the rows that a development starts from, before any cleaning.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::analysis::finding::{Finding, Kind};
use crate::data::{Column, Lines, Table, Values, spelling};
use crate::text::some_of;

/// The data file, followed by the rows of a rejects file if there is one.
pub struct Applications {
    pub table: Table,
    /// The rows of the data file.
    pub own_rows: usize,
    pub lines: Lines,
    /// The data file's columns that the rejects file lacks, and the reverse.
    pub unshared: Vec<String>,
    /// Those of them that the data file has.
    pub lacking_in_rejects: Vec<String>,
    /// What was done to the values unasked.
    pub remarks: Vec<Finding>,
}

impl Applications {
    pub fn new(table: Table, lines: Lines) -> Self {
        Self {
            own_rows: table.rows,
            table,
            lines,
            unshared: Vec::new(),
            lacking_in_rejects: Vec::new(),
            remarks: Vec::new(),
        }
    }

    /// Gives each category its usual spelling, here and wherever the card reads the column.
    pub fn join_spellings(&mut self, except: &BTreeSet<String>) {
        for column in self.table.columns.iter_mut().filter(|column| !except.contains(&column.name)) {
            let Values::Text(text) = &*column.values else { continue };
            column.reading.spellings = spelling::spellings_in(text);
            let Some((joined, changes)) = spelling::respelled(text, &column.reading.spellings) else {
                continue;
            };
            column.values = Arc::new(Values::Text(joined));
            let changes = some_of(
                changes.iter().map(|(other, usual)| format!("\"{other}\" is read as \"{usual}\"")),
                2,
            );
            let detail = format!("{changes}; undo with: retype {} keep-spellings", column.name);
            self.remarks.push(Finding::on_column(&column.name, Kind::Spelling, detail));
        }
    }

    /// The rejects must have been read with the data file's kinds.
    pub fn add_rejects(&mut self, rejects: &Table) {
        let mut theirs = rejects.columns.clone();
        for column in &mut self.table.columns {
            let exactly = theirs.iter().position(|other| other.name == column.name);
            let twin = exactly
                .or_else(|| theirs.iter().position(|other| other.name.eq_ignore_ascii_case(&column.name)));
            let more = twin.map(|twin| theirs.remove(twin).values).unwrap_or_else(|| {
                self.unshared.push(column.name.clone());
                self.lacking_in_rejects.push(column.name.clone());
                Arc::new(Values::missing(column.kind(), rejects.rows))
            });
            column.values = Arc::new(column.values.followed_by(&more));
        }
        for column in theirs {
            self.unshared.push(column.name.clone());
            let values = Arc::new(Values::missing(column.kind(), self.own_rows).followed_by(&column.values));
            self.table.columns.push(Column { values, ..column });
        }
        self.table.rows += rejects.rows;
    }
}
