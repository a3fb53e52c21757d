//! What must hold of one variable's values, as constraints of the programme.
//!
//! Values are on the scale of WOE, so higher is safer. The variable's own bins count from 0.

use super::rules::{Rule, Standing, best_filled};
use crate::analysis::model::variables::Binned;
use crate::binning::Trend;
use crate::binning::sound_steps::LEAST_STEP;
use crate::ordering::ShortSort;
use crate::stats::fit::quadratic::{Constraint, Relation};

/// All that decides a variable's constraints.
pub struct Demands<'a> {
    pub variable: &'a Binned,
    pub standings: &'a [Standing],
    /// Bins that are held at their fitted values.
    pub pinned: &'a [usize],
    /// Bins that share the value of the one before.
    pub tied_back: &'a [usize],
    pub is_kept: bool,
}

/// A constraint that comes from a rule.
#[derive(Clone)]
pub struct Ruled {
    pub rule: Rule,
    /// The bins that it is said to hold, where it binds.
    pub slots: Vec<usize>,
    pub constraint: Constraint,
}

impl Ruled {
    fn on(rule: Rule, slots: impl Into<Vec<usize>>, constraint: Constraint) -> Self {
        Self { rule, slots: slots.into(), constraint }
    }
}

/// Each bin's share of the goods and of the bads, averaged. Under these weights WOE itself has a
/// mean of nearly zero, so a fitted value of zero is the average risk.
pub fn level_weights(variable: &Binned) -> Vec<f64> {
    let total = variable.woe_table.total;
    let counts = &variable.woe_table.counts[..variable.bins.unseen()];
    counts.iter().map(|bin| f64::midpoint(bin.goods / total.goods, bin.bads / total.bads)).collect()
}

