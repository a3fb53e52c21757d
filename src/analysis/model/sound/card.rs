//! The sound card with the analyst's edits.

use std::sync::Arc;

use super::binning;
use super::draft::{Draft, first_part};
use super::part::Part;
use super::programme::{Programme, Solution};
use crate::analysis::model::curve::Curve;
use crate::analysis::model::smooth::curves::Curves;
use crate::analysis::model::variables::{Binned, Variables};
use crate::error::Result;
use crate::parallel::InParallel;
use crate::stats::fit::least_squares::Sums;

pub struct SoundCard {
    pub(super) draft: Arc<Draft>,
    /// Every predictor. Those in the card have its bins and values.
    pub variables: Variables,
    /// Before any step was tied or any bin held, so that other pins can be tried.
    pub(super) programme: Programme,
    pub(super) solution: Solution,
    edited: Vec<Edited>,
}

/// An edited variable in the bins that its own edits lead to, whatever was done to the others.
#[derive(Clone)]
struct Edited {
    classic: Arc<Binned>,
    part: Part,
    /// With the draft's other variables, if they had to be counted.
    sums: Option<Arc<Sums>>,
}

impl Edited {
    fn of(classic: &Arc<Binned>, index: usize, draft: &Draft) -> Result<Self> {
        match &draft.curves.curves[index] {
            Some(curve) if !classic.spec.manual.is_typed() => {
                Self::in_found_bins(classic, index, curve, draft)
            }
            _ => Self::in_own_bins(classic, index, draft),
        }
    }

    fn in_own_bins(classic: &Arc<Binned>, index: usize, draft: &Draft) -> Result<Self> {
        let mut part = first_part(classic, &draft.curves, index, draft.are_kept[index])?;
        // Locking a variable states its bins, and must change nothing.
        let is_as_drafted =
            |drafted: &Part| drafted.has_found_cuts && drafted.variable.bins == classic.bins;
        part.has_found_cuts = draft.part_of(&classic.name).is_some_and(is_as_drafted);
        Ok(Self { classic: classic.clone(), part, sums: None })
    }

    /// Finds its steps again, beside the draft's other variables.
    fn in_found_bins(
        classic: &Arc<Binned>,
        index: usize,
        curve: &Arc<Curve>,
        draft: &Draft,
    ) -> Result<Self> {
        let curves = &draft.curves;
        let is_kept = draft.are_kept[index];
        let part_of = |variable: Binned| Part::new(variable, curve, &curves.chances, is_kept);

        // What holds a bin must not move the cuts from under itself.
        let unheld = classic.with_spec(classic.spec.without_held_bins());
        let has_usual_limits = classic.spec.limits == curves.variables[index].spec.limits;
        let first = match draft.part_of(&classic.name) {
            Some(drafted) if has_usual_limits => binning::in_bins_of(&unheld, &drafted.variable),
            _ => binning::first_bins(&unheld, curve, is_kept),
        };
        let others =
            draft.programme.parts.iter().filter(|other| other.variable.name != classic.name);
        let mut parts = vec![part_of(first)?];
        parts.extend(others.cloned());
        let mut programme = Programme::new(parts, &draft.target, &[&draft.programme.sums]);
        programme.join_close_steps(0..1, curves)?;

        let part = part_of(programme.parts[0].variable.with_spec(classic.spec.clone()))?;
        Ok(Self { classic: classic.clone(), part, sums: Some(programme.sums) })
    }
}

impl SoundCard {
    /// `classic` has each variable with its edits, binned by itself. Whatever still holds of
    /// `earlier` is reused.
    pub fn of(classic: &Variables, draft: &Arc<Draft>, earlier: Option<&Self>) -> Result<Self> {
        let earlier = earlier.filter(|earlier| Arc::ptr_eq(&earlier.draft, draft));
        let edited =
            edited_variables(classic, draft, earlier.map_or(&[], |earlier| &earlier.edited))?;
        let part_of = |index: usize| {
            let name = &classic[index].name;
            let own = edited.iter().find(|edited| edited.classic.name == *name);
            own.map(|edited| &edited.part).or_else(|| draft.part_of(name)).cloned()
        };
        let parts = draft.curves.selected().into_iter().filter_map(part_of).collect();
        let mut known = vec![&*draft.programme.sums];
        known.extend(earlier.map(|earlier| &*earlier.programme.sums));
        known.extend(edited.iter().filter_map(|edited| edited.sums.as_deref()));

        let mut programme = Programme::new(parts, &draft.target, &known);
        loop {
            let mut tied = programme.clone();
            let solution = tied.settle(Vec::new())?;
            if !programme.remove_flat(&solution, &draft.target, 0.0) {
                // One that an edit has left flat keeps the bins that it was edited in.
                let unfitted: Vec<_> =
                    edited.iter().map(|edited| Arc::new(edited.part.variable.unfitted())).collect();
                let variables = among(&among(classic, &unfitted), &tied.variables(&solution));
                return Ok(Self { draft: draft.clone(), variables, programme, solution, edited });
            }
        }
    }

    /// The curves of the smooth model whose variables ended flat. They are part of what the points
    /// come nearest to.
    pub fn flat_curves(&self) -> impl Iterator<Item = (&str, &Curve)> {
        let Curves { variables, curves, .. } = &*self.draft.curves;
        let pairs = variables.iter().zip(curves);
        let named =
            pairs.filter_map(|(variable, curve)| Some((variable.name.as_str(), curve.as_deref()?)));
        named.filter(|(name, _)| !self.has(name))
    }

    pub(super) fn is_edited(&self, name: &str) -> bool {
        self.edited.iter().any(|edited| edited.classic.name == name)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.programme.parts.iter().any(|part| part.variable.name == name)
    }
}

fn edited_variables(classic: &Variables, draft: &Draft, earlier: &[Edited]) -> Result<Vec<Edited>> {
    let is_edited = |&index: &usize| classic[index].spec != draft.curves.variables[index].spec;
    let edited = |index: usize| {
        let variable = &classic[index];
        match earlier.iter().find(|known| Arc::ptr_eq(&known.classic, variable)) {
            Some(same) => Ok(same.clone()),
            None => Edited::of(variable, index, draft),
        }
    };
    draft.curves.selected().into_iter().filter(is_edited).try_map_in_parallel(edited)
}

/// All variables, with some in their new form.
fn among(all: &[Arc<Binned>], some: &[Arc<Binned>]) -> Variables {
    let current = |variable: &Arc<Binned>| {
        some.iter().find(|new| new.name == variable.name).unwrap_or(variable).clone()
    };
    Arc::new(all.iter().map(current).collect())
}
