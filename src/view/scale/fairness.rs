//! The card's effect on protected groups.

use crate::analysis::sample::roles::Role;
use crate::analysis::scale::strategy::{self, FOUR_FIFTHS, Groups};
use crate::error::{Result, usage};
use crate::text::fixed;
use crate::view::pane::{count, decimal, percent};
use crate::view::{Context, Pane, Tone, Topic, columns, row};

fn protected<'a>(context: &'a Context) -> Result<Vec<(&'a String, Groups)>> {
    let table = context.columns()?;
    let names = context.plan.data.roles.iter().filter(|(_, role)| **role == Role::Protected);
    let groups: Vec<_> = names
        .map(|(name, _)| Ok((name, Groups::of(&table.find(name)?.values))))
        .collect::<Result<_>>()?;
    if groups.is_empty() {
        Err(usage!("no attribute is protected yet; name one with: protect COLUMN"))
    } else {
        Ok(groups)
    }
}

pub fn impact(context: &Context) -> Result<Pane> {
    let (points, weights, cutoff) =
        (context.points()?, context.applicant_weights()?, context.cutoff_or_suggestion()?);
    let mut rows = Vec::new();
    for (name, groups) in protected(context)? {
        rows.extend(
            strategy::adverse_impact(&groups, &points, &weights, Some(cutoff)).into_iter().map(
                |impact| {
                    let is_adverse = impact.ratio.is_some_and(|ratio| ratio < FOUR_FIFTHS);
                    let flag = if is_adverse { "below 4/5" } else { "" };
                    row![
                        name,
                        impact.group,
                        count(impact.applicants),
                        decimal(impact.mean_score, 1),
                        percent(impact.approval_rate),
                        decimal(impact.ratio, 3),
                        flag
                    ]
                    .toned(is_adverse, Tone::Warning)
                },
            ),
        );
    }
    let title = format!(
        "Adverse impact on all applicants, at {} {}",
        if context.plan.policy.cutoff.is_some() { "cut-off" } else { "the suggested cut-off" },
        fixed(cutoff, points.card.scale.decimals as usize)
    );
    Ok(Pane::table(
        title,
        columns![attribute: "Attribute", group: "Group", applicants: "Applicants", mean_score: "Mean score", approved: "Approved", ratio: "Ratio", flag: "Flag"],
        rows,
    ).picturing("approved").grouped()
    .about(Topic::Cutoff))
}

pub fn proxies(context: &Context) -> Result<Pane> {
    let (points, weights) = (context.points()?, context.applicant_weights()?);
    let mut rows = Vec::new();
    for (name, groups) in protected(context)? {
        let mut found: Vec<_> = points
            .card
            .variables
            .iter()
            .zip(strategy::proxies(&groups, &points, &weights))
            .collect();
        found.sort_by(|a, b| b.1.0.total_cmp(&a.1.0));
        rows.extend(found.into_iter().map(|(variable, (association, gap))| {
            row![name, &variable.name, decimal(association, 3), decimal(gap, 1)]
        }));
    }
    Ok(Pane::table(
        "Variables that act most as a proxy",
        columns![attribute: "Attribute", variable: "Variable", cramer_v: "Cramer V", points_gap: "Points gap"],
        rows,
    ).picturing("cramer_v").grouped())
}
