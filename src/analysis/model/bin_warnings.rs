//! What needs the analyst's eye in a variable's bins.

use super::variables::{Binned, Soundness};
use crate::analysis::finding::{Finding, Kind};
use crate::binning::{self, BinningOptions, Manual, Trend, steps};
use crate::stats::measure::significance::likelihood_ratio;
use crate::text::{clip, count, exact, some_of};

/// The chi-square that a variable's own trend must have, before a stated one is said to waste it.
const CLEAR_TREND: f64 = 10.0;

impl Binned {
    /// What needs the analyst's eye, given the trend they expect.
    pub fn warnings(&self, expected: Option<Trend>) -> Vec<Finding> {
        let mut warnings = Vec::new();
        if self.is_offset() {
            let detail =
                "the rules on risk and on steps give way: an offset's bands stay on their line";
            warnings.extend(
                self.keeps_sound_rules()
                    .then(|| Finding::on_column(&self.name, Kind::Rule, detail)),
            );
            return warnings;
        }
        if let Some(detail) = self.trend_fault(expected) {
            warnings.push(Finding::on_column(&self.name, Kind::Trend, detail));
        }
        for (slot, counts) in self.woe_table.counts[..self.bins.unseen()].iter().enumerate() {
            let fault = match (counts.goods > 0.0, counts.bads > 0.0) {
                (true, true) => continue,
                (false, false) => "is empty, so its WOE is 0",
                (true, false) => "has no bads, so 0.5 is added to its counts",
                (false, true) => "has no goods, so 0.5 is added to its counts",
            };
            let label = clip(&self.bins.label(slot), 30);
            warnings.push(Finding::on_column(
                &self.name,
                Kind::ThinBin,
                format!("bin {label} {fault}"),
            ));
        }
        if self.keeps_sound_rules() {
            let lone_blank = self.blank_that_says_all();
            warnings.extend(
                lone_blank.map(|detail| Finding::on_column(&self.name, Kind::Missing, detail)),
            );
            warnings.extend(
                self.thin_but_heavy()
                    .map(|detail| Finding::on_column(&self.name, Kind::ThinBin, detail)),
            );
            let breaches = self.breaches().into_iter().map(|breach| breach.to_string());
            warnings
                .extend(breaches.map(|breach| Finding::on_column(&self.name, Kind::Rule, breach)));
        }
        warnings.extend(self.care_taken());
        warnings
    }

    /// Whether its values are those of a card that is meant to be sound.
    fn keeps_sound_rules(&self) -> bool {
        match self.spec.soundness {
            Soundness::None => false,
            Soundness::OfBins => self.curve.is_some(),
            Soundness::OfValues => true,
        }
    }

    /// Says so if the stated trend leaves one value for all ordered bins, where the data has a trend of its own.
    pub fn wasted_by_trend(&self) -> Option<String> {
        let stated = self.spec.limits.trend;
        let is_stated = ![Trend::Auto, Trend::Free].contains(&stated) && self.classes.is_ordered();
        if !is_stated || self.fitted_shape().is_some() {
            return None;
        }
        let limits = BinningOptions { trend: Trend::Auto, ..self.spec.limits.clone() };
        let free = self.with_bins(binning::design(&self.classes, &limits, &Manual::default()));
        let shape = free.shape().filter(|&shape| !stated.is_met_by(shape))?;
        let is_clear =
            likelihood_ratio(&free.woe_table.counts[..free.ordered_bins()]) > CLEAR_TREND;
        is_clear.then(|| {
            format!("the {}, so the stated {stated} trend leaves it flat", shape.describe())
        })
    }

    fn trend_fault(&self, expected: Option<Trend>) -> Option<String> {
        let stated = Some(self.spec.limits.trend)
            .filter(|trend| ![Trend::Auto, Trend::Free].contains(trend));
        if let Some(trend) =
            expected.or(stated).filter(|_| self.has_bins() && !self.classes.is_ordered())
        {
            return Some(format!(
                "its categories have no order for a {trend} trend to follow; see: order {} VALUE..",
                self.name
            ));
        }
        if let Some(wasted) = self.wasted_by_trend() {
            return Some(wasted);
        }
        // A wobble that the fitted values smooth over is no fault.
        let is_smoothed = self.fitted.is_some() && self.spec.soundness == Soundness::None;
        match (if is_smoothed { self.rough_shape() } else { self.shape() }?, expected.or(stated)) {
            (shape, Some(expected)) if !expected.is_met_by(shape) => {
                Some(format!("{}, against the expected {expected} trend", shape.describe()))
            }
            (Trend::Free, None) if is_smoothed && !self.spec.manual.is_typed() => {
                Some("the bad rate zigzags, and the points do not follow it".into())
            }
            (Trend::Free, None) => Some("the bad rate zigzags: these cuts break any trend".into()),
            (shape @ (Trend::Peak | Trend::Valley), None) => {
                Some(format!("non-linear trend: the {}", shape.describe()))
            }
            _ => None,
        }
    }

    /// What was done unasked, and how to take it back.
    fn care_taken(&self) -> Vec<Finding> {
        let (name, classes, mut found) = (&self.name, &self.classes, Vec::new());
        if !classes.found_codes.is_empty() {
            let codes = some_of(classes.found_codes.iter().map(|&code| exact(code)), 5);
            let detail = format!(
                "{codes} taken as a special code, with a bin of its own; undo with: special {name}"
            );
            found.push(Finding::on_column(name, Kind::SpecialCode, detail));
        }
        if let ([first, .., last], None) = (&classes.order[..], &self.spec.order) {
            let detail = format!(
                "taken as ordered, from \"{first}\" to \"{last}\"; undo with: order {name} none"
            );
            found.push(Finding::on_column(name, Kind::Order, detail));
        }
        for slot in self.rare_flags() {
            let (label, rows) = (
                clip(&self.bins.label(slot), 30),
                count(self.outcomes.weighed(self.woe_table.counts[slot]).total()),
            );
            let detail = format!(
                "bin {label} has only {rows} rows, but stands out; undo with: merge {name} {}",
                slot + 1
            );
            found.push(Finding::on_column(name, Kind::RareFlag, detail));
        }
        found
    }

    /// The automatic bins that are under the usual size.
    pub(super) fn rare_flags(&self) -> Vec<usize> {
        let limits = &self.spec.limits;
        let has_sound_steps = self.curve.is_some() && self.spec.soundness != Soundness::None;
        if !limits.spares_rare_flags() || self.spec.manual.is_typed() || has_sound_steps {
            return Vec::new();
        }
        let total = self.woe_table.total;
        let usual = if self.curve.is_some() {
            steps::LEAST_SHARE * total.total()
        } else {
            limits.least_rows(total)
        };
        let least_rows = usual * (1.0 - 1e-9);
        let regular = &self.woe_table.counts[..self.regular_bins()];
        (0..regular.len())
            .filter(|&slot| regular.len() > 1 && regular[slot].total() < least_rows)
            .collect()
    }
}
