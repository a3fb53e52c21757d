//! What makes a variable's points sound, and where they are not.

use std::fmt;

use crate::analysis::model::variables::Binned;
use crate::binning::sound_steps::{LEAST_ROWS, LEAST_STEP, is_thin};
use crate::stats::Size;
use crate::stats::measure::significance::{chi_square_p, likelihood_ratio};
use crate::text::{clip, exact, percent};

pub use crate::analysis::model::variables::{Binding, Rule};

/// Values that are nearer than this are the same but for rounding.
pub(super) const SAME: f64 = 1e-7;

/// How far rounding may leave a value from a limit that it lies at.
pub(super) const AT_A_LIMIT: f64 = 5.0 * SAME;
/// A rule that moves a bin by less is not worth a word: about a point at the usual scale.
pub(super) const LEAST_TO_TELL: f64 = 0.035;
const SAME_RATE: f64 = 1e-12;
/// Over all pairs of a variable's bins.
const CHANCE_LEVEL: f64 = 0.05;

/// Two of them must fit in one message.
const LONGEST_LABEL: usize = 24;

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
    (first - second).abs() < LEAST_STEP - AT_A_LIMIT
}

/// The filled bin that a blank may not outdo, by some measure of which the highest is best. There
/// is none where only one is filled, since the blank is then all that the variable says.
pub(super) fn best_filled(standings: &[Standing], merit: impl Fn(usize) -> f64) -> Option<usize> {
    let filled: Vec<_> = (0..standings.len()).filter(|&slot| standings[slot].is_filled).collect();
    if filled.len() < 2 {
        return None;
    }
    filled.into_iter().max_by(|&a, &b| merit(a).total_cmp(&merit(b)))
}

fn keep_ranked(pairs: &mut Vec<(usize, usize)>, standings: &[Standing]) {
    pairs.retain(|&(first, second)| standings[first].is_ranked && standings[second].is_ranked);
}

impl Binned {
    /// Of the known outcomes in each slot.
    pub(super) fn sizes(&self) -> Vec<Size> {
        if self.known.are_counted_by(&self.outcomes) {
            let size = |&counts| Size::counted(self.outcomes.weighed(counts));
            self.woe_table.counts.iter().map(size).collect()
        } else {
            self.known.sizes(&self.codes, self.bins.slots())
        }
    }

    /// Weights or inferred rejects can make a thin bin look large.
    fn looks_large(&self, slot: usize) -> bool {
        self.outcomes.weighed(self.woe_table.counts[slot]).total() >= LEAST_ROWS
    }

    pub(super) fn standings(&self) -> Vec<Standing> {
        let sizes = self.sizes();
        let regular = self.regular_bins();
        let usual_rate = self.woe_table.total.bad_rate().unwrap_or_default();
        let standing = |slot: usize| {
            let bad_rate = self.woe_table.counts[slot].bad_rate().unwrap_or(usual_rate);
            let is_thin = is_thin(sizes[slot]);
            // A thin bin that looks large may lose by its rate, but not gain.
            let may_lose = self.looks_large(slot) && bad_rate >= usual_rate;
            let is_filled = slot < regular || self.is_unranked_group(slot);
            Standing {
                bad_rate,
                is_thin,
                is_ranked: !is_thin || may_lose,
                is_filled,
                is_blank: self.bins.bins[slot].missing && !is_filled,
            }
        };
        (0..self.bins.unseen()).map(standing).collect()
    }

    /// Whether it has categories that an order leaves out, such as "unknown", or that break it.
    fn is_unranked_group(&self, slot: usize) -> bool {
        let codes: Vec<_> = self.classes.codes().into_iter().map(exact).collect();
        self.bins.bins[slot].categories.iter().any(|name| !codes.contains(name))
    }

    fn short_label(&self, slot: usize) -> String {
        clip(&self.bins.label(slot), LONGEST_LABEL)
    }