impl Demands<'_> {
    /// That zero is the average risk. A held bin sets the level itself.
    pub fn level(&self) -> Option<Constraint> {
        if !self.pinned.is_empty() {
            return None;
        }
        let terms = level_weights(self.variable).into_iter().enumerate().collect();
        Some(Constraint { terms, relation: Relation::Equal, bound: 0.0 })
    }

    /// The analyst's own.
    pub fn stated(&self) -> Vec<Constraint> {
        let values = self.variable.scores();
        let mut constraints = Vec::new();
        for &slot in self.pinned {
            constraints.push(Constraint::fixed(slot, values[slot]));
        }
        for (a, b) in self.variable.tied_slots() {
            if a != b {
                constraints.push(Constraint::tie(a, b));
            }
        }
        constraints.extend(self.trend());
        constraints
    }

    /// Those of the rules. Where not all can hold, the earlier have the better claim.
    pub fn ruled(&self) -> Vec<Ruled> {
        let ranked = self.by_bad_rate();
        let mut ruled = Vec::new();
        ruled.extend(self.kept_rule(&ranked));
        ruled.extend(self.blank_rule(&ranked));
        ruled.extend(self.thin_rule());
        ruled.extend(self.risk_rule(&ranked));
        ruled.extend(self.step_rule());
        ruled
    }

    /// Whether the analyst has given it a value, or tied it to a bin that has one.
    pub fn is_held(&self, slot: usize) -> bool {
        let values = self.variable.scores();
        self.pinned.iter().any(|&pinned| {
            pinned == slot || self.variable.is_tied(slot) && values[pinned] == values[slot]
        })
    }

    fn free_bins(&self) -> impl Iterator<Item = usize> {
        (0..self.standings.len()).filter(|&slot| !self.is_held(slot))
    }

    /// Where the trend leaves its direction or its turn open, the curve's values have settled that.
    fn trend(&self) -> Vec<Constraint> {
        let Some(trend) = self.variable.spec.constraints.trend else { return Vec::new() };
        let values = &self.variable.scores()[..self.variable.ordered_bins()];
        let by_value = |a: &usize, b: &usize| values[*a].total_cmp(&values[*b]);
        let safest = (0..values.len()).max_by(by_value).unwrap_or_default();
        let riskiest = (0..values.len()).min_by(by_value).unwrap_or_default();

        let step = |slot: usize| {
            let risk_rises = match trend {
                Trend::Peak => slot <= riskiest,
                Trend::Valley => slot > safest,
                Trend::Monotone => safest < riskiest,
                _ => trend == Trend::Rising,
            };
            let (safer, riskier) = if risk_rises { (slot - 1, slot) } else { (slot, slot - 1) };
            Constraint::above(safer, riskier, 0.0)
        };
        (1..values.len()).map(step).collect()
    }

    /// The free bins that have a rank, the safest first.
    fn by_bad_rate(&self) -> Vec<usize> {
        let values = self.variable.scores();
        let is_ranked = |&slot: &usize| self.standings[slot].is_ranked;
        let mut ranked: Vec<_> = self.free_bins().filter(is_ranked).collect();
        ranked.order_by(|&a, &b| {
            let by_rate = self.standings[a].bad_rate.total_cmp(&self.standings[b].bad_rate);
            by_rate.then(values[b].total_cmp(&values[a]))
        });
        ranked
    }

    /// A variable that the analyst keeps has one step at least, the way that its bad rates go.
    fn kept_rule(&self, ranked: &[usize]) -> Option<Ruled> {
        if !self.is_kept || !self.pinned.is_empty() {
            return None;
        }
        let [safest, .., riskiest] = *ranked else { return None };
        let step = Constraint::above(safest, riskiest, LEAST_STEP);
        Some(Ruled::on(Rule::Kept, [safest, riskiest], step))
    }

    /// Of the free bins that are filled, the safest has the most points, so it stands for them all.
    fn blank_rule(&self, ranked: &[usize]) -> Option<Ruled> {
        if self.variable.spec.blank_may_pay {
            return None;
        }
        let blank = self.free_bins().find(|&slot| self.standings[slot].is_blank)?;
        let safest = ranked.iter().copied().find(|&slot| self.standings[slot].is_filled);
        let best = best_filled(self.standings, |slot| {
            let may_be_best = self.is_held(slot) || Some(slot) == safest;
            if may_be_best { self.variable.scores()[slot] } else { f64::MIN }
        })?;
        Some(Ruled::on(Rule::Blank, [blank], Constraint::above(best, blank, 0.0)))
    }

    /// Only typed cuts leave a thin bin among ordered ones. Neutral would make a cliff there, so
    /// its limit is the safer of its neighbours.
    fn thin_rule(&self) -> Vec<Ruled> {
        let limit = |slot: usize| match self.safer_neighbour(slot) {
            Some(neighbour) => Constraint::above(neighbour, slot, 0.0),
            None => Constraint::at_most(slot, 0.0),
        };
        let thin = self.free_bins().filter(|&slot| self.standings[slot].is_thin);
        thin.map(|slot| Ruled::on(Rule::Thin, [slot], limit(slot))).collect()
    }

    /// Of the nearest bins on either side that are not thin. Only an ordered bin has neighbours.
    fn safer_neighbour(&self, slot: usize) -> Option<usize> {
        let ordered = self.variable.ordered_bins();
        if slot >= ordered {
            return None;
        }
        let is_large = |&other: &usize| !self.standings[other].is_thin;
        let before = (0..slot).rfind(is_large);
        let after = (slot..ordered).find(is_large);
        let rate = |other: usize| self.standings[other].bad_rate;
        before.into_iter().chain(after).min_by(|&a, &b| rate(a).total_cmp(&rate(b)))
    }

    fn risk_rule(&self, ranked: &[usize]) -> Vec<Ruled> {
        ranked
            .windows(2)
            .map(|pair| Ruled::on(Rule::Risk, pair, Constraint::above(pair[0], pair[1], 0.0)))
            .collect()
    }

    fn step_rule(&self) -> Vec<Ruled> {
        let tie = |&slot: &usize| {
            Ruled::on(Rule::Step, [slot - 1, slot], Constraint::tie(slot - 1, slot))
        };
        self.tied_back.iter().map(tie).collect()
    }
}
