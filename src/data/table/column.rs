//! A column: its name, how it was read, and its values.

use std::sync::Arc;

use crate::data::{Kind, Reading, Values};

#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    /// A longer description, where the file has one.
    pub label: Option<String>,
    pub reading: Reading,
    pub values: Arc<Values>,
}

impl Column {
    pub fn new(name: impl Into<String>, values: Values) -> Self {
        Self {
            name: name.into(),
            label: None,
            reading: Reading::plain(values.kind()),
            values: Arc::new(values),
        }
    }

    pub fn sharing(name: &str, values: Arc<Values>) -> Self {
        Self { name: name.into(), label: None, reading: Reading::plain(values.kind()), values }
    }

    pub fn of_rows(&self, rows: &[usize]) -> Self {
        Self { values: Arc::new(self.values.of_rows(rows)), ..self.clone() }
    }

    pub fn kind(&self) -> Kind {
        self.values.kind()
    }
}
