//! Bins every predictor, and redoes only those whose data or recipe changed.

use std::sync::Arc;

use rayon::prelude::*;

use super::constraints::Constraints;
use super::curve::Curve;
use super::offset::Offset;
use super::sound::rules::Binding;
use super::training::{Known, Training};
use crate::analysis::sample::checks::Screened;
use crate::analysis::sample::screening::ScreeningFailure;
use crate::binning::{self, BinRef, BinningOptions, Bins, Classes, MOST_BINS, Manual, WoeTable};
use crate::data::{Column, Values};
use crate::error::{Result, usage};
use crate::progress::Progress;
use crate::stats::{Counts, Outcomes, Term};

/// Everything that decides one variable's bins and WOE.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct VariableSpec {
    pub limits: BinningOptions,
    pub specials: Vec<f64>,
    /// The categories in order, as stated. An empty list states that they have none.
    pub order: Option<Vec<String>>,
    pub manual: Manual,
    pub own_woe: Vec<(BinRef, f64)>,
    pub constraints: Constraints,
    pub offset: Option<Offset>,
    /// The analyst wants it in, flaw or not.
    pub is_kept: bool,
    pub soundness: Soundness,
    /// The analyst has lifted the rule that a blank never pays.
    pub blank_may_pay: bool,
    /// A flaw that showed on other outcomes.
    pub known_flaw: Option<ScreeningFailure>,
}

/// How far a variable that is binned by itself keeps the rules of a sound card.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Soundness {
    #[default]
    None,
    /// No automatic bin of ordinary values is thin. The fit gives the values.
    OfBins,
    /// Its WOE values are the model's, so those of blanks and thin bins are capped too.
    OfValues,
}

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
    /// The evidence, with the analyst's overrides and the fallback.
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

impl VariableSpec {
    /// Without the analyst's edits and limits. What decides the fine classes stays.
    pub fn unedited(&self) -> Self {
        if self.offset.is_some() {
            return self.clone();
        }
        let limits =
            BinningOptions { heuristics: self.limits.heuristics, ..BinningOptions::default() };
        Self {
            limits,
            manual: Manual::default(),
            own_woe: Vec::new(),
            constraints: Constraints::default(),
            blank_may_pay: false,
            ..self.clone()
        }
    }

    /// Without the values and the ties that the analyst has given to single bins.
    pub fn without_held_bins(&self) -> Self {
        let constraints = Constraints { trend: self.constraints.trend, ..Constraints::default() };
        Self { own_woe: Vec::new(), constraints, ..self.clone() }
    }

    fn with_overrides(&self, mut values: Vec<f64>, bins: &Bins) -> Vec<f64> {
        for (anchor, own) in &self.own_woe {
            if let Some(slot) = bins.find(anchor) {
                values[slot] = *own;
            }
        }
        values[bins.unseen()] = bins.fallback.map_or(0.0, |slot| values[slot]);
        values
    }

    fn order_of(&self, column: &Column) -> Vec<String> {
        match (&*column.values, &self.order) {
            (Values::Text(_), Some(stated)) => stated.clone(),
            (Values::Text(text), None) if self.limits.heuristics.finds_order => {
                binning::evident_order(
                    &column.name,
                    &text.levels,
                    self.limits.heuristics.inspects_values,
                )
            }
            _ => Vec::new(),
        }
    }
}

