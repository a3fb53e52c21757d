//! The card against a snapshot or an existing score.

use std::sync::Arc;

use crate::analysis::evidence::validation::{Comparison, SwapSet};
use crate::analysis::sample::population::Population;
use crate::analysis::sample::samples::TRAIN;
use crate::analysis::scale::strategy::Outcome;
use crate::error::{Result, input, usage};
use crate::session::plan::Benchmark;
use crate::stats::{Counts, Outcomes};
use crate::text;
use crate::view::pane::{count, decimal, p_value, percent, signed};
use crate::view::{Context, Pane, Tone, columns, row};

/// The approval rate of a swap set, until there is a cut-off.
const USUAL_APPROVAL: f64 = 0.8;

fn benchmark_scores<'a>(context: &'a Context) -> Result<(&'a String, Vec<f64>)> {
    match context.plan.review.benchmark.as_ref().ok_or_else(|| {
        usage!("there is nothing to compare with; choose with: compare SNAPSHOT, or compare COLUMN")
    })? {
        Benchmark::Column(name) => {
            let values = context.columns()?.find(name)?.values.clone();
            Ok((
                name,
                values.numbers().ok_or_else(|| input!("{name} is not a numeric score"))?.to_vec(),
            ))
        }
        Benchmark::Snapshot(name) => {
            let (_, plan) = context
                .plan
                .paperwork
                .snapshots
                .iter()
                .find(|(other, _)| other == name)
                .ok_or_else(|| usage!("there is no snapshot {name}"))?;
            let card = context.under(plan, |derived| {
                derived.points().map(|points| Arc::new(points.card.clone()))
            })?;
            let mut table = context.population()?.applications.table.clone();
            card.prepare(&mut table)?;
            for (name, kind) in &card.input_kinds() {
                match context.population()?.applications.table.find(name)?.kind() {
                    now if now == *kind => Ok(()),
                    _ => Err(input!("{name} has been retyped since the snapshot")),
                }?;
            }
            Ok((name, card.score(&table)?.scores))
        }
    }
}

/// The rows that the snapshot which the card is compared with was trained on.
fn seen_by_benchmark(context: &Context) -> Result<foldhash::HashSet<usize>> {
    let is_benchmark = |(name, _): &&(String, _)| {
        context.plan.review.benchmark == Some(Benchmark::Snapshot(name.clone()))
    };
    let Some((_, plan)) = context.plan.paperwork.snapshots.iter().find(is_benchmark) else {
        return Ok(Default::default());
    };
    context.under(plan, |derived| Ok(derived.population()?.rows_in(TRAIN).collect()))
}

/// A card wins on rows that it has learned from, so other samples leave those out.
fn unseen(population: &Population, sample: u8, seen: &foldhash::HashSet<usize>) -> Outcomes {
    population.sample(sample).only(|row| sample == TRAIN || !seen.contains(&row))
}

pub fn paired(context: &Context) -> Result<Pane> {
    let (population, points, (name, other)) =
        (context.population()?, context.points()?, benchmark_scores(context)?);
    let seen = seen_by_benchmark(context)?;
    let is_resplit = population
        .known
        .weights()
        .any(|(row, _)| population.samples[row] != TRAIN && seen.contains(&row));
    let compared: Vec<_> = population
        .filled_samples()
        .map(|(sample, name)| {
            (
                name,
                Comparison::of(
                    &points.scored.scores,
                    &other,
                    &unseen(&population, sample, &seen),
                    population.is_sampled,
                ),
            )
        })
        .collect();
    let rows = compared.iter().map(|(sample, Comparison { outcomes, ginis, p_value: p, .. })| {
        row![
            *sample,
            count(outcomes.total.total()),
            decimal(ginis[0], 3),
            decimal(ginis[1], 3),
            signed(ginis[0].zip(ginis[1]).map(|(a, b)| a - b), 3),
            p_value(*p)
        ]
    });
    let was_turned = compared.iter().any(|(_, comparison)| comparison.was_turned);
    Ok(Pane::table(
        format!("This card against {name}, by DeLong's paired test"),
        columns![sample: "Sample", rows: "Rows", gini: "Gini", other_gini: "Other Gini", gain: "Gain", p: "p"],
        rows,
    ).picturing("gain")
    .warn(was_turned.then(|| format!("A higher {name} is riskier, so it is turned round."))).noting(Tone::Plain, is_resplit.then(|| format!("Beyond training, only the rows that {name} did not learn from are compared."))))
}

/// `names` are those of the first score and the second.
pub fn swap_table(
    context: &Context,
    scores: [&[f64]; 2],
    outcomes: &Outcomes,
    names: [&str; 2],
    rows: &str,
) -> Result<Pane> {
    let distribution = crate::stats::ScoreDistribution::of(scores[0], &outcomes.rows);
    let rate = context
        .plan
        .policy
        .cutoff
        .and_then(|cutoff| Outcome::at(&distribution, cutoff.approve).approval_rate())
        .unwrap_or(USUAL_APPROVAL);
    let set = SwapSet::of(scores[0], scores[1], outcomes, rate);
    let line = |(who, counts): (String, Counts)| {
        let counts = outcomes.weighed(counts);
        row![who, count(counts.total()), count(counts.bads), percent(counts.bad_rate())]
    };
    let groups = [
        ("both".into(), set.both),
        (format!("only {}", names[0]), set.only_first),
        (format!("only {}", names[1]), set.only_second),
        ("neither".into(), set.neither),
    ];
    Ok(Pane::table(
        format!("Swap set at {} approved, {rows}", text::percent(rate)),
        columns![approved_by: "Approved by", rows: "Rows", bads: "Bads", bad_rate: "Bad rate"],
        groups.map(line),
    )
    .picturing("bad_rate"))
}

pub fn swap_set(context: &Context) -> Result<Pane> {
    let (population, points, (name, other)) =
        (context.population()?, context.points()?, benchmark_scores(context)?);
    let (sample, sample_name) = population.judging_sample();
    let outcomes = unseen(&population, sample, &seen_by_benchmark(context)?);
    let comparison =
        Comparison::of(&points.scored.scores, &other, &outcomes, population.is_sampled);
    swap_table(
        context,
        [&points.scored.scores, &comparison.other],
        &comparison.outcomes,
        ["this card", name],
        sample_name,
    )
}
