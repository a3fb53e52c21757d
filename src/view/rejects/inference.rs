//! Step 6: from the accepts-only model to the combined one.

use std::sync::Arc;

use crate::analysis::evidence::validation::BANDS;
use crate::analysis::model::fitted::Model;
use crate::analysis::model::inference::{Inference, Inferred, Method};
use crate::analysis::sample::checks;
use crate::analysis::sample::samples::REJECT;
use crate::analysis::scale::points::Points;
use crate::error::{Result, usage};
use crate::session::Derived;
use crate::stats::{Band, Counts, Outcomes, ScoreDistribution, ratio};
use crate::text::{self, Named, plural};
use crate::view::pane::chart::Series;
use crate::view::pane::{count, decimal, exact, percent, row, signed, whole};
use crate::view::{Cell, Column, Context, Pane, Stroke, Subject, Tone, Topic, columns};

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

fn inferred(context: &Context) -> Result<Arc<Inferred>> {
    context.inferred()?.ok_or_else(|| usage!("no outcomes are inferred yet; choose a method"))
}

/// Unrounded scores of every row.
fn scores(derived: &Derived, model: &Model) -> Result<Vec<f64>> {
    let scale = derived.plan.card.points.scaling.scale();
    Ok(model
        .predict(&derived.population()?.training)
        .into_iter()
        .map(|log_odds| scale.score(log_odds))
        .collect())
}

fn of_rejects(context: &Derived, inferred: &Inferred) -> Result<Outcomes> {
    let population = context.population()?;
    Ok(inferred.outcomes.only(|row| population.samples[row] == REJECT))
}

