//! Forward, backward and stepwise selection of WOE terms.
//!
//! Steps are taken on the likelihood's quadratic approximation, where one costs no pass over the rows.
//! The chosen terms are then fitted exactly, the approximation is renewed there, and the search is
//! repeated until it confirms its choice. At that point entry tests are score tests and removal
//! tests are Wald tests, both of the final model.

use super::logit::{self, Fit, Quadratic, Runaway};
use crate::error::Result;
use crate::progress::Progress;
use crate::stats::kernel::matrix::{COLLINEAR, Matrix, Sweep};
use crate::stats::{Design, Moments};

/// After this many searches, terms may only leave, so a borderline one cannot come and go for ever.
const FREE_ROUNDS: usize = 4;
/// The first choice is rarely the last, so it is not worth a full fit.
const FIRST_TOLERANCE: f64 = 2e-2;

#[derive(Clone)]
pub struct Rules {
    pub starts_full: bool,
    /// Whether a term that has become weak is removed. One with a wrong sign always is.
    pub removes_weak: bool,
    /// The chi-square that each term needs to enter, and to stay.
    pub to_enter: Vec<f64>,
    pub to_stay: Vec<f64>,
    pub most_terms: usize,
    pub forced: Vec<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Move {
    Forced,
    Entered,
    Weak,
    WrongSign,
    OverCap,
    Collinear,
    Separates,
    /// It kept entering and leaving.
    Unsettled,
}

impl Move {
    pub fn is_entry(self) -> bool {
        matches!(self, Self::Forced | Self::Entered)
    }
}

#[derive(Clone, Debug)]
pub struct MoveMade {
    pub term: usize,
    pub action: Move,
    pub chi_square: f64,
}

pub struct Selected {
    pub terms: Vec<usize>,
    pub fit: Fit,
    pub log: Vec<MoveMade>,
    /// Why each other term is out, given the final model.
    pub left_out: Vec<MoveMade>,
}

/// Fails with the term at fault if a forced one separates.
pub fn select(
    design: &Design,
    moments: &Moments,
    rules: &Rules,
    progress: &Progress,
) -> Result<Result<Selected, Runaway>> {
    let (mut barred, mut rules) = (vec![None; design.terms.len()], rules.clone());
    let mut quadratic = Quadratic::at_null(moments);
    let mut fitted: Option<(Vec<usize>, Fit)> = None;
    let mut log = Vec::new();
    for round in 0.. {
        progress.report("fitting", None)?;
        let mut search = Search::new(&quadratic, &rules, &barred);
        match fitted.as_ref().filter(|_| round > FREE_ROUNDS) {
            Some((terms, _)) => search.prune_from(terms),
            None => {
                search.run();
                log.clear();
            }
        }
        log.append(&mut search.log);
        let terms = search.terms();
        if let Some((_, fit)) = fitted.take().filter(|(earlier, _)| *earlier == terms) {
            return Ok(Ok(Selected { terms, fit, log, left_out: search.left_out() }));
        }
        let tolerance = if round == 0 { FIRST_TOLERANCE } else { logit::TOLERANCE };
        let fit = logit::climb(design, &terms, &quadratic, tolerance, progress)?.and_then(|peak| {
            let here = Quadratic::around(design, peak.coefficients.clone());
            Ok((peak.with_errors(&here, &terms, moments)?, here))
        });
        match fit {
            Ok((fit, here)) => (fitted, quadratic) = ((round > 0).then_some((terms, fit)), here),
            Err(Runaway(term)) => {
                let free = terms.iter().filter(|&&term| !rules.forced[term]).count();
                let is_alone_at_fault = free == 0
                    || logit::climb(
                        design,
                        &[term],
                        &Quadratic::at_null(moments),
                        logit::TOLERANCE,
                        progress,
                    )?
                    .is_err();
                match is_alone_at_fault {
                    true if free == 0 || rules.forced[term] => return Ok(Err(Runaway(term))),
                    true => barred[term] = Some(Move::Separates),
                    // Many terms together can separate a small sample. Then there must be fewer.
                    false => rules.most_terms = terms.len() - free.div_ceil(3),
                }
            }
        }
    }
    unreachable!("the rounds only end by returning")
}

/// The terms that enter first, by their chi-square beyond their `degrees` of freedom. It needs no rows.
pub fn first_to_enter(
    moments: &Moments,
    forced: Vec<bool>,
    degrees: &[f64],
    count: usize,
) -> Vec<usize> {
    let rules = Rules {
        starts_full: false,
        removes_weak: false,
        to_enter: Vec::new(),
        to_stay: Vec::new(),
        most_terms: count,
        forced,
    };
    let mut search = Search::new(&Quadratic::at_null(moments), &rules, &vec![None; degrees.len()]);
    search.take_forced();
    while search.terms().len() < count {
        let merit =
            |term: usize| search.chi_square(term).copysign(-search.pull(term)) - degrees[term];
        let open = search.all().filter(|&term| search.can_enter(term));
        let Some(term) = open.rev().max_by(|&a, &b| merit(a).total_cmp(&merit(b))) else { break };
        search.take(term, Move::Entered);
    }
    search.terms()
}

struct Search<'a> {
    /// The intercept, the terms, and last the target.
    sweep: Sweep,
    /// Each term's information before any other is in.
    alone: Vec<f64>,
    rules: &'a Rules,
    barred: Vec<Option<Move>>,
    log: Vec<MoveMade>,
}

