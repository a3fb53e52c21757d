//! Brings a variable's values into line with the analyst's constraints.

use super::binned::Binned;
use crate::analysis::model::constraints::Pin;
use crate::binning::Trend;
use crate::error::{Error, Result, usage};
use crate::math::ln;
use crate::stats::fit::isotonic::{Conflict, Point};
use crate::stats::{Counts, probability};
use crate::text::exact;

/// What value bins take when a constraint makes them share one.
enum Pooling {
    /// The WOE of their rows together, as if they were merged.
    Rows { odds_of_bad: f64 },
    /// The mean of their values.
    Mean,
}

impl Pooling {
    fn weight(&self, counts: Counts) -> f64 {
        match self {
            Self::Rows { .. } => counts.total(),
            // The bin's information, with half a row added to each outcome.
            Self::Mean => (counts.goods + 0.5) * (counts.bads + 0.5) / (counts.total() + 1.0),
        }
    }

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
        self.spec.constraints.neutral.iter().any(|bin| self.bins.find(bin) == Some(slot))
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

    /// The neutral bins, and those at the analyst's own WOE.
    fn pins(&self) -> Vec<Pin> {
        let mut pins = Vec::new();
        for bin in &self.spec.constraints.neutral {
            if let Some(slot) = self.bins.find(bin) {
                pins.push(Pin { slot, value: 0.0, why: "neutral".into() });
            }
        }
        for (bin, woe) in &self.spec.own_woe {
            if let Some(slot) = self.bins.find(bin) {
                pins.push(Pin { slot, value: *woe, why: format!("at WOE {}", exact(*woe)) });
            }
        }
        pins
    }

    fn pooling(&self) -> Pooling {
        let total = self.woe_table.total;
        match self.curve {
            Some(_) => Pooling::Mean,
            None => Pooling::Rows { odds_of_bad: total.bads / total.goods },
        }
    }

    /// The value that the pins give a slot. They must agree.
    fn pinned_value(&self, slot: usize, pins: &[Pin]) -> Result<Option<f64>> {
        let mut values = pins.iter().filter(|pin| pin.slot == slot).map(|pin| pin.value);
        let first = values.next();
        if values.any(|other| Some(other) != first) {
            return Err(self.conflict(Conflict(slot, slot), pins));
        }
        Ok(first)
    }

    /// Gives the model these values, or the nearest that keep the constraints and the own points.
    pub fn fit_to(&mut self, mut values: Vec<f64>, own_points: Vec<Pin>) -> Result<()> {
        self.at_own_points = own_points.iter().map(|pin| pin.slot).collect();
        let mut pins = self.pins();
        pins.extend(own_points);

        let pooling = self.pooling();
        let mut points = Vec::new();
        for (slot, &counts) in self.woe_table.counts.iter().enumerate() {
            points.push(Point {
                value: pooling.risk(values[slot]),
                weight: pooling.weight(counts),
                fixed: self.pinned_value(slot, &pins)?.map(|value| pooling.risk(value)),
            });
        }
        let trend = self.spec.constraints.trend.unwrap_or(Trend::Free);
        let projected = trend.project(&points, self.ordered_bins(), &self.tied_slots());
        let risks = projected.map_err(|conflict| self.conflict(conflict, &pins))?;

        // A value that is given, or that nothing moved, is not sent through a round trip.
        let given = pins.iter().map(|pin| pin.value).chain(values.iter().copied());
        let given: Vec<_> = given.map(|value| (pooling.risk(value), value)).collect();
        for (value, risk) in values.iter_mut().zip(risks) {
            *value = match given.iter().find(|(known, _)| *known == risk) {
                Some(&(_, unmoved)) => unmoved,
                None => pooling.value(risk),
            };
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
        let label = |slot: usize| self.clipped_label(slot);
        let involved = pins.iter().filter(|pin| pin.slot == first || pin.slot == second);
        let mut parts: Vec<_> =
            involved.map(|pin| format!("bin {} is {}", label(pin.slot), pin.why)).collect();
        if first != second {
            for (a, b) in self.tied_slots() {
                parts.push(format!("bins {} and {} are tied", label(a), label(b)));
            }
            if let Some(trend) = self.spec.constraints.trend {
                parts.push(format!("the trend is {trend}"));
            }
        }
        usage!("these constraints on {} cannot all hold: {}", self.name, parts.join("; "))
    }
}
