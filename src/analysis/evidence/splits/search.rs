//! The likely splits, and the few of them that are worth developing cards for.

use std::cmp::Reverse;

use super::OneCard;
use super::effects::{Contrast, Effects};
use super::group::Group;
use super::observations::Observations;
use crate::analysis::model::variables::Binned;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::sensitive::attribute_in;
use crate::binning::round_cut;
use crate::card::expression::{Expr, Op};
use crate::data::{Categories, Values};
use crate::error::Result;
use crate::ordering::ShortSort;
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::measure::summary::Distribution;
use crate::stats::random::some_rows;
use crate::text::{count, some_of};

const MOST_ROWS: usize = 40_000;
pub const MOST_VARIABLES: usize = 70;
const MOST_CATEGORIES: usize = 6;
/// A number is cut at the roundest value between each two of these quantiles.
const CUT_BETWEEN: [f64; 7] = [0.05, 0.15, 0.28, 0.42, 0.58, 0.72, 0.9];
/// Of the training weight, on either side.
const LEAST_SHARE: f64 = 0.05;
/// So many are kept for their effects, and one more for its level of risk.
const KEPT_FOR_EFFECTS: usize = 3;
const MOST_NAMED: usize = 3;

pub struct Shortlist {
    pub groups: Vec<Group>,
    pub tried: usize,
    pub notes: Vec<String>,
}

struct Sifted {
    condition: Expr,
    contrast: Contrast,
}

pub fn shortlist(card: &OneCard, progress: &Progress) -> Result<Shortlist> {
    progress.report("searching for splits", None)?;
    let population = card.folding.population;
    let mut rows = some_rows(&population.training, MOST_ROWS, card.fitting.seed);
    rows.sort_unstable();
    let observed = Observations::of(population, rows)?;
    let effects = Effects::new(card, &observed, progress)?;

    let (sensitive, variables): (Vec<_>, Vec<_>) = (card.usable.iter().take(MOST_VARIABLES))
        .partition(|variable| attribute_in(&variable.name, &variable.values).is_some());
    let conditions: Vec<_> =
        variables.iter().flat_map(|variable| conditions_on(variable, &observed)).collect();
    let sift = |condition: Expr| {
        progress.check()?;
        let Some(group) = large_enough(condition, population)? else { return Ok(None) };
        let contrast = effects.between(&group, progress)?;
        Ok(Some(Sifted { condition: group.condition, contrast }))
    };
    let sifted = conditions.into_iter().try_map_in_parallel(sift)?;
    let sifted: Vec<_> = sifted.into_iter().flatten().collect();

    let mut notes = notes_on_limits(&observed, card);
    if !sensitive.is_empty() {
        let names = some_of(sensitive.iter().map(|variable| &variable.name), MOST_NAMED);
        notes.push(format!("Not tried, as the law may protect them: {names}."));
    }
    let tried = sifted.len();
    let mut groups = Vec::new();
    for condition in most_promising(sifted) {
        groups.extend(Group::of(condition, population)?);
    }
    Ok(Shortlist { groups, tried, notes })
}

fn large_enough(condition: Expr, population: &Population) -> Result<Option<Group>> {
    let is_large = |group: &Group| {
        (LEAST_SHARE..=1.0 - LEAST_SHARE).contains(&group.share(population))
            && group.require_enough(population).is_ok()
    };
    Ok(Group::of(condition, population)?.filter(is_large))
}

/// No two are on the same variable.
fn most_promising(mut sifted: Vec<Sifted>) -> Vec<Expr> {
    let by_effects = |split: &Sifted| {
        split.contrast.difference.as_ref().map_or(0.0, |difference| difference.chi_square)
    };
    let by_level = |split: &Sifted| split.contrast.gain_by_level;

    let mut kept = Vec::new();
    let mut keep_best = |merit: &dyn Fn(&Sifted) -> f64| {
        let Some(best) = sifted.iter().rev().max_by(|a, b| merit(a).total_cmp(&merit(b))) else {
            return;
        };
        let condition = best.condition.clone();
        sifted.retain(|other| other.condition.columns() != condition.columns());
        kept.push(condition);
    };
    for _ in 0..KEPT_FOR_EFFECTS {
        keep_best(&by_effects);
    }
    keep_best(&by_level);
    kept
}

