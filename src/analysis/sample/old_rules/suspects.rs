//! The values of one column that nearly only rejects have, and at which acceptance stops short.

use std::ops::Range;

use super::{FEWEST_REJECTS, is_nearly_only_rejects};
use crate::binning::{evident_order, likely_codes_in};
use crate::card::expression::{Expr, Op};
use crate::data::{Categories, Column, Numbers, Values};
use crate::math::ln;
use crate::ordering::ShortSort;
use crate::stats::measure::significance::chi_square_between;
use crate::stats::measure::summary::Distribution;
use crate::stats::{Counts, Outcomes, ScoreDistribution, probability};
use crate::text::natural_order;

/// A range grows for as long as it gains so many rejects for each accept.
const REJECTS_PER_ACCEPT: f64 = 8.0;
/// Such as the youngest, the oldest, and one between.
const MOST_RANGES: usize = 3;
/// Acceptance is compared on either side of an edge, in windows of this share of the rows.
const WINDOW_SHARE: f64 = 0.03;
const SMALLEST_WINDOW: f64 = 40.0;
/// The trend beside an edge must lead one to expect this much acceptance beyond it, and so many
/// times what there is.
const LEAST_ACCEPTANCE: f64 = 0.15;
const LEAST_DROP: f64 = 6.0;
/// The edge was chosen where the drop is steepest, so the usual level would be too easy.
const LEAST_CHI_SQUARE: f64 = 25.0;
/// Among categories without an order, so little acceptance stands out whatever the others have.
const MOST_OF_SHUT_OUT: f64 = 0.025;

fn name_of(column: &Column) -> Expr {
    Expr::Column(column.name.clone())
}

pub fn is_blank(column: &Column) -> Expr {
    Op::Missing.of([name_of(column)])
}

/// Each as a condition.
pub fn in_column(column: &Column, decisions: &Outcomes, specials: &[f64]) -> Vec<Expr> {
    let mut conditions = match &*column.values {
        Values::Text(text) => categories(column, text, decisions),
        Values::Numbers(numbers) => among_numbers(column, numbers, decisions, specials),
        Values::Dates(_) => Vec::new(),
    };
    if is_nearly_only_rejects(decisions.only(|row| column.values.is_missing(row)).total) {
        conditions.push(is_blank(column));
    }
    conditions
}

fn acceptance(decisions: Counts) -> f64 {
    decisions.goods / decisions.total()
}

/// A category is judged against the next least accepted, since a score may have spread them out.
fn categories(column: &Column, text: &Categories, decisions: &Outcomes) -> Vec<Expr> {
    let mut levels: Vec<_> = text.levels.iter().map(|name| (name, Counts::default())).collect();
    for (code, &decision) in text.codes.iter().zip(&decisions.rows) {
        if let Some((_, counts)) = levels.get_mut(code as usize) {
            *counts += decision;
        }
    }
    levels.retain(|(_, counts)| counts.total() >= FEWEST_REJECTS);
    levels.order_by(|(_, a), (_, b)| acceptance(*a).total_cmp(&acceptance(*b)));

    let (suspects, others): (Vec<_>, Vec<_>) =
        levels.iter().copied().partition(|&(_, counts)| is_nearly_only_rejects(counts));
    let names: Vec<_> = levels.iter().map(|&(name, _)| name.clone()).collect();
    let are_bands = look_like_bands(&column.name, &names, suspects.len() + 1);
    let window = window_for(decisions);
    let expected = expected_beyond(others.iter().map(|&(_, counts)| counts), window);
    let stands_apart = |counts: Counts| {
        let is_shut_out = !are_bands && acceptance(counts) <= MOST_OF_SHUT_OUT;
        // The only category beside blanks has nothing to be compared with.
        is_shut_out || expected.is_none_or(|expected| falls_short(counts, expected))
    };
    suspects
        .into_iter()
        .filter(|&(_, counts)| stands_apart(counts))
        .map(|(name, _)| Op::Equal.of([name_of(column), Expr::Text(name.clone())]))
        .collect()
}

/// Whether the names have an order, or the first `lowest` of them come at one end of the alphabet.
fn look_like_bands(column: &str, names: &[String], lowest: usize) -> bool {
    let mut by_name: Vec<_> = names.iter().collect();
    by_name.order_by(|a, b| natural_order(a, b));
    let lowest = &names[..lowest.min(names.len())];
    let are_lowest = |end: &[&String]| end.iter().all(|name| lowest.contains(name));
    are_lowest(&by_name[..lowest.len()])
        || are_lowest(&by_name[names.len() - lowest.len()..])
        || !evident_order(column, names, true).is_empty()
}

