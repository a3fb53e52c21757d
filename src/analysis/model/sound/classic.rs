//! The rules where a variable stands alone, as in the WOE fit: no bin of ordinary values is thin,
//! and neither a blank nor a thin bin earns more than it should.

use super::rules::{Binding, Rule, best_filled};
use crate::analysis::model::variables::Binned;

/// A variable's values, as the rules lower them.
struct Capped<'a> {
    free: &'a [f64],
    values: Vec<f64>,
    /// For each slot that was lowered, the last rule to do so.
    bindings: Vec<Binding>,
}

impl Capped<'_> {
    fn cap(&mut self, slot: usize, most: f64, rule: Rule) {
        if self.values[slot] > most {
            self.values[slot] = most;
            self.bindings.retain(|other| other.slot != slot);
            self.bindings.push(Binding { slot, rule, without: self.free[slot] });
        }
    }
}

impl Binned {
    /// Joins each thin bin of ordinary values to the neighbour that is nearer in bad rate.
    pub(in crate::analysis::model) fn without_thin_bins(mut self) -> Self {
        while let Some((first, second)) = self.thin_bin_and_partner() {
            self = self.joined(first, second).0;
        }
        self
    }

    /// The lower slot comes first.
    fn thin_bin_and_partner(&self) -> Option<(usize, usize)> {
        let standings = self.standings();
        let regular = self.regular_bins();
        let rows = |slot: &usize| self.woe_table.counts[*slot].total();
        let thin = (0..regular)
            .filter(|&slot| standings[slot].is_thin)
            .min_by(|a, b| rows(a).total_cmp(&rows(b)))?;
        let distance = |slot: &usize| (standings[*slot].bad_rate - standings[thin].bad_rate).abs();
        let neighbours = (0..regular).filter(|slot| slot.abs_diff(thin) == 1);
        // The only range has no neighbour, and goes with the largest bin of blanks or of a code.
        let largest_other =
            || (regular..standings.len()).max_by(|a, b| rows(a).total_cmp(&rows(b)));
        let partner =
            neighbours.min_by(|a, b| distance(a).total_cmp(&distance(b))).or_else(largest_other)?;
        Some((thin.min(partner), thin.max(partner)))
    }

    /// Lowers a blank to the best filled bin, and a thin bin to neutral. Held bins stay.
    pub(in crate::analysis::model) fn cap_values(&mut self) {
        let standings = self.standings();
        let is_free = |&slot: &usize| !self.is_pinned(slot) && !self.is_tied(slot);
        let free_slots = || (0..standings.len()).filter(is_free);
        let free = self.scores();
        let mut capped = Capped { free, values: free.to_vec(), bindings: Vec::new() };

        let regular = self.regular_bins();
        for slot in free_slots() {
            if slot >= regular && standings[slot].is_thin {
                capped.cap(slot, 0.0, Rule::Thin);
            }
        }

        if !self.spec.blank_may_pay
            && let Some(blank) = free_slots().find(|&slot| standings[slot].is_blank)
            && let Some(best) = best_filled(&standings, |slot| capped.values[slot])
        {
            let most = capped.values[best];
            capped.cap(blank, most, Rule::Blank);
            // A special code that is riskier than the blank must not now overtake it.
            let blank = standings[blank];
            for slot in free_slots() {
                if blank.is_ranked && standings[slot].bad_rate > blank.bad_rate {
                    capped.cap(slot, most, Rule::Risk);
                }
            }
        }

        let Capped { values, bindings, .. } = capped;
        if !bindings.is_empty() {
            self.take_values(values);
            self.bindings = bindings;
        }
    }
}
