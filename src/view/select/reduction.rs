//! Step 4: which variables are in, why the others are out, and how they hang together.

use crate::analysis::evidence::validation::marginal_ivs;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitted::{Member, Model};
use crate::analysis::model::fitting::Fit;
use crate::analysis::model::resampling;
use crate::analysis::model::selection::pruning::Merit;
use crate::view::bins::bin_table::about_variable;
use crate::view::pane::chart::Series;
use crate::view::pane::column::key_of;
use crate::view::pane::{decimal, number, p_value, percent, row, whole};
use crate::view::{Cell, Column, Context, Pane, Stroke, Style, Subject, Tone, columns};

use crate::error::{Result, input};

use crate::stats::measure::factors::{self, Component};
use crate::stats::measure::significance::stability_index;
use crate::stats::measure::summary::Distribution;
use crate::text::{exact, plural};

pub fn selection(context: &Context) -> Result<Pane> {
    let (model, pruning) = (context.model()?, &context.plan.card.fitting.pruning);
    let mut verdicts: Vec<_> = model
        .verdicts()
        .map(|(variable, reason)| (pruning.rank_by.of(variable), variable, reason))
        .collect();
    verdicts.sort_by(|a, b| {
        a.1.is_within_chance().cmp(&b.1.is_within_chance()).then(b.0.total_cmp(&a.0))
    });
    let rows = verdicts.iter().map(|&(_, variable, reason)| {
        let iv = variable.has_bins().then_some(variable.woe_table.iv);
        let why = reason
            .map(ToString::to_string)
            .or(pruning.manual_selections.get(&variable.name).map(|selection| selection.describe()))
            .unwrap_or_default();
        let line = row![
            &variable.name,
            decimal(iv, 3),
            iv.map_or("", |_| variable.strength()),
            decimal(model.support_of(&variable.name).map(|support| support.evidence), 1),
            if reason.is_none() { "in" } else { "out" },
            why
        ];
        about_variable(line, context, &variable.name, reason.is_none())
    });
    let title = format!(
        "{} of {} in · IV from {} · correlation to {}",
        model.members.len(),
        verdicts.len(),
        exact(pruning.min_iv),
        exact(pruning.max_corr)
    );
    Ok(Pane::table(
        title,
        columns![variable: "Variable", iv: "IV", strength: "Strength", evidence: "Evidence", model: "Model", reason: "Reason"], rows).picturing("iv").without_if_blank("evidence"))
}

/// Those that a filter took out, and that the selection would have taken.
pub fn overlooked(context: &Context) -> Result<Pane> {
    let (model, unfiltered) = (context.model()?, context.unfiltered_model()?);
    let line = |member: &Member| {
        let name = &member.variable.name;
        let exclusion = model.exclusion_of(name).filter(|exclusion| exclusion.is_by_filter())?;
        // One that would only take its twin's place adds nothing.
        if matches!(exclusion, Exclusion::Correlated { with, .. } if unfiltered.member(with).is_none())
        {
            return None;
        }
        let evidence = member.support().map(|support| support.evidence);
        let line =
            row![name, decimal(evidence, 1), p_value(member.p_value()), exclusion.to_string()];
        Some(about_variable(line, context, name, false).toned(true, Tone::Plain))
    };
    let rows: Vec<_> = unfiltered.members.iter().filter_map(line).collect();
    let title = if rows.is_empty() {
        "No variable that a filter took out would add"
    } else {
        "Filtered out, but would add; Space keeps one"
    };
    let columns =
        columns![variable: "Variable", evidence: "Evidence", p: "p", reason: "Out because"];
    Ok(Pane::table(title, columns, rows))
}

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

pub fn pairs(context: &Context) -> Result<Pane> {
    const MOST_PAIRS: usize = 200;
    let model = context.model()?;
    let (correlations, limit) =
        (&model.pruned.correlations, context.plan.card.fitting.pruning.max_corr);
    let mut pairs: Vec<_> = (0..correlations.nrows())
        .flat_map(|later| (0..later).map(move |earlier| (earlier, later)))
        .collect();
    pairs.sort_by(|&a, &b| correlations[b].abs().total_cmp(&correlations[a].abs()));
    let rows = pairs.into_iter().take(MOST_PAIRS).map(|pair| {
        let names = [pair.0, pair.1].map(|at| &model.in_pool(at).name);
        let is_pruned =
            correlations[pair].abs() > limit && !model.pruned.survivors.contains(&pair.1);
        row![
            names[0],
            names[1],
            decimal(correlations[pair], 3),
            if is_pruned { "second is out" } else { "" }
        ]
        .about(Subject::Pair(names[0].clone(), names[1].clone()))
        .toned(is_pruned, Tone::Warning)
    });
    Ok(Pane::table(
        "Closest pairs",
        columns![first: "First", second: "Second", correlation: "Correlation", pruning: "Pruning"],
        rows,
    )
    .picturing("correlation"))
}

pub fn heat_map(context: &Context) -> Result<Pane> {
    const MOST_VARIABLES: usize = 100;
    let model = context.model()?;
    let size = model.pruned.pool.len().min(MOST_VARIABLES);
    let line = |at: usize| {
        row![format!("{} {}", at + 1, model.in_pool(at).name)].with(
            (0..size).map(|other| number(model.pruned.correlations[(at, other)], Style::Heat)),
        )
    };
    let title = format!(
        "Correlation of WOE ({}), best {size} of {}",
        context.plan.card.fitting.pruning.correlation,
        model.pruned.pool.len()
    );
    Ok(Pane::table(
        title,
        columns![variable: "Variable"]
            .into_iter()
            .chain((1..=size).map(|place| Column::named(&place.to_string()))),
        (0..size).map(line),
    ))
}

