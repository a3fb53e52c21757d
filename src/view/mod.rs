//! Every table and chart, built once for the workbench, `show` and the reports.

mod bins;
mod catalogue;
mod checks;
mod data;
mod model;
mod monitor;
mod pane;
mod rejects;
pub mod report;
mod scale;
mod select;
mod validate;

pub use crate::analysis::evidence::grade_tests::by_grade;
pub use catalogue::{Link, PaneSpec, STEPS, VIEWS, View, find_pane, find_view};
pub use monitor::verification;
pub use pane::chart::{Across, Axis, Chart, Deck, Mark, Place, Series, Stroke};
pub use pane::subject;
pub use pane::subject::{Subject, Topic};
pub use pane::{Body, Cell, Pane, Row, Style, Table, Tone};

pub use pane::column::Column;
pub(crate) use pane::column::columns;
pub(crate) use pane::row;
pub use validate::ordinal::meaning_of_bad;

use std::sync::Arc;

use crate::analysis::model::variables::Binned;
use crate::analysis::sample::leaks::Suspicion;
use crate::error::{Result, input, optional};
use crate::session::{Derived, History};

/// What a view is asked about.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Focus {
    /// The variable that detail panes show. Without one, the first.
    pub variable: Option<String>,
    /// Further words, such as the applicant of a what-if.
    pub arguments: Vec<String>,
}

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub derived: Derived<'a>,
    pub history: &'a History,
    pub focus: &'a Focus,
}

impl<'a> std::ops::Deref for Context<'a> {
    type Target = Derived<'a>;
    fn deref(&self) -> &Self::Target {
        &self.derived
    }
}

impl Context<'_> {
    /// The predictors, strongest first.
    pub fn ranked_variables(&self) -> Result<Vec<Arc<Binned>>> {
        let mut variables = self.variables()?.to_vec();
        variables.sort_by(|a, b| a.by_strength(b));
        Ok(variables)
    }

    /// As the workbench lists them: those that are set aside, or dropped as leaks, come last.
    fn listed_variables(&self) -> Result<Vec<Arc<Binned>>> {
        let mut variables = self.ranked_variables()?;
        let is_dropped_leak = |variable: &Binned| {
            let is_dropped = self.plan.card.fitting.pruning.is_dropped(&variable.name);
            is_dropped && Suspicion::of(&variable.name, Some(&variable.woe_table)).is_some()
        };
        variables.sort_by_key(|variable| variable.flaw.is_some() || is_dropped_leak(variable));
        Ok(variables)
    }

    fn focused_variable(&self) -> Result<Arc<Binned>> {
        match &self.focus.variable {
            Some(name) => self.variable(name),
            None => self.variable(
                &self
                    .listed_variables()?
                    .first()
                    .ok_or_else(|| input!("there is no predictor"))?
                    .name,
            ),
        }
    }

    fn woe(&self, woe: impl Into<Option<f64>>) -> Cell {
        let factor = self.plan.review.woe_display.factor();
        pane::decimal(woe.into().map(|woe| woe * factor), if factor.abs() > 1.0 { 1 } else { 3 })
    }
}
