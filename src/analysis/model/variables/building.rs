//! Bins every predictor, and redoes only those whose data or spec changed.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use hashbrown::HashMap;

use super::binned::{Binned, Variables};
use super::offset_line;
use super::spec::{Soundness, VariableSpec};
use crate::analysis::model::training::Training;
use crate::analysis::sample::leaks::Proof;
use crate::analysis::sample::screening::ScreeningFailure;
use crate::binning::{self, Bins, Classes, MOST_BINS, WoeTable};
use crate::data::Column;
use crate::error::{Result, usage};
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::Outcomes;

impl Binned {
    /// The fine classes of `earlier` are reused if they still hold.
    pub fn new(
        column: &Column,
        training: &Training,
        spec: VariableSpec,
        earlier: Option<&Self>,
    ) -> Result<Self> {
        let Column { name, values, .. } = column;
        let outcomes = &training.outcomes;
        let mut flaw = flaw_of_values(column, outcomes, &spec);
        let has_bins = !flaw.as_ref().is_some_and(ScreeningFailure::rules_out_bins);

        let mut classes = Arc::default();
        let mut bins = Bins::default();
        let mut codes = Vec::new();
        if has_bins {
            classes = fine_classes(column, outcomes, &spec, earlier);
            bins = binning::design(&classes, &spec.limits, &spec.manual);
            let count = bins.bins.len();
            if count > MOST_BINS {
                return Err(usage!("{name} would have {count} bins; the limit is {MOST_BINS}"));
            }
            codes = bins.assign(values);
        }

        let woe_table = WoeTable::new(classes.counts_in(&bins, values, outcomes, &codes));
        if flaw.is_none() && !spec.is_kept {
            flaw = Proof::of(&woe_table).map(ScreeningFailure::Leak);
        }
        let soundness = if has_bins { spec.soundness } else { Soundness::None };
        let mut variable = Self {
            name: name.clone(),
            values: values.clone(),
            outcomes: outcomes.clone(),
            known: training.known.clone(),
            woe: spec.with_overrides(woe_table.woe.clone(), &bins),
            spec,
            classes,
            bins,
            codes: Arc::new(codes),
            woe_table,
            fitted: None,
            curve: None,
            bindings: Vec::new(),
            at_own_points: Vec::new(),
            flaw,
        };

        if soundness != Soundness::None && !variable.spec.manual.is_typed() {
            variable = variable.without_thin_bins();
        }
        if let Some(offset) = variable.spec.offset {
            variable.fit_to(offset_line::values(offset, &variable)?, Vec::new())?;
        } else if has_bins && !variable.spec.constraints.is_empty() {
            variable.fit_to(variable.woe.clone(), Vec::new())?;
        }
        if soundness == Soundness::OfValues {
            variable.cap_values();
        }
        Ok(variable)
    }
}

/// What is wrong with a column before it is binned. The analyst overrules some flaws by keeping it,
/// or by typing its bins.
fn flaw_of_values(
    column: &Column,
    outcomes: &Outcomes,
    spec: &VariableSpec,
) -> Option<ScreeningFailure> {
    if spec.known_flaw.is_some() {
        return spec.known_flaw.clone();
    }
    let inspects_values = spec.limits.heuristics.inspects_values;
    let flaw =
        ScreeningFailure::of_values(&column.name, &column.values, outcomes, inspects_values)?;
    let is_wanted = spec.is_kept || spec.manual.is_typed();
    if is_wanted && flaw.can_be_overruled() { None } else { Some(flaw) }
}

fn fine_classes(
    column: &Column,
    outcomes: &Arc<Outcomes>,
    spec: &VariableSpec,
    earlier: Option<&Binned>,
) -> Arc<Classes> {
    let grain = spec.limits.grain(outcomes.total);
    let order = spec.order_of(column);
    if let Some(earlier) = earlier
        && earlier.has_data(column, outcomes)
        && earlier.spec.specials == spec.specials
        && earlier.classes.grain == grain
        && earlier.classes.order == order
    {
        return earlier.classes.clone();
    }
    Arc::new(Classes::of(&column.values, outcomes, &spec.specials, &order, grain))
}

/// Bins the columns, reusing from `earlier` whatever still holds.
pub fn bin_all(
    columns: Vec<(&Column, VariableSpec)>,
    training: &Training,
    earlier: &[Arc<Binned>],
    progress: &Progress,
) -> Result<Variables> {
    let earlier: HashMap<_, _> = earlier.iter().map(|binned| (&binned.name, binned)).collect();
    let count = columns.len() as f64;
    let done = AtomicUsize::new(0);
    let binned = columns.into_iter().try_map_in_parallel(|(column, spec)| {
        let share = done.fetch_add(1, Ordering::Relaxed) as f64 / count;
        let earlier = earlier.get(&column.name).copied();
        if let Some(same) = earlier
            && same.has_data(column, &training.outcomes)
            && same.spec == spec
        {
            return Ok(same.clone());
        }
        progress.report("binning", Some(share))?;
        Binned::new(column, training, spec, earlier.map(Arc::as_ref)).map(Arc::new)
    });
    binned.map(Arc::new)
}
