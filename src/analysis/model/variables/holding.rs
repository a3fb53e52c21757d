//! Brings a variable's values into line with the analyst's constraints.

use super::binned::Binned;
use crate::analysis::model::constraints::Pin;
use crate::binning::Trend;
use crate::error::{Error, Result, usage};
use crate::math::ln;
use crate::stats::fit::isotonic::{Conflict, Point};
use crate::stats::probability;
use crate::text::{clip, exact};

/// What value bins take when a constraint makes them share one.
enum Pooling {
    /// The WOE of their rows together, as if they were merged.
    Rows { odds_of_bad: f64 },
    /// The mean of their values.
    Mean,
}

impl Pooling {
    /// On the scale where pooling is a weighted mean, and higher is riskier.
    fn risk(&self, value: f64) -> f64 {
        match self {
            Self::Rows { odds_of_bad } => probability(ln(*odds_of_bad) - value),
            Self::Mean => -value,
        }
    }

    fn value(&self, risk: f64) -> f64 {
        match self {
            Self::Rows { odds_of_bad } => ln(odds_of_bad * (1.0 - risk) / risk),
            Self::Mean => -risk,
        }
    }
}

impl Binned {
    pub fn is_neutral(&self, slot: usize) -> bool {
        self.spec.constraints.neutral.iter().any(|anchor| self.bins.find(anchor) == Some(slot))
    }

    pub fn is_tied(&self, slot: usize) -> bool {
        self.tied_slots().iter().any(|&(first, second)| slot == first || slot == second)
    }

    /// Whether the analyst has set its WOE or its points.
    pub fn is_overridden(&self, slot: usize) -> bool {
        self.has_own_woe(slot) || self.at_own_points.contains(&slot)
    }

    /// Whether its value is given.
    pub fn is_pinned(&self, slot: usize) -> bool {
        self.is_overridden(slot) || self.is_neutral(slot)
    }

    pub fn tied_slots(&self) -> Vec<(usize, usize)> {
        let ties = self.spec.constraints.ties.iter();
        ties.filter_map(|(first, second)| self.bins.find(first).zip(self.bins.find(second)))
            .collect()
    }

    fn pins(&self) -> Vec<Pin> {
        let neutral =
            self.spec.constraints.neutral.iter().map(|anchor| (anchor, 0.0, "neutral".to_owned()));
        let own = self
            .spec
            .own_woe
            .iter()
            .map(|(anchor, woe)| (anchor, *woe, format!("at WOE {}", exact(*woe))));
        let pin = |(anchor, value, why)| Some(Pin { slot: self.bins.find(anchor)?, value, why });
        neutral.chain(own).filter_map(pin).collect()
    }

    /// Gives the model these values, or the nearest that keep the analyst's constraints and own points.
    pub fn fit_to(&mut self, mut values: Vec<f64>, own_points: Vec<Pin>) -> Result<()> {
        self.at_own_points = own_points.iter().map(|pin| pin.slot).collect();
        let pins: Vec<_> = self.pins().into_iter().chain(own_points).collect();
        let total = self.woe_table.total;
        let pooling = if self.curve.is_some() {
            Pooling::Mean
        } else {
            Pooling::Rows { odds_of_bad: total.bads / total.goods }
        };
        let mut points = Vec::new();
        for (slot, counts) in self.woe_table.counts.iter().enumerate() {
            let mut own = pins.iter().filter(|pin| pin.slot == slot).map(|pin| pin.value);
            let fixed = own.next();
            if own.any(|other| Some(other) != fixed) {
                return Err(self.conflict(Conflict(slot, slot), &pins));
            }
            let weight = match pooling {
                Pooling::Rows { .. } => counts.total(),
                Pooling::Mean => {
                    (counts.goods + 0.5) * (counts.bads + 0.5) / (counts.total() + 1.0)
                }
            };
            points.push(Point {
                value: pooling.risk(values[slot]),
                weight,
                fixed: fixed.map(|value| pooling.risk(value)),
            });
        }
        let trend = self.spec.constraints.trend.unwrap_or(Trend::Free);
        let projected = trend.project(&points, self.ordered_bins(), &self.tied_slots());
        let risks = projected.map_err(|conflict| self.conflict(conflict, &pins))?;
        // A value that is given, or that nothing moved, is not sent through a round trip.
        let given = pins.iter().map(|pin| pin.value).chain(values.clone());
        let given: Vec<_> = given.map(|value| (pooling.risk(value), value)).collect();
        for (value, risk) in values.iter_mut().zip(risks) {
            *value = given
                .iter()
                .find(|(known, _)| *known == risk)
                .map_or_else(|| pooling.value(risk), |(_, value)| *value);
        }
        self.take_values(values);
        Ok(())
    }

    /// Gives the model these values, and unseen ones their fallback's.
    pub fn take_values(&mut self, mut values: Vec<f64>) {
        values[self.bins.unseen()] = self.bins.fallback.map_or(0.0, |slot| values[slot]);
        self.fitted = Some(values);
    }

    fn conflict(&self, Conflict(first, second): Conflict, pins: &[Pin]) -> Error {
        let label = |slot: usize| clip(&self.bins.label(slot), 30);
        let involved = pins.iter().filter(|pin| pin.slot == first || pin.slot == second);
        let mut parts: Vec<_> =
            involved.map(|pin| format!("bin {} is {}", label(pin.slot), pin.why)).collect();
        if first != second {
            parts.extend(
                self.tied_slots()
                    .into_iter()
                    .map(|(a, b)| format!("bins {} and {} are tied", label(a), label(b))),
            );
            parts.extend(self.spec.constraints.trend.map(|trend| format!("the trend is {trend}")));
        }
        usage!("these constraints on {} cannot all hold: {}", self.name, parts.join("; "))
    }
}
