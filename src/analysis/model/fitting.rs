//! The analyst's choices on how variables are selected and fitted.

use super::selection::pruning::Pruning;
use crate::text::named;

named! {
    Fit as "fit" {
        Woe = "woe",
        Smooth = "smooth",
    }
}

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
    pub fit: Fit,
    /// The points keep the rules of a sound card.
    pub is_sound: bool,
    /// A variable whose effect does not last through the training period leaves.
    pub drops_fading: bool,
    /// The log Bayes factor that a variable needs in the smooth fit.
    pub least_evidence: f64,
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
    /// Under dummy coding, a bin of one outcome is shrunk. Otherwise its variable would leave.
    pub keeps_pure_bins: bool,
    pub seed: u64,
}

impl Default for Fitting {
    fn default() -> Self {
        Self {
            fit: Fit::Woe,
            is_sound: false,
            drops_fading: false,
            least_evidence: 1.0,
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
            keeps_pure_bins: false,
            seed: 1,
        }
    }
}

impl Fitting {
    /// A setting in use that only the WOE fit has, as it is typed.
    pub fn asks_for_woe(&self) -> Option<String> {
        if self.coding == Coding::Dummy {
            Some("coding dummy".into())
        } else if self.penalty != Penalty::None {
            Some(format!("penalty {}", self.penalty))
        } else if matches!(self.select, Select::Forward | Select::Backward | Select::Lasso) {
            Some(format!("select {}", self.select))
        } else if self.criterion != Criterion::Aic {
            Some(format!("criterion {}", self.criterion))
        } else {
            None
        }
    }

    /// Says why, if the smooth fit is asked for and not used.
    pub fn fit_overruled(&self) -> Option<String> {
        if self.fit != Fit::Smooth {
            return None;
        }
        let setting = self.asks_for_woe()?;
        Some(format!("This is the WOE fit, since the smooth one has no \"{setting}\"."))
    }

    /// With exactly these variables, and any that the analyst keeps.
    pub fn with_only(&self, names: impl IntoIterator<Item = String>) -> Self {
        let pruning = Pruning { only: Some(names.into_iter().collect()), ..self.pruning.clone() };
        Self { pruning, ..self.clone() }
    }

    pub fn fit_in_use(&self) -> Fit {
        if self.asks_for_woe().is_some() { Fit::Woe } else { self.fit }
    }
}