impl Binned {
    pub fn new(
        column: &Column,
        training: &Training,
        spec: VariableSpec,
        earlier: Option<&Self>,
    ) -> Result<Self> {
        let Column { name, values, .. } = column;
        let outcomes = &training.outcomes;
        let is_wanted = spec.is_kept || spec.manual.is_typed();
        let flaw = ScreeningFailure::of_values(
            name,
            values,
            outcomes,
            spec.limits.heuristics.inspects_values,
        )
        .filter(|flaw| !(is_wanted && flaw.can_be_overruled()));
        let flaw = spec.known_flaw.clone().or(flaw);
        let has_bins = !flaw.as_ref().is_some_and(ScreeningFailure::rules_out_bins);
        let grain = spec.limits.grain(outcomes.total);
        let order = spec.order_of(column);
        let classes = match earlier.filter(|earlier| {
            earlier.has_data(column, outcomes)
                && earlier.spec.specials == spec.specials
                && earlier.classes.grain == grain
                && earlier.classes.order == order
        }) {
            _ if !has_bins => Arc::default(),
            Some(earlier) => earlier.classes.clone(),
            None => Arc::new(Classes::of(values, outcomes, &spec.specials, &order, grain)),
        };
        let bins = if has_bins {
            binning::design(&classes, &spec.limits, &spec.manual)
        } else {
            Bins::default()
        };
        if bins.bins.len() > MOST_BINS {
            return Err(usage!(
                "{name} would have {} bins; the limit is {MOST_BINS}",
                bins.bins.len()
            ));
        }
        let codes = if has_bins { bins.assign(values) } else { Vec::new() };
        let woe_table = WoeTable::new(outcomes.by_code(&codes, bins.slots()));
        let woe = spec.with_overrides(woe_table.woe.clone(), &bins);
        let flaw =
            flaw.or_else(|| ScreeningFailure::of_woe_table(&woe_table).filter(|_| !spec.is_kept));
        let mut variable = Self {
            name: name.clone(),
            values: values.clone(),
            outcomes: outcomes.clone(),
            known: training.known.clone(),
            spec,
            classes,
            bins,
            codes: Arc::new(codes),
            woe_table,
            woe,
            fitted: None,
            curve: None,
            bindings: Vec::new(),
            at_own_points: Vec::new(),
            flaw,
        };
        let soundness = if has_bins { variable.spec.soundness } else { Soundness::None };
        if soundness != Soundness::None && !variable.spec.manual.is_typed() {
            variable = variable.without_thin_bins();
        }
        match variable.spec.offset {
            Some(offset) => variable.fit_to(offset.values(&variable)?, Vec::new())?,
            None if has_bins && !variable.spec.constraints.is_empty() => {
                variable.fit_to(variable.woe.clone(), Vec::new())?;
            }
            None => {}
        }
        if soundness == Soundness::OfValues {
            variable.cap_values();
        }
        Ok(variable)
    }

    /// The same variable in other bins.
    pub fn with_bins(&self, bins: Bins) -> Self {
        let codes = Arc::new(bins.assign(&self.values));
        let woe_table = WoeTable::new(self.outcomes.by_code(&codes, bins.slots()));
        self.rebinned(bins, codes, woe_table)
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
        let codes = self
            .codes
            .iter()
            .map(|&code| if code == second { first } else { code - u8::from(code > second) });
        (self.rebinned(bins, Arc::new(codes.collect()), WoeTable::new(counts)), new_slots)
    }

    /// In the same bins, with nothing but their own evidence.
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
        let used = || {
            self.scores()
                .iter()
                .zip(&self.woe_table.counts)
                .filter(|(_, counts)| counts.total() > 0.0)
                .map(|(score, _)| *score)
        };
        used().fold(f64::MIN, f64::max) - used().fold(f64::MAX, f64::min) < 1e-9
    }

    pub(super) fn has_data(&self, column: &Column, outcomes: &Arc<Outcomes>) -> bool {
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

    pub fn regular_bins(&self) -> usize {
        self.classes.regular_bins(&self.bins)
    }

    /// The first slot that has rows of one outcome only.
    pub fn pure_slot(&self) -> Option<usize> {
        self.woe_table.counts.iter().position(|counts| counts.is_pure())
    }

    pub fn has_own_woe(&self, slot: usize) -> bool {
        self.spec.own_woe.iter().any(|(anchor, _)| self.bins.find(anchor) == Some(slot))
    }

    /// What another sample says about the same bins.
    pub fn evidence_in(&self, outcomes: &Outcomes) -> WoeTable {
        WoeTable::new(outcomes.by_code(&self.codes, self.bins.slots()))
    }

    pub fn screened(&self) -> Screened<'_> {
        Screened {
            name: &self.name,
            flaw: self.flaw.as_ref(),
            woe_table: &self.woe_table,
            found_codes: &self.classes.found_codes,
        }
    }
}

/// Bins the columns, reusing from `earlier` whatever still holds.
pub fn bin_all(
    columns: Vec<(&Column, VariableSpec)>,
    training: &Training,
    earlier: &[Arc<Binned>],
    progress: &Progress,
) -> Result<Variables> {
    let earlier: foldhash::HashMap<_, _> =
        earlier.iter().map(|binned| (&binned.name, binned)).collect();
    let (done, count) = (std::sync::atomic::AtomicUsize::new(0), columns.len() as f64);
    let binned = columns.into_par_iter().with_max_len(1).map(|(column, spec)| {
        let share = done.fetch_add(1, std::sync::atomic::Ordering::Relaxed) as f64 / count;
        match earlier.get(&column.name).copied() {
            Some(same) if same.has_data(column, &training.outcomes) && same.spec == spec => {
                Ok(same.clone())
            }
            earlier => {
                progress.report("binning", Some(share))?;
                Binned::new(column, training, spec, earlier.map(Arc::as_ref)).map(Arc::new)
            }
        }
    });
    binned.collect::<Result<_>>().map(Arc::new)
}
