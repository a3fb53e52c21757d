//! Whether a variable holds up in other samples, and in resamples.

use std::cmp::Reverse;

use crate::analysis::evidence::variable_tests::{Elsewhere, Resampled};
use crate::analysis::model::fitting::Fit;
use crate::analysis::model::resampling;
use crate::analysis::model::selection::pruning::Merit;
use crate::error::Result;
use crate::ordering::ShortSort;
use crate::parallel::InParallel;
use crate::view::bins::variables::about_variable;
use crate::view::pane::column::key_of;
use crate::view::pane::{decimal, percent};
use crate::view::rejects::basis::Basis;
use crate::view::{Cell, Column, Context, Pane, Tone, columns, row};

pub fn stability(context: &Context) -> Result<Pane> {
    let model = context.model()?;
    let population = context.population()?;
    context.begin_slow_work()?;

    let mut columns = Vec::from(columns![variable: "Variable", iv: "IV", gini: "Gini", ks: "KS"]);
    let mut others = Vec::new();
    for (sample, name) in population.filled_samples().skip(1) {
        others.push((sample, population.as_binned(sample)));
        columns.push(Column::new(key_of(&format!("{name} iv")), format!("{name} IV")));
        columns.push(Column::new(key_of(&format!("{name} csi")), format!("{name} CSI")));
    }

    let mut has_turned = false;
    let mut rows = Vec::new();
    let variables = context.ranked_variables()?;
    let usable = variables.iter().filter(|variable| variable.has_bins());
    let elsewhere = |variable| Elsewhere::in_each(variable, &population.training, &others);
    let tested = usable.map_in_parallel(|variable| (variable, elsewhere(variable)));
    for (variable, elsewhere) in tested {
        let name = &variable.name;
        let merits = [Merit::Iv, Merit::Gini, Merit::Ks].map(|merit| merit.of(variable));
        let mut line = row![name].with(merits.map(|merit| decimal(merit, 3)));
        for Elsewhere { iv, csi } in elsewhere {
            has_turned |= iv.is_some_and(|iv| iv < 0.0);
            line = line.with([decimal(iv, 3), decimal(csi, 3)]);
        }
        rows.push(about_variable(line, context, name, model.member(name).is_some()));
    }
    let of_signs =
        has_turned.then(|| "A negative IV means that the bins rank backwards there.".into());
    let pane = Pane::table("Power, and stability between samples", columns, rows);
    Ok(pane.picturing("iv").noting_training_basis(context).noting(Tone::Plain, of_signs))
}

pub fn bootstrap(context: &Context) -> Result<Pane> {
    let model = context.model()?;
    let draws = context.plan.review.bootstraps;
    context.begin_slow_work()?;
    let coefficients = resampling::bootstrap(
        &model,
        &*context.population()?,
        &*context.training()?,
        &context.plan.card.fitting,
        draws,
        context.progress,
    )?;

    let mut found: Vec<_> = model.verdicts().zip(coefficients).collect();
    found.retain(|((variable, _), _)| variable.has_bins());
    found.order_by_key(|(_, coefficients)| Reverse(coefficients.len()));
    let rows = found.iter().map(|((variable, exclusion), coefficients)| {
        let Resampled { selected, percentiles } = Resampled::of(coefficients, draws);
        let line = row![&variable.name, percent(selected), Cell::Bar(selected)]
            .with(percentiles.map(|percentile| decimal(percentile, 3)));
        about_variable(line, context, &variable.name, exclusion.is_none())
    });

    let figure = if model.is_sound() { "spread" } else { "coef" };
    let bins = if model.fit() == Fit::Smooth { "each developed anew" } else { "bins held fixed" };
    let title = format!("Selection over {draws} bootstrap samples, {bins}");
    let columns = columns![
        variable: "Variable",
        selected: "Selected",
        bar: "",
        p5_coef: format!("P5 {figure}"),
        median_coef: format!("Median {figure}"),
        p95_coef: format!("P95 {figure}"),
    ];
    Ok(Pane::table(title, columns, rows)
        .picturing("selected")
        .noting_basis(Basis::Inferred, context))
}
