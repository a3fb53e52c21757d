//! The rules where a variable stands alone, as in the WOE fit: no bin of ordinary values is thin, and neither a
//! blank nor a thin bin earns more than it should.

use super::rules::{Binding, Rule, best_filled};
use crate::analysis::model::variables::Binned;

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
        let (standings, regular) = (self.standings(), self.regular_bins());
        let rows = |slot: &usize| self.woe_table.counts[*slot].total();
        let thin = (0..regular)
            .filter(|&slot| standings[slot].is_thin)
            .min_by(|a, b| rows(a).total_cmp(&rows(b)))?;
        let distance = |slot: &usize| (standings[*slot].bad_rate - standings[thin].bad_rate).abs();
        let neighbours = (0..regular).filter(|slot| slot.abs_diff(thin) == 1);
        // The only range has no neighbour, and goes with the blanks or the code that most rows have.
        let largest_other =
            || (regular..standings.len()).max_by(|a, b| rows(a).total_cmp(&rows(b)));
        let partner =
            neighbours.min_by(|a, b| distance(a).total_cmp(&distance(b))).or_else(largest_other)?;
        Some((thin.min(partner), thin.max(partner)))
    }

    /// Lowers a blank to the best filled bin, and a thin bin to neutral. What the analyst holds stays.
    pub(in crate::analysis::model) fn cap_values(&mut self) {
        let (standings, free) = (self.standings(), self.scores().to_vec());
        let is_free = |slot: &usize| !self.is_pinned(*slot) && !self.is_tied(*slot);
        let mut values = free.clone();
        let mut bindings = Vec::new();
        let mut cap = |values: &mut [f64], slot: usize, most: f64, rule: Rule| {
            if values[slot] > most {
                values[slot] = most;
                bindings.retain(|other: &Binding| other.slot != slot);
                bindings.push(Binding { slot, rule, without: free[slot] });
            }
        };
        for slot in (self.regular_bins()..standings.len()).filter(is_free) {
            if standings[slot].is_thin {
                cap(&mut values, slot, 0.0, Rule::Thin);
            }
        }
        let blank = (0..standings.len()).filter(is_free).find(|&slot| standings[slot].is_blank);
        let best = best_filled(&standings, |slot| values[slot]).map(|slot| values[slot]);
        if let Some((blank, best)) = blank.zip(best).filter(|_| !self.spec.blank_may_pay) {
            cap(&mut values, blank, best, Rule::Blank);
            // A special code that is riskier than the blank must not now overtake it.
            let is_riskier = |&slot: &usize| standings[slot].bad_rate > standings[blank].bad_rate;
            for slot in (0..standings.len()).filter(is_free).filter(is_riskier) {
                if standings[blank].is_ranked {
                    cap(&mut values, slot, best, Rule::Risk);
                }
            }
        }
        if !bindings.is_empty() {
            self.take_values(values);
            self.bindings = bindings;
        }
    }
}
