//! What makes a variable's points sound, and where they are not.

use std::fmt;

use crate::analysis::model::variables::Binned;
use crate::binning::sound_steps::{LEAST_ROWS, LEAST_STEP, is_thin};
use crate::stats::Size;
use crate::stats::measure::significance::{chi_square_p, likelihood_ratio};
use crate::text::{clip, percent};

pub use crate::analysis::model::variables::{Binding, Rule};

/// Values that are nearer than this are the same but for rounding.
pub(super) const SAME: f64 = 1e-7;
/// A rule that moves a bin by less is not worth a word: about a point at the usual scale.
pub(super) const LEAST_TO_TELL: f64 = 0.035;
const SAME_RATE: f64 = 1e-12;
/// Over all pairs of a variable's bins.
const CHANCE_LEVEL: f64 = 0.05;

/// A rule that does not hold.
pub struct Breach {
    rule: Rule,
    detail: String,
}

/// A bin as the rules see it.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub bad_rate: f64,
    pub is_thin: bool,
    /// Its bad rate decides its place among the others' points.
    pub is_ranked: bool,
    /// It holds ordinary values, and not only blanks or special codes.
    pub is_filled: bool,
    /// It holds missing values, and no ordinary ones.
    pub is_blank: bool,
}

impl fmt::Display for Breach {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "\"{}\" gives way: {}", self.rule, self.detail)
    }
}

/// Whether two neighbours' values are too near to be worth telling apart.
pub(super) fn is_close(first: f64, second: f64) -> bool {
    (first - second).abs() < LEAST_STEP - 5.0 * SAME
}

/// The filled bin that a blank may not outdo, by some measure of which the highest is best. There is none
/// where only one is filled, since the blank is then all that the variable says.
pub(super) fn best_filled(standings: &[Standing], merit: impl Fn(usize) -> f64) -> Option<usize> {
    let filled: Vec<_> = (0..standings.len()).filter(|&slot| standings[slot].is_filled).collect();
    let best = filled.iter().copied().max_by(|&a, &b| merit(a).total_cmp(&merit(b)));
    best.filter(|_| filled.len() > 1)
}

fn keep_ranked(pairs: &mut Vec<(usize, usize)>, standings: &[Standing]) {
    pairs.retain(|&(first, second)| standings[first].is_ranked && standings[second].is_ranked);
}

impl Binned {
    /// Of the known outcomes in each slot.
    pub(super) fn sizes(&self) -> Vec<Size> {
        if self.known.are_counted_by(&self.outcomes) {
            self.woe_table
                .counts
                .iter()
                .map(|&counts| Size::counted(self.outcomes.weighed(counts)))
                .collect()
        } else {
            self.known.sizes(&self.codes, self.bins.slots())
        }
    }

    pub(super) fn standings(&self) -> Vec<Standing> {
        let (sizes, regular) = (self.sizes(), self.regular_bins());
        let usual_rate = self.woe_table.total.bad_rate().unwrap_or_default();
        let standing = |slot: usize| {
            let (bin, counts) = (&self.bins.bins[slot], self.woe_table.counts[slot]);
            let bad_rate = counts.bad_rate().unwrap_or(usual_rate);
            let is_thin = is_thin(sizes[slot]);
            // Weights or inferred rejects can make a thin bin look large. It may lose by its rate, but not gain.
            let looks_large = self.outcomes.weighed(counts).total() >= LEAST_ROWS;
            let is_filled = slot < regular || self.is_unranked_group(slot);
            Standing {
                bad_rate,
                is_thin,
                is_ranked: !is_thin || looks_large && bad_rate >= usual_rate,
                is_filled,
                is_blank: bin.missing && !is_filled,
            }
        };
        (0..self.bins.unseen()).map(standing).collect()
    }

    /// Whether it has categories that an order leaves out, such as "unknown", or that break it.
    fn is_unranked_group(&self, slot: usize) -> bool {
        let codes: Vec<_> = self.classes.codes().into_iter().map(crate::text::exact).collect();
        self.bins.bins[slot].categories.iter().any(|name| !codes.contains(name))
    }

    fn short_label(&self, slot: usize) -> String {
        clip(&self.bins.label(slot), 24)
    }

    /// Each pair of bins in which the first has the lower bad rate and the lower value.
    fn reversals(&self, values: &[f64]) -> Vec<(usize, usize)> {
        let rate = |slot: usize| Some((slot, self.woe_table.counts[slot].bad_rate()?));
        let rates: Vec<_> = (0..self.bins.unseen()).filter_map(rate).collect();
        let mut reversals = Vec::new();
        for &(safer, lower) in &rates {
            let riskier = rates
                .iter()
                .filter(|&&(slot, rate)| rate > lower + SAME_RATE && values[slot] > values[safer]);
            reversals.extend(riskier.map(|&(riskier, _)| (safer, riskier)));
        }
        reversals
    }

