//! What a validator would not sign for.
//!
//! An alert stands until its cause is gone, or the analyst accepts it with a reason. Its name has
//! no figure that each edit would move. Its [`Extent`] has, and tells when an acceptance lapses.

mod extent;
pub mod of_model;
pub mod of_points;
pub mod of_samples;
pub mod stale;

pub use extent::Extent;

#[derive(Clone, Debug, PartialEq)]
pub struct Alert {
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
    /// A variable that may know the outcome, which puts every measure of the card in doubt.
    Leak(String),
    Variable(String),
    /// A variable that changes with time.
    OverTime(String),
    Target,
    Columns,
    Samples,
    Points,
    Calibration,
    Validation,
    Score(ScoreThreshold),
}

/// A decision that is stated as a score, and so means something else on another scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ScoreThreshold {
    Cutoff,
    Grades,
    BadBelow,
}

impl Alert {
    fn new(id: impl Into<String>, text: impl Into<String>, cause: Cause, extent: Extent) -> Self {
        Self { id: id.into(), text: text.into(), cause, extent, accepted: None }
    }

    pub fn is_open_leak(&self) -> bool {
        matches!(self.cause, Cause::Leak(_)) && self.accepted.is_none()
    }
}
