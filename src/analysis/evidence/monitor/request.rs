//! What the analyst asks to have monitored.

use std::path::PathBuf;

use crate::analysis::sample::target::DECLINED_WORDS;
use crate::card::Card;
use crate::card::links::LinkedFiles;
use crate::data::ReadOptions;

/// What to monitor. The outcome, the decision and the weight default to the development columns.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Monitoring {
    pub path: PathBuf,
    pub reading: ReadOptions,
    pub links: LinkedFiles,
    pub by: Option<String>,
    pub target: Option<String>,
    pub bad: Vec<String>,
    pub good: Vec<String>,
    pub weight: Option<String>,
    pub decision: Option<String>,
    pub rejected: Vec<String>,
    /// The account identifier, where score bands are to be followed in a panel.
    pub id: Option<String>,
}

impl Monitoring {
    /// The decisions that mean declined: as given, as at development, or the usual words.
    pub fn rejected_or_usual(&self, card: &Card) -> Vec<String> {
        if !self.rejected.is_empty() {
            return self.rejected.clone();
        }
        match &card.reference.decision {
            Some(rule) => rule.rejected.clone(),
            None => DECLINED_WORDS.map(String::from).into(),
        }
    }
}
