//! One variable in the programme, with everything that must hold of its values.
//!
//! Values are on the scale of WOE, so higher is safer. The variable's own bins count from 0.

use std::mem;
use std::sync::Arc;

use super::demands::{Demands, Ruled, level_weights};
use super::rules::{AT_A_LIMIT, Binding, LEAST_TO_TELL, Rule, SAME, Standing, is_close};
use crate::analysis::model::constraints::Pin;
use crate::analysis::model::curve::Curve;
use crate::analysis::model::smooth::bin_means::bin_means;
use crate::analysis::model::variables::Binned;
use crate::error::Result;
use crate::ordering::ShortSort;
use crate::stats::fit::least_squares::Coded;
use crate::stats::fit::quadratic::{self, Constraint};
use crate::stats::kernel::matrix::{self, Matrix};

#[derive(Clone)]
pub struct Part {
    /// Its fitted values are the curve's, under the analyst's constraints. Those of a given part
    /// are final.
    pub variable: Arc<Binned>,
    /// What the target gains in each slot, where the analyst's cuts show more than the curve's
    /// classes did.
    pub shifts: Vec<f64>,
    pub is_kept: bool,
    /// Its cuts are not the analyst's choice, so a step not worth having may be joined or tied.
    pub has_found_cuts: bool,
    /// All its values are settled, and the other parts are fitted around them.
    pub is_given: bool,
    standings: Vec<Standing>,
    /// Bins that are held at their fitted values.
    pinned: Vec<usize>,
    /// Bins that share the value of the one before, since the step was not worth having.
    tied_back: Vec<usize>,
    /// That zero is the average risk. Otherwise any constant could pass between the bins and the
    /// intercept.
    pub level: Option<Constraint>,
    /// The analyst's constraints, and the level.
    required: Vec<Constraint>,
    ruled: Vec<Ruled>,
}

impl Part {
    /// `chances` are the smooth model's.
    pub fn new(
        mut variable: Binned,
        curve: &Arc<Curve>,
        chances: &[f64],
        is_kept: bool,
    ) -> Result<Self> {
        let means = bin_means(&variable, curve, chances);
        let risks: Vec<_> = means.iter().map(|mean| mean.point.value).collect();
        let centre = matrix::dot(&level_weights(&variable), &risks);
        variable.curve = Some(curve.clone());
        variable.fit_to(risks.iter().map(|risk| centre - risk).collect(), Vec::new())?;
        let shifts = means.iter().map(|mean| -mean.beyond_classes).collect();
        Ok(Self { shifts, is_kept, ..Self::plain(Arc::new(variable)) }.constrained())
    }

    /// With the values that the variable has, as an offset does.
    pub fn given(variable: Arc<Binned>) -> Self {
        let pinned = (0..variable.bins.unseen()).collect();
        Self { is_given: true, has_found_cuts: false, pinned, ..Self::plain(variable) }
            .constrained()
    }

    fn plain(variable: Arc<Binned>) -> Self {
        Self {
            shifts: vec![0.0; variable.bins.slots()],
            is_kept: false,
            has_found_cuts: !variable.spec.manual.is_typed(),
            is_given: false,
            standings: variable.standings(),
            pinned: Vec::new(),
            tied_back: Vec::new(),
            level: None,
            required: Vec::new(),
            ruled: Vec::new(),
            variable,
        }
    }

    /// Whether the analyst has given some bin a value of its own.
    pub fn has_pins(&self) -> bool {
        !self.is_given && (0..self.bins()).any(|slot| self.variable.is_pinned(slot))
    }

    /// Puts the analyst's values into `free`, which is the variable as it is fitted without them.
    /// The other bins stay as near to their values as the rules allow, so that holding one bin does
    /// not drag the rest.
    pub fn holding(&self, free: &Binned, own_points: Vec<Pin>) -> Result<Self> {
        let mut variable = free.clone();
        variable.fit_to(free.scores().to_vec(), own_points)?;
        if self.is_given {
            return Ok(Self::given(Arc::new(variable)));
        }
        let pinned = (0..self.bins()).filter(|&slot| variable.is_pinned(slot)).collect();
        let held =
            Self { variable: Arc::new(variable.clone()), pinned, ..self.clone() }.constrained();
        let wanted = &free.scores()[..self.bins()];
        let values = held.nearest_to(wanted);

        variable.bindings.retain(|binding| !held.demands().is_held(binding.slot));
        for (rule, slot) in held.binding_rules(&values) {
            let is_moved = (values[slot] - wanted[slot]).abs() >= LEAST_TO_TELL;
            if is_moved && variable.bindings.iter().all(|known| known.slot != slot) {
                variable.bindings.push(Binding { slot, rule, without: wanted[slot] });
            }
        }
        variable.take_values([values, vec![0.0]].concat());
        Ok(Self { shifts: self.shifts.clone(), ..Self::given(Arc::new(variable)) })
    }

