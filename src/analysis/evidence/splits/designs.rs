//! The three designs, each developed anew in every fold.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::OneCard;
use super::effects::refitted;
use super::group::{Group, Side};
use super::observations::{Observations, Summand};
use crate::analysis::model::resampling::Developed;
use crate::error::Result;
use crate::math::{exp, ln_1p};
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::measure::significance::two_sided_p;
use crate::stats::{self, Outcomes, ScoreDistribution, WeightKind, ratio};
use crate::text::{Named, named};

named! {
    /// The simplest first.
    Design as "design" {
        Shared = "shared",
        Intercept = "intercept",
        Own = "own",
    }
}

const DESIGNS: usize = 3;

/// A row's log-odds of bad under each design.
type LogOdds = [f64; DESIGNS];
/// The rows that one fold held out.
type HeldOut = Vec<(usize, LogOdds)>;

/// How the designs do on rows that they did not learn from.
pub struct Comparison {
    figures: [Figures; DESIGNS],
    /// Of the first design's gain over the second.
    std_errors: [[f64; DESIGNS]; DESIGNS],
}

/// Each Gini is the mean over the folds.
pub struct Figures {
    pub gini: Option<f64>,
    gini_by_side: [Option<f64>; 2],
    pub log_likelihood: f64,
}

impl Figures {
    pub fn gini_within(&self, side: Side) -> Option<f64> {
        self.gini_by_side[side as usize]
    }
}

impl Comparison {
    pub fn of(&self, design: Design) -> &Figures {
        &self.figures[design as usize]
    }

    /// In log-likelihood.
    pub fn gain(&self, design: Design, other: Design) -> f64 {
        self.of(design).log_likelihood - self.of(other).log_likelihood
    }

    /// How often chance would put a design so far ahead of another that is as good.
    fn p_value(&self, design: Design, other: Design) -> f64 {
        let std_error = self.std_errors[design as usize][other as usize];
        let z = ratio(self.gain(design, other), std_error).unwrap_or_default();
        if z > 0.0 { two_sided_p(z) / 2.0 } else { 1.0 - two_sided_p(z) / 2.0 }
    }

    /// Against the simpler design that it leads least clearly. The simplest has none.
    pub fn p_value_over_simpler(&self, design: Design) -> Option<f64> {
        let simpler = &Design::ALL[..design as usize];
        simpler.iter().map(|&other| self.p_value(design, other)).reduce(f64::max)
    }

    fn new(folds: &[HeldOut], group: &Group, all: &Outcomes, observed: &Observations) -> Self {
        let mut log_odds = vec![LogOdds::default(); all.rows.len()];
        for &(row, held) in folds.iter().flatten() {
            log_odds[row] = held;
        }
        let likelihoods: Vec<_> =
            observed.rows.iter().map(|&row| log_odds[row].map(log_likelihoods)).collect();

        let figures = std::array::from_fn(|design| {
            let gini_within =
                |side| mean_gini(folds, design, all, |row| group.side_of(row) == side);
            Figures {
                gini: mean_gini(folds, design, all, |_| true),
                gini_by_side: [Side::Group, Side::Rest].map(gini_within),
                log_likelihood: observed.sum(|place| likelihoods[place][design]),
            }
        });
        let std_error = |design: usize, other: usize| {
            let gain = |place: usize| {
                let (own, theirs) = (likelihoods[place][design], likelihoods[place][other]);
                Summand {
                    of_good: own.of_good - theirs.of_good,
                    of_bad: own.of_bad - theirs.of_bad,
                }
            };
            observed.variance(gain).sqrt()
        };
        let std_errors =
            std::array::from_fn(|design| std::array::from_fn(|other| std_error(design, other)));
        Self { figures, std_errors }
    }
}

/// Of either outcome, at these log-odds of bad.
fn log_likelihoods(log_odds: f64) -> Summand {
    let of_likelier = -ln_1p(exp(-log_odds.abs()));
    Summand { of_good: of_likelier - log_odds.max(0.0), of_bad: of_likelier + log_odds.min(0.0) }
}