fn about_pooled(
    line: crate::view::Row,
    context: &Context,
    model: &Model,
    at: usize,
) -> crate::view::Row {
    let name = &model.in_pool(at).name;
    about_variable(line, context, name, model.member(name).is_some())
}

pub fn clusters(context: &Context) -> Result<Pane> {
    let model = context.model()?;
    context.begin_slow_work()?;
    let mut members: Vec<_> =
        factors::clusters(&model.pruned.correlations).into_iter().enumerate().collect();
    members.sort_by(|a, b| a.1.cluster.cmp(&b.1.cluster).then(a.1.ratio().total_cmp(&b.1.ratio())));
    let rows = members.iter().enumerate().map(|(index, (at, member))| {
        let (variable, is_first) =
            (model.in_pool(*at), index == 0 || members[index - 1].1.cluster != member.cluster);
        let line = row![
            &variable.name,
            whole(member.cluster + 1),
            decimal(member.own, 3),
            decimal(member.next, 3),
            decimal(member.ratio(), 3),
            decimal(variable.woe_table.iv, 3)
        ];
        about_pooled(
            line.with([Cell::from(if is_first { "suggested" } else { "" })]),
            context,
            &model,
            *at,
        )
    });
    let count = members.last().map_or(0, |(_, member)| member.cluster + 1);
    Ok(Pane::table(
        plural(count, "cluster"),
        columns![variable: "Variable", cluster: "Cluster", own_r2: "Own R2", next_r2: "Next R2", ratio: "Ratio", iv: "IV", member: "Member"],
        rows,
    ).picturing("iv"))
}

fn components_of(context: &Context) -> Result<Vec<Component>> {
    let components = context
        .begin_slow_work()
        .and(context.model())
        .map(|model| factors::components(&model.pruned.correlations))?;
    if components.is_empty() {
        Err(input!("no variable has passed the IV filter"))
    } else {
        Ok(components)
    }
}

pub fn components(context: &Context) -> Result<Pane> {
    let components = components_of(context)?;
    let size = components.len() as f64;
    let rows = components.iter().enumerate().scan(0.0, |explained, (index, component)| {
        *explained += component.eigenvalue / size;
        Some(row![
            whole(index + 1),
            decimal(component.eigenvalue, 3),
            percent(component.eigenvalue / size),
            percent(*explained)
        ])
    });
    Ok(Pane::table(
        "Principal components",
        columns![component: "Component", eigenvalue: "Eigenvalue", variance: "Variance", cumulative: "Cumulative"],
        rows,
    ))
}

pub fn scree(context: &Context) -> Result<Pane> {
    let points: Vec<_> = (1..)
        .map(f64::from)
        .zip(components_of(context)?.iter().map(|component| component.eigenvalue))
        .collect();
    let one = Series::new("one variable", Stroke::Guide, [(1.0, 1.0), (points.len() as f64, 1.0)]);
    Ok(Pane::chart(
        "Scree",
        ["component", "eigenvalue"],
        [Series::new("eigenvalue", Stroke::Line, points), one],
    ))
}

pub fn loadings(context: &Context) -> Result<Pane> {
    const MOST_FACTORS: usize = 20;
    let (model, components) = (context.model()?, components_of(context)?);
    let kept = components
        .iter()
        .filter(|component| component.eigenvalue > 1.0)
        .count()
        .clamp(1, MOST_FACTORS);
    let factors = factors::varimax(&components[..kept]);
    let line = |at: usize| {
        about_pooled(
            row![&model.in_pool(at).name]
                .with(factors.iter().map(|factor| number(factor[at], Style::Heat))),
            context,
            &model,
            at,
        )
    };
    let columns = columns![variable: "Variable"]
        .into_iter()
        .chain((1..=kept).map(|factor| Column::new(format!("f{factor}"), format!("F{factor}"))));
    Ok(Pane::table(
        "Varimax loadings of the components with eigenvalue above 1",
        columns,
        (0..model.pruned.pool.len()).map(line),
    ))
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
    let figure = if model.is_sound() { "spread" } else { "coef" };
    let bins = if model.fit() == Fit::Smooth { "each developed anew" } else { "bins held fixed" };
    Ok(Pane::table(
        format!("Selection over {draws} bootstrap samples, {bins}"),
        columns![variable: "Variable", selected: "Selected", bar: "", p5_coef: format!("P5 {figure}"), median_coef: format!("Median {figure}"), p95_coef: format!("P95 {figure}")],
        rows,
    ).picturing("selected"))
}

pub fn marginal(context: &Context) -> Result<Pane> {
    let model = context.model()?;
    context.begin_slow_work()?;
    let mut marginals = marginal_ivs(&model, &*context.training()?);
    marginals.sort_by(|a, b| b.1.total_cmp(&a.1));
    let rows = marginals.iter().map(|(variable, marginal)| {
        let reason =
            model.exclusion_of(&variable.name).map(ToString::to_string).unwrap_or_default();
        about_variable(
            row![&variable.name, decimal(*marginal, 4), decimal(variable.woe_table.iv, 3), reason],
            context,
            &variable.name,
            false,
        )
        .toned(true, Tone::Plain)
    });
    Ok(Pane::table(
        "What the variables that are out could still add",
        columns![variable: "Variable", marginal_iv: "Marginal IV", iv: "IV", reason: "Reason"],
        rows,
    )
    .picturing("marginal_iv"))
}