    /// The values that meet its constraints, where a bin with more information gives way less.
    /// If there are none, its present values.
    fn nearest_to(&self, wanted: &[f64]) -> Vec<f64> {
        let counts = &self.variable.woe_table.counts[..self.bins()];
        let weights: Vec<_> = counts.iter().map(|bin| bin.information() + 1.0).collect();
        let pull: Vec<_> =
            weights.iter().zip(wanted).map(|(weight, value)| weight * value).collect();
        let curvature = Matrix::from_diagonal(&weights.into());
        match quadratic::minimise(&curvature, &pull, &self.constraints(None)) {
            Some(nearest) => self.snapped(&nearest),
            None => self.snapped(&self.variable.scores()[..self.bins()]),
        }
    }

    /// Each bin that lies at the limit of a rule, with that rule.
    pub fn binding_rules(&self, values: &[f64]) -> Vec<(Rule, usize)> {
        let tight = self.ruled.iter().filter(|ruled| ruled.constraint.slack(values) < AT_A_LIMIT);
        tight.flat_map(|ruled| ruled.slots.iter().map(|&slot| (ruled.rule, slot))).collect()
    }

    /// With a bin held at the value of the one before.
    pub fn tying(&self, slot: usize) -> Self {
        let mut part = self.clone();
        part.tied_back.push(slot);
        part.constrained()
    }

    pub fn bins(&self) -> usize {
        self.standings.len()
    }

    pub fn coded(&self) -> Coded {
        Coded { codes: self.variable.codes.clone(), slots: self.variable.bins.slots() }
    }

    /// All constraints, but for those of one rule.
    pub fn constraints(&self, without: Option<Rule>) -> Vec<Constraint> {
        let ruled = self.ruled.iter().filter(|ruled| Some(ruled.rule) != without);
        self.required.iter().chain(ruled.map(|ruled| &ruled.constraint)).cloned().collect()
    }

    /// Each bin that is under a step from the one before, the nearest first. Typed cuts have none.
    pub fn close_steps(&self, values: &[f64]) -> Vec<usize> {
        if !self.has_found_cuts {
            return Vec::new();
        }
        let steps = (1..self.variable.regular_bins()).filter(|slot| !self.tied_back.contains(slot));
        let mut close: Vec<_> =
            steps.filter(|&slot| is_close(values[slot - 1], values[slot])).collect();
        let height = |slot: usize| (values[slot] - values[slot - 1]).abs();
        close.order_by(|&a, &b| height(a).total_cmp(&height(b)));
        close
    }

    /// Whether it would move no score by a step, or its bins hardly differ in bad rate. What the
    /// analyst chose stays while it moves a score at all.
    pub fn is_flat(&self, values: &[f64], least_iv: f64) -> bool {
        let filled =
            || (0..self.bins()).filter(|&slot| self.variable.woe_table.counts[slot].total() > 0.0);
        let least = filled().map(|slot| values[slot]).fold(f64::MAX, f64::min);
        let most = filled().map(|slot| values[slot]).fold(f64::MIN, f64::max);
        let is_chosen = self.is_kept || !self.has_found_cuts;
        if is_chosen {
            least == most
        } else {
            is_close(least, most) || self.variable.woe_table.iv < least_iv
        }
    }

    /// Makes values that differ only by rounding the very same, so that they get the same points.
    pub fn snapped(&self, values: &[f64]) -> Vec<f64> {
        let mut known: Vec<_> =
            self.pinned.iter().map(|&slot| self.variable.scores()[slot]).collect();
        known.push(0.0);
        let mut snapped = values.to_vec();
        for value in &mut snapped {
            match known.iter().find(|&&other| (other - *value).abs() < SAME) {
                Some(&same) => *value = same,
                None => known.push(*value),
            }
        }
        snapped
    }

    fn demands(&self) -> Demands<'_> {
        Demands {
            variable: &self.variable,
            standings: &self.standings,
            pinned: &self.pinned,
            tied_back: &self.tied_back,
            is_kept: self.is_kept,
        }
    }

    /// Works out its constraints anew. A rule is left out where it cannot hold beside the
    /// analyst's.
    fn constrained(mut self) -> Self {
        self.level = self.demands().level();
        self.required = self.demands().stated();
        self.required.extend(self.level.clone());
        self.ruled = self.demands().ruled();

        // Zero in every bin meets everything, unless a value is given or a step is demanded.
        let may_conflict = self.is_kept || !self.pinned.is_empty();
        if may_conflict && !self.can_hold() {
            for ruled in mem::take(&mut self.ruled) {
                self.ruled.push(ruled);
                if !self.can_hold() {
                    self.ruled.pop();
                }
            }
        }
        self
    }

    fn can_hold(&self) -> bool {
        quadratic::can_hold(self.bins(), &self.constraints(None))
    }
}
