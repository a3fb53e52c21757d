//! How the variables hang together: clusters, components and factors.

use crate::analysis::model::fitted::Model;
use crate::error::{Result, input};
use crate::stats::measure::factors::{self, Component};
use crate::text::plural;
use crate::view::bins::variables::about_variable;
use crate::view::pane::{decimal, number, percent, whole};
use crate::view::{Cell, Column, Context, Pane, Series, Stroke, Style, columns, row};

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
