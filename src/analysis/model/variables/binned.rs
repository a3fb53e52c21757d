//! One predictor in its bins, with the values that a model sees of them.

use std::sync::Arc;

use super::binding::Binding;
use super::spec::VariableSpec;
use crate::analysis::model::curve::Curve;
use crate::analysis::model::training::Known;
use crate::analysis::sample::checks::Screened;
use crate::analysis::sample::screening::ScreeningFailure;
use crate::binning::{Bins, Classes, Manual, WoeTable};
use crate::data::{Column, Values};
use crate::stats::{Counts, Outcomes, Term};
use crate::text::clip;

/// Values that are no further apart than this are one value.
const LEVEL_SPREAD: f64 = 1e-9;
const LONGEST_LABEL: usize = 30;

#[derive(Clone)]
pub struct Binned {
    pub name: String,
    pub values: Arc<Values>,
    pub outcomes: Arc<Outcomes>,
    pub known: Known,
    pub spec: VariableSpec,
    pub classes: Arc<Classes>,
    pub bins: Bins,
    /// The slot of every row, in any sample or none. Empty for a variable without bins.
    pub codes: Arc<Vec<u8>>,
    pub woe_table: WoeTable,
    /// That of the table, with the analyst's overrides and the fallback.
    pub woe: Vec<f64>,
    /// What the model takes in place of WOE, on the same scale.
    pub fitted: Option<Vec<f64>>,
    /// The smooth curve that the fitted values come from.
    pub curve: Option<Arc<Curve>>,
    /// The rules of a sound card that hold its fitted values.
    pub bindings: Vec<Binding>,
    /// The slots that are held at the analyst's own points.
    pub at_own_points: Vec<usize>,
    pub flaw: Option<ScreeningFailure>,
}

pub type Variables = Arc<Vec<Arc<Binned>>>;

impl Binned {
    /// The same variable in other bins.
    pub fn with_bins(&self, bins: Bins) -> Self {
        let codes = Arc::new(bins.assign(&self.values));
        let counts = self.classes.counts_in(&bins, &self.values, &self.outcomes, &codes);
        self.rebinned(bins, codes, WoeTable::new(counts))
    }

    /// With the later of two bins joined to the earlier, and the slot that each old one has become.
    pub fn joined(&self, first: usize, second: usize) -> (Self, Vec<usize>) {
        let (mut bins, new_slots) = self.bins.joined(first, second);
        if !self.classes.is_ordered() {
            bins.bins[first].categories.sort();
        }
        let mut counts = vec![Counts::default(); bins.slots()];
        for (&slot, &more) in new_slots.iter().zip(&self.woe_table.counts) {
            counts[slot] += more;
        }
        let (first, second) = (first as u8, second as u8);
        // The loop is vectorised only if the closure has the two bytes by value.
        let new_code =
            move |&code: &u8| if code == second { first } else { code - u8::from(code > second) };
        let codes = Arc::new(self.codes.iter().map(new_code).collect());
        (self.rebinned(bins, codes, WoeTable::new(counts)), new_slots)
    }

    /// In the same bins, with nothing but their own WOE.
    pub fn unfitted(&self) -> Self {
        Self { fitted: None, curve: None, ..self.clone() }
    }

    /// In the same bins.
    pub fn with_spec(&self, spec: VariableSpec) -> Self {
        Self {
            woe: spec.with_overrides(self.woe_table.woe.clone(), &self.bins),
            spec,
            ..self.clone()
        }
    }

    fn rebinned(&self, bins: Bins, codes: Arc<Vec<u8>>, woe_table: WoeTable) -> Self {
        let woe = self.spec.with_overrides(woe_table.woe.clone(), &bins);
        Self { bins, codes, woe_table, woe, fitted: None, bindings: Vec::new(), ..self.clone() }
    }

    /// The present cuts or groups as if they were typed, with the other decisions of `manual`.
    pub fn stated_bins(&self, manual: &Manual) -> Manual {
        let cuts = (self.bins.ranges() > 0).then(|| self.bins.cuts());
        let groups = (!self.classes.is_numeric).then(|| self.bins.groups());
        Manual { cuts, groups, ..manual.clone() }
    }

    /// It is an existing score, whose values the model takes as they are.
    pub fn is_offset(&self) -> bool {
        self.spec.offset.is_some()
    }

    /// What the model sees of each slot.
    pub fn scores(&self) -> &[f64] {
        self.fitted.as_ref().unwrap_or(&self.woe)
    }

    /// Whether the model would see the same in every row.
    pub fn is_level(&self) -> bool {
        let mut least = f64::MAX;
        let mut most = f64::MIN;
        for (&score, counts) in self.scores().iter().zip(&self.woe_table.counts) {
            if counts.total() > 0.0 {
                least = least.min(score);
                most = most.max(score);
            }
        }
        most - least < LEVEL_SPREAD
    }

    /// Whether it was binned on these very values and outcomes.
    pub fn has_data(&self, column: &Column, outcomes: &Arc<Outcomes>) -> bool {
        Arc::ptr_eq(&self.values, &column.values) && Arc::ptr_eq(&self.outcomes, outcomes)
    }

    pub fn column(&self) -> Column {
        Column::sharing(&self.name, self.values.clone())
    }

    pub fn has_bins(&self) -> bool {
        !self.bins.bins.is_empty()
    }

    pub fn term(&self) -> Term<'_> {
        Term { codes: &self.codes, values: self.scores().to_vec() }
    }

    /// How many of the bins, from the first, are in an order that a trend can follow.
    pub fn ordered_bins(&self) -> usize {
        if self.classes.is_ordered() { self.regular_bins() } else { 0 }
    }

    /// How many of the bins, from the first, hold ordinary values.
    pub fn regular_bins(&self) -> usize {
        self.classes.regular_bins(&self.bins)
    }

    /// A bin's label, short enough for a message.
    pub fn clipped_label(&self, slot: usize) -> String {
        clip(&self.bins.label(slot), LONGEST_LABEL)
    }

    /// The first slot that has rows of one outcome only.
    pub fn pure_slot(&self) -> Option<usize> {
        self.woe_table.counts.iter().position(|counts| counts.is_pure())
    }

    pub fn has_own_woe(&self, slot: usize) -> bool {
        self.spec.own_woe.iter().any(|(bin, _)| self.bins.find(bin) == Some(slot))
    }

    /// What another sample says about the same bins.
    pub fn evidence_in(&self, outcomes: &Outcomes) -> WoeTable {
        WoeTable::new(outcomes.by_code(&self.codes, self.bins.slots()))
    }

    pub fn screened(&self) -> Screened<'_> {
        Screened {
            name: &self.name,
            flaw: self.flaw.as_ref(),
            bins: &self.bins,
            woe_table: &self.woe_table,
            found_codes: &self.classes.found_codes,
        }
    }
}
