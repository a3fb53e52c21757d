//! Every candidate's curve, estimated beside all the others.

use std::sync::Arc;

use rayon::prelude::*;

use crate::analysis::model::curve::Curve;
use crate::analysis::model::fitting::Fitting;
use crate::analysis::model::lasting::judging::{Effect, without_fading};
use crate::analysis::model::member::Member;
use crate::analysis::model::selection::by_evidence::{self, Entrant, Removal, Selection};
use crate::analysis::model::selection::pool::{Pool, Pruned};
use crate::analysis::model::training::Training;
use crate::analysis::model::variables::{Binned, Variables};
use crate::binning::coarse;
use crate::error::Result;
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::fit::additive::{Block, Roughness, Support};
use crate::stats::{Design, Moments, Outcomes, TakingPart, Term, probability};

pub struct Curves {
    /// With their automatic bins.
    pub variables: Variables,
    pub pruned: Pruned,
    /// For each variable, its curve if it was selected.
    pub curves: Vec<Option<Arc<Curve>>>,
    /// The variables that the selection took out, in order, with what spoke for each then.
    pub removals: Vec<(usize, Support)>,
    /// Of bad, for the rows that take part, in order.
    pub chances: Vec<f64>,
}

/// Over the rows that take part, whose outcomes are `rows`.
fn moments_of(terms: Vec<Term>, taking_part: &TakingPart, rows: &Outcomes) -> Moments {
    let codes = terms.iter().map_in_parallel(|term| taking_part.select(term.codes));
    let terms =
        terms.into_iter().zip(&codes).map(|(term, codes)| Term { codes, values: term.values });
    Design { terms: terms.collect(), outcomes: rows }.moments()
}

/// The cuts on either side of the bins that are rare, but stand out.
fn cuts_beside_rare_flags(variable: &Binned) -> Vec<f64> {
    let rare = variable.rare_flags();
    let mut cuts = Vec::new();
    for (below, cut) in variable.bins.cuts().into_iter().enumerate() {
        if rare.contains(&below) || rare.contains(&(below + 1)) {
            cuts.push(cut);
        }
    }
    cuts
}

/// A variable's classes, before any curve is fitted on them.
fn lay_out(variable: &Binned, taking_part: &TakingPart) -> (Curve, Block) {
    let Binned { classes: fine, values, outcomes, .. } = variable;
    let classes = coarse::classes(fine, values, outcomes, &cuts_beside_rare_flags(variable));
    let all_codes = classes.assign(values);
    let mut counts = fine.counts_in(&classes, values, outcomes, &all_codes);
    counts.truncate(classes.unseen());
    let cuts = classes.cuts();
    let curve = Curve {
        regular: fine.regular_bins(&classes),
        is_ordered: fine.is_ordered(),
        gaps: (1..=cuts.len()).filter(|&class| fine.gaps.contains(&cuts[class - 1])).collect(),
        counts,
        classes,
        effects: Vec::new(),
        information: Vec::new(),
        strength: 0.0,
        support: Support::default(),
    };

    let ordered = curve.ordered();
    let others = curve.counts.len() - ordered;
    let penalty = Roughness { ordered, others, gaps: curve.gaps.clone() }.penalty();
    let codes = taking_part.select(&all_codes).into_owned();
    (curve, Block { codes, penalty })
}

/// Its part of the log-odds of bad, for each row that takes part.
fn offsets_of(score: &Binned) -> Vec<f64> {
    let log_odds = |row: usize| -score.scores()[usize::from(score.codes[row])];
    score.outcomes.weights().map(|(row, _)| log_odds(row)).collect()
}

impl Curves {
    /// `variables` have their automatic bins, so that no edit of one can move another.
    pub fn fit(
        variables: Variables,
        training: &Training,
        fitting: &Fitting,
        progress: &Progress,
    ) -> Result<Self> {
        let fit = |fitting: &Fitting| {
            Self::fit_once(variables.clone(), &training.outcomes, fitting, progress)
        };
        without_fading(training, fitting, fit, Self::effects)
    }

    fn effects(&self) -> Vec<Effect> {
        let effect = |index: usize| {
            let variable = self.variables[index].clone();
            match &self.curves[index] {
                Some(curve) => Effect {
                    codes: Arc::new(curve.classes.assign(&variable.values)),
                    log_odds: [&curve.effects[..], &[0.0]].concat(),
                    variable,
                },
                None => Effect::of(&Member::new(variable)),
            }
        };
        self.selected().into_iter().map_in_parallel(effect)
    }

    fn fit_once(
        variables: Variables,
        outcomes: &Outcomes,
        fitting: &Fitting,
        progress: &Progress,
    ) -> Result<Self> {
        progress.report("fitting the curves", None)?;
        let taking_part = TakingPart::of(outcomes);
        let rows = taking_part.outcomes();

        let pool = Pool::of(&variables, &fitting.pruning);
        let moments = moments_of(pool.terms(), &taking_part, &rows);
        let mut pruned = pool.prune(moments, outcomes);
        by_evidence::shortlist(&mut pruned, &variables, fitting);
        // An offset gets no curve, and the others are fitted around it.
        let (offset, entrants): (Vec<_>, Vec<_>) =
            pruned.remaining().partition(|&index| variables[index].is_offset());
        let offsets = match offset.first() {
            Some(&index) => offsets_of(&variables[index]),
            None => Vec::new(),
        };

        let laid_out =
            entrants.iter().map_in_parallel(|&index| lay_out(&variables[index], &taking_part));
        let (laid_out, blocks): (Vec<_>, Vec<_>) = laid_out.into_iter().unzip();
        let mut fit = by_evidence::first_fit(blocks, &rows, offsets, fitting, progress)?;

        let entrant = |(&index, curve): (&usize, &Curve)| Entrant {
            is_forced: fitting.pruning.is_forced(&variables[index]),
            counts: curve.counts.clone(),
            ordered: curve.ordered(),
        };
        let judged: Vec<_> = entrants.iter().zip(&laid_out).map(entrant).collect();
        let Selection { supports, removed } =
            by_evidence::select(&mut fit, &judged, fitting, progress)?;
        let mut removals = Vec::new();
        for Removal { entrant, support, exclusion } in removed {
            removals.push((entrants[entrant], support));
            pruned.exclusions[entrants[entrant]] = Some(exclusion);
        }

        let mut curves = vec![None; variables.len()];
        let selected = entrants
            .into_iter()
            .zip(laid_out)
            .filter(|(index, _)| pruned.exclusions[*index].is_none());
        for (block, (index, curve)) in selected.enumerate() {
            curves[index] = Some(Arc::new(Curve {
                effects: fit.effects(block).to_vec(),
                information: fit.class_information(block).to_vec(),
                strength: fit.strength(block),
                support: supports[block],
                ..curve
            }));
        }
        let mut chances = fit.into_log_odds();
        chances.par_iter_mut().for_each(|cell| *cell = probability(*cell));
        Ok(Self { variables, pruned, curves, removals, chances })
    }

    /// The variables that have a curve, and any offset, the best first.
    pub fn selected(&self) -> Vec<usize> {
        self.pruned.remaining().collect()
    }

    pub fn named_removals(&self) -> Vec<(String, Support)> {
        self.removals
            .iter()
            .map(|&(index, support)| (self.variables[index].name.clone(), support))
            .collect()
    }
}
