//! How the scores and the variables have moved since development.

use super::assessment::overall;
use crate::analysis::evidence::monitor::drift_readings::{
    DriftReading, mean_score_shift, most_drifted,
};
use crate::analysis::evidence::monitor::{Findings, Stability};
use crate::card::Card;
use crate::error::Result;
use crate::stats::measure::significance::stability_parts;
use crate::stats::ratio;
use crate::text::{self, Named, find_name};
use crate::view::pane::{count, decimal, exact, percent, signed};
use crate::view::validate::measures::band_label;
use crate::view::{Cell, Context, Pane, Subject, Tone, columns, row};

fn share(weights: &[f64], index: usize) -> Cell {
    percent(ratio(weights[index], weights.iter().sum()))
}

pub fn bands(context: &Context) -> Result<Pane> {
    let (card, now) = overall(context)?;
    let then = &card.reference;
    let parts = stability_parts(&then.booked.bands, &now.booked.bands);
    let rows = now.bands.iter().enumerate().map(|(index, band)| {
        let is_empty = now.booked.bands[index] == 0.0;
        row![
            band_label(band),
            share(&then.booked.bands, index),
            share(&now.booked.bands, index),
            decimal(parts[index], 4),
            share(&then.applicants.bands, index),
            share(&now.applicants.bands, index),
            if is_empty { "empty" } else { "" }
        ]
        .toned(is_empty, Tone::Warning)
    });

    let psi = decimal(now.psi, 4).text();
    let tpsi = decimal(now.tpsi, 4).text();
    let title = format!("PSI {psi} on the booked · TPSI {tpsi} on all applicants");
    let columns = columns![
        band: "Band",
        booked_then: "Booked then",
        booked_now: "Booked now",
        psi: "PSI",
        all_then: "All then",
        all_now: "All now",
        flag: "Flag",
    ];
    Ok(Pane::table(title, columns, rows))
}

pub fn variables(context: &Context) -> Result<Pane> {
    let (card, findings) = overall(context)?;
    let readings = DriftReading::all(&findings, &context.plan.review.thresholds);
    let rows = readings.iter().map(|reading| {
        let name = &card.variables[reading.variable].name;
        let drift = &findings.variables[reading.variable];
        row![
            name,
            decimal(drift.csi, 3),
            signed(drift.score_shift, 2),
            reading.stability.map_or("", Stability::name),
            count(drift.unseen)
        ]
        .about(Subject::Variable(name.clone()))
        .toned(reading.stability != Some(Stability::Stable), Tone::Warning)
    });

    let title = format!("Mean score {}", text::signed(mean_score_shift(&findings), 2));
    let columns = columns![
        variable: "Variable",
        csi: "CSI",
        shift: "Shift",
        reading: "Reading",
        unseen: "Unseen",
    ];
    Ok(Pane::table(title, columns, rows))
}

/// The variable that is asked for, or else the one that has drifted most.
pub fn drifted_variable(context: &Context, card: &Card, findings: &Findings) -> Result<usize> {
    let names = card.variables.iter().map(|variable| variable.name.as_str());
    match &context.focus.variable {
        Some(name) => find_name("variable of the card", name, names),
        None => Ok(most_drifted(findings).unwrap_or_default()),
    }
}

pub fn bins(context: &Context) -> Result<Pane> {
    let (card, findings) = overall(context)?;
    let index = drifted_variable(context, &card, &findings)?;
    let variable = &card.variables[index];
    let then = &card.reference.booked.slots[index];
    let now = &findings.booked.slots[index];
    let parts = stability_parts(then, now);

    let rows = (0..variable.slots.len()).map(|slot| {
        row![
            variable.bins.label(slot),
            share(then, slot),
            share(now, slot),
            decimal(parts[slot], 3),
            signed(findings.variables[index].shifts[slot], 2),
            exact(variable.slots[slot].points)
        ]
    });
    let columns = columns![
        bin: "Bin",
        then: "Then",
        now: "Now",
        csi: "CSI",
        shift: "Shift",
        points: "Points",
    ];
    Ok(Pane::table(format!("{} · by bin", variable.name), columns, rows))
}
