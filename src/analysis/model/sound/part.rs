//! One variable in the programme, with everything that must hold of its values.
//!
//! Values are on the scale of WOE, so higher is safer. Constraints number the variable's own bins from 0.

use std::sync::Arc;

use super::rules::{Binding, LEAST_TO_TELL, Rule, SAME, Standing, best_filled, is_close};
use crate::analysis::model::constraints::Pin;
use crate::analysis::model::curve::Curve;
use crate::analysis::model::smooth::shaping;
use crate::analysis::model::variables::Binned;
use crate::binning::Trend;
use crate::binning::sound_steps::LEAST_STEP;
use crate::error::Result;
use crate::stats::fit::least_squares::Coded;
use crate::stats::fit::quadratic::{self, Constraint, Relation};
use crate::stats::kernel::matrix::{self, Matrix};

#[derive(Clone)]
pub struct Part {
    /// Its fitted values are the curve's, under the analyst's constraints. Those of a given part are final.
    pub variable: Arc<Binned>,
    /// What the target gains in each slot, where the analyst's cuts show more than the curve's classes did.
    pub shifts: Vec<f64>,
    pub is_kept: bool,
    /// Its cuts are not the analyst's choice, so a step that is not worth having may be joined or tied.
    pub has_found_cuts: bool,
    /// All its values are settled, and the other parts are fitted around them.
    pub is_given: bool,
    standings: Vec<Standing>,
    /// Bins that are held at their fitted values.
    pinned: Vec<usize>,
    /// Bins that share the value of the one before, since a step between them was not worth having.
    tied_back: Vec<usize>,
    /// That zero is the average risk. Otherwise any constant could pass between the bins and the intercept.
    pub level: Option<Constraint>,
    /// The analyst's constraints, and the level.
    required: Vec<Constraint>,
    pub ruled: Vec<Ruled>,
}

/// A constraint that comes from a rule.
#[derive(Clone)]
pub struct Ruled {
    pub rule: Rule,
    /// The bins that it is said to hold, where it binds.
    pub slots: Vec<usize>,
    pub constraint: Constraint,
}

impl Ruled {
    fn on(rule: Rule, slots: impl Into<Vec<usize>>, constraint: Constraint) -> Self {
        Self { rule, slots: slots.into(), constraint }
    }
}

/// Each bin's share of the goods and of the bads, averaged. Under these weights WOE itself has a mean of
/// nearly zero, so a fitted value of zero is the average risk.
fn level_weights(variable: &Binned) -> Vec<f64> {
    let total = variable.woe_table.total;
    let counts = &variable.woe_table.counts[..variable.bins.unseen()];
    counts.iter().map(|bin| f64::midpoint(bin.goods / total.goods, bin.bads / total.bads)).collect()
}