/// The Gini of a model on known outcomes.
fn known_gini(derived: &Derived, model: &Model) -> Result<Option<f64>> {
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

pub fn coefficients(context: &Context) -> Result<Pane> {
    let (before, after) =
        inferred(context).and_then(|_| Ok((context.accepts_model()?, context.model()?)))?;
    let added =
        after.members.iter().filter(|member| before.member(&member.variable.name).is_none());
    let rows = before.members.iter().chain(added).map(|member| {
        let name = &member.variable.name;
        let [old, new] =
            [&before, &after].map(|model| model.member(name).map(|member| model.weight_of(member)));
        row![
            name,
            decimal(old, 3),
            decimal(new, 3),
            signed(old.zip(new).map(|(old, new)| new - old), 3)
        ]
        .about(Subject::Variable(name.clone()))
    });
    let intercepts = [&before, &after].map(|model| model.intercept.value);
    let intercept = row![
        "(intercept)",
        decimal(intercepts[0], 3),
        decimal(intercepts[1], 3),
        signed(intercepts[1] - intercepts[0], 3)
    ];
    Ok(Pane::table(
        if after.sound.is_some() { "Spread of log-odds" } else { "Coefficients" },
        columns![variable: "Variable", accepts: "Accepts", combined: "Combined", change: "Change"],
        rows.chain([intercept]),
    )
    .picturing("change"))
}

pub fn woe(context: &Context) -> Result<Pane> {
    let (inferred, variable, population) =
        (inferred(context)?, context.focused_variable()?, context.population()?);
    let [known, rejects, combined] =
        [&*population.training, &of_rejects(context, &inferred)?, &inferred.outcomes]
            .map(|outcomes| variable.evidence_in(outcomes));
    let line = |slot: usize| {
        row![
            variable.bins.label(slot),
            context.woe(known.woe[slot]),
            context.woe(combined.woe[slot]),
            percent(ratio(rejects.counts[slot].total(), combined.counts[slot].total()))
        ]
    };
    Ok(Pane::table(
        format!("{} · WOE", variable.name),
        columns![bin: "Bin", accepts: "Accepts", combined: "Combined", rejected: "Rejected"],
        (0..variable.bins.unseen()).map(line),
    ))
}

/// The accepts and the rejects in the same bands of the accepts-only score.
fn bands_of(context: &Context) -> Result<Vec<(Band, Band)>> {
    let inferred = inferred(context)?;
    let (scale, exact) =
        (context.plan.card.points.scaling.scale(), scores(context, &*context.accepts_model()?)?);
    let (scores, cuts): (Vec<_>, Vec<_>) = match &inferred.cuts {
        // A cut in log-odds starts a band, so as a score it ends one.
        Some(cuts) => (exact, cuts.iter().rev().map(|&cut| scale.score(cut).next_up()).collect()),
        None => {
            let scores: Vec<_> = exact.into_iter().map(f64::round).collect();
            let cuts = ScoreDistribution::of(&scores, &inferred.outcomes.rows).equal_cuts(BANDS);
            (scores, cuts)
        }
    };
    let [accepts, rejects] = [&*context.population()?.training, &of_rejects(context, &inferred)?]
        .map(|outcomes| {
            ScoreDistribution::of(&scores, &outcomes.rows).scaled(outcomes.unit).bands(&cuts)
        });
    Ok(accepts.into_iter().zip(rejects).collect())
}

pub fn bands(context: &Context) -> Result<Pane> {
    let rows = bands_of(context)?.into_iter().map(|(accepts, rejects)| {
        let [low, high] =
            [accepts.low, accepts.high].map(|end| end.map(|end| (10.0 * end).ceil() / 10.0));
        let label = crate::view::validate::validation::band_label(&Band { low, high, ..accepts });
        row![
            label,
            count(accepts.counts.total()),
            percent(accepts.counts.bad_rate()),
            count(rejects.counts.total()),
            percent(rejects.counts.bad_rate())
        ]
    });
    Ok(Pane::table(
        "By accepts-only score",
        columns![band: "Band", accepts: "Accepts", known_bad: "Known bad", rejects: "Rejects", inferred_bad: "Inferred bad"],
        rows,
    ))
}

pub fn band_chart(context: &Context) -> Result<Pane> {
    let (accepts, rejects): (Vec<_>, Vec<_>) = bands_of(context)?.into_iter().unzip();
    let series = |name, bands: Vec<Band>| {
        Series::new(
            name,
            Stroke::Line,
            bands
                .iter()
                .filter_map(|band| Some((band.mean_score?, 100.0 * band.counts.bad_rate()?))),
        )
    };
    Ok(Pane::chart(
        "Known and inferred bad rate",
        ["score", "bad %"],
        [series("known", accepts), series("inferred", rejects)],
    ))
}

pub fn swap_set(context: &Context) -> Result<Pane> {
    let inferred = inferred(context)?;
    let [combined, accepts] =
        [scores(context, &*context.model()?)?, scores(context, &*context.accepts_model()?)?];
    crate::view::validate::comparison::swap_table(
        context,
        [&combined, &accepts],
        &inferred.outcomes,
        ["combined", "accepts-only"],
        "with inferred outcomes",
    )
}

/// What the whole development comes to under another inference.
fn outcome_under(context: &Context, inference: Inference) -> Result<[Cell; 5]> {
    let mut plan = context.plan.clone();
    plan.card.inference = inference;
    context.under(&plan, |derived| {
        let (model, inferred) = (derived.model()?, derived.inferred()?);
        let rejects = inferred.map(|inferred| of_rejects(derived, &inferred)).transpose()?;
        Ok([
            percent(rejects.and_then(|rejects| rejects.total.bad_rate())),
            percent(model.total.bad_rate()),
            whole(model.members.len()),
            decimal(model.intercept.value, 3),
            decimal(known_gini(derived, &model)?, 3),
        ])
    })
}

fn outcome_columns() -> [Column; 5] {
    columns![rejects_bad: "Rejects bad", all_bad: "All bad", variables: "Variables", intercept: "Intercept", known_gini: "Known Gini"]
}

pub fn uplifts(context: &Context) -> Result<Pane> {
    let chosen = &context.plan.card.inference;
    if inferred(context).map(|_| !chosen.method.uses_uplift())? {
        return Err(usage!("{} inference has no uplift", chosen.method));
    }
    let line = |uplift: f64| {
        let line = row![exact(uplift)]
            .with(outcome_under(context, Inference { uplift, ..chosen.clone() })?);
        Ok(line
            .about(Subject::Choice(format!("set uplift {uplift}")))
            .toned(uplift == chosen.uplift, Tone::Good))
    };
    let rows: Vec<_> = [1.0, 1.5, 2.0, 3.0, 4.0].into_iter().map(line).collect::<Result<_>>()?;
    let columns = columns![uplift: "Uplift"].into_iter().chain(outcome_columns());
    Ok(Pane::table("How the result moves with the uplift", columns, rows).picturing("rejects_bad"))
}

/// The chosen method, and all that need neither a column nor much time.
pub fn side_by_side(context: &Context) -> Result<Pane> {
    let chosen = &context.plan.card.inference;
    if context.population()?.rows_in(REJECT).next().is_none() {
        return Err(usage!(
            "there are no rejects; add them with: rejects FILE, or decision COLUMN"
        ));
    }
    let is_quick = |method: Method| {
        !matches!(method, Method::Outside | Method::Bureau | Method::Manual | Method::Neighbours)
    };
    let line = |&method: &Method| {
        let outcome =
            crate::view::optional(outcome_under(context, Inference { method, ..chosen.clone() }))?;
        let line = row![method.name()]
            .with(outcome.into_iter().flatten())
            .toned(method == chosen.method, Tone::Good);
        Ok(if is_quick(method) {
            line.about(Subject::Choice(format!("infer {method}")))
        } else {
            line
        })
    };
    let rows: Vec<_> = Method::ALL
        .iter()
        .filter(|&&method| is_quick(method) || method == chosen.method)
        .map(line)
        .collect::<Result<_>>()?;
    let title = format!("Methods side by side · uplift {}", text::exact(chosen.uplift));
    Ok(Pane::table(title, columns![method: "Method"].into_iter().chain(outcome_columns()), rows)
        .picturing("rejects_bad")
        .about(Topic::Inference))
}
