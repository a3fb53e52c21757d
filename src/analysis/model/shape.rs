//! The shape of a variable's risk over its ordered bins: as observed, and as the model has it.

use super::variables::Binned;
use crate::binning::Trend;
use crate::stats::measure::significance::{chi_square_p, likelihood_ratio};

const CHANCE_LEVEL: f64 = 0.05;

impl Binned {
    /// Of the observed bad rates. `None` unless two of them differ.
    pub fn shape(&self) -> Option<Trend> {
        Trend::of(&self.woe_table.counts[..self.ordered_bins()])
    }

    /// Of the risk that the model sees.
    pub fn fitted_shape(&self) -> Option<Trend> {
        let counts = &self.woe_table.counts[..self.ordered_bins()];
        let Some(fitted) = &self.fitted else { return self.shape() };
        let filled = fitted.iter().zip(counts).filter(|(_, counts)| counts.total() > 0.0);
        Trend::of_risks(&filled.map(|(value, _)| -value).collect::<Vec<_>>())
    }

    /// Of the observed bad rates, but for the wobbles that chance explains. Bins that follow a
    /// curve are often small, and so have some.
    pub fn rough_shape(&self) -> Option<Trend> {
        let shape = self.shape()?;
        let fitted = self.fitted_shape();
        if fitted == Some(shape) {
            return fitted;
        }
        let bins = &self.woe_table.counts[..self.ordered_bins()];
        let explained = |trend: Trend| likelihood_ratio(&trend.pooled(bins));
        let is_within_chance = |trend: &Trend| {
            let pooled_away = bins.len() - trend.pooled(bins).len();
            let unexplained = likelihood_ratio(bins) - explained(*trend);
            chi_square_p(unexplained, pooled_away as f64) > CHANCE_LEVEL
        };
        let likelier = |a: Trend, b: Trend| if explained(b) > explained(a) { b } else { a };
        let straight = likelier(Trend::Rising, Trend::Falling);
        let turning = likelier(Trend::Peak, Trend::Valley);
        let simplest_first =
            if fitted == Some(turning) { [turning, straight] } else { [straight, turning] };
        let rough = simplest_first.into_iter().find(is_within_chance);
        Some(rough.and_then(|trend| Trend::of(&trend.pooled(bins))).unwrap_or(shape))
    }

    pub fn describe_shape(&self) -> Option<String> {
        let rough = self.rough_shape()?;
        if self.shape() == Some(rough) {
            return Some(rough.describe().into());
        }
        Some(rough.describe().replace("rate ", "rate mostly "))
    }
}