    /// Each pair of bins in which the first has the lower bad rate and the lower value.
    fn reversals(&self, values: &[f64]) -> Vec<(usize, usize)> {
        let rate = |slot: usize| Some((slot, self.woe_table.counts[slot].bad_rate()?));
        let rates: Vec<_> = (0..self.bins.unseen()).filter_map(rate).collect();
        let mut reversals = Vec::new();
        for &(safer, lower) in &rates {
            for &(riskier, higher) in &rates {
                if higher > lower + SAME_RATE && values[riskier] > values[safer] {
                    reversals.push((safer, riskier));
                }
            }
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

    /// The clearest pair of bins whose points run against their bad rates by a whole step, and
    /// beyond chance. `safety` is each slot's part of the log-odds of good. Bins at the analyst's
    /// own values are not judged.
    pub fn material_reversal(&self, safety: &[f64]) -> Option<String> {
        let counts = &self.woe_table.counts;
        let bins = self.bins.unseen() as f64;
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

    /// The bins whose weight or inferred rejects hide that they are thin, and that so seem to be
    /// out of order.
    pub fn thin_but_heavy(&self) -> impl Iterator<Item = String> {
        let standings = self.standings();
        let slots = 0..standings.len();
        let hidden =
            slots.filter(move |&slot| !standings[slot].is_ranked && self.looks_large(slot));
        hidden.map(|slot| {
            format!(
                "bin {} is worth under {LEAST_ROWS} known rows, so its low bad rate earns nothing",
                self.short_label(slot)
            )
        })
    }

    /// The one case in which a blank may pay by the rules. It is worth a look all the same.
    pub fn blank_that_says_all(&self) -> Option<String> {
        let values = self.scores();
        let blank = self.bins.missing_slot();
        let is_alone = self.regular_bins() == 1 && (1..self.bins.unseen()).contains(&blank);
        (is_alone && values[blank] > values[0]).then(|| {
            "all answers score alike and a blank scores more; check that it cannot be left blank \
             at will"
                .into()
        })
    }

    /// The rules that the analyst's decisions have overruled, each by its worst case.
    pub fn breaches(&self) -> Vec<Breach> {
        let standings = self.standings();
        let details = [
            (Rule::Risk, self.widest_reversal(&standings)),
            (Rule::Blank, self.paying_blank(&standings)),
            (Rule::Thin, self.unearned_thin_bin(&standings)),
            (Rule::Step, self.needless_step()),
        ];
        let breach =
            |(rule, detail): (Rule, Option<String>)| Some(Breach { rule, detail: detail? });
        details.into_iter().filter_map(breach).collect()
    }

    fn widest_reversal(&self, standings: &[Standing]) -> Option<String> {
        let values = self.scores();
        let mut reversals = self.reversals(values);
        keep_ranked(&mut reversals, standings);
        let width = |&(safer, riskier): &(usize, usize)| values[riskier] - values[safer];
        let widest = reversals.into_iter().max_by(|a, b| width(a).total_cmp(&width(b)))?;
        Some(self.describe_reversal(widest))
    }

    fn paying_blank(&self, standings: &[Standing]) -> Option<String> {
        let values = self.scores();
        let best = best_filled(standings, |slot| values[slot])?;
        let pays = |slot: usize| standings[slot].is_blank && values[slot] > values[best];
        (0..standings.len()).any(pays).then(|| "a blank gets more points than any answer".into())
    }

    /// A thin range should not be a bin at all. Any other thin bin may be, if it gains nothing.
    fn unearned_thin_bin(&self, standings: &[Standing]) -> Option<String> {
        let slot = (0..standings.len()).find(|&slot| {
            let is_range = self.bins.bins[slot].range.is_some();
            standings[slot].is_thin && (is_range || self.scores()[slot] > 0.0)
        })?;
        let label = self.short_label(slot);
        Some(format!("bin {label} has under {LEAST_ROWS} rows with a known outcome"))
    }

    /// Only typed cuts on a curve can leave one.
    fn needless_step(&self) -> Option<String> {
        if self.curve.is_none() || !self.spec.manual.is_typed() {
            return None;
        }
        let values = self.scores();
        let slot = (1..self.ordered_bins()).find(|&slot| {
            values[slot - 1] != values[slot] && is_close(values[slot - 1], values[slot])
        })?;
        Some(format!("bins {slot} and {} hardly differ in points", slot + 1))
    }
}
