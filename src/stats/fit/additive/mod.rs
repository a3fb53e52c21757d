//! A logistic model with an effect for every class of every variable, under a penalty on each
//! variable's roughness. The strengths of the penalties are learned by the update of Fellner and
//! Schall.

mod posterior;
mod roughness;
mod rows;

pub use posterior::{Posterior, Support};
pub use roughness::Roughness;
pub use rows::Block;

use std::ops::Range;

use super::line_search::{is_no_worse, longest_move, moved, step_shares};
use crate::error::{Result, input};
use crate::math::ln;
use crate::progress::Progress;
use crate::stats::Outcomes;
use crate::stats::kernel::matrix::{self, Matrix};
use rows::{Pass, Rows};

const FIRST_STRENGTH: f64 = 10.0;
const LEAST_STRENGTH: f64 = 1e-2;
const MOST_STRENGTH: f64 = 1e6;
/// Keeps variables that have no freedom left from dividing by zero.
const LEAST_FREEDOM: f64 = 1e-9;
/// The cross-products are the costly part. They are renewed once a class's information has drifted
/// by this share: loosely while the strengths are learned, and closely for the result.
const LOOSE_DRIFT: f64 = 0.5;
const CLOSE_DRIFT: f64 = 0.1;
const TOLERANCE: f64 = 1e-6;
const MOST_STEPS: usize = 60;
const MOST_TRIALS: i32 = 30;

/// Effects and matrices have the intercept first, then each block's classes.
pub struct Additive<'a> {
    rows: Rows<'a>,
    strengths: Vec<f64>,
    effects: Vec<f64>,
    /// At `effects`.
    pass: Pass,
    /// At or near `effects`, without the penalty.
    information: Matrix,
}

impl<'a> Additive<'a> {
    /// Every row must take part. `offsets` are fixed parts of the rows' log-odds, or empty.
    pub fn new(blocks: Vec<Block>, outcomes: &'a Outcomes, offsets: Vec<f64>) -> Self {
        let strengths = vec![FIRST_STRENGTH; blocks.len()];
        let rows = Rows { blocks, outcomes, offsets };
        let mut effects = vec![0.0; rows.size()];
        effects[0] = ln(outcomes.total.bads / outcomes.total.goods);
        Self::at(rows, strengths, effects)
    }

    /// Starts from a fit of so many rounds to every `stride`-th row, which is far quicker and
    /// nearly the same.
    pub fn from_some_rows(
        blocks: Vec<Block>,
        outcomes: &'a Outcomes,
        offsets: Vec<f64>,
        (stride, rounds): (usize, usize),
        progress: &Progress,
    ) -> Result<Self> {
        fn some<T: Copy>(all: &[T], stride: usize) -> Vec<T> {
            all.iter().step_by(stride).copied().collect()
        }
        let few_outcomes: Outcomes = some(&outcomes.rows, stride).into_iter().collect();
        if !few_outcomes.total.has_both() {
            return Ok(Self::new(blocks, outcomes, offsets));
        }
        let few_rows = |block: &Block| Block {
            codes: some(&block.codes, stride),
            penalty: block.penalty.clone(),
        };
        let few_blocks = blocks.iter().map(few_rows).collect();
        let mut rough = Additive::new(few_blocks, &few_outcomes, some(&offsets, stride));
        rough.learn_strengths(rounds, progress)?;
        Ok(Self::at(Rows { blocks, outcomes, offsets }, rough.strengths, rough.effects))
    }

    fn at(rows: Rows<'a>, strengths: Vec<f64>, effects: Vec<f64>) -> Self {
        let pass = rows.pass(&effects);
        Self { information: rows.information(&effects, &pass), rows, strengths, effects, pass }
    }

    pub fn blocks(&self) -> Range<usize> {
        0..self.strengths.len()
    }

    pub fn strength(&self, block: usize) -> f64 {
        self.strengths[block]
    }

    /// On the log-odds of bad.
    pub fn effects(&self, block: usize) -> &[f64] {
        &self.effects[self.rows.span(block)]
    }

    /// How much the rows say about each of a block's classes.
    pub fn class_information(&self, block: usize) -> &[f64] {
        &self.pass.class_information[self.rows.span(block)]
    }

    pub fn into_log_odds(self) -> Vec<f64> {
        self.rows.log_odds(&self.effects)
    }

    /// Takes rounds of one step in the effects, and one in the strengths.
    pub fn learn_strengths(&mut self, rounds: usize, progress: &Progress) -> Result<()> {
        for _ in 0..rounds {
            progress.check()?;
            let covariance = self.covariance(LOOSE_DRIFT)?;
            self.step(&covariance);
            self.update_strengths(&covariance);
        }
        Ok(())
    }

