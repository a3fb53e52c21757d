//! A column that a card reads.

use serde::{Deserialize, Serialize};

use crate::data::{Column, Reading};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Input {
    pub name: String,
    #[serde(flatten)]
    pub reading: Reading,
}

impl Input {
    pub fn of(column: &Column) -> Self {
        Self { name: column.name.clone(), reading: column.reading.clone() }
    }
}
