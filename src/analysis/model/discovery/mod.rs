//! Searches for ratios, differences and crossings that add to a model, on the training rows only.

mod candidate;
mod gain;
mod part;

use std::collections::HashMap;
use std::sync::Arc;

use super::fitted::Model;
use super::variables::Binned;
use crate::error::Result;
use crate::math::ln;
use crate::ordering::ShortSort;
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::Outcomes;
use crate::stats::random::{self, some_rows};
use crate::text::count;
use candidate::Candidate;
use gain::{FOLDS, Standing};
use part::Part;

pub use candidate::Offer;

const MOST_ROWS: usize = 40_000;
const MOST_VARIABLES: usize = 70;
const MOST_OFFERS: usize = 8;
/// After the first pass, only so many are looked at again.
const SHORTLIST: usize = 400;
/// Beyond the logarithm of the number of candidates, which the best of them may reach by chance.
const MARGIN: f64 = 3.0;

pub struct Discovery {
    pub offers: Vec<Offer>,
    pub tried: usize,
    pub least_gain: f64,
    /// What was left out for the sake of time.
    pub notes: Vec<String>,
}

impl Discovery {
    /// `variables` are all that may take part, the strongest first. `units` keeps each customer's
    /// rows in one fold.
    pub fn run(
        model: &Model,
        variables: &[Arc<Binned>],
        outcomes: &Outcomes,
        units: Option<&[u32]>,
        seed: u64,
        progress: &Progress,
    ) -> Result<Self> {
        let rows = some_rows(outcomes, MOST_ROWS, seed);
        let notes = notes(rows.len(), outcomes.weights().count(), variables.len());
        let part = |variable: &Arc<Binned>| match model.member(&variable.name) {
            Some(member) => Part::of(&member.variable, Some(member.log_odds()), &rows),
            None => Part::of(variable, None, &rows),
        };
        let parts = variables.iter().take(MOST_VARIABLES).map_in_parallel(part);

        let log_odds = model.predict(outcomes);
        let folds = random::folds(outcomes, FOLDS, seed, units);
        let mut standing = Standing::new(
            rows.iter().map(|&row| log_odds[row]).collect(),
            rows.iter().map(|&row| outcomes.rows[row]).collect(),
            rows.iter().map(|&row| folds[row] as u8).collect(),
        );

        let mut candidates = Candidate::all_of(&parts);
        let tried = candidates.len();
        let least_gain = ln(tried.max(1) as f64) + MARGIN;
        let mut offers = Vec::new();
        while offers.len() < MOST_OFFERS {
            let done = offers.len() as f64 / MOST_OFFERS as f64;
            progress.report("searching for variables", Some(done))?;
            let ranked = ranked(&candidates, &parts, &standing, progress)?;
            let mut worthy = ranked.iter().take_while(|(gain, _)| *gain > least_gain);
            let Some(at) = worthy.position(|(_, other)| !other.is_fragile(&standing, seed)) else {
                break;
            };
            let (gain, best) = ranked[at];
            standing = standing.with(&best.classed(), best.terms());
            offers.push(best.offer(gain));

            let rest = ranked[at..].iter().map(|&(_, candidate)| candidate);
            candidates = rest.filter(|other| !other.has_parts_of(best)).take(SHORTLIST).collect();
        }
        Ok(Self { offers, tried, least_gain, notes })
    }
}

fn notes(used_rows: usize, all_rows: usize, variables: usize) -> Vec<String> {
    let mut notes = Vec::new();
    if used_rows < all_rows {
        notes.push(format!(
            "The search uses {} of the {} training rows, drawn at random.",
            count(used_rows as f64),
            count(all_rows as f64)
        ));
    }
    if variables > MOST_VARIABLES {
        notes.push(format!(
            "The search uses the {MOST_VARIABLES} variables that are highest in IV."
        ));
    }
    notes
}

/// Each candidate with its gain, the best first. What a part would add by itself does not count.
fn ranked<'a>(
    candidates: &[Candidate<'a>],
    parts: &[Part],
    standing: &Standing,
    progress: &Progress,
) -> Result<Vec<(f64, Candidate<'a>)>> {
    let alone = parts.iter().map_in_parallel(|part| (&part.name, part.gain_alone(standing)));
    let alone: HashMap<_, _> = alone.into_iter().collect();
    let judge = |&candidate: &Candidate<'a>| {
        progress.check()?;
        let of_parts: f64 = candidate.parts.iter().map(|part| alone[&part.name]).sum();
        Ok((standing.gain(&candidate.classed(), candidate.terms()) - of_parts, candidate))
    };
    let mut ranked = candidates.iter().try_map_in_parallel(judge)?;
    ranked.retain(|(gain, _)| gain.is_finite());
    ranked.order_by(|a, b| b.0.total_cmp(&a.0));
    Ok(ranked)
}
