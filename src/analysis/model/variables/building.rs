//! Bins every predictor, and redoes only those whose data or spec changed.

use std::sync::Arc;

use rayon::prelude::*;

use super::binned::{Binned, Variables};
use super::offset_line;
use super::spec::{Soundness, VariableSpec};
use crate::analysis::model::training::Training;
use crate::analysis::sample::screening::ScreeningFailure;
use crate::binning::{self, Bins, Classes, MOST_BINS, WoeTable};
use crate::data::Column;
use crate::error::{Result, usage};
use crate::progress::Progress;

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
            Some(offset) => variable.fit_to(offset_line::values(offset, &variable)?, Vec::new())?,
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