impl<'a> Search<'a> {
    fn new(quadratic: &Quadratic, rules: &'a Rules, barred: &[Option<Move>]) -> Self {
        let target = quadratic.target();
        let size = target.len();
        let mut sweep = Sweep::new(Matrix::from_fn(size + 1, size + 1, |row, column| {
            match (row < size, column < size) {
                (true, true) => quadratic.information[(row, column)],
                (false, false) => 0.0,
                _ => target[row.min(column)],
            }
        }));
        sweep.toggle(0);
        let alone = (1..size).map(|index| sweep.diagonal(index)).collect();
        Self { sweep, alone, rules, barred: barred.to_vec(), log: Vec::new() }
    }

    fn all(&self) -> std::ops::Range<usize> {
        0..self.alone.len()
    }

    fn is_in(&self, term: usize) -> bool {
        self.sweep.is_in[term + 1]
    }

    fn terms(&self) -> Vec<usize> {
        self.all().filter(|&term| self.is_in(term)).collect()
    }

    /// Has the sign of the coefficient that the term has, or would have on entering.
    fn pull(&self, term: usize) -> f64 {
        self.sweep.matrix[(term + 1, self.alone.len() + 1)]
    }

    fn chi_square(&self, term: usize) -> f64 {
        self.pull(term).powi(2) / self.sweep.diagonal(term + 1).abs().max(f64::MIN_POSITIVE)
    }

    fn can_enter(&self, term: usize) -> bool {
        !self.is_in(term)
            && self.barred[term].is_none()
            && self.sweep.diagonal(term + 1) > COLLINEAR * self.alone[term].max(0.0)
    }

    fn take(&mut self, term: usize, action: Move) {
        self.log.push(MoveMade { term, action, chi_square: self.chi_square(term) });
        self.sweep.toggle(term + 1);
    }

    fn take_forced(&mut self) {
        for term in self.all() {
            if self.rules.forced[term] && self.can_enter(term) {
                self.take(term, Move::Forced);
            }
        }
    }

    fn run(&mut self) {
        self.take_forced();
        if self.rules.starts_full {
            return self.prune_from(&self.all().collect::<Vec<_>>());
        }
        let mut entries = vec![0; self.alone.len()];
        while self.terms().len() < self.rules.most_terms {
            // A term that has left twice stays out, which rules out a cycle.
            let open = self
                .all()
                .filter(|&term| entries[term] < 2 && self.can_enter(term) && self.pull(term) < 0.0);
            let margin = |term: usize| self.chi_square(term) - self.rules.to_enter[term];
            let best = open.rev().max_by(|&a, &b| margin(a).total_cmp(&margin(b)));
            let Some(term) = best.filter(|&term| margin(term) > 0.0) else { return };
            entries[term] += 1;
            self.take(term, Move::Entered);
            self.prune();
        }
    }

    fn prune_from(&mut self, terms: &[usize]) {
        for &term in terms {
            if self.can_enter(term) {
                self.sweep.toggle(term + 1);
            }
        }
        self.prune();
    }

    fn prune(&mut self) {
        loop {
            let terms = self.terms();
            let free = terms.iter().copied().filter(|&term| !self.rules.forced[term]);
            let strength = |term: usize| self.chi_square(term).copysign(-self.pull(term));
            // A wrong sign goes first, and then whatever is furthest below its bar.
            let weakness = |term: usize| match strength(term) {
                wrong if wrong < 0.0 => (true, -wrong),
                right => (false, self.rules.to_stay[term] - right),
            };
            let by_weakness =
                |a: (bool, f64), b: (bool, f64)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1));
            let Some(term) = free.min_by(|&a, &b| by_weakness(weakness(b), weakness(a))) else {
                return;
            };
            let action = match strength(term) {
                strength if strength < 0.0 => Move::WrongSign,
                strength if strength < self.rules.to_stay[term] && self.rules.removes_weak => {
                    Move::Weak
                }
                _ if terms.len() > self.rules.most_terms => Move::OverCap,
                _ => return,
            };
            self.take(term, action);
        }
    }

    fn left_out(&self) -> Vec<MoveMade> {
        let is_full = self.terms().len() >= self.rules.most_terms;
        let step = |term: usize| {
            let chi_square = self.chi_square(term);
            let action =
                self.barred[term].unwrap_or(match chi_square > self.rules.to_enter[term] {
                    _ if !self.can_enter(term) => Move::Collinear,
                    true if self.pull(term) > 0.0 => Move::WrongSign,
                    true if is_full => Move::OverCap,
                    true => Move::Unsettled,
                    false => Move::Weak,
                });
            MoveMade { term, action, chi_square }
        };
        self.all().filter(|&term| !self.is_in(term)).map(step).collect()
    }
}
