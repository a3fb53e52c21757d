//! How much of a variable's strength its binning could have found in noise.
//!
//! Cuts, groups and WOE values are all chosen to fit the outcome, so a WOE variable has more than
//! the one degree of freedom that its coefficient shows.

use std::cmp::Ordering;

use super::variables::Binned;
use crate::binning::{self, Method, Trend};
use crate::math::ln;
use crate::stats::measure::significance::{chi_square_p, likelihood_ratio};

/// The best monotone steps through k classes of noise gain about this times ln k, as a chi-square.
const DEGREES_OF_A_TREND: f64 = 1.5;
const DEGREES_OF_A_TURN: f64 = 6.0;

/// Without a trend, a bin is free both in its value and in where it is cut.
const DEGREES_OF_A_FREE_BIN: f64 = 3.0;
const CHANCE_LEVEL: f64 = 0.05;

impl Binned {
    /// Typed cuts count as found ones, since they too were chosen with the outcome in sight.
    pub fn degrees_of_freedom(&self) -> f64 {
        if !self.spec.limits.heuristics.allows_for_binning {
            return 1.0;
        }
        let filled = self.woe_table.counts.iter().filter(|counts| counts.total() > 0.0).count();
        // The bins of blanks and of special codes are not searched for, and take one each.
        let beside = filled.saturating_sub(self.regular_bins().max(1)) as f64;
        let most = self.fine_classes().max(self.classes.sorted_levels as f64) - 1.0;
        let degrees = self.degrees_of_the_search().min(most) + beside;
        degrees.max(filled as f64 - 1.0).max(1.0)
    }

    fn fine_classes(&self) -> f64 {
        self.classes.ordered.len().max(1) as f64
    }

    /// What finding the bins of the ordinary values took.
    fn degrees_of_the_search(&self) -> f64 {
        if !self.classes.is_ordered() {
            return self.classes.sorted_levels as f64 - 1.0;
        }
        let limits = &self.spec.limits;
        let is_blind =
            matches!(limits.method, Method::EqualWidth | Method::EqualFrequency | Method::KMeans);
        if is_blind {
            return 0.0;
        }
        let total = self.woe_table.total;
        let places = self.fine_classes().min(total.total() / limits.least_rows(total).max(1.0));
        match self.fitted_shape() {
            Some(Trend::Free) => DEGREES_OF_A_FREE_BIN * self.regular_bins() as f64,
            Some(Trend::Peak | Trend::Valley) => {
                DEGREES_OF_A_TREND * ln(places) + DEGREES_OF_A_TURN
            }
            _ => DEGREES_OF_A_TREND * ln(places),
        }
    }

    /// How often noise, binned the same way, would tell goods from bads as well.
    pub fn chance(&self) -> f64 {
        chi_square_p(likelihood_ratio(&self.woe_table.counts), self.degrees_of_freedom())
    }

    pub fn is_within_chance(&self) -> bool {
        self.spec.limits.heuristics.allows_for_binning
            && self.has_bins()
            && self.chance() > CHANCE_LEVEL
    }

    pub fn strength(&self) -> &'static str {
        if self.is_within_chance() { "within chance" } else { binning::strength(self.woe_table.iv) }
    }

    /// The highest IV first, and those within chance after all others.
    pub fn by_strength(&self, other: &Self) -> Ordering {
        self.is_within_chance()
            .cmp(&other.is_within_chance())
            .then(other.woe_table.iv.total_cmp(&self.woe_table.iv))
    }
}