fn among_numbers(
    column: &Column,
    numbers: &Numbers,
    decisions: &Outcomes,
    specials: &[f64],
) -> Vec<Expr> {
    let mut codes = specials.to_vec();
    if let Some(spread) = Distribution::of(numbers.filled().map(|number| (number, 1.0))) {
        codes.extend(likely_codes_in(&spread, true));
    }
    let rows = numbers.iter().zip(decisions.rows.iter().copied());
    let by_value: ScoreDistribution = rows.filter(|(number, _)| !number.is_nan()).collect();
    let (coded, amounts): (Vec<_>, Vec<_>) =
        by_value.scores.into_iter().partition(|(value, _)| codes.contains(value));

    let compared = |op: Op, value: f64| op.of([name_of(column), Expr::Number(value)]);
    let mut conditions = Vec::new();
    for &(code, counts) in &coded {
        if is_nearly_only_rejects(counts) {
            conditions.push(compared(Op::Equal, code));
        }
    }

    let (values, steps): (Vec<_>, Vec<_>) = amounts.into_iter().unzip();
    for range in ranges(&steps, window_for(decisions)) {
        let (least, most) = (values[range.start], values[range.end - 1]);
        if least == most {
            conditions.push(compared(Op::Equal, least));
            continue;
        }
        // An open end must not take in a code.
        let low = match range.start.checked_sub(1) {
            Some(before) => Some(compared(Op::Greater, values[before])),
            None => codes.iter().any(|&code| code < least).then(|| compared(Op::AtLeast, least)),
        };
        let high = match values.get(range.end) {
            Some(&after) => Some(compared(Op::Less, after)),
            None => codes.iter().any(|&code| code > most).then(|| compared(Op::AtMost, most)),
        };
        conditions.extend(low.into_iter().chain(high).reduce(|low, high| Op::And.of([low, high])));
    }
    conditions
}

/// `steps` are the decisions at each distinct value, in order.
fn ranges(steps: &[Counts], window: f64) -> Vec<Range<usize>> {
    let total = |range: Range<usize>| steps[range].iter().copied().sum::<Counts>();
    let mut gains: Vec<_> =
        steps.iter().map(|step| step.bads - REJECTS_PER_ACCEPT * step.goods).collect();

    let mut found = Vec::new();
    for _ in 0..MOST_RANGES {
        let mut range = richest_run(&gains);
        // An override among the last few rows does not end a rule.
        if total(0..range.start).total() < SMALLEST_WINDOW {
            range.start = 0;
        }
        if total(range.end..steps.len()).total() < SMALLEST_WINDOW {
            range.end = steps.len();
        }
        gains[range.clone()].fill(f64::NEG_INFINITY);

        let inside = steps[range.clone()].iter().copied();
        let below = steps[..range.start].iter().rev().copied();
        let above = steps[range.end..].iter().copied();
        let is_rule = is_nearly_only_rejects(total(range.clone()))
            && (range.start == 0 || is_cliff(below, inside.clone(), window))
            && (range.end == steps.len() || is_cliff(above, inside.rev(), window));
        if is_rule && !found.contains(&range) {
            found.push(range);
        }
    }
    found.order_by_key(|range| range.start);
    found
}

/// The run with the greatest sum, by Kadane's method.
fn richest_run(gains: &[f64]) -> Range<usize> {
    let mut best = 0..0;
    let mut best_sum = 0.0;
    let mut start = 0;
    let mut sum = 0.0;
    for (at, gain) in gains.iter().enumerate() {
        sum += gain;
        if sum <= 0.0 {
            start = at + 1;
            sum = 0.0;
        } else if sum > best_sum {
            best = start..at + 1;
            best_sum = sum;
        }
    }
    best
}

fn window_for(decisions: &Outcomes) -> f64 {
    SMALLEST_WINDOW.max(WINDOW_SHARE * decisions.total.total())
}

/// Takes steps until they have so many rows, or run out.
fn take_window(steps: &mut impl Iterator<Item = Counts>, rows: f64) -> Counts {
    let mut window = Counts::default();
    while window.total() < rows
        && let Some(step) = steps.next()
    {
        window += step;
    }
    window
}

/// Under a score, acceptance fades. Under a rule, it stops. Both sides start at the edge.
fn is_cliff(
    outside: impl Iterator<Item = Counts> + Clone,
    mut inside: impl Iterator<Item = Counts>,
    window: f64,
) -> bool {
    let beside = take_window(&mut outside.clone(), window);
    let within = take_window(&mut inside, window);
    chi_square_between(beside, within) >= LEAST_CHI_SQUARE
        && expected_beyond(outside, window).is_some_and(|expected| falls_short(within, expected))
}

/// The acceptance beyond an edge, if it went on falling as it does towards that edge.
fn expected_beyond(mut outside: impl Iterator<Item = Counts>, window: f64) -> Option<f64> {
    // Half a row of each kind keeps it finite.
    let log_odds = |counts: Counts| {
        (counts.total() > 0.0).then(|| ln((counts.goods + 0.5) / (counts.bads + 0.5)))
    };
    let nearer = log_odds(take_window(&mut outside, window))?;
    let further = log_odds(take_window(&mut outside, window)).unwrap_or(nearer);
    Some(probability(nearer - (further - nearer).max(0.0)))
}

fn falls_short(decisions: Counts, expected: f64) -> bool {
    expected >= LEAST_ACCEPTANCE.max(LEAST_DROP * acceptance(decisions))
}
