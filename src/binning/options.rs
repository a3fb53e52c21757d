//! What the analyst may state about the binning, and what is usual where nothing is stated.

use super::optimal::Problem;
use super::{Grain, Method, Trend};
use crate::stats::Counts;
use crate::stats::measure::significance::chi_square_at;

pub(super) const USUAL_MOST_BINS: usize = 10;
const USUAL_FINE_CLASSES: usize = 100;
const FINE_CLASSES_FOR_IV: usize = 400;
/// What a further bin must add, as a chi-square: a difference of half a standard error. The trend
/// already smooths away most noise, so a full significance test would throw real steps away.
const BIN_PRICE: f64 = 0.25;
/// A bin should be large enough to expect this many of the rarer outcome, within `USUAL_SHARES`.
/// Ten events for each estimate is the usual rule for logistic models.
const RARER_OUTCOMES_PER_BIN: f64 = 10.0;
const USUAL_SHARES: (f64, f64) = (0.01, 0.05);

/// A narrow bin at a turn is a spike, and mostly luck.
const LEAST_SHARE_AT_TURN: f64 = 0.1;

/// What a careful analyst would do unasked.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BinningHeuristics {
    pub finds_codes: bool,
    pub finds_order: bool,
    pub keeps_rare_flags: bool,
    pub rounds_cuts: bool,
    /// Judges codes, ordered labels, row numbers and empty gaps by stricter rules.
    pub inspects_values: bool,
    /// Allows for the bins having been fitted to the outcome.
    pub allows_for_binning: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct BinningOptions {
    pub method: Method,
    pub trend: Trend,
    /// When stated, the IV is maximised outright. Otherwise each bin must also earn its place.
    pub max_bins: Option<usize>,
    /// A share of all rows. Otherwise it depends on how much data there is.
    pub min_bin_size: Option<f64>,
    pub min_bads: f64,
    /// The p-value below which neighbouring bins must differ.
    pub max_p_value: Option<f64>,
    pub heuristics: BinningHeuristics,
}

impl BinningOptions {
    /// Finer classes gain IV on the training rows and little beyond them, so they are for when IV
    /// is the aim.
    pub fn grain(&self, total: Counts) -> Grain {
        let heuristics = self.heuristics;
        let usual = Grain {
            classes: USUAL_FINE_CLASSES,
            tail_rows: 0.0,
            keeps_runs: false,
            is_round: heuristics.rounds_cuts,
            finds_codes: heuristics.finds_codes,
            keeps_rare_flags: heuristics.keeps_rare_flags,
            inspects_values: heuristics.inspects_values,
        };
        match self.max_bins {
            Some(_) => Grain {
                classes: FINE_CLASSES_FOR_IV,
                tail_rows: self.least_rows(total),
                keeps_runs: !heuristics.rounds_cuts,
                ..usual
            },
            None => usual,
        }
    }

    /// Whether the analyst has stated no method, trend or limit.
    pub(super) fn are_usual(&self) -> bool {
        *self == Self { heuristics: self.heuristics, ..Self::default() }
    }

    /// A stated limit has no exceptions.
    pub fn spares_rare_flags(&self) -> bool {
        let is_unlimited =
            self.max_bins.is_none() && self.min_bin_size.is_none() && self.min_bads == 0.0;
        self.heuristics.keeps_rare_flags && self.method == Method::Optimal && is_unlimited
    }

    pub(super) fn problem<'a>(&self, classes: &'a [Counts], total: Counts) -> Problem<'a> {
        Problem {
            classes,
            total,
            most_bins: self.max_bins.unwrap_or(USUAL_MOST_BINS),
            least_rows: self.least_rows(total),
            least_bads: self.min_bads,
            least_difference: self.max_p_value.map_or(0.0, chi_square_at),
            price: if self.max_bins.is_some() { 0.0 } else { BIN_PRICE },
            least_at_turn: if self.heuristics.allows_for_binning {
                LEAST_SHARE_AT_TURN * total.total()
            } else {
                0.0
            },
        }
    }

    pub fn least_rows(&self, total: Counts) -> f64 {
        let usual = (RARER_OUTCOMES_PER_BIN / total.goods.min(total.bads))
            .clamp(USUAL_SHARES.0, USUAL_SHARES.1);
        self.min_bin_size.unwrap_or(usual) * total.total()
    }
}
