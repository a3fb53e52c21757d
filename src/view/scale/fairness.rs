//! The card's effect on protected groups.

use crate::analysis::sample::roles::Role;
use crate::analysis::scale::groups::{Groups, Proxy, adverse_impact, is_adverse};
use crate::error::{Result, usage};
use crate::text::fixed;
use crate::view::pane::{count, decimal, percent};
use crate::view::{Context, Pane, Tone, Topic, columns, row};

/// Each protected attribute, with the groups that it divides the rows into.
fn protected<'a>(context: &'a Context) -> Result<Vec<(&'a String, Groups)>> {
    let table = context.columns()?;
    let mut attributes = Vec::new();
    for (name, role) in &context.plan.data.roles {
        if *role == Role::Protected {
            attributes.push((name, Groups::of(&table.find(name)?.values)));
        }
    }
    if attributes.is_empty() {
        return Err(usage!("no attribute is protected yet; name one with: protect COLUMN"));
    }
    Ok(attributes)
}

pub fn impact(context: &Context) -> Result<Pane> {
    let points = context.points()?;
    let weights = context.applicant_weights()?;
    let cutoff = context.cutoff_or_suggestion()?;

    let mut rows = Vec::new();
    for (name, groups) in protected(context)? {
        for impact in adverse_impact(&groups, &points, &weights, Some(cutoff)) {
            let is_flagged = is_adverse(&impact);
            let line = row![
                name,
                impact.group,
                count(impact.applicants),
                decimal(impact.mean_score, 1),
                percent(impact.approval_rate),
                decimal(impact.ratio, 3),
                if is_flagged { "below 4/5" } else { "" }
            ];
            rows.push(line.toned(is_flagged, Tone::Warning));
        }
    }

    let is_set = context.plan.policy.cutoff.is_some();
    let which = if is_set { "cut-off" } else { "the suggested cut-off" };
    let score = fixed(cutoff, points.card.scale.decimals as usize);
    let title = format!("Adverse impact on all applicants, at {which} {score}");
    let columns = columns![
        attribute: "Attribute",
        group: "Group",
        applicants: "Applicants",
        mean_score: "Mean score",
        approved: "Approved",
        ratio: "Ratio",
        flag: "Flag",
    ];
    Ok(Pane::table(title, columns, rows).picturing("approved").grouped().about(Topic::Cutoff))
}

pub fn proxies(context: &Context) -> Result<Pane> {
    let points = context.points()?;
    let weights = context.applicant_weights()?;

    let mut rows = Vec::new();
    for (name, groups) in protected(context)? {
        for Proxy { variable, cramers_v, points_gap } in Proxy::all(&groups, &points, &weights) {
            rows.push(row![name, &variable.name, decimal(cramers_v, 3), decimal(points_gap, 1)]);
        }
    }
    let columns = columns![
        attribute: "Attribute",
        variable: "Variable",
        cramer_v: "Cramer V",
        points_gap: "Points gap",
    ];
    Ok(Pane::table("Variables that act most as a proxy", columns, rows)
        .picturing("cramer_v")
        .grouped())
}
