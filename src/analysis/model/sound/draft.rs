//! The sound card before any edit. Its cuts stand until the rows or the candidates change, so that
//! an edit of one variable moves no other's.

use std::sync::Arc;

use rayon::prelude::*;

use super::binning;
use super::part::Part;
use super::programme::Programme;
use crate::analysis::model::selection::pruning::Pruning;
use crate::analysis::model::smooth::curves::Curves;
use crate::analysis::model::variables::Binned;
use crate::error::Result;
use crate::math::ln;
use crate::parallel::InParallel;
use crate::stats::Outcomes;
use crate::stats::fit::least_squares::Target;

/// Keeps the log-odds finite where a PD has rounded to 0 or 1. Such a row has no weight anyway.
const LEAST_CHANCE: f64 = 1e-15;

/// The IV filter saw a variable's own best bins. Its steps beside the others may keep less, but not
/// next to none.
const SHARE_OF_LEAST_IV: f64 = 0.25;

pub struct Draft {
    pub(super) curves: Arc<Curves>,
    pub(super) target: Target,
    pub(super) programme: Programme,
    /// For each variable, whether the analyst wants it in.
    pub(super) are_kept: Vec<bool>,
}

/// The smooth model's log-odds of good, weighted by p(1 - p).
fn target_of(curves: &Curves, outcomes: &Outcomes) -> Target {
    let mut chances = vec![0.5; outcomes.rows.len()];
    for ((row, _), chance) in outcomes.weights().zip(&curves.chances) {
        chances[row] = chance.clamp(LEAST_CHANCE, 1.0 - LEAST_CHANCE);
    }
    let rows = chances.iter().zip(&outcomes.rows);
    let weights = rows.map(|(bad, row)| row.total() * bad * (1.0 - bad)).collect();
    chances.par_iter_mut().for_each(|cell| *cell = ln((1.0 - *cell) / *cell));
    Target::new(weights, chances)
}

impl Draft {
    pub fn of(curves: Arc<Curves>, outcomes: &Outcomes, pruning: &Pruning) -> Result<Self> {
        let are_kept: Vec<_> =
            curves.variables.iter().map(|variable| pruning.is_forced(variable)).collect();
        let part_of =
            |index: usize| first_part(&curves.variables[index], &curves, index, are_kept[index]);
        let parts = curves.selected().into_iter().try_map_in_parallel(part_of)?;
        let target = target_of(&curves, outcomes);
        let mut programme = Programme::new(parts, &target, &[]);
        loop {
            let solution = programme.join_close_steps(0..programme.parts.len(), &curves)?;
            if !programme.remove_flat(&solution, &target, SHARE_OF_LEAST_IV * pruning.min_iv) {
                return Ok(Self { curves, target, programme, are_kept });
            }
        }
    }

    /// A variable that has ended flat has none.
    pub(super) fn part_of(&self, name: &str) -> Option<&Part> {
        self.programme.parts.iter().find(|part| part.variable.name == name)
    }
}

/// Before any two of its bins are joined. `index` is its place among the curves' variables.
pub(super) fn first_part(
    variable: &Arc<Binned>,
    curves: &Curves,
    index: usize,
    is_kept: bool,
) -> Result<Part> {
    let Some(curve) = &curves.curves[index] else { return Ok(Part::given(variable.clone())) };
    let binned = binning::first_bins(variable, curve, is_kept);
    Part::new(binned, curve, &curves.chances, is_kept)
}
