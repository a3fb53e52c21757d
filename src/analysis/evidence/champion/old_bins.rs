//! Whether the champion's bins still hold on new rows.
//!
//! Bad rates always move a little, and any bins lose some detail. So each test asks for a change
//! that is both large and beyond chance.

use hashbrown::HashSet;

use super::coarseness::Expectation;
use super::scoring::{ChampionRows, Placed};
use crate::analysis::evidence::validation::FEWEST_TO_JUDGE;
use crate::binning::{Bins, Manual, WoeTable};
use crate::card::{Card, Variable};
use crate::math::ln;
use crate::stats::measure::significance::{chi_square_between, stability_parts, two_sided_p};
use crate::stats::{Counts, Outcomes, ratio};

/// The chance that any variable of an unchanged card fails a test.
const FALSE_ALARMS: f64 = 0.05;
const TESTS: f64 = 3.0;
/// A variable has faded when its bins differ in risk by less than this share of what they did.
const FADED_SLOPE: f64 = 0.5;
/// Two bins are compared if each should have so many of the rarer outcome.
const FEWEST_EXPECTED: f64 = 5.0;
/// Of the rows, with values that have no bin.
const MOST_UNSEEN: f64 = 0.05;
const MOST_PSI: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Holds,
    /// It looks faded, which could be chance.
    InDoubt,
    /// There are too few new goods or bads to tell.
    TooFew,
    /// This share of the rows has values that the champion never met.
    Unseen(f64),
    /// The rows are spread over the bins in quite another way.
    Shifted,
    /// The slot that was the safer one is now the riskier.
    Reversed {
        safer: usize,
        riskier: usize,
    },
    Faded,
    /// Risk varies within the bins, and most of all in this slot.
    Coarse(usize),
}

impl Verdict {
    pub fn has_failed(self) -> bool {
        !matches!(self, Self::Holds | Self::InDoubt | Self::TooFew)
    }
}

/// One variable of the champion, in its old bins on the new rows.
pub struct OldBins {
    pub now: WoeTable,
    /// The weight in each slot at development.
    pub weights_then: Vec<f64>,
    pub psi: Option<f64>,
    /// Of the new log-odds on the old ones. It is 1 where nothing has changed.
    pub slope: Option<f64>,
    /// The least of the tests on outcomes, times the number of tests on the whole card.
    pub p_value: Option<f64>,
    pub verdict: Verdict,
}

/// Whether the typed cuts or groups are those of these bins.
pub fn are_stated(bins: &Bins, manual: &Manual) -> bool {
    let Some(groups) = &manual.groups else { return manual.cuts == Some(bins.cuts()) };
    // Typed groups may leave out the last one, and categories that the data no longer has.
    let old = bins.groups();
    let home = |group: &Vec<String>| {
        old.iter().position(|old| group.iter().all(|category| old.contains(category)))
    };
    let homes: Option<Vec<_>> = groups.iter().filter(|it| !it.is_empty()).map(home).collect();
    homes.is_some_and(|homes| {
        let distinct: HashSet<_> = homes.iter().collect();
        distinct.len() == homes.len() && homes.len() + 1 >= old.len()
    })
}

/// For each variable of the champion that this data has. `outcomes` must be new to it.
pub fn judge(rows: &ChampionRows, outcomes: &Outcomes) -> Vec<Option<OldBins>> {
    let card = &rows.champion.card;
    let expectation = Expectation::of(rows, outcomes);
    let judged = |(place, placed): (usize, &Option<Placed>)| {
        Some(OldBins::of(card, place, placed.as_ref()?, &expectation))
    };
    rows.variables.iter().enumerate().map(judged).collect()
}

