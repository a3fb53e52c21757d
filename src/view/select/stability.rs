//! Whether a variable holds up in other samples, and in resamples.

use crate::analysis::model::fitting::Fit;
use crate::analysis::model::resampling;
use crate::analysis::model::selection::pruning::Merit;
use crate::error::Result;
use crate::stats::measure::significance::stability_index;
use crate::stats::measure::summary::Distribution;
use crate::view::bins::variables::about_variable;
use crate::view::pane::column::key_of;
use crate::view::pane::{decimal, percent};
use crate::view::{Cell, Column, Context, Pane, columns, row};

pub fn stability(context: &Context) -> Result<Pane> {
    let (model, population) = (context.model()?, context.population()?);
    context.begin_slow_work()?;
    let others: Vec<_> = population
        .filled_samples()
        .skip(1)
        .map(|(sample, name)| (name, population.as_binned(sample)))
        .collect();
    let variables = context.ranked_variables()?;
    let rows = variables.iter().filter(|variable| variable.has_bins()).map(|variable| {
        let trained = variable.evidence_in(&population.training).weights();
        let elsewhere = others.iter().map(|(_, outcomes)| variable.evidence_in(outcomes));
        let figures = elsewhere.flat_map(|evidence| {
            [
                decimal(evidence.total.has_both().then_some(evidence.iv), 3),
                decimal(stability_index(&trained, &evidence.weights()), 3),
            ]
        });
        let line = row![&variable.name]
            .with([Merit::Iv, Merit::Gini, Merit::Ks].map(|merit| decimal(merit.of(variable), 3)))
            .with(figures);
        about_variable(line, context, &variable.name, model.member(&variable.name).is_some())
    });
    let columns = columns![variable: "Variable", iv: "IV", gini: "Gini", ks: "KS"]
        .into_iter()
        .chain(others.iter().flat_map(|(name, _)| {
            [("iv", "IV"), ("csi", "CSI")].map(|(key, heading)| {
                Column::new(key_of(&format!("{name} {key}")), format!("{name} {heading}"))
            })
        }));
    Ok(Pane::table("Power, and stability between samples", columns, rows).picturing("iv"))
}

pub fn bootstrap(context: &Context) -> Result<Pane> {
    let (model, draws) = (context.model()?, context.plan.review.bootstraps);
    context.begin_slow_work()?;
    let found = resampling::bootstrap(
        &model,
        &*context.population()?,
        &*context.training()?,
        &context.plan.card.fitting,
        draws,
        context.progress,
    )?;
    let mut found: Vec<_> =
        model.verdicts().zip(found).filter(|((variable, _), _)| variable.has_bins()).collect();
    found.sort_by_key(|(_, coefficients)| std::cmp::Reverse(coefficients.len()));
    let rows = found.iter().map(|((variable, reason), coefficients)| {
        let (share, spread) = (
            coefficients.len() as f64 / draws as f64,
            Distribution::of(coefficients.iter().map(|&value| (value, 1.0))),
        );
        let quantiles = [0.05, 0.5, 0.95]
            .map(|share| decimal(spread.as_ref().map(|spread| spread.quantile(share)), 3));
        about_variable(
            row![&variable.name, percent(share), Cell::Bar(share)].with(quantiles),
            context,
            &variable.name,
            reason.is_none(),
        )
    });
    let figure = if model.sound.is_some() { "spread" } else { "coef" };
    let bins = if model.fit() == Fit::Smooth { "each developed anew" } else { "bins held fixed" };
    Ok(Pane::table(
        format!("Selection over {draws} bootstrap samples, {bins}"),
        columns![variable: "Variable", selected: "Selected", bar: "", p5_coef: format!("P5 {figure}"), median_coef: format!("Median {figure}"), p95_coef: format!("P95 {figure}")],
        rows,
    ).picturing("selected"))
}
