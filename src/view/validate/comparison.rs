//! The card against snapshots, an existing score, and its own cross-validation.

use std::sync::Arc;

use crate::analysis::evidence::validation::{Comparison, SwapSet};
use crate::analysis::model::fitted::Member;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::samples::TRAIN;
use crate::analysis::scale::strategy::Outcome;
use crate::error::{Result, input, usage};
use crate::session::Derived;
use crate::session::plan::Benchmark;
use crate::view::pane::{count, decimal, p_value, percent, row, signed, whole};
use crate::view::{Cell, Column, Context, Pane, Tone, Topic, columns, optional};

use crate::stats::{Counts, Outcomes};
use crate::text::{self, fixed};

/// The approval rate of a swap set, until there is a cut-off.
const USUAL_APPROVAL: f64 = 0.8;

pub fn snapshots(context: &Context) -> Result<Pane> {
    let describe = |derived: &Derived| -> Result<Vec<(String, Cell)>> {
        let (points, population, model) =
            (derived.points()?, derived.population()?, optional(derived.model())?);
        let mut figures = vec![
            ("Variables".to_owned(), whole(points.card.variables.len())),
            ("AIC".into(), decimal(model.as_ref().map(|model| model.aic()), 1)),
        ];
        for (sample, name) in population.filled_samples() {
            let distribution = points.distribution_of(sample);
            figures.extend([
                (format!("Gini, {name}"), decimal(distribution.gini(), 3)),
                (format!("KS, {name}"), decimal(distribution.ks(), 3)),
            ]);
        }
        if let Some(model) = &model {
            let weight = |member: &Member| {
                let what = if model.is_sound() { "Spread" } else { "Coef" };
                (format!("{what}, {}", member.variable.name), decimal(model.weight_of(member), 3))
            };
            figures.extend(model.members.iter().map(weight));
        }
        Ok(figures)
    };
    let snapshots = &context.plan.paperwork.snapshots;
    let mut columns = vec![describe(context)?];
    for (_, plan) in snapshots {
        columns.push(optional(context.under(plan, describe))?.unwrap_or_default());
    }
    let mut seen = foldhash::HashSet::default();
    let measures = columns
        .iter()
        .flatten()
        .map(|(measure, _)| measure)
        .filter(|measure| seen.insert(*measure));
    let cell = |column: &[(String, Cell)], measure: &String| {
        column
            .iter()
            .find(|(other, _)| other == measure)
            .map_or(count(None), |(_, cell)| cell.clone())
    };
    let rows = measures
        .map(|measure| row![measure].with(columns.iter().map(|column| cell(column, measure))));
    let pane = Pane::table(
        "Snapshots side by side",
        columns![measure: "Measure", now: "Now"]
            .into_iter()
            .chain(snapshots.iter().map(|(name, _)| Column::named(name))),
        rows,
    );
    let resplit = snapshots
        .iter()
        .filter(|(_, plan)| plan.data.sampling != context.plan.data.sampling)
        .map(|(name, _)| format!("{name} is judged on other rows than the present card."));
    Ok(pane.warn(resplit).about(Topic::Snapshots))
}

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

pub fn cross_validation(context: &Context) -> Result<Pane> {
    let (folds, model) = (context.folds()?, context.model()?);
    let is_chosen = |member: &&Member| {
        member.variable.spec.manual.is_typed()
            || context.plan.card.fitting.pruning.is_forced(&member.variable)
    };
    let chosen = text::some_of(
        model.members.iter().filter(is_chosen).map(|member| &member.variable.name),
        4,
    );
    let hindsight = (!chosen.is_empty()).then(|| format!("Hindsight flatters these figures: the bins or the place of {chosen} were fixed with all folds in sight."));
    let rows = folds.iter().enumerate().map(|(index, fold)| {
        row![
            whole(index + 1),
            whole(fold.variables),
            decimal(fold.fitted.gini(), 3),
            decimal(fold.held_out.gini(), 3),
            decimal(fold.held_out.ks(), 3)
        ]
    });
    let ginis: Vec<_> = folds.iter().filter_map(|fold| fold.held_out.gini()).collect();
    let summary = (ginis.len() > 1).then(|| {
        use statrs::statistics::Statistics;
        format!(
            "Held-out Gini: mean {}, standard deviation {}",
            fixed((&ginis).mean(), 3),
            fixed((&ginis).std_dev(), 3)
        )
    });
    Ok(Pane::table(
        "Cross-validation of binning, selection and fit, on training accepts",
        columns![fold: "Fold", variables: "Variables", fitted_gini: "Fitted Gini", held_out_gini: "Held-out Gini", held_out_ks: "Held-out KS"],
        rows,
    ).picturing("held_out_gini")
    .noting(Tone::Plain, summary).warn(hindsight))
}
