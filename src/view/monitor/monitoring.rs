//! Step 9: new data against development.

use std::ops::Deref;
use std::sync::Arc;

use crate::analysis::evidence::monitor::{Assessment, Findings, Overrides, Stability, Verdict};
use crate::analysis::evidence::validation::rank_breaks;
use crate::card::Card;
use crate::error::{Result, input, usage};
use crate::stats::measure::significance::{binomial_p, stability_parts};
use crate::stats::ratio;
use crate::text::{self, Named, find_name};
use crate::view::pane::{count, decimal, p_value, percent, signed};
use crate::view::validate::validation::band_label;
use crate::view::{Cell, Chart, Context, Pane, Place, Series, Stroke, Subject, Tone, columns, row};

/// The findings on all the new data, read from a shared assessment.
pub struct Overall(Arc<Assessment>);

impl Deref for Overall {
    type Target = Findings;

    fn deref(&self) -> &Findings {
        &self.0.overall
    }
}

pub fn overall(context: &Context) -> Result<(Arc<Card>, Overall)> {
    let assessment = context.assessment()?;
    Ok((context.deployed_card()?, Overall(assessment)))
}

/// The name and the findings of each period or segment, read from a shared assessment.
#[derive(Default)]
pub struct ByGroup(Option<Arc<Assessment>>);

impl Deref for ByGroup {
    type Target = [(String, Findings)];

    fn deref(&self) -> &Self::Target {
        self.0.as_ref().map_or(&[], |assessment| &assessment.groups)
    }
}

pub fn by_group(context: &Context) -> Result<ByGroup> {
    let assessment = context.assessment()?;
    if matches!(&assessment.groups[..], [(name, _)] if name.is_empty()) {
        return Err(usage!(
            "the data is not divided; name a period or segment with --by, or: \
             monitor FILE by COLUMN"
        ));
    }
    Ok(ByGroup(Some(assessment)))
}

fn share(weights: &[f64], index: usize) -> Cell {
    percent(ratio(weights[index], weights.iter().sum()))
}

pub fn verdict(context: &Context) -> Result<Pane> {
    let (_, findings) = overall(context)?;
    let verdict = findings.verdict;
    let rows = findings.grounds.iter().cloned().map(|(level, ground)| {
        row![level.to_string(), ground].toned(level != Verdict::Stable, Tone::Warning)
    });
    Ok(Pane::table(
        format!("Verdict: {verdict} · {} rows", text::count(findings.rows)),
        columns![calls_for: "Calls for", ground: "Ground"],
        rows,
    )
    .noting(
        Tone::Plain,
        (findings.known.total.total() == 0.0)
            .then(|| "There are no outcomes, so only stability is judged.".into()),
    )
    .warn(context.observed()?.warnings.clone()))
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

pub fn outcomes(context: &Context) -> Result<Pane> {
    let (card, now) = overall(context)?;
    if now.known.total.total() == 0.0 {
        return Err(input!(
            "the new data has no outcomes; name their column with --target, or: monitor FILE target COLUMN"
        ));
    }
    let breaks = rank_breaks(&now.bands.iter().map(|band| band.counts).collect::<Vec<_>>());
    let rows = now.bands.iter().zip(&now.expected_bads).zip(breaks).map(
        |((band, &expected), is_break)| {
            let p = ratio(expected, band.counts.total())
                .and_then(|rate| binomial_p(band.counts.scaled(1.0 / now.unit), rate));
            row![
                band_label(band),
                count(band.counts.total()),
                decimal(expected, 1),
                count(band.counts.bads),
                percent(band.counts.bad_rate()),
                p_value(p),
                if is_break { "break" } else { "" }
            ]
            .toned(is_break || p.is_some_and(|p| p < 0.01), Tone::Warning)
        },
    );
    let shown = |value: Option<f64>, decimals| {
        value.map_or("none".into(), |value| text::fixed(value, decimals))
    };
    Ok(Pane::table(
        format!("Expected against actual bads · index {}", shown(now.bads_index(), 4)),
        columns![
            band: "Band",
            rows: "Rows",
            expected: "Expected",
            actual: "Actual",
            bad_rate: "Bad rate",
            p: "p",
            order: "Order",
        ],
        rows,
    )
    .picturing("bad_rate")
    .note(format!(
        "Gini {} (was {} on {}) · KS {} · divergence {} · PDO {} (was {})",
        shown(now.known.gini(), 3),
        shown(card.reference.gini, 3),
        card.reference.gini_on(),
        shown(now.known.ks(), 3),
        shown(now.known.divergence(), 2),
        shown(now.observed_pdo(), 1),
        shown(card.reference.observed_pdo, 1)
    )))
}

pub fn overrides(context: &Context) -> Result<Pane> {
    let missing = || {
        usage!(
            "overrides need a cut-off, and a decision column (--decision, or: monitor FILE decision COLUMN)"
        )
    };
    let (_, now) = overall(context)?;
    let Overrides { below, approved_below, above, declined_above, outcomes_below, outcomes_above } =
        *now.overrides.as_ref().ok_or_else(missing)?;
    let line = |side: &str, overridden: f64, base: &str, of: f64| {
        row![side, count(overridden), base, count(of), percent(ratio(overridden, of))]
    };
    let rows = [
        line("low-side", approved_below, "below the cut-off", below),
        line("low-side", approved_below, "approved", approved_below + above - declined_above),
        line("high-side", declined_above, "at or above the cut-off", above),
        line("high-side", declined_above, "declined", declined_above + below - approved_below),
    ];
    let rates = outcomes_below.bad_rate().zip(outcomes_above.bad_rate());
    let note = rates.map(|(below, above)| {
        format!(
            "Low-side overrides have a bad rate of {}, other approvals {}.",
            text::percent(below),
            text::percent(above)
        )
    });
    Ok(Pane::table(
        "Overrides",
        columns![
            side: "Side",
            overrides: "Overrides",
            of_those: "Of those",
            base: "Base",
            rate: "Rate",
        ],
        rows,
    )
    .noting(Tone::Plain, note))
}

/// Neighbouring monitoring bands are joined, to give a few curves.
pub fn vintages(context: &Context) -> Result<Pane> {
    const BANDS_PER_CURVE: usize = 2;
    let (observed, vintages, card) =
        (context.observed()?, context.vintages()?, context.deployed_card()?);
    let bands: foldhash::HashMap<_, _> =
        observed.accounts.iter().map(|(id, band)| (id, band / BANDS_PER_CURVE)).collect();
    let cuts: Vec<_> = card
        .reference
        .cuts
        .iter()
        .copied()
        .skip(BANDS_PER_CURVE - 1)
        .step_by(BANDS_PER_CURVE)
        .collect();
    if !vintages.accounts.iter().any(|account| bands.contains_key(&account.id)) {
        return Err(usage!(
            "no monitored account is in the panel; name their identifier with --id, or: monitor FILE id COLUMN"
        ));
    }
    let series = crate::binning::Range::between(&cuts).enumerate().map(|(band, range)| {
        let accounts: Vec<_> = vintages
            .accounts
            .iter()
            .filter(|account| bands.get(&account.id) == Some(&band))
            .collect();
        crate::view::data::vintage::series(range.label(), &accounts)
    });
    Ok(Pane::chart("Vintages by score band", crate::view::data::vintage::AXES, series))
}
