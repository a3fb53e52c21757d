//! Fits what the other system adds to the card's points, so that as many rows as possible come out
//! exactly.
//!
//! This is Tukey's median polish with modes for medians. One variable at a time is fitted to what
//! the others leave, so that faults which meet in the same rows are told apart.

use std::cmp::Reverse;
use std::sync::Arc;

use super::examined::{Examined, Gap, Group, Place, gap_between};
use super::pieces::{BinFit, Piece, mode};
use crate::card::Card;
use crate::error::Result;
use crate::ordering::ShortSort;
use crate::parallel::InParallel;
use crate::progress::Progress;

/// For each variable of the card, on average. It bounds the work on scores that nothing
/// explains.
const MOST_STEPS: usize = 3;
/// The bins that are tried for a step in two variables.
const MOST_TRIED: usize = 4;

#[derive(Clone)]
pub struct Shifts {
    pub base: Gap,
    /// By variable. None has an amount of zero.
    pub pieces: Vec<Arc<Vec<Piece>>>,
    /// What the pieces leave of each row's gap. A row is explained if that is the base.
    left: Vec<Gap>,
}

impl Shifts {
    pub fn fit(card: &Card, examined: &Examined, progress: &Progress) -> Result<Self> {
        let scored = examined.rows_with_scores();
        let groups = examined
            .variables
            .iter()
            .map_in_parallel(|variable| variable.groups(scored.iter().copied()));
        let polish = Polish { card, groups, scored };

        let left = examined.gaps.iter().map(|gap| gap.unwrap_or(0)).collect();
        let none = Self { base: 0, pieces: vec![Arc::default(); card.variables.len()], left };
        let from_cuts = polish.improve(polish.cuts_on_other_side(&none), progress)?;
        let from_none = polish.improve(none, progress)?;
        Ok(if polish.merit(&from_cuts) > polish.merit(&from_none) { from_cuts } else { from_none })
    }

    fn replace(&mut self, variable: usize, pieces: Vec<Piece>) {
        for (pieces, sign) in [(&*self.pieces[variable], 1), (&pieces, -1)] {
            for piece in pieces {
                for &row in &piece.rows {
                    self.left[row] += sign * piece.by;
                }
            }
        }
        self.pieces[variable] = Arc::new(pieces);
    }
}

struct Polish<'a> {
    card: &'a Card,
    /// The rows that have a score.
    scored: Vec<usize>,
    /// The same, by variable.
    groups: Vec<Vec<Group>>,
}

