//! How the new accounts turned out, and the decisions against the cut-off.

use super::assessment::overall;
use crate::analysis::evidence::band_tests::BandTest;
use crate::analysis::evidence::gains_table::breaks_among;
use crate::analysis::evidence::monitor::{Findings, Overrides};
use crate::card::Card;
use crate::error::{Result, input, usage};
use crate::stats::ratio;
use crate::text;
use crate::view::pane::{count, decimal, p_value, percent};
use crate::view::validate::measures::band_label;
use crate::view::{Context, Pane, Tone, columns, row};

pub fn outcomes(context: &Context) -> Result<Pane> {
    let (card, now) = overall(context)?;
    if now.known.total.total() == 0.0 {
        return Err(input!(
            "the new data has no outcomes; name their column with --target, or: \
             monitor FILE target COLUMN"
        ));
    }

    let mut rows = Vec::new();
    for (test, is_break) in BandTest::in_monitoring(&now).iter().zip(breaks_among(&now.bands)) {
        let counts = test.band.counts;
        let line = row![
            band_label(&test.band),
            count(counts.total()),
            decimal(test.expected_bads, 1),
            count(counts.bads),
            percent(counts.bad_rate()),
            p_value(test.p_value),
            if is_break { "break" } else { "" }
        ];
        rows.push(line.toned(is_break || test.is_off(), Tone::Warning));
    }
    let title = format!("Expected against actual bads · index {}", shown(now.bads_index(), 4));
    let columns = columns![
        band: "Band",
        rows: "Rows",
        expected: "Expected",
        actual: "Actual",
        bad_rate: "Bad rate",
        p: "p",
        order: "Order",
    ];
    Ok(Pane::table(title, columns, rows).picturing("bad_rate").note(power_note(&card, &now)))
}

fn power_note(card: &Card, now: &Findings) -> String {
    format!(
        "Gini {} (was {} on {}) · KS {} · divergence {} · PDO {} (was {})",
        shown(now.known.gini(), 3),
        shown(card.reference.gini, 3),
        card.reference.gini_on(),
        shown(now.known.ks(), 3),
        shown(now.known.divergence(), 2),
        shown(now.observed_pdo(), 1),
        shown(card.reference.observed_pdo, 1)
    )
}

fn shown(figure: Option<f64>, decimals: usize) -> String {
    figure.map_or("none".into(), |figure| text::fixed(figure, decimals))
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
