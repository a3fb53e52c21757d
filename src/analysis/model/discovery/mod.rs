//! Searches for ratios, differences and crossings that add to a model. It sees the training rows only.

mod gain;
mod part;

use std::sync::Arc;

use rayon::prelude::*;

use super::fitted::{Member, Model};
use super::fragility;
use super::variables::Binned;
use crate::card::expression::{Expr, Op};
use crate::error::Result;
use crate::math::ln;
use crate::progress::Progress;
use crate::stats::Outcomes;
use crate::stats::random::{self, Random, some_rows};
use crate::text::count;
use gain::{Classed, FOLDS, Standing};
use part::{Part, in_classes, in_classes_of};

const MOST_ROWS: usize = 40_000;
const MOST_VARIABLES: usize = 70;
const MOST_OFFERS: usize = 8;
/// After the first pass, only so many are looked at again.
const SHORTLIST: usize = 400;
/// Amounts that differ more in size have other units, and their difference means nothing.
const MOST_SIZE_RATIO: f64 = 5.0;
/// Beyond the logarithm of the number of candidates, which the best of as many useless ones may reach.
const MARGIN: f64 = 3.0;
/// Of an offer's effect, to a little noise in its parts. It is far under the share that raises an alert,
/// since the bins that an offer gets are finer than its classes here.
const MOST_LOST: f64 = 0.03;
/// Two columns are near-copies if a little noise decides which is the larger in more rows than this.
const MOST_ROWS_ALIKE: f64 = 0.25;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Ratio,
    Difference,
    Crossing,
}

#[derive(Clone, Copy)]
struct Candidate<'a> {
    form: Form,
    parts: [&'a Part; 2],
}

pub struct Offer {
    pub name: String,
    pub expression: Expr,
    /// In cross-validated log-likelihood, beyond the model, the earlier offers and its two parts alone.
    pub gain: f64,
}

pub struct Discovery {
    pub offers: Vec<Offer>,
    pub tried: usize,
    pub least_gain: f64,
    /// What was left out for the sake of time.
    pub notes: Vec<String>,
}

impl<'a> Candidate<'a> {
    fn all_of(a: &'a Part, b: &'a Part) -> Vec<Self> {
        let mut all = Vec::new();
        if a.is_amount() && b.is_amount() {
            // A ratio is usually a part over its whole.
            let parts =
                if (a.not_positive, b.size) < (b.not_positive, a.size) { [b, a] } else { [a, b] };
            all.extend((parts[1].not_positive < 0.5).then_some(Self { form: Form::Ratio, parts }));
            let parts = if a.size < b.size { [b, a] } else { [a, b] };
            all.extend(
                (parts[0].size <= MOST_SIZE_RATIO * parts[1].size)
                    .then_some(Self { form: Form::Difference, parts }),
            );
        }
        all.extend(
            (a.coarse.is_some() && b.coarse.is_some())
                .then_some(Self { form: Form::Crossing, parts: [a, b] }),
        );
        all
    }

    fn classed(self) -> Classed {
        let [a, b] = self.parts;
        match (self.form, &a.coarse, &b.coarse) {
            (Form::Crossing, Some((a, _)), Some((b, _))) => {
                let of_row = a
                    .of_row
                    .iter()
                    .zip(&b.of_row)
                    .map(|(first, second)| first * b.classes as u8 + second)
                    .collect();
                Classed { of_row, classes: a.classes * b.classes, ordered: 0 }
            }
            _ => in_classes(&self.combined(&a.numbers, &b.numbers)),
        }
    }

    /// The difference or the ratio.
    fn combined(self, first: &[f64], second: &[f64]) -> Vec<f64> {
        let pairs = first.iter().zip(second);
        if self.form == Form::Difference {
            pairs.map(|(a, b)| a - b).collect()
        } else {
            pairs.map(|(a, b)| a / b).collect()
        }
    }

    /// Whether its gain comes from the last digits of its parts.
    fn is_fragile(self, standing: &Standing, seed: u64) -> bool {
        if self.form == Form::Crossing {
            return false;
        }
        let mut random = Random::new(seed);
        let [a, b] = self.parts.map(|part| fragility::with_noise(&part.numbers, &mut random));
        let [exact_a, exact_b] = self.parts.map(|part| &part.numbers);
        let is_turned =
            |&row: &usize| a[row].partial_cmp(&b[row]) != exact_a[row].partial_cmp(&exact_b[row]);
        if (0..a.len()).filter(is_turned).count() as f64 > MOST_ROWS_ALIKE * a.len() as f64 {
            return true;
        }
        let exact = self.combined(exact_a, exact_b);
        let classed = [in_classes(&exact), in_classes_of(&self.combined(&a, &b), &exact)];
        let effects = standing.effects(&classed[0], self.terms());
        let [before, after] = classed.map(|classed| {
            classed.of_row.iter().map(|&class| effects[usize::from(class)]).collect::<Vec<_>>()
        });
        fragility::share_lost(&before, &after) > MOST_LOST
    }

    fn terms(self) -> [&'a [f64]; 2] {
        self.parts.map(|part| &part.term[..])
    }

