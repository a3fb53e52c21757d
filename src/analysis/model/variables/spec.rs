//! What the analyst has decided about one variable.

use crate::analysis::model::constraints::Constraints;
use crate::analysis::model::offset::Offset;
use crate::analysis::sample::screening::ScreeningFailure;
use crate::binning::{self, BinRef, BinningOptions, Bins, Manual};
use crate::data::{Column, Values};

/// Everything that decides one variable's bins and WOE.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct VariableSpec {
    pub limits: BinningOptions,
    pub specials: Vec<f64>,
    /// The categories in order, as stated. An empty list states that they have none.
    pub order: Option<Vec<String>>,
    pub manual: Manual,
    pub own_woe: Vec<(BinRef, f64)>,
    pub constraints: Constraints,
    pub offset: Option<Offset>,
    /// The analyst wants it in, flaw or not.
    pub is_kept: bool,
    pub soundness: Soundness,
    /// The analyst has lifted the rule that a blank never pays.
    pub blank_may_pay: bool,
    /// A flaw that showed on other outcomes.
    pub known_flaw: Option<ScreeningFailure>,
}

/// How far a variable that is binned by itself keeps the rules of a sound card.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Soundness {
    #[default]
    None,
    /// No automatic bin of ordinary values is thin. The fit gives the values.
    OfBins,
    /// Its WOE values are the model's, so those of blanks and thin bins are capped too.
    OfValues,
}

impl VariableSpec {
    /// Without the analyst's edits and limits. What decides the fine classes stays.
    pub fn unedited(&self) -> Self {
        if self.offset.is_some() {
            return self.clone();
        }
        let limits =
            BinningOptions { heuristics: self.limits.heuristics, ..BinningOptions::default() };
        Self {
            limits,
            manual: Manual::default(),
            own_woe: Vec::new(),
            constraints: Constraints::default(),
            blank_may_pay: false,
            ..self.clone()
        }
    }

    /// Without the values and the ties that the analyst has given to single bins.
    pub fn without_held_bins(&self) -> Self {
        let constraints = Constraints { trend: self.constraints.trend, ..Constraints::default() };
        Self { own_woe: Vec::new(), constraints, ..self.clone() }
    }

    /// With the analyst's own WOE values, and the fallback's for unseen ones.
    pub(super) fn with_overrides(&self, mut values: Vec<f64>, bins: &Bins) -> Vec<f64> {
        for (bin, own) in &self.own_woe {
            if let Some(slot) = bins.find(bin) {
                values[slot] = *own;
            }
        }
        values[bins.unseen()] = bins.fallback.map_or(0.0, |slot| values[slot]);
        values
    }

    /// The order of a column's categories: as stated, or as their names show. Empty if none.
    pub(super) fn order_of(&self, column: &Column) -> Vec<String> {
        let Values::Text(text) = &*column.values else { return Vec::new() };
        let heuristics = self.limits.heuristics;
        match &self.order {
            Some(stated) => stated.clone(),
            None if heuristics.finds_order => {
                binning::evident_order(&column.name, &text.levels, heuristics.inspects_values)
            }
            None => Vec::new(),
        }
    }
}