impl OldBins {
    fn of(card: &Card, place: usize, placed: &Placed, expectation: &Expectation) -> Self {
        let outcomes = expectation.outcomes;
        let variable = &card.variables[place];
        let now = WoeTable::new(outcomes.by_code(&placed.slots, variable.slots.len()));
        let weights_then = card.reference.booked.slots[place].clone();
        let mut judged = Self {
            now,
            weights_then,
            psi: None,
            slope: None,
            p_value: None,
            verdict: Verdict::TooFew,
        };
        let Counts { goods, bads } = judged.now.total;
        if goods.min(bads) < FEWEST_TO_JUDGE {
            return judged;
        }

        let counts = &judged.now.counts;
        let safety = safety_then(variable, card);
        let slope = Slope::of(&safety, counts);
        let tests = [
            reversal(variable, &safety, counts),
            slope.map(|slope| (one_sided_p(slope.z_below(FADED_SLOPE)), Verdict::Faded)),
            expectation.coarseness(placed, counts).map(|(p, slot)| (p, Verdict::Coarse(slot))),
        ];
        let number = TESTS * card.variables.len() as f64;
        let tests: Vec<_> =
            tests.into_iter().flatten().map(|(p, verdict)| (p * number, verdict)).collect();
        let failed = tests.iter().find(|(p_value, _)| *p_value < FALSE_ALARMS);

        let unseen = counts[variable.bins.unseen()].total() / judged.now.total.total();
        let has_weights = judged.weights_then.iter().sum::<f64>() > 0.0;
        let psi = has_weights
            .then(|| stability_parts(&judged.weights_then, &judged.now.weights()).iter().sum());
        judged.verdict = match failed {
            _ if unseen > MOST_UNSEEN => Verdict::Unseen(unseen),
            Some(&(_, verdict)) => verdict,
            None if psi > Some(MOST_PSI) => Verdict::Shifted,
            None if slope.is_some_and(|slope| slope.value < FADED_SLOPE) => Verdict::InDoubt,
            None => Verdict::Holds,
        };
        judged.p_value = tests.iter().map(|(p_value, _)| p_value.min(1.0)).reduce(f64::min);
        judged.slope = slope.map(|slope| slope.value);
        judged.psi = psi;
        judged
    }
}

/// The log-odds of good of each bin at development, but for a constant. A table of points that
/// never met an outcome has no WOE.
fn safety_then(variable: &Variable, card: &Card) -> Vec<f64> {
    let slots = &variable.slots[..variable.bins.unseen()];
    if slots.iter().any(|slot| slot.woe != 0.0) {
        slots.iter().map(|slot| slot.woe).collect()
    } else {
        slots.iter().map(|slot| slot.points / card.scale.factor).collect()
    }
}

fn one_sided_p(z: f64) -> f64 {
    let tail = two_sided_p(z) / 2.0;
    if z > 0.0 { tail } else { 1.0 - tail }
}

/// The clearest reversal of two bins, allowing for the number of pairs. Only an order counts that
/// both the old outcomes and the old points had.
fn reversal(variable: &Variable, safety: &[f64], counts: &[Counts]) -> Option<(f64, Verdict)> {
    let points = |slot: usize| variable.slots[slot].points;
    // The approximation fails where a bin should have only a few of either outcome.
    let is_testable = |a: Counts, b: Counts| {
        let both = a + b;
        a.total().min(b.total()) * both.goods.min(both.bads) > FEWEST_EXPECTED * both.total()
    };
    let mut pairs = Vec::new();
    for safer in 0..safety.len() {
        for riskier in 0..safety.len() {
            let was_safer = safety[safer] > safety[riskier] && points(safer) > points(riskier);
            let (a, b) = (counts[safer], counts[riskier]);
            if was_safer && is_testable(a, b) {
                let size = chi_square_between(a, b).sqrt();
                let z = if a.bad_rate() > b.bad_rate() { size } else { -size };
                pairs.push((one_sided_p(z), Verdict::Reversed { safer, riskier }));
            }
        }
    }
    let (p_value, verdict) = pairs.iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some((p_value * pairs.len() as f64, *verdict))
}

#[derive(Clone, Copy)]
struct Slope {
    value: f64,
    std_error: f64,
}

impl Slope {
    /// By weighted least squares on the bins' log-odds, each with half a row of either outcome.
    fn of(safety: &[f64], counts: &[Counts]) -> Option<Self> {
        /// Less says that the filled bins were all alike.
        const LEAST_SPREAD: f64 = 1e-9;
        let mut bins = Vec::new();
        for (&then, &counts) in safety.iter().zip(counts) {
            if counts.total() > 0.0 {
                let counts = counts + Counts::new(0.5, 0.5);
                bins.push((then, ln(counts.goods / counts.bads), counts.information()));
            }
        }
        let sum = |part: &dyn Fn(f64, f64) -> f64| -> f64 {
            bins.iter().map(|&(then, now, weight)| weight * part(then, now)).sum()
        };
        let mean = ratio(sum(&|then, _| then), sum(&|_, _| 1.0))?;
        let spread = sum(&|then, _| (then - mean).powi(2));
        (spread > LEAST_SPREAD).then(|| Self {
            value: sum(&|then, now| (then - mean) * now) / spread,
            std_error: 1.0 / spread.sqrt(),
        })
    }

    fn z_below(self, bound: f64) -> f64 {
        (bound - self.value) / self.std_error
    }
}
