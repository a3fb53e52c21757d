//! A link as the analyst has stated it.

use std::path::PathBuf;

use crate::card::links::Aggregate;
use crate::data::ReadOptions;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct WrittenLink {
    pub name: String,
    pub path: PathBuf,
    pub key: String,
    pub their_key: String,
    pub dated: Option<String>,
    pub takes_same_day: bool,
    pub known_ahead: Vec<String>,
    /// It is found when the link is made, so that later data cannot change it in silence.
    pub is_joined: bool,
    pub reading: ReadOptions,
    /// The same, as the command has it.
    pub reading_words: String,
    pub aggregates: Vec<Aggregate>,
}

impl WrittenLink {
    /// Nothing then keeps rows from after the application out of its variables.
    pub fn may_know_the_future(&self) -> bool {
        !self.is_joined && self.dated.is_none()
    }
}