    fn describe_reversal(&self, (safer, riskier): (usize, usize)) -> String {
        let described = |slot: usize| {
            let rate = self.woe_table.counts[slot].bad_rate().unwrap_or_default();
            format!("{} ({} bad)", self.short_label(slot), percent(rate))
        };
        format!("{} gets fewer points than {}", described(safer), described(riskier))
    }

    /// The clearest pair of bins whose points run against their bad rates by a whole step, and beyond chance.
    /// `safety` is each slot's part of the log-odds of good. Bins at the analyst's own values are not judged.
    pub fn material_reversal(&self, safety: &[f64]) -> Option<String> {
        let (counts, bins) = (&self.woe_table.counts, self.bins.unseen() as f64);
        let chi_square = |&(safer, riskier): &(usize, usize)| {
            likelihood_ratio(&[counts[safer], counts[riskier]])
        };
        let level = CHANCE_LEVEL / (bins * (bins - 1.0) / 2.0);
        let mut pairs = self.reversals(safety);
        pairs
            .retain(|&(safer, riskier)| !self.is_overridden(safer) && !self.is_overridden(riskier));
        pairs.retain(|&(safer, riskier)| !is_close(safety[safer], safety[riskier]));
        pairs.retain(|pair| chi_square_p(chi_square(pair), 1.0) < level);
        if !pairs.is_empty() {
            keep_ranked(&mut pairs, &self.standings());
        }
        let clearest = pairs.into_iter().max_by(|a, b| chi_square(a).total_cmp(&chi_square(b)))?;
        Some(self.describe_reversal(clearest))
    }

    /// The bins whose weight or inferred rejects hide that they are thin, and that so seem to be out of order.
    pub fn thin_but_heavy(&self) -> impl Iterator<Item = String> {
        let is_heavy =
            |slot: usize| self.outcomes.weighed(self.woe_table.counts[slot]).total() >= LEAST_ROWS;
        let unranked =
            self.standings().into_iter().enumerate().filter(|(_, standing)| !standing.is_ranked);
        unranked.filter(move |&(slot, _)| is_heavy(slot)).map(|(slot, _)| {
            format!(
                "bin {} is worth under {LEAST_ROWS} known rows, so its low bad rate earns nothing",
                self.short_label(slot)
            )
        })
    }

    /// The one case in which a blank may pay by the rules. It is worth a look all the same.
    pub fn blank_that_says_all(&self) -> Option<String> {
        let (values, blank) = (self.scores(), self.bins.missing_slot());
        let is_alone = self.regular_bins() == 1 && (1..self.bins.unseen()).contains(&blank);
        (is_alone && values[blank] > values[0]).then(|| {
            "all answers score alike and a blank scores more; check that it cannot be left blank at will"
                .into()
        })
    }

    /// The rules that the analyst's decisions have overruled, each by its worst case.
    pub fn breaches(&self) -> Vec<Breach> {
        let (standings, values) = (self.standings(), self.scores());
        let slots = || 0..standings.len();
        let widest = |&(safer, riskier): &(usize, usize)| values[riskier] - values[safer];
        let mut reversals = self.reversals(values);
        keep_ranked(&mut reversals, &standings);
        let reversal = reversals.into_iter().max_by(|a, b| widest(a).total_cmp(&widest(b)));

        let best = best_filled(&standings, |slot| values[slot]);
        let paying = slots().find(|&slot| {
            standings[slot].is_blank && best.is_some_and(|best| values[slot] > values[best])
        });
        let is_unearned = |&slot: &usize| {
            standings[slot].is_thin && (self.bins.bins[slot].range.is_some() || values[slot] > 0.0)
        };
        let has_own_steps = self.curve.is_some() && self.spec.manual.is_typed();
        let close = (1..self.ordered_bins()).find(|&slot| {
            has_own_steps
                && values[slot - 1] != values[slot]
                && is_close(values[slot - 1], values[slot])
        });
        let details = [
            (Rule::Risk, reversal.map(|pair| self.describe_reversal(pair))),
            (Rule::Blank, paying.map(|_| "a blank gets more points than any answer".into())),
            (
                Rule::Thin,
                slots().find(is_unearned).map(|slot| {
                    format!(
                        "bin {} has under {LEAST_ROWS} rows with a known outcome",
                        self.short_label(slot)
                    )
                }),
            ),
            (
                Rule::Step,
                close.map(|slot| format!("bins {slot} and {} hardly differ in points", slot + 1)),
            ),
        ];
        details
            .into_iter()
            .filter_map(|(rule, detail)| Some(Breach { rule, detail: detail? }))
            .collect()
    }
}
