//! The analyst's choices on how variables are selected and fitted.

use super::selection::pruning::Pruning;
use crate::text::named;

named! {
    Select as "selection method" {
        Stepwise = "stepwise",
        Forward = "forward",
        Backward = "backward",
        Lasso = "lasso",
        None = "none",
    }
}

named! {
    Criterion as "criterion" {
        Aic = "aic",
        Bic = "bic",
        PValue = "p-value",
    }
}

named! {
    Penalty as "penalty" {
        None = "none",
        Lasso = "lasso",
        Ridge = "ridge",
        ElasticNet = "elastic-net",
    }
}

named! {
    Coding as "coding" {
        Woe = "woe",
        Dummy = "dummy",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fitting {
    pub pruning: Pruning,
    pub select: Select,
    pub criterion: Criterion,
    pub p_enter: f64,
    pub p_stay: f64,
    pub max_variables: Option<usize>,
    pub penalty: Penalty,
    /// Cross-validated unless stated.
    pub lambda: Option<f64>,
    pub l1_ratio: f64,
    pub coding: Coding,
    pub seed: u64,
}

impl Default for Fitting {
    fn default() -> Self {
        Self {
            pruning: Pruning::default(),
            select: Select::Stepwise,
            criterion: Criterion::Aic,
            p_enter: 0.05,
            p_stay: 0.05,
            max_variables: None,
            penalty: Penalty::None,
            lambda: None,
            l1_ratio: 0.5,
            coding: Coding::Woe,
            seed: 1,
        }
    }
}
