//! What a validator would not sign for.
//!
//! An alert stands until its cause is gone, or the analyst accepts it with a reason. Its name has
//! no figure that each edit would move. Its [`Extent`] has, and tells when an acceptance lapses.

mod extent;
mod kind;
pub mod of_fairness;
pub mod of_held_out;
pub mod of_model;
pub mod of_points;
pub mod of_rules;
pub mod of_samples;
pub mod stale;

pub use extent::Extent;
pub use kind::{Check, Kind};

use crate::analysis::finding::{self, Finding};

#[derive(Clone, Debug, PartialEq)]
pub struct Alert {
    pub kind: Kind,
    /// Its kind, and after a colon any variable or sample that it is about.
    pub id: String,
    pub text: String,
    pub cause: Cause,
    pub extent: Extent,
    /// The analyst's reason.
    pub accepted: Option<String>,
}

/// Where to look.
#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    Variable(String),
    /// A variable that changes with time.
    OverTime(String),
    Target,
    Columns,
    Links,
    Findings,
    Fairness,
    Stability,
    Backtest,
    Champion,
    Samples,
    Points,
    Calibration,
    Validation,
    Rules,
    Score(ScoreThreshold),
}

/// A decision that is stated as a score, and so means something else on another scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ScoreThreshold {
    Cutoff,
    Grades,
    BadBelow,
    /// Or offers.
    Rules,
}

impl Alert {
    fn new(kind: Kind, text: impl Into<String>, cause: Cause, extent: Extent) -> Self {
        Self { kind, id: kind.to_string(), text: text.into(), cause, extent, accepted: None }
    }

    fn about(self, name: &str) -> Self {
        Self { id: format!("{}:{name}", self.kind), ..self }
    }

    /// Its text, without any advice on what to type.
    pub fn statement(&self) -> String {
        match self.text.rsplit_once("; try: ") {
            Some((statement, _)) => format!("{statement}."),
            None => self.text.clone(),
        }
    }

    /// Whether it says what this finding of the data checks says.
    pub fn is_from(&self, finding: &Finding) -> bool {
        let is_on_its_column = self.cause == Cause::Variable(finding.column().into());
        match (self.kind, finding.kind) {
            (Kind::UnusedWeight, finding::Kind::Weight)
            | (Kind::DuplicateRows, finding::Kind::DuplicateRows) => true,
            (Kind::Leak, finding::Kind::Leak)
            | (Kind::SpecialCode, finding::Kind::SpecialCode)
            | (Kind::Spelling, finding::Kind::Spelling) => is_on_its_column,
            _ => false,
        }
    }

    pub fn is_open(&self) -> bool {
        self.accepted.is_none()
    }

    /// A variable that may know the outcome puts every measure of the card in doubt.
    pub fn is_open_leak(&self) -> bool {
        self.kind == Kind::Leak && self.is_open()
    }
}