fn notes_on_limits(observed: &Observations, card: &OneCard) -> Vec<String> {
    let all_rows = card.folding.population.training.weights().count();
    let mut notes = Vec::new();
    if observed.rows.len() < all_rows {
        notes.push(format!(
            "The splits were sifted on {} of the {} training rows, and judged on all.",
            count(observed.rows.len() as f64),
            count(all_rows as f64)
        ));
    }
    if card.usable.len() > MOST_VARIABLES {
        notes.push(format!("The search uses the {MOST_VARIABLES} variables highest in IV."));
    }
    notes
}

/// They are chosen without a look at the outcomes, so their number is all there is to allow for.
fn conditions_on(variable: &Binned, observed: &Observations) -> Vec<Expr> {
    let column = || Expr::Column(variable.name.clone());
    let has_blanks = observed.rows.iter().any(|&row| variable.values.is_missing(row));
    let mut conditions = Vec::new();
    match &*variable.values {
        Values::Text(text) => {
            let mut levels = commonest_categories(text, observed);
            // Either of two categories gives the same split. The smaller is the group.
            if levels.len() == 2 && !has_blanks {
                levels.remove(0);
            }
            for level in levels {
                conditions.push(Op::Equal.of([column(), Expr::Text(text.levels[level].clone())]));
            }
        }
        Values::Numbers(_) => {
            let cuts = ordinary_numbers(variable, observed).map(|spread| round_cuts(&spread));
            for cut in cuts.unwrap_or_default() {
                conditions.push(Op::Less.of([column(), Expr::Number(cut)]));
            }
            for code in variable.classes.codes() {
                conditions.push(Op::Equal.of([column(), Expr::Number(code)]));
            }
        }
        Values::Dates(_) => {}
    }
    if has_blanks {
        conditions.push(Op::Missing.of([column()]));
    }
    conditions
}

/// No two part the rows alike.
fn round_cuts(spread: &Distribution) -> Vec<f64> {
    let values_below = |cut: f64| spread.points.partition_point(|(value, _)| *value < cut);
    let mut cuts = Vec::new();
    for shares in CUT_BETWEEN.windows(2) {
        let low = spread.quantile(shares[0]);
        // Where one value fills the whole stretch, the cut is just above it.
        let Some(&(next, _)) = spread.points.iter().find(|(value, _)| *value > low) else { break };
        cuts.push(round_cut(low, spread.quantile(shares[1]).max(next)));
    }
    cuts.dedup_by_key(|cut| values_below(*cut));
    cuts
}

/// Without missing values and special codes.
pub fn ordinary_numbers(variable: &Binned, observed: &Observations) -> Option<Distribution> {
    let numbers = variable.values.numbers()?;
    let special = variable.classes.codes();
    let rows = observed.rows.iter().zip(&observed.outcomes.rows);
    let weighted = rows.map(|(&row, counts)| (numbers.at(row), counts.total()));
    Distribution::of(weighted.filter(|(number, _)| !special.contains(number)))
}

/// Their places among the levels, the commonest first.
pub fn commonest_categories(text: &Categories, observed: &Observations) -> Vec<usize> {
    let mut rows_of = vec![0usize; text.levels.len()];
    for &row in &observed.rows {
        if let Some(rows) = rows_of.get_mut(text.codes.at(row) as usize) {
            *rows += 1;
        }
    }
    let mut levels: Vec<_> = (0..rows_of.len()).filter(|&level| rows_of[level] > 0).collect();
    levels.order_by_key(|&level| Reverse(rows_of[level]));
    levels.truncate(MOST_CATEGORIES);
    levels
}
