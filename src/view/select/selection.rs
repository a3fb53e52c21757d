//! Which variables are in, why the others are out, and what those could add.

use crate::analysis::evidence::validation::marginal_ivs;
use crate::analysis::model::exclusion::Exclusion;
use crate::analysis::model::fitted::Member;
use crate::error::Result;
use crate::text::exact;
use crate::view::bins::variables::about_variable;
use crate::view::pane::{decimal, p_value};
use crate::view::{Context, Pane, Tone, columns, row};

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
