//! Forward, backward and stepwise selection of WOE terms.
//!
//! Steps are taken on the likelihood's quadratic approximation, where one costs no pass over the
//! rows. The chosen terms are then fitted exactly, the approximation is renewed there, and the
//! search is repeated until it confirms its choice. At that point entry tests are score tests and
//! removal tests are Wald tests, both of the final model.

use std::cmp::Ordering;
use std::ops::Range;

use super::logit::{self, Fit, Quadratic, Runaway};
use crate::error::Result;
use crate::progress::Progress;
use crate::stats::kernel::matrix::{COLLINEAR, Matrix, Sweep};
use crate::stats::{Design, Moments};

/// After this many searches terms may only leave, so a borderline one cannot come and go for ever.
const FREE_ROUNDS: usize = 4;
/// The first choice is rarely the last, so it is not worth a full fit.
const FIRST_TOLERANCE: f64 = 2e-2;
/// A term that has entered so often and left again stays out, which rules out a cycle.
const MOST_ENTRIES: usize = 2;
/// Where terms separate the outcomes only together, one in so many of those not forced must go.
const ONE_DROPPED_IN: usize = 3;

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
    let mut rules = rules.clone();
    let mut barred = vec![None; design.terms.len()];
    let mut quadratic = Quadratic::at_null(moments);
    let mut fitted: Option<(Vec<usize>, Fit)> = None;
    let mut log = Vec::new();
    for round in 0.. {
        progress.report("fitting", None)?;
        let mut search = Search::new(&quadratic, &rules, &barred);
        match &fitted {
            Some((terms, _)) if round > FREE_ROUNDS => search.prune_from(terms),
            _ => {
                search.run();
                log.clear();
            }
        }
        log.append(&mut search.log);

        let terms = search.terms();
        if let Some((earlier, fit)) = fitted.take()
            && earlier == terms
        {
            return Ok(Ok(Selected { terms, fit, log, left_out: search.left_out() }));
        }

        let is_rough = round == 0;
        let tolerance = if is_rough { FIRST_TOLERANCE } else { logit::TOLERANCE };
        let fit = logit::climb(design, &terms, &quadratic, tolerance, progress)?.and_then(|peak| {
            let here = Quadratic::around(design, peak.coefficients.clone());
            Ok((peak.with_errors(&here, &terms, moments)?, here))
        });
        match fit {
            Ok((fit, here)) => {
                fitted = if is_rough { None } else { Some((terms, fit)) };
                quadratic = here;
            }
            Err(Runaway(term)) => {
                let free = terms.iter().filter(|&&term| !rules.forced[term]).count();
                if free == 0 {
                    return Ok(Err(Runaway(term)));
                }
                if !separates_alone(term, design, moments, progress)? {
                    // Many terms together can separate a small sample. Then there must be fewer.
                    rules.most_terms = terms.len() - free.div_ceil(ONE_DROPPED_IN);
                } else if rules.forced[term] {
                    return Ok(Err(Runaway(term)));
                } else {
                    barred[term] = Some(Move::Separates);
                }
            }
        }
    }
    unreachable!("the rounds only end by returning")
}

fn separates_alone(
    term: usize,
    design: &Design,
    moments: &Moments,
    progress: &Progress,
) -> Result<bool> {
    let null = Quadratic::at_null(moments);
    Ok(logit::climb(design, &[term], &null, logit::TOLERANCE, progress)?.is_err())
}

/// The terms that enter first, by their chi-square beyond their `degrees` of freedom. It needs no
/// rows.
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
        let merit = |term: usize| search.strength(term) - degrees[term];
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
        let cell = |row: usize, column: usize| match (row < size, column < size) {
            (true, true) => quadratic.information[(row, column)],
            (false, false) => 0.0,
            _ => target[row.min(column)],
        };
        let mut sweep = Sweep::new(Matrix::from_fn(size + 1, size + 1, cell));
        sweep.toggle(0);
        let alone = (1..size).map(|index| sweep.diagonal(index)).collect();
        Self { sweep, alone, rules, barred: barred.to_vec(), log: Vec::new() }
    }

    fn all(&self) -> Range<usize> {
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

    /// The chi-square, negative if the sign is wrong. A higher WOE must lower the log-odds of bad.
    fn strength(&self, term: usize) -> f64 {
        self.chi_square(term).copysign(-self.pull(term))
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
            let is_open = |&term: &usize| {
                entries[term] < MOST_ENTRIES && self.can_enter(term) && self.pull(term) < 0.0
            };
            let margin = |term: usize| self.chi_square(term) - self.rules.to_enter[term];
            // In reverse, so that a tie goes to the first term.
            let open = self.all().filter(is_open).rev();
            let best = open.max_by(|&a, &b| margin(a).total_cmp(&margin(b)));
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
        while let Some((term, action)) = self.next_to_leave() {
            self.take(term, action);
        }
    }

    fn next_to_leave(&self) -> Option<(usize, Move)> {
        let terms = self.terms();
        let free = terms.iter().copied().filter(|&term| !self.rules.forced[term]);
        let weakest = free.min_by(|&a, &b| self.weaker_first(a, b))?;

        let strength = self.strength(weakest);
        let action = if strength < 0.0 {
            Move::WrongSign
        } else if strength < self.rules.to_stay[weakest] && self.rules.removes_weak {
            Move::Weak
        } else if terms.len() > self.rules.most_terms {
            Move::OverCap
        } else {
            return None;
        };
        Some((weakest, action))
    }

    /// A wrong sign goes first, and then whatever is furthest below its bar.
    fn weaker_first(&self, a: usize, b: usize) -> Ordering {
        let is_wrong = |term: usize| self.strength(term) < 0.0;
        let shortfall = |term: usize| {
            let bar = if is_wrong(term) { 0.0 } else { self.rules.to_stay[term] };
            bar - self.strength(term)
        };
        is_wrong(b).cmp(&is_wrong(a)).then(shortfall(b).total_cmp(&shortfall(a)))
    }

    fn left_out(&self) -> Vec<MoveMade> {
        let is_full = self.terms().len() >= self.rules.most_terms;
        let explained = |term: usize| MoveMade {
            term,
            action: self.why_out(term, is_full),
            chi_square: self.chi_square(term),
        };
        self.all().filter(|&term| !self.is_in(term)).map(explained).collect()
    }

    fn why_out(&self, term: usize, is_full: bool) -> Move {
        if let Some(bar) = self.barred[term] {
            return bar;
        }
        let is_strong = self.chi_square(term) > self.rules.to_enter[term];
        if !self.can_enter(term) {
            Move::Collinear
        } else if !is_strong {
            Move::Weak
        } else if self.pull(term) > 0.0 {
            Move::WrongSign
        } else if is_full {
            Move::OverCap
        } else {
            Move::Unsettled
        }
    }
}