impl Polish<'_> {
    /// An amount is worth naming for a single row. Of two fits that explain as much, the one with
    /// fewer is better.
    fn merit(&self, shifts: &Shifts) -> isize {
        let explained = self.scored.iter().filter(|&&row| shifts.left[row] == shifts.base).count();
        let amounts = shifts.pieces.iter().map(|pieces| pieces.len()).sum::<usize>();
        2 * explained as isize - amounts as isize - isize::from(shifts.base != 0)
    }

    /// A second start. With `<=` for every `<`, rows of counts have too many faults to be found
    /// one at a time.
    fn cuts_on_other_side(&self, none: &Shifts) -> Shifts {
        let mut shifts = none.clone();
        for (variable, groups) in self.groups.iter().enumerate() {
            let on_cuts = groups.iter().filter(|group| matches!(group.place, Place::OnCut(_)));
            let pieces = on_cuts.map(|&Group { slot, ref rows, .. }| Piece {
                slot,
                by: gap_between(self.card, variable, slot, slot.saturating_sub(1)),
                rows: rows.clone(),
            });
            shifts.replace(variable, pieces.filter(|piece| piece.by != 0).collect());
        }
        shifts
    }

    fn improve(&self, mut shifts: Shifts, progress: &Progress) -> Result<Shifts> {
        for _ in 0..MOST_STEPS * self.groups.len() {
            progress.report("seeking causes", None)?;
            let Some(better) = self.step(&shifts) else { break };
            shifts = better;
        }
        Ok(shifts)
    }

    fn step(&self, shifts: &Shifts) -> Option<Shifts> {
        let is_better = |other: &Shifts| self.merit(other) > self.merit(shifts);
        if let Some(refit) = self.best_refit(shifts, None)
            && is_better(&refit)
        {
            return Some(refit);
        }
        let tries = self.doubtful_bins(shifts).into_iter().take(MOST_TRIED);
        tries.filter_map(|(variable, piece)| self.forced(shifts, variable, piece)).find(is_better)
    }

    /// The best goes first, or a variable that merely goes with the faulty one would take its
    /// rows.
    fn best_refit(&self, shifts: &Shifts, except: Option<usize>) -> Option<Shifts> {
        let variables = (0..self.groups.len()).filter(|&variable| Some(variable) != except);
        let refits = variables.map_in_parallel(|variable| {
            let refit = self.refit(shifts, variable);
            ((self.merit(&refit), Reverse(variable)), refit)
        });
        refits.into_iter().max_by_key(|(rank, _)| *rank).map(|(_, refit)| refit)
    }

    fn refit(&self, shifts: &Shifts, variable: usize) -> Shifts {
        let mut refit = shifts.clone();
        refit.replace(variable, Vec::new());
        let fit = |bin| BinFit::new(self.card, variable, bin, &refit.left, refit.base).pieces(bin);
        let mut pieces: Vec<_> = self.bins(variable).flat_map(fit).collect();
        refit.base = shared_by(&pieces).unwrap_or(refit.base);
        pieces.retain(|piece| piece.by != refit.base);
        for piece in &mut pieces {
            piece.by -= refit.base;
        }
        refit.replace(variable, pieces);
        refit
    }

    /// Where two bins share most of their rows, as blanks often do, errors in both can cancel
    /// there, and neither is mended alone. So one is changed at a loss, and another variable
    /// follows.
    fn forced(&self, shifts: &Shifts, variable: usize, piece: Piece) -> Option<Shifts> {
        let mut forced = shifts.clone();
        let pieces = shifts.pieces[variable].iter().cloned().chain([piece]);
        forced.replace(variable, pieces.collect());
        let followed = self.best_refit(&forced, Some(variable))?;
        Some(self.refit(&followed, variable))
    }

    /// Bins with the amount that most of their unexplained rows lack. Those with the largest share
    /// of such rows are first.
    fn doubtful_bins(&self, shifts: &Shifts) -> Vec<(usize, Piece)> {
        let mut doubtful = Vec::new();
        for variable in 0..self.groups.len() {
            for bin in self.bins(variable) {
                let rows: Vec<_> = bin.iter().flat_map(|group| &group.rows).copied().collect();
                let lacking =
                    rows.iter().map(|&row| shifts.left[row] - shifts.base).filter(|&by| by != 0);
                if let Some((by, count)) = mode(lacking, 0) {
                    let share = count as f64 / rows.len() as f64;
                    doubtful.push((share, variable, Piece { slot: bin[0].slot, by, rows }));
                }
            }
        }
        doubtful.order_by(|a, b| b.0.total_cmp(&a.0));
        doubtful.into_iter().map(|(_, variable, piece)| (variable, piece)).collect()
    }

    fn bins(&self, variable: usize) -> impl Iterator<Item = &[Group]> {
        self.groups[variable].chunk_by(|a, b| a.slot == b.slot)
    }
}

/// The amount of most of a variable's pieces belongs to the base points. Failing that, zero does if
/// any has it.
fn shared_by(pieces: &[Piece]) -> Option<Gap> {
    let (commonest, count) = mode(pieces.iter().map(|piece| piece.by), 0)?;
    if 2 * count > pieces.len() {
        Some(commonest)
    } else {
        pieces.iter().any(|piece| piece.by == 0).then_some(0)
    }
}
