//! How bins hold up: in the validation rows, and had another method found them.

use crate::analysis::model::variables::Binned;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::samples::VALIDATION;
use crate::binning::{self, BinningOptions, Bins, Manual, Method, Trend, WoeTable};
use crate::stats::{Counts, Outcomes, ScoreDistribution};

/// The variable's own bins, counted in the validation rows.
pub fn woe_in_validation(variable: &Binned, population: &Population) -> WoeTable {
    if population.grades.is_some() {
        return variable.evidence_in(&population.as_binned(VALIDATION));
    }
    let mut counts = vec![Counts::default(); variable.bins.slots()];
    for row in population.rows_in(VALIDATION) {
        counts[usize::from(variable.codes[row])] += population.known.rows[row];
    }
    WoeTable::new(counts)
}

/// What one method makes of a variable alone, without the analyst's edits.
pub struct MethodTrial {
    pub bins: Bins,
    pub iv: f64,
    pub gini: Option<f64>,
    /// Of the training WOE, in the rows that were held out.
    pub held_out_gini: Option<f64>,
    pub trend: Option<Trend>,
}

impl MethodTrial {
    pub fn of(variable: &Binned, method: Method, held_out: &Outcomes) -> Self {
        let options = BinningOptions { method, ..variable.spec.limits.clone() };
        let bins = binning::design(&variable.classes, &options, &Manual::default());
        let codes = bins.assign(&variable.values);
        let trained = WoeTable::new(variable.outcomes.by_code(&codes, bins.slots()));
        let tested = WoeTable::new(held_out.by_code(&codes, bins.slots()));
        let ordered_bins = bins.ranges().max(bins.groups_in_order(&variable.classes.order));
        Self {
            iv: trained.iv,
            gini: trained.distribution().gini(),
            held_out_gini: ScoreDistribution::of(&trained.woe, &tested.counts).gini(),
            trend: Trend::of(&trained.counts[..ordered_bins]),
            bins,
        }
    }
}
