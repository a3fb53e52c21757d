//! Every table and chart, built once for the workbench, `show` and the reports.
//! A view only words and lays out. Its statistics and verdicts come from `analysis`.

mod bins;
mod catalogue;
mod checks;
mod data;
mod model;
mod monitor;
pub mod overview;
mod pane;
mod rejects;
pub mod report;
mod scale;
mod select;
mod validate;

use std::ops::Deref;
use std::sync::Arc;

pub use catalogue::{EVERYDAY, Link, PaneSpec, STEPS, Start, VIEWS, View, find_pane, find_view};
pub use data::links::link_summary;
pub use monitor::verification;
pub use pane::axis::Axis;
pub use pane::chart::{Across, Chart, Deck, Mark, Place, Series, Stroke, Tick};
pub(crate) use pane::column::columns;
pub use pane::column::{Column, Priority};
pub(crate) use pane::row;
pub use pane::subject;
pub use pane::subject::{Subject, Topic};
pub use pane::tile::Shade;
pub use pane::{Body, Cell, Label, Meaning, Pane, Row, Style, Table, Tone};
pub use validate::ordinal::meaning_of_bad;

use crate::analysis::model::variables::Binned;
use crate::analysis::sample::leaks::Suspicion;
use crate::error::{Result, input};
use crate::ordering::ShortSort;
use crate::session::{Derived, History};
use crate::stats::WeightKind;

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

impl<'a> Deref for Context<'a> {
    type Target = Derived<'a>;
    fn deref(&self) -> &Self::Target {
        &self.derived
    }
}

impl Context<'_> {
    /// The predictors, strongest first.
    pub fn ranked_variables(&self) -> Result<Vec<Arc<Binned>>> {
        let mut variables = self.variables()?.to_vec();
        variables.order_by(|a, b| a.by_strength(b));
        Ok(variables)
    }

    /// As the workbench lists them: those that are set aside, or dropped as leaks, come last.
    fn listed_variables(&self) -> Result<Vec<Arc<Binned>>> {
        let mut variables = self.ranked_variables()?;
        let table = self.columns()?;
        let is_dropped_leak = |variable: &Binned| {
            let is_dropped = self.plan.card.fitting.pruning.is_dropped(&variable.name);
            let binned = (&variable.bins, &variable.woe_table);
            is_dropped && Suspicion::of(&table, &variable.name, Some(binned)).is_some()
        };
        variables.order_by_key(|variable| variable.flaw.is_some() || is_dropped_leak(variable));
        Ok(variables)
    }

    fn focused_variable(&self) -> Result<Arc<Binned>> {
        if let Some(name) = &self.focus.variable {
            return self.variable(name);
        }
        let listed = self.listed_variables()?;
        let first = listed.first().ok_or_else(|| input!("there is no predictor"))?;
        self.variable(&first.name)
    }

    /// Over a sum of weights. Sampling weights are far more than the rows that they rest on.
    fn size_heading(&self) -> &'static str {
        match self.population().map(|population| population.weight_kind) {
            Ok(WeightKind::Sampling) => "Weight",
            Ok(WeightKind::Frequency) | Err(_) => "Rows",
        }
    }

    /// A WOE with the sign and the scale that the analyst has chosen.
    fn woe(&self, woe: impl Into<Option<f64>>) -> Cell {
        let factor = self.plan.review.woe_display.factor();
        let decimals = if factor.abs() > 1.0 { 1 } else { 3 };
        pane::decimal(woe.into().map(|woe| woe * factor), decimals)
    }
}
