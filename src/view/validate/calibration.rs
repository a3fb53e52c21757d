//! The card's PDs against the outcomes, band by band.

use super::measures::{band_label, calibrations, distributions};
use crate::analysis::evidence::validation::deciles;
use crate::error::Result;
use crate::stats::measure::significance::binomial_p;
use crate::stats::{Band, observed_pdo, ratio};
use crate::text::fixed;
use crate::view::pane::{count, decimal, p_value};
use crate::view::{Context, Pane, Series, Stroke, Tone, columns, row};

pub fn calibration(context: &Context) -> Result<Pane> {
    let calibrations = calibrations(context)?;
    let rows = calibrations.iter().flat_map(|(name, calibration)| {
        calibration.bands.iter().map(move |(band, expected)| {
            let p = ratio(*expected, band.counts.total())
                .and_then(|rate| binomial_p(band.counts.scaled(1.0 / calibration.unit), rate));
            row![
                name,
                band_label(band),
                count(band.counts.total()),
                decimal(*expected, 1),
                count(band.counts.bads),
                p_value(p)
            ]
            .toned(p.is_some_and(|p| p < 0.01), Tone::Warning)
        })
    });
    Ok(Pane::table(
        "Expected against actual bads",
        columns![sample: "Sample", band: "Band", rows: "Rows", expected: "Expected", actual: "Actual", p: "p"],
        rows,
    ).picturing("actual").grouped())
}

pub fn calibration_chart(context: &Context) -> Result<Pane> {
    let point = |(band, expected): &(Band, f64)| {
        Some((100.0 * ratio(*expected, band.counts.total())?, 100.0 * band.counts.bad_rate()?))
    };
    let mut series: Vec<_> = calibrations(context)?
        .into_iter()
        .map(|(name, calibration)| {
            Series::new(name, Stroke::Line, calibration.bands.iter().filter_map(point))
        })
        .collect();
    let reach = series
        .iter()
        .flat_map(|series| &series.points)
        .fold(0.0, |reach, (expected, _)| expected.max(reach));
    series.push(Series::new("perfect", Stroke::Guide, [(0.0, 0.0), (reach, reach)]));
    Ok(Pane::chart("Calibration", ["expected bad %", "actual bad %"], series))
}

pub fn log_odds(context: &Context) -> Result<Pane> {
    let (distributions, scale) = (distributions(context)?, context.points()?.card.scale);
    let mut series: Vec<_> = distributions
        .iter()
        .map(|(name, distribution)| {
            Series::new(name, Stroke::Line, deciles(distribution).iter().filter_map(Band::log_odds))
        })
        .collect();
    let designed: Vec<_> =
        series[0].points.iter().map(|&(score, _)| (score, -scale.log_odds_of_bad(score))).collect();
    series.push(Series::new("designed", Stroke::Guide, designed));
    let observed: Vec<_> = distributions
        .iter()
        .filter_map(|(name, distribution)| {
            Some(format!("{name} {}", fixed(observed_pdo(&deciles(distribution))?, 1)))
        })
        .collect();
    Ok(Pane::chart(
        format!("Log-odds · PDO {}; {}", fixed(scale.pdo(), 1), observed.join(", ")),
        ["score", "ln good:bad"],
        series,
    ))
}
