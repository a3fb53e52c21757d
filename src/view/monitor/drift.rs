//! How the scores and the variables have moved since development.

use super::assessment::overall;
use crate::analysis::evidence::monitor::{Findings, Stability};
use crate::card::Card;
use crate::error::Result;
use crate::stats::measure::significance::stability_parts;
use crate::stats::ratio;
use crate::text::{self, Named, find_name};
use crate::view::pane::{count, decimal, percent, signed};
use crate::view::validate::measures::band_label;
use crate::view::{Cell, Context, Pane, Subject, Tone, columns, row};

fn share(weights: &[f64], index: usize) -> Cell {
    percent(ratio(weights[index], weights.iter().sum()))
}

pub fn bands(context: &Context) -> Result<Pane> {
    let (card, now) = overall(context)?;
    let (before, parts) =
        (&card.reference, stability_parts(&card.reference.booked.bands, &now.booked.bands));
    let rows = now.bands.iter().enumerate().map(|(index, band)| {
        let is_empty = now.booked.bands[index] == 0.0;
        let booked = row![
            band_label(band),
            share(&before.booked.bands, index),
            share(&now.booked.bands, index),
            decimal(parts[index], 4)
        ];
        booked
            .with([
                share(&before.applicants.bands, index),
                share(&now.applicants.bands, index),
                Cell::from(if is_empty { "empty" } else { "" }),
            ])
            .toned(is_empty, Tone::Warning)
    });
    let title = format!(
        "PSI {} on the booked · TPSI {} on all applicants",
        decimal(now.psi, 4).text(),
        decimal(now.tpsi, 4).text()
    );
    Ok(Pane::table(
        title,
        columns![
            band: "Band",
            booked_then: "Booked then",
            booked_now: "Booked now",
            psi: "PSI",
            all_then: "All then",
            all_now: "All now",
            flag: "Flag",
        ],
        rows,
    ))
}

pub fn variables(context: &Context) -> Result<Pane> {
    let (card, findings) = overall(context)?;
    let mut drifts: Vec<_> = card.variables.iter().zip(&findings.variables).collect();
    drifts.sort_by(|a, b| b.1.csi.unwrap_or_default().total_cmp(&a.1.csi.unwrap_or_default()));
    let rows = drifts.iter().map(|(variable, drift)| {
        let is_real = drift.p_value < findings.stability_level;
        let reading = drift.csi.map(|csi| {
            if is_real { context.plan.review.thresholds.reading(csi) } else { Stability::Stable }
        });
        row![
            &variable.name,
            decimal(drift.csi, 3),
            signed(drift.score_shift, 2),
            reading.map_or("", Stability::name),
            count(drift.unseen)
        ]
        .about(Subject::Variable(variable.name.clone()))
        .toned(reading != Some(Stability::Stable), Tone::Warning)
    });
    let shift = text::signed(findings.variables.iter().map(|drift| drift.score_shift).sum(), 2);
    Ok(Pane::table(
        format!("Mean score {shift}"),
        columns![
            variable: "Variable",
            csi: "CSI",
            shift: "Shift",
            reading: "Reading",
            unseen: "Unseen",
        ],
        rows,
    ))
}

/// The variable that is asked for, or else the one that has drifted most.
pub fn drifted_variable(context: &Context, card: &Card, findings: &Findings) -> Result<usize> {
    let most_drifted = (0..card.variables.len()).max_by(|&a, &b| {
        findings.variables[a]
            .csi
            .unwrap_or_default()
            .total_cmp(&findings.variables[b].csi.unwrap_or_default())
    });
    let named = context.focus.variable.as_ref().map(|name| {
        find_name(
            "variable of the card",
            name,
            card.variables.iter().map(|variable| variable.name.as_str()),
        )
    });
    Ok(named.transpose()?.or(most_drifted).unwrap_or_default())
}

pub fn bins(context: &Context) -> Result<Pane> {
    let (card, findings) = overall(context)?;
    let index = drifted_variable(context, &card, &findings)?;
    let (variable, before, now) = (
        &card.variables[index],
        &card.reference.booked.slots[index],
        &findings.booked.slots[index],
    );
    let parts = stability_parts(before, now);
    let rows = (0..variable.slots.len()).map(|slot| {
        row![
            variable.bins.label(slot),
            share(before, slot),
            share(now, slot),
            decimal(parts[slot], 3),
            signed(findings.variables[index].shifts[slot], 2),
            crate::view::pane::exact(variable.slots[slot].points)
        ]
    });
    Ok(Pane::table(
        format!("{} · by bin", variable.name),
        columns![
            bin: "Bin",
            then: "Then",
            now: "Now",
            csi: "CSI",
            shift: "Shift",
            points: "Points",
        ],
        rows,
    ))
}