    /// A strength is a variable's degrees of freedom over its roughness. Each variable borrows one
    /// degree of freedom from what is usual among them all.
    fn update_strengths(&mut self, covariance: &Matrix) {
        let freedom: Vec<_> = self.blocks().map(|block| self.freedom(block, covariance)).collect();
        let roughness: Vec<_> =
            self.blocks().map(|block| self.roughness(block, &self.effects)).collect();
        let all_freedom = freedom.iter().sum::<f64>().max(LEAST_FREEDOM);
        let usual_variance = roughness.iter().sum::<f64>() / all_freedom;

        for block in self.blocks() {
            let strength = (freedom[block] + 1.0) / (roughness[block] + usual_variance);
            self.strengths[block] = strength.clamp(LEAST_STRENGTH, MOST_STRENGTH);
        }
    }

    /// Finds the best effects at the present strengths.
    pub fn converge(&mut self, progress: &Progress) -> Result<()> {
        let mut covariance = self.covariance(CLOSE_DRIFT)?;
        for _ in 0..MOST_STEPS {
            progress.check()?;
            if self.step(&covariance) < TOLERANCE {
                break;
            }
            if self.drift() > CLOSE_DRIFT {
                covariance = self.covariance(CLOSE_DRIFT)?;
            }
        }
        Ok(())
    }

    pub fn posterior(&mut self) -> Result<Posterior> {
        let covariance = self.covariance(LOOSE_DRIFT)?;
        let blocks =
            self.blocks().map(|block| (self.rows.span(block), self.precision(block))).collect();
        Ok(Posterior::new(self.effects.clone(), covariance, blocks))
    }

    /// Keeps the blocks that the posterior still has, and starts from its effects.
    pub fn narrow_to(&mut self, posterior: &Posterior) {
        let kept: Vec<_> = posterior.blocks().collect();
        let mut indices = vec![0];
        for &block in &kept {
            indices.extend(self.rows.span(block));
        }
        self.effects = indices.iter().map(|&index| posterior.effects()[index]).collect();
        self.information = matrix::select(&self.information, &indices);
        for block in self.blocks().rev().filter(|block| !kept.contains(block)) {
            self.rows.blocks.remove(block);
            self.strengths.remove(block);
        }
        self.pass = self.rows.pass(&self.effects);
    }

    fn precision(&self, block: usize) -> Matrix {
        &self.rows.blocks[block].penalty * self.strengths[block]
    }

    fn roughness(&self, block: usize, effects: &[f64]) -> f64 {
        matrix::quadratic_form(&self.rows.blocks[block].penalty, &effects[self.rows.span(block)])
    }

    fn freedom(&self, block: usize, covariance: &Matrix) -> f64 {
        posterior::freedom(covariance, self.rows.span(block), &self.precision(block))
    }

    /// How far any class's information has moved since the cross-products were taken. One unit is
    /// added to each, since the penalty holds a class that has less.
    fn drift(&self) -> f64 {
        let drift = |(index, now): (usize, &f64)| {
            ln((now + 1.0) / (self.information[(index, index)] + 1.0)).abs()
        };
        self.pass.class_information.iter().enumerate().map(drift).fold(0.0, f64::max)
    }

    /// The inverse of the penalised information.
    fn covariance(&mut self, most_drift: f64) -> Result<Matrix> {
        if self.drift() > most_drift {
            self.information = self.rows.information(&self.effects, &self.pass);
        }
        let mut penalised = self.information.clone();
        for block in self.blocks() {
            let span = self.rows.span(block);
            let mut part = penalised.view_range_mut(span.clone(), span);
            part += self.precision(block);
        }
        matrix::inverse(&penalised)
            .ok_or_else(|| input!("the smooth fit has no solution on these rows; try: set fit woe"))
    }

    fn objective(&self, effects: &[f64], pass: &Pass) -> f64 {
        let penalties =
            self.blocks().map(|block| self.strengths[block] * self.roughness(block, effects));
        pass.log_likelihood - penalties.sum::<f64>() / 2.0
    }

    /// Newton's step, halved until it goes uphill. Returns the furthest that an effect moved.
    fn step(&mut self, covariance: &Matrix) -> f64 {
        let mut gradient = self.pass.gradient.clone();
        for block in self.blocks() {
            let pull = matrix::times(&self.precision(block), self.effects(block));
            for (slope, pull) in gradient[self.rows.span(block)].iter_mut().zip(pull) {
                *slope -= pull;
            }
        }
        let direction = matrix::times(covariance, &gradient);
        let objective = self.objective(&self.effects, &self.pass);

        for share in step_shares(MOST_TRIALS) {
            let effects = moved(&self.effects, share, &direction);
            let pass = self.rows.pass(&effects);
            if is_no_worse(self.objective(&effects, &pass), objective) {
                self.effects = effects;
                self.pass = pass;
                return share * longest_move(&direction);
            }
        }
        0.0
    }
}
