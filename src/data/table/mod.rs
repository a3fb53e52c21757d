//! Named columns of equal length.

mod block;
pub mod codes;
pub mod column;
pub mod levels;
pub mod numbers;
pub mod stairs;
pub mod tally;
pub mod values;

use super::Column;
use crate::error::Result;
use crate::text::find_name;

/// Cloning shares the values.
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub rows: usize,
    pub columns: Vec<Column>,
}

impl Table {
    pub fn get(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    /// Finds a column as the user typed it: by name, in another case, or by its position from 1.
    pub fn find(&self, typed: &str) -> Result<&Column> {
        match find_name("column", typed, self.names()) {
            Ok(index) => Ok(&self.columns[index]),
            Err(error) => self.at_position(typed).ok_or(error),
        }
    }

    fn at_position(&self, typed: &str) -> Option<&Column> {
        let position: usize = typed.parse().ok()?;
        self.columns.get(position.checked_sub(1)?)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }

    /// Adds a column, or replaces the values of the one with its name.
    pub fn set(&mut self, column: Column) {
        match self.columns.iter_mut().find(|existing| existing.name == column.name) {
            Some(existing) => existing.values = column.values,
            None => self.columns.push(column),
        }
    }
}
