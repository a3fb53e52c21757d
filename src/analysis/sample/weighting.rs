//! What the rows weigh, and how much evidence their weights are.

use super::cleaned::Cleaned;
use super::samples::{Sampling, TRAIN};
use crate::card::Label;
use crate::stats::Counts;
use crate::stats::WeightKind;

/// Two columns that the query of `export --format sample-sql` adds to the rows that it draws.
pub const DRAWN_WEIGHT_COLUMN: &str = "sample_weight";
pub const DRAWN_STRATUM_COLUMN: &str = "sd_stratum";

/// Weights that add up to less are shares of a whole, and cannot be counts.
const FEWEST_OBSERVATIONS: f64 = 10.0;

/// Where the weights come from.
#[derive(Clone, Copy, PartialEq)]
enum Provenance {
    Unweighted,
    /// They only restore the population's bad rate.
    Restored,
    /// Our own query drew the sample.
    Drawn,
    Column,
}

/// How the weights count in the fit, and in the standard errors and tests.
#[derive(Clone, Copy)]
pub(super) struct WeightKinds {
    pub in_fit: WeightKind,
    pub in_errors: WeightKind,
}

impl Provenance {
    fn of(rows: &Cleaned, sampling: &Sampling) -> Self {
        let has_strata =
            || rows.table.names().any(|name| name.eq_ignore_ascii_case(DRAWN_STRATUM_COLUMN));
        match &sampling.weight {
            Some(name) if name.eq_ignore_ascii_case(DRAWN_WEIGHT_COLUMN) && has_strata() => {
                Self::Drawn
            }
            Some(_) => Self::Column,
            None if sampling.population_bad_rate.is_some() => Self::Restored,
            None => Self::Unweighted,
        }
    }
}

impl WeightKinds {
    pub fn of(rows: &Cleaned, sampling: &Sampling, training: Counts) -> Self {
        let has_column = rows.weight.is_some();
        let may_be_sampled =
            (has_column && !rows.applications.is_split()) || sampling.population_bad_rate.is_some();
        let in_fit = if has_column && training.total() < FEWEST_OBSERVATIONS {
            WeightKind::Sampling
        } else if may_be_sampled {
            sampling.weight_kind
        } else {
            WeightKind::Frequency
        };

        // Our own weights are sampling weights in any edition. Taking them so in the errors alone
        // corrects those, and leaves an old card as it was.
        let in_errors = match Provenance::of(rows, sampling) {
            Provenance::Restored | Provenance::Drawn => WeightKind::Sampling,
            Provenance::Unweighted | Provenance::Column => in_fit,
        };
        Self { in_fit, in_errors }
    }
}

/// Each row's weight. With a `bad_rate`, the training rows come to that.
pub(super) fn weights(rows: &Cleaned, bad_rate: Option<f64>) -> Vec<f64> {
    let mut weights: Vec<_> = (0..rows.table.rows).map(|row| rows.stated_weight(row)).collect();
    let Some(rate) = bad_rate else { return weights };

    let training = (0..weights.len()).filter(|&row| rows.samples[row] == TRAIN);
    let sampled: Counts = training.map(|row| rows.labels[row].counts(weights[row])).sum();
    if !sampled.has_both() {
        return weights;
    }
    // The oversampled outcome keeps its weight, since it is what the sample really knows.
    let factor = (1.0 - rate) / rate * sampled.bads / sampled.goods;
    let (scarce, factor) =
        if factor >= 1.0 { (Label::Good, factor) } else { (Label::Bad, 1.0 / factor) };
    for (weight, &label) in weights.iter_mut().zip(&rows.labels) {
        if label == scarce {
            *weight *= factor;
        }
    }
    weights
}