impl Part {
    /// `chances` are the smooth model's.
    pub fn new(
        mut variable: Binned,
        curve: &Arc<Curve>,
        chances: &[f64],
        is_kept: bool,
    ) -> Result<Self> {
        let means = shaping::bin_means(&variable, curve, chances);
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

    /// Puts the analyst's values into `free`, which is the variable as it is fitted without them. The other
    /// bins stay as near to their values as the rules allow, so that holding one bin does not drag the rest.
    pub fn holding(&self, free: &Binned, own_points: Vec<Pin>) -> Result<Self> {
        let (wanted, mut variable) = (&free.scores()[..self.bins()], free.clone());
        variable.fit_to(free.scores().to_vec(), own_points)?;
        if self.is_given {
            return Ok(Self::given(Arc::new(variable)));
        }
        let pinned = (0..self.bins()).filter(|&slot| variable.is_pinned(slot)).collect();
        let held =
            Self { variable: Arc::new(variable.clone()), pinned, ..self.clone() }.constrained();

        let weights: Vec<_> = free.woe_table.counts[..self.bins()]
            .iter()
            .map(|bin| bin.information() + 1.0)
            .collect();
        let pull: Vec<_> =
            weights.iter().zip(wanted).map(|(weight, value)| weight * value).collect();
        let nearest = quadratic::minimise(
            &Matrix::from_diagonal(&weights.into()),
            &pull,
            &held.constraints(None),
        );
        let values = held.snapped(nearest.as_deref().unwrap_or(&variable.scores()[..self.bins()]));

        variable.bindings.retain(|binding| !held.is_held(binding.slot));
        for (rule, slot) in held.binding_rules(&values) {
            if (values[slot] - wanted[slot]).abs() >= LEAST_TO_TELL
                && variable.bindings.iter().all(|known| known.slot != slot)
            {
                variable.bindings.push(Binding { slot, rule, without: wanted[slot] });
            }
        }
        variable.take_values([values, vec![0.0]].concat());
        Ok(Self { shifts: self.shifts.clone(), ..Self::given(Arc::new(variable)) })
    }

    /// Each bin that lies at the limit of a rule, with that rule.
    pub fn binding_rules(&self, values: &[f64]) -> Vec<(Rule, usize)> {
        let tight = self.ruled.iter().filter(|ruled| ruled.constraint.slack(values) < 5.0 * SAME);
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

    /// Each bin that is under a step from the one before, the nearest first. The analyst's cuts have none.
    pub fn close_steps(&self, values: &[f64]) -> Vec<usize> {
        if !self.has_found_cuts {
            return Vec::new();
        }
        let steps = (1..self.variable.regular_bins()).filter(|slot| !self.tied_back.contains(slot));
        let mut close: Vec<_> =
            steps.filter(|&slot| is_close(values[slot - 1], values[slot])).collect();
        let height = |slot: usize| (values[slot] - values[slot - 1]).abs();
        close.sort_by(|&a, &b| height(a).total_cmp(&height(b)));
        close
    }

    /// Whether it would move no score by a step, or its bins hardly differ in bad rate. What the analyst chose
    /// stays while it moves a score at all.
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

    /// Makes values that differ only by rounding the very same, so that they round to the same points.
    pub fn snapped(&self, values: &[f64]) -> Vec<f64> {
        let mut known: Vec<_> =
            self.pinned.iter().map(|&slot| self.variable.scores()[slot]).chain([0.0]).collect();
        let mut snap = |&value: &f64| {
            known.iter().copied().find(|other| (other - value).abs() < SAME).unwrap_or_else(|| {
                known.push(value);
                value
            })
        };
        values.iter().map(&mut snap).collect()
    }

    /// Whether the analyst has given it a value, or tied it to a bin that has one.
    fn is_held(&self, slot: usize) -> bool {
        let values = self.variable.scores();
        self.pinned.iter().any(|&pinned| {
            pinned == slot || self.variable.is_tied(slot) && values[pinned] == values[slot]
        })
    }

    fn free_bins(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.bins()).filter(|&slot| !self.is_held(slot))
    }

    /// Works out its constraints anew. A rule is left out where it cannot hold beside the analyst's.
    fn constrained(mut self) -> Self {
        self.level = self.level_constraint();
        self.required = self.stated_constraints().into_iter().chain(self.level.clone()).collect();
        let ranked = self.by_bad_rate();
        let wanted = [
            self.kept_rule(&ranked),
            self.blank_rule(&ranked),
            self.thin_rule(),
            self.risk_rule(&ranked),
        ];
        self.ruled = wanted.into_iter().flatten().chain(self.step_rule()).collect();

        // Zero in every bin meets everything, unless a value is given or a step is demanded.
        let may_conflict = self.is_kept || !self.pinned.is_empty();
        if may_conflict && !quadratic::can_hold(self.bins(), &self.constraints(None)) {
            for ruled in std::mem::take(&mut self.ruled) {
                self.ruled.push(ruled);
                if !quadratic::can_hold(self.bins(), &self.constraints(None)) {
                    self.ruled.pop();
                }
            }
        }
        self
    }

    /// A held bin sets the level itself.
    fn level_constraint(&self) -> Option<Constraint> {
        let terms = level_weights(&self.variable).into_iter().enumerate().collect();
        self.pinned.is_empty().then_some(Constraint {
            terms,
            relation: Relation::Equal,
            bound: 0.0,
        })
    }

    fn stated_constraints(&self) -> Vec<Constraint> {
        let values = self.variable.scores();
        let pins = self.pinned.iter().map(|&slot| Constraint::fixed(slot, values[slot]));
        let ties = self
            .variable
            .tied_slots()
            .into_iter()
            .filter(|(a, b)| a != b)
            .map(|(a, b)| Constraint::tie(a, b));
        pins.chain(ties).chain(self.trend_constraints()).collect()
    }

    /// Where the trend leaves its direction or its turn open, the curve's values have settled that.
    fn trend_constraints(&self) -> Vec<Constraint> {
        let values = &self.variable.scores()[..self.variable.ordered_bins()];
        let Some(trend) = self.variable.spec.constraints.trend.filter(|_| values.len() > 1) else {
            return Vec::new();
        };
        let by_value = |a: &usize, b: &usize| values[*a].total_cmp(&values[*b]);
        let safest = (0..values.len()).max_by(by_value).unwrap_or_default();
        let riskiest = (0..values.len()).min_by(by_value).unwrap_or_default();
        let risk_rises_into = |slot: usize| match trend {
            Trend::Peak => slot <= riskiest,
            Trend::Valley => slot > safest,
            Trend::Monotone => safest < riskiest,
            _ => trend == Trend::Rising,
        };
        let step = |slot: usize| match risk_rises_into(slot) {
            true => Constraint::above(slot - 1, slot, 0.0),
            false => Constraint::above(slot, slot - 1, 0.0),
        };
        (1..values.len()).map(step).collect()
    }

    /// The free bins that have a rank, the safest first.
    fn by_bad_rate(&self) -> Vec<usize> {
        let (standings, values) = (&self.standings, self.variable.scores());
        let mut ranked: Vec<_> =
            self.free_bins().filter(|&slot| standings[slot].is_ranked).collect();
        ranked.sort_by(|&a, &b| {
            standings[a]
                .bad_rate
                .total_cmp(&standings[b].bad_rate)
                .then(values[b].total_cmp(&values[a]))
        });
        ranked
    }

    fn risk_rule(&self, ranked: &[usize]) -> Vec<Ruled> {
        ranked
            .windows(2)
            .map(|pair| Ruled::on(Rule::Risk, pair, Constraint::above(pair[0], pair[1], 0.0)))
            .collect()
    }

    /// The safest filled bin has the most points of them, so it stands for the best.
    fn blank_rule(&self, ranked: &[usize]) -> Vec<Ruled> {
        let blank = self.free_bins().find(|&slot| self.standings[slot].is_blank);
        let safest = ranked.iter().copied().find(|&slot| self.standings[slot].is_filled);
        let values = self.variable.scores();
        let best = best_filled(&self.standings, |slot| match slot {
            _ if self.is_held(slot) || Some(slot) == safest => values[slot],
            _ => f64::MIN,
        });
        let capped = blank.zip(best).filter(|_| !self.variable.spec.blank_may_pay);
        Vec::from_iter(capped.map(|(blank, best)| {
            Ruled::on(Rule::Blank, [blank], Constraint::above(best, blank, 0.0))
        }))
    }

    /// Only typed cuts leave a thin bin among ordered ones. Neutral would make a cliff there, so its limit is
    /// the safer of its neighbours.
    fn thin_rule(&self) -> Vec<Ruled> {
        let (standings, ordered) = (&self.standings, self.variable.ordered_bins());
        let safer_neighbour = |slot: usize| {
            let before = (0..slot).rfind(|&other| !standings[other].is_thin);
            let after = (slot..ordered).find(|&other| !standings[other].is_thin);
            before
                .into_iter()
                .chain(after)
                .min_by(|&a, &b| standings[a].bad_rate.total_cmp(&standings[b].bad_rate))
        };
        let limit = |slot: usize| match (slot < ordered).then(|| safer_neighbour(slot)).flatten() {
            Some(neighbour) => Constraint::above(neighbour, slot, 0.0),
            None => Constraint::at_most(slot, 0.0),
        };
        let thin = self.free_bins().filter(|&slot| standings[slot].is_thin);
        thin.map(|slot| Ruled::on(Rule::Thin, [slot], limit(slot))).collect()
    }

    fn step_rule(&self) -> Vec<Ruled> {
        let tie = |&slot: &usize| {
            Ruled::on(Rule::Step, [slot - 1, slot], Constraint::tie(slot - 1, slot))
        };
        self.tied_back.iter().map(tie).collect()
    }

    /// A variable that the analyst keeps has one step at least, the way that its bad rates go.
    fn kept_rule(&self, ranked: &[usize]) -> Vec<Ruled> {
        match *ranked {
            [safest, .., riskiest] if self.is_kept && self.pinned.is_empty() => {
                vec![Ruled::on(
                    Rule::Kept,
                    [safest, riskiest],
                    Constraint::above(safest, riskiest, LEAST_STEP),
                )]
            }
            _ => Vec::new(),
        }
    }
}
