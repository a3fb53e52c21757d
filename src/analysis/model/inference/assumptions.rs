//! What the analyst assumes about the rejects.

use crate::text::named;

named! {
    Method as "inference method" {
        None = "none",
        Fuzzy = "fuzzy",
        HardCutoff = "hard-cutoff",
        Iterative = "iterative",
        Parcelling = "parcelling",
        Proportional = "proportional",
        AllBad = "all-bad",
        Reweighting = "reweighting",
        Neighbours = "neighbours",
        Outside = "outside",
        Bureau = "bureau",
        Manual = "manual",
    }
}

impl Method {
    pub fn assumption(self) -> &'static str {
        match self {
            Self::None => "Rejects take no part: the card knows only the accepted.",
            Self::Fuzzy => {
                "Each reject counts as bad with the accepts-only model's probability, its odds \
                 times the uplift."
            }
            Self::HardCutoff => "Rejects below a score are bad, and the others good.",
            Self::Iterative => {
                "Rejects below a score are bad; the model is refitted until the labels settle."
            }
            Self::Parcelling => {
                "Rejects are bad at the accepts' bad rate in their score band, times the uplift."
            }
            Self::Proportional => {
                "Rejects are bad at the accepts' overall bad rate, times the uplift."
            }
            Self::AllBad => "Every reject is bad, which teaches the card the old policy.",
            Self::Reweighting => "Accepts stand in for the rejects of their score band.",
            Self::Neighbours => "Each reject is as bad as the accepts nearest to it in WOE.",
            Self::Outside => "Rejects have the outcome that was seen elsewhere.",
            Self::Bureau => {
                "Rejects are as bad as accepts with the same later bureau score, or change of it."
            }
            Self::Manual => {
                "No outcome is inferred: the analyst overrides WOE values, with a reason."
            }
        }
    }

    pub fn uses_uplift(self) -> bool {
        matches!(
            self,
            Self::Fuzzy
                | Self::Parcelling
                | Self::Proportional
                | Self::HardCutoff
                | Self::Iterative
        )
    }

    pub fn changes_rows(self) -> bool {
        !matches!(self, Self::None | Self::Manual)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Inference {
    pub method: Method,
    /// The outside outcome, or the later and perhaps the earlier bureau score.
    pub columns: Vec<String>,
    /// The outside outcomes that mean bad. By default, the target's.
    pub bad: Vec<String>,
    pub uplift: f64,
    /// The share of all applicants that were rejected.
    pub reject_rate: Option<f64>,
    /// The accepts-only score below which a reject is bad. By default, the one that gives as many
    /// bads as the model expects.
    pub bad_below: Option<f64>,
    pub neighbours: usize,
    /// Keep the accepts-only bins, WOE values and variables, and refit only the coefficients.
    pub holds_bins: bool,
    /// In binning and selection, inferred outcomes count for no more evidence than the known ones.
    pub is_discounted: bool,
    /// Score bands divide all applicants evenly, and not only the accepts.
    pub bands_rejects: bool,
    /// The rejects weigh as if the excluded rows had never been in the file.
    pub forgets_excluded: bool,
    /// A fuzzy reject weighs as much as its chance of having been accepted.
    pub weighs_by_acceptance: bool,
    /// Only this share of the rejects take part, from the lowest accepts-only score up.
    pub worst_share: Option<f64>,
}

impl Default for Inference {
    fn default() -> Self {
        Self {
            method: Method::None,
            columns: Vec::new(),
            bad: Vec::new(),
            uplift: 1.0,
            reject_rate: None,
            bad_below: None,
            neighbours: 25,
            holds_bins: false,
            is_discounted: false,
            bands_rejects: false,
            forgets_excluded: false,
            weighs_by_acceptance: false,
            worst_share: None,
        }
    }
}
