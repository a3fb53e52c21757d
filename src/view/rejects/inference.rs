//! The methods of inference, and what the chosen one gives.

use std::sync::Arc;

use crate::analysis::model::fitted::Model;
use crate::analysis::model::inference::{Inferred, Method};
use crate::analysis::sample::checks;
use crate::analysis::sample::samples::REJECT;
use crate::analysis::scale::points::Points;
use crate::error::{Result, usage};
use crate::session::Derived;
use crate::stats::{Counts, Outcomes, ScoreDistribution, ratio};
use crate::text::{self, Named, plural};
use crate::view::pane::{count, decimal, percent};
use crate::view::{Cell, Context, Pane, Subject, Tone, Topic, columns, row};

pub fn methods(context: &Context) -> Result<Pane> {
    let (population, chosen) = (context.population()?, context.plan.card.inference.method);
    let rows = Method::ALL.iter().map(|&method| {
        let needs_column = matches!(method, Method::Outside | Method::Bureau);
        let name = Cell::Dotted { name: method.to_string(), is_chosen: method == chosen };
        row![name, method.assumption()]
            .about(Subject::Choice(format!(
                "infer {method}{}",
                if needs_column { " " } else { "" }
            )))
            .toned(method == chosen, Tone::Good)
    });
    let rejects = population.rows_in(REJECT).count();
    Ok(Pane::table(
        format!("Inference for {}", plural(rejects, "reject")),
        columns![method: "Method", assumption: "Assumption"],
        rows,
    )
    .warn(
        (rejects == 0).then(|| {
            "There are no rejects. Add them with: rejects FILE, or decision COLUMN".into()
        }),
    )
    .warn(checks::only_in_rejects(&population, &context.roles()?).iter().map(ToString::to_string))
    .about(Topic::Inference))
}

pub fn inferred(context: &Context) -> Result<Arc<Inferred>> {
    context.inferred()?.ok_or_else(|| usage!("no outcomes are inferred yet; choose a method"))
}

/// Unrounded scores of every row.
pub fn scores(derived: &Derived, model: &Model) -> Result<Vec<f64>> {
    let scale = derived.plan.card.points.scaling.scale();
    Ok(model
        .predict(&derived.population()?.training)
        .into_iter()
        .map(|log_odds| scale.score(log_odds))
        .collect())
}

pub fn of_rejects(context: &Derived, inferred: &Inferred) -> Result<Outcomes> {
    let population = context.population()?;
    Ok(inferred.outcomes.only(|row| population.samples[row] == REJECT))
}

/// The Gini of a model on known outcomes.
pub fn known_gini(derived: &Derived, model: &Model) -> Result<Option<f64>> {
    let population = derived.population()?;
    let points = Points::of_model(model, &population, &derived.plan.card.points).ok();
    Ok(points.and_then(|points| points.distribution_of(population.judging_sample().0).gini()))
}

pub fn summary(context: &Context) -> Result<Pane> {
    let (inferred, population, inference) =
        (inferred(context)?, context.population()?, &context.plan.card.inference);
    let [rejects, all] = [of_rejects(context, &inferred)?.total, inferred.outcomes.total]
        .map(|counts| inferred.outcomes.weighed(counts));
    let line = |name: &str, counts: Counts, gini| {
        row![
            name,
            count(counts.total()),
            percent(ratio(counts.total(), all.total())),
            percent(counts.bad_rate()),
            decimal(gini, 3)
        ]
    };
    let rows = [
        line(
            "accepts only",
            population.training.weighed(population.training.total),
            known_gini(context, &*context.accepts_model()?)?,
        ),
        line("inferred rejects", rejects, None),
        line("combined", all, known_gini(context, &*context.model()?)?),
    ];
    let uplift = inference.method.uses_uplift().then(|| {
        format!(
            "The uplift of {} is an assumption: the data cannot confirm it.",
            text::exact(inference.uplift)
        )
    });
    Ok(Pane::table(
        format!("Inference: {}", inference.method),
        columns![training_rows: "Training rows", weight: "Weight", share: "Share", bad_rate: "Bad rate", gini: "Gini"],
        rows,
    ).picturing("bad_rate")
    .note(format!(
        "Gini is on known {} outcomes; inferred ones are no evidence.",
        population.judging_sample().1
    ))
    .warn(uplift)
    .noting(Tone::Plain, inferred.notes.clone())
    .noting(
        Tone::Plain,
        inference
            .reject_rate
            .is_none()
            .then(|| "Rejects keep their share of the data (set reject-rate states the true one).".into()),
    )
    .about(Topic::Inference))
}

pub fn measures(context: &Context) -> Result<Pane> {
    let (inferred, points, population) =
        (inferred(context)?, context.points()?, context.population()?);
    let line = |rows: String, basis: &str, distribution: ScoreDistribution| {
        row![
            rows,
            basis,
            percent(distribution.total.bad_rate()),
            decimal(distribution.gini(), 3),
            decimal(distribution.ks(), 3),
            decimal(distribution.divergence(), 2)
        ]
    };
    let known = population
        .filled_samples()
        .map(|(sample, name)| line(name.into(), "known outcomes", points.distribution_of(sample)));
    let combined =
        line("train and rejects".into(), "inference", points.distribution(&inferred.outcomes))
            .toned(true, Tone::Faint);
    let columns = columns![rows: "Rows", rests_on: "Rests on", bad_rate: "Bad rate", gini: "Gini", ks: "KS", divergence: "Divergence"];
    Ok(Pane::table("The combined card", columns, known.chain([combined]))
        .note("The last row rests on inference: the rejects' outcomes are assumed, so it is no evidence of power.")
        .about(Topic::Inference))
}
