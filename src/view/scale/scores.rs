//! How the scores are spread, and how well they rank.

use crate::analysis::sample::samples::VALIDATION;
use crate::error::Result;
use crate::stats::{Counts, ScoreDistribution};
use crate::text;
use crate::view::pane::decimal;
use crate::view::{Context, Pane, Series, Stroke, columns, row};

/// The share of goods and of bads in equal steps of score.
pub fn distribution(context: &Context) -> Result<Pane> {
    const STEPS: f64 = 24.0;
    let (points, population) = (context.points()?, context.population()?);
    population.require_outcomes()?;
    let distributions: Vec<_> = population
        .filled_samples()
        .take(2)
        .map(|(sample, name)| {
            (if sample == VALIDATION { "valid" } else { name }, points.distribution_of(sample))
        })
        .collect();
    let all: ScoreDistribution =
        distributions.iter().flat_map(|(_, distribution)| distribution.scores.clone()).collect();
    let (least, most) = (all.scores[0].0, all.scores[all.scores.len() - 1].0);
    let unit = 1.0 / points.card.scale.units_per_point();
    let width = ((most - least) / STEPS / unit).ceil().max(1.0) * unit;
    let cuts: Vec<_> =
        (1..).map(|step| least + f64::from(step) * width).take_while(|&cut| cut <= most).collect();
    let bands = all.bands(&cuts);
    let series = |name, part: fn(Counts) -> f64| {
        Series::new(
            name,
            Stroke::Line,
            (0..).zip(&bands).map(|(step, band)| {
                (
                    least + (f64::from(step) + 0.5) * width,
                    100.0 * part(band.counts) / part(all.total),
                )
            }),
        )
    };
    let ginis: Vec<_> = distributions
        .iter()
        .map(|(name, distribution)| format!("{name} {}", decimal(distribution.gini(), 3).text()))
        .collect();
    Ok(Pane::chart(
        format!("Gini {} · scores", ginis.join(", ")),
        ["score", "%"],
        [series("good", |counts| counts.goods), series("bad", |counts| counts.bads)],
    ))
}

pub fn ranking(context: &Context) -> Result<Pane> {
    let (points, population) = (context.points()?, context.population()?);
    population.require_outcomes()?;
    // Steps of a ten-thousandth in log-odds are far below the decimals shown, and spare a sort of all rows.
    let mut card = points.card.clone();
    // An override is no rounding, so it stays in the scores that the rounded ones are set against.
    for variable in &mut card.variables {
        let Some(fitted) = variable.slots.iter().find(|slot| !slot.is_own).copied() else {
            continue;
        };
        for slot in variable.slots.iter_mut().filter(|slot| slot.is_own) {
            slot.log_odds = fitted.log_odds + (fitted.points - slot.points) / card.scale.factor;
        }
    }
    let overridden = text::some_of(
        card.variables
            .iter()
            .filter(|variable| variable.slots.iter().any(|slot| slot.is_own))
            .map(|variable| &variable.name),
        3,
    );
    let unrounded: Vec<_> = card
        .log_odds(&points.scored)
        .into_iter()
        .map(|log_odds| (-1e4 * log_odds).round())
        .collect();
    let rows = population.filled_samples().map(|(sample, name)| {
        let distribution = points.distribution_of(sample);
        let exact: ScoreDistribution = population
            .rows_in(sample)
            .map(|row| (unrounded[row], population.known.rows[row]))
            .collect();
        let lost = exact.gini().zip(distribution.gini()).map(|(exact, rounded)| exact - rounded);
        row![
            name,
            decimal(distribution.gini(), 3),
            decimal(distribution.auc(), 3),
            decimal(distribution.ks(), 3),
            decimal(lost, 4)
        ]
    });
    Ok(Pane::table(
        "Ranking",
        columns![sample: "Sample", gini: "Gini", auc: "AUC", ks: "KS", rounding_loss: "Rounding loss"],
        rows,
    )
    .warn((!overridden.is_empty()).then(|| format!("With the override of {overridden}"))))
}