fn mean_gini(
    folds: &[HeldOut],
    design: usize,
    outcomes: &Outcomes,
    takes_part: impl Fn(usize) -> bool,
) -> Option<f64> {
    let gini_of = |fold: &HeldOut| {
        let rows = fold.iter().filter(|(row, _)| takes_part(*row));
        let scored = rows.map(|(row, log_odds)| (-log_odds[design], outcomes.rows[*row]));
        scored.collect::<ScoreDistribution>().gini()
    };
    let ginis: Vec<_> = folds.iter().filter_map(gini_of).collect();
    ratio(ginis.iter().sum(), ginis.len() as f64)
}

impl OneCard<'_> {
    fn developed_on(&self, outcomes: &Outcomes, progress: &Progress) -> Result<Developed> {
        Developed::on(outcomes, self.classic, self.folding.population, self.fitting, progress)
    }
}

/// One fold's card for all rows, which every group is compared with.
struct Fold {
    training: Outcomes,
    held_out: Outcomes,
    shared: Developed,
}

impl Fold {
    fn new(card: &OneCard, fold: usize, progress: &Progress) -> Result<Self> {
        let (training, held_out) = card.folding.part(fold);
        let shared = card.developed_on(&training, progress)?;
        Ok(Self { training, held_out, shared })
    }

    fn predict(&self, group: &Group, card: &OneCard, progress: &Progress) -> Result<HeldOut> {
        let shared = self.shared.predict(&self.held_out);
        let shifts = self.shifts_by_intercept(group, progress)?;
        let mut own = Vec::new();
        for &side in Side::ALL {
            own.push(self.own_card(group, side, card, progress)?.predict(&self.held_out));
        }
        let of_row = |(row, _): (usize, f64)| {
            let own = own[group.side_of(row) as usize][row];
            (row, [shared[row], shared[row] + shifts[row], own])
        };
        Ok(self.held_out.weights().map(of_row).collect())
    }

    /// What an intercept for the group adds to each row's log-odds. The variables that stood in for
    /// it give way. A refit alone would also undo the card's shrinkage, so that part is taken off.
    fn shifts_by_intercept(&self, group: &Group, progress: &Progress) -> Result<Vec<f64>> {
        let design = stats::Design { terms: self.shared.terms(), outcomes: &self.training };
        let with = refitted(&design, Some(group.sides()), progress)?;
        let without = refitted(&design, None, progress)?;
        Ok(with
            .log_odds
            .iter()
            .zip(without.log_odds)
            .map(|(with, without)| with - without)
            .collect())
    }

    fn own_card(
        &self,
        group: &Group,
        side: Side,
        card: &OneCard,
        progress: &Progress,
    ) -> Result<Developed> {
        let population = card.folding.population;
        let mut outcomes = group.only(side, &self.training);
        // One side's rows may each stand for far more accounts than the other's.
        if population.weight_kind == WeightKind::Sampling && outcomes.unit != 1.0 {
            outcomes = outcomes.as_evidence(outcomes.effective());
        }
        card.developed_on(&outcomes, progress)
    }
}

/// `observed` are all the training rows.
pub(super) fn compare(
    groups: &[Group],
    card: &OneCard,
    observed: &Observations,
    progress: &Progress,
) -> Result<Vec<Result<Comparison>>> {
    let quiet = progress.quiet();
    progress.report("developing the folds", None)?;
    let folds =
        (0..card.folding.count).try_map_in_parallel(|fold| Fold::new(card, fold, &quiet))?;

    let done = AtomicUsize::new(0);
    let comparison = |group: &Group| {
        let predict = |fold: &Fold| {
            let share =
                done.fetch_add(1, Ordering::Relaxed) as f64 / (groups.len() * folds.len()) as f64;
            progress.report("developing the groups' cards", Some(share))?;
            fold.predict(group, card, &quiet)
        };
        let held_out = folds.iter().try_map_in_parallel(predict)?;
        Ok(Comparison::new(&held_out, group, &card.folding.population.training, observed))
    };
    let comparisons = groups.iter().map(comparison).collect();
    progress.check()?;
    Ok(comparisons)
}