    fn offer(self, gain: f64) -> Offer {
        let columns = self.parts.map(|part| Expr::Column(part.name.clone()));
        let (joint, expression) = match self.form {
            Form::Ratio => ("per", Op::Divide.of(columns)),
            Form::Difference => ("less", Op::Subtract.of(columns)),
            Form::Crossing => (
                "x",
                Expr::Call(
                    Op::Cross,
                    self.parts
                        .iter()
                        .filter_map(|part| Some(part.coarse.as_ref()?.1.clone()))
                        .collect(),
                ),
            ),
        };
        Offer {
            name: format!("{}_{joint}_{}", self.parts[0].name, self.parts[1].name),
            expression,
            gain,
        }
    }
}

/// Each candidate with its gain, the best first. What a part would add by itself is not the candidate's.
fn ranked<'a>(
    candidates: &[Candidate<'a>],
    parts: &[Part],
    standing: &Standing,
    progress: &Progress,
) -> Result<Vec<(f64, Candidate<'a>)>> {
    let alone = |part: &Part| {
        let fine = (!part.numbers.is_empty()).then(|| in_classes(&part.numbers));
        let gain = fine
            .as_ref()
            .or(part.coarse.as_ref().map(|(classed, _)| classed))
            .map_or(0.0, |classed| standing.gain(classed, [&part.term; 2]));
        (part.name.clone(), gain.max(0.0))
    };
    let alone: std::collections::HashMap<_, _> = parts.par_iter().map(alone).collect();
    let judge = |&candidate: &Candidate<'a>| {
        progress.check()?;
        let of_parts: f64 = candidate.parts.iter().map(|part| alone[&part.name]).sum();
        Ok((standing.gain(&candidate.classed(), candidate.terms()) - of_parts, candidate))
    };
    let mut ranked: Vec<_> = candidates.par_iter().map(judge).collect::<Result<_>>()?;
    ranked.retain(|(gain, _)| gain.is_finite());
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    Ok(ranked)
}

impl Discovery {
    /// `variables` are all that may take part, the strongest first. `units` keeps each customer's rows in one fold.
    pub fn run(
        model: &Model,
        variables: &[Arc<Binned>],
        outcomes: &Outcomes,
        units: Option<&[u32]>,
        seed: u64,
        progress: &Progress,
    ) -> Result<Self> {
        let (rows, all_rows) = (some_rows(outcomes, MOST_ROWS, seed), outcomes.weights().count());
        let mut notes = Vec::new();
        notes.extend((rows.len() < all_rows).then(|| {
            format!(
                "The search uses {} of the {} training rows, drawn at random.",
                count(rows.len() as f64),
                count(all_rows as f64)
            )
        }));
        notes.extend((variables.len() > MOST_VARIABLES).then(|| {
            format!("The search uses the {MOST_VARIABLES} variables that are highest in IV.")
        }));
        let part = |variable: &Arc<Binned>| {
            let member = model.member(&variable.name);
            Part::of(
                member.map_or(variable, |member| &member.variable),
                member.map(Member::log_odds),
                &rows,
            )
        };
        let parts: Vec<_> = variables.par_iter().take(MOST_VARIABLES).map(part).collect();
        let (log_odds, folds) =
            (model.predict(outcomes), random::folds(outcomes, FOLDS, seed, units));
        let mut standing = Standing::new(
            rows.iter().map(|&row| log_odds[row]).collect(),
            rows.iter().map(|&row| outcomes.rows[row]).collect(),
            rows.iter().map(|&row| folds[row] as u8).collect(),
        );
        let pairs = parts
            .iter()
            .enumerate()
            .flat_map(|(place, second)| parts[..place].iter().map(move |first| (first, second)));
        let mut candidates: Vec<_> =
            pairs.flat_map(|(first, second)| Candidate::all_of(first, second)).collect();
        let (tried, mut offers) = (candidates.len(), Vec::new());
        let least_gain = ln(tried.max(1) as f64) + MARGIN;
        while offers.len() < MOST_OFFERS {
            progress.report(
                "searching for variables",
                Some(offers.len() as f64 / MOST_OFFERS as f64),
            )?;
            let mut ranked = ranked(&candidates, &parts, &standing, progress)?;
            let is_fragile = |&&(gain, candidate): &&(f64, Candidate)| {
                gain > least_gain && candidate.is_fragile(&standing, seed)
            };
            ranked.drain(..ranked.iter().take_while(is_fragile).count());
            let Some(&(gain, best)) = ranked.first().filter(|(gain, _)| *gain > least_gain) else {
                break;
            };
            standing = standing.with(&best.classed(), best.terms());
            offers.push(best.offer(gain));
            let has_other_parts = |other: &Candidate| {
                other.parts.iter().any(|part| best.parts.iter().all(|used| used.name != part.name))
            };
            candidates = ranked
                .into_iter()
                .map(|(_, candidate)| candidate)
                .filter(has_other_parts)
                .take(SHORTLIST)
                .collect();
        }
        Ok(Self { offers, tried, least_gain, notes })
    }
}
