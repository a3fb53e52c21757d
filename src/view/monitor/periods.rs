//! The new data by period or segment.

use super::assessment::by_group;
use crate::analysis::evidence::monitor::{Findings, Verdict};
use crate::error::Result;
use crate::view::pane::{count, decimal, percent};
use crate::view::{Chart, Context, Pane, Place, Series, Stroke, Tone, columns, row};

pub fn periods(context: &Context) -> Result<Pane> {
    let card = context.deployed_card()?;
    let groups = by_group(context)?;
    let rows = groups.iter().map(|(name, now)| {
        let verdict = now.verdict;
        let drifts = card
            .variables
            .iter()
            .zip(&now.variables)
            .filter_map(|(variable, drift)| Some((&variable.name, drift.csi?)));
        let worst = drifts.max_by(|a, b| a.1.total_cmp(&b.1));
        row![
            name,
            count(now.rows),
            if now.is_tiny() && verdict == Verdict::Stable {
                "too few".into()
            } else {
                verdict.to_string()
            },
            decimal(now.psi, 3),
            decimal(now.tpsi, 3),
            decimal(now.known.gini(), 3),
            decimal(now.known.ks(), 3)
        ]
        .with([
            decimal(now.known.divergence(), 2),
            decimal(now.observed_pdo(), 1),
            percent(now.known.total.bad_rate()),
            percent(now.actual_to_expected()),
            decimal(now.mean_score, 1),
        ])
        .with([decimal(worst.map(|(_, csi)| csi), 3), worst.map_or("", |(name, _)| name).into()])
        .toned(verdict != Verdict::Stable, Tone::Warning)
    });
    let columns = columns![
        group: "Group",
        rows: "Rows",
        verdict: "Verdict",
        psi: "PSI",
        tpsi: "TPSI",
        gini: "Gini",
        ks: "KS",
        divergence: "Divergence",
        pdo: "PDO",
        bad_rate: "Bad rate",
        of_expected: "Of expected",
        mean_score: "Mean score",
        top_csi: "Top CSI",
        top_variable: "Top variable",
    ];
    Ok(Pane::table("By period or segment", columns, rows))
}

pub fn trend(context: &Context) -> Result<Pane> {
    let groups = by_group(context)?;
    let series = |name, measure: fn(&Findings) -> Option<f64>| {
        Series::in_columns(name, Stroke::Line, groups.iter().map(|(_, now)| measure(now)))
    };
    let series = [
        series("Gini", |now| now.known.gini()),
        series("PSI", |now| now.psi),
        series("KS", |now| now.known.ks()),
    ];
    let chart = Chart::new(["period", "index"], series)
        .in_columns(groups.iter().map(|(name, _)| Place::named(name).ticked(name)));
    Ok(Pane::of_chart(format!("{} to {}", groups[0].0, groups[groups.len() - 1].0), chart))
}
