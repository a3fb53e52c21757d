//! The analyst's choices on which variables may go on to the fit.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::variables::Binned;
use crate::text::named;

named! {
    Merit as "measure" {
        Iv = "iv",
        Gini = "gini",
        Ks = "ks",
    }
}

named! {
    Correlation as "correlation" {
        Pearson = "pearson",
        Spearman = "spearman",
    }
}

/// The analyst's word that a variable is in, or out.
#[derive(Clone, Debug, PartialEq)]
pub struct ManualSelection {
    pub is_in: bool,
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pruning {
    pub min_iv: f64,
    pub max_corr: f64,
    pub max_vif: Option<f64>,
    pub correlation: Correlation,
    pub rank_by: Merit,
    pub manual_selections: BTreeMap<String, ManualSelection>,
    /// The card's variables, if the analyst has chosen them. A manual selection outranks it.
    pub only: Option<BTreeSet<String>>,
    /// The variables that an earlier round of the same fit has taken out.
    pub barred: BTreeMap<String, Exclusion>,
    /// Of each pair, the first stays if the two are correlated.
    pub preferences: Vec<(String, String)>,
}

impl Default for Pruning {
    fn default() -> Self {
        Self {
            min_iv: 0.02,
            max_corr: 0.85,
            max_vif: None,
            correlation: Correlation::Pearson,
            rank_by: Merit::Iv,
            manual_selections: BTreeMap::new(),
            only: None,
            barred: BTreeMap::new(),
            preferences: Vec::new(),
        }
    }
}

impl Merit {
    pub fn of(self, variable: &Binned) -> f64 {
        match self {
            Self::Iv => variable.woe_table.iv,
            Self::Gini => variable.woe_table.distribution().gini().unwrap_or_default(),
            Self::Ks => variable.woe_table.distribution().ks().unwrap_or_default(),
        }
    }
}

impl ManualSelection {
    pub fn describe(&self) -> String {
        let verb = if self.is_in { "kept" } else { "dropped" };
        if self.reason.is_empty() {
            format!("{verb} by the analyst")
        } else {
            format!("{verb} by the analyst: {}", self.reason)
        }
    }
}

impl Pruning {
    /// By the analyst.
    pub fn is_kept(&self, name: &str) -> bool {
        self.manual_selections.get(name).is_some_and(|selection| selection.is_in)
    }

    /// By the analyst.
    pub fn is_dropped(&self, name: &str) -> bool {
        self.manual_selections.get(name).is_some_and(|selection| !selection.is_in)
    }

    /// Whether the analyst wants it in, whatever a selection would say.
    pub fn is_forced(&self, variable: &Binned) -> bool {
        if variable.is_offset() {
            return true;
        }
        match self.manual_selections.get(&variable.name) {
            Some(selection) => selection.is_in,
            None => self.only.as_ref().is_some_and(|only| only.contains(&variable.name)),
        }
    }
}
