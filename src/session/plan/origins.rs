//! How each decision that rests on results came about: the goal that it was found for, or the
//! decisions under which it was typed. `session/goals.rs` tells from these what has gone stale.

use std::sync::Arc;

use super::Plan;
use crate::analysis::evidence::monitor::Monitoring;
use crate::analysis::scale::grading::GradesGoal;
use crate::analysis::scale::strategy::CutoffGoal;
use crate::binning::BinRef;

/// The decisions that the points depended on at some earlier time.
pub type Basis = Arc<Plan>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Origins {
    /// What was found for a goal is found again after each change.
    pub follows_goals: bool,
    pub cutoff: Option<Origin<CutoffGoal>>,
    pub grades: Option<Origin<GradesGoal>>,
    pub bad_below: Option<Basis>,
    pub calibration: Option<CalibrationOrigin>,
    pub own_points: Vec<(String, BinRef, Basis)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Origin<Goal> {
    Typed(Basis),
    Found(Goal),
}

/// It has its basis beside any goal, so that it is known to be stale without its file.
#[derive(Clone, Debug, PartialEq)]
pub struct CalibrationOrigin {
    pub goal: Option<CalibrationGoal>,
    /// `None` once the session has been relinked to other data.
    pub basis: Option<Basis>,
}

/// The outcomes that the PDs are to match.
#[derive(Clone, Debug, PartialEq)]
pub enum CalibrationGoal {
    Sample(String),
    File {
        monitoring: Box<Monitoring>,
        /// The arguments that gave `monitoring`, to be recorded with each new line.
        words: String,
    },
}

impl<Goal: Copy> Origin<Goal> {
    /// Without a goal, the decision is typed under this plan.
    pub fn new(goal: Option<Goal>, plan: &Plan) -> Self {
        goal.map_or_else(|| Self::Typed(plan.basis()), Self::Found)
    }

    pub fn goal(&self) -> Option<Goal> {
        match self {
            Self::Found(goal) => Some(*goal),
            Self::Typed(_) => None,
        }
    }
}

impl Origins {
    pub fn cutoff_goal(&self) -> Option<CutoffGoal> {
        self.cutoff.as_ref()?.goal()
    }

    pub fn calibration_goal(&self) -> Option<&CalibrationGoal> {
        self.calibration.as_ref()?.goal.as_ref()
    }
}
