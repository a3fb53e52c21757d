//! The measures of ranking and calibration, sample by sample.

use crate::analysis::evidence::alerts::Alert;
use crate::analysis::evidence::validation::{
    Calibration, auc_interval, deciles, gini_interval, gini_reading,
};
use crate::analysis::sample::samples::TRAIN;
use crate::binning::Range;
use crate::error::Result;
use crate::stats::measure::significance::stability_index;
use crate::stats::{Band, ScoreDistribution, observed_pdo, ratio};
use crate::view::pane::{count, decimal, p_value, percent};
use crate::view::{Cell, Column, Context, Pane, columns, row};

pub fn distributions(context: &Context) -> Result<Vec<(String, ScoreDistribution)>> {
    let (points, population) = (context.points()?, context.population()?);
    population.require_outcomes()?;
    Ok(population
        .filled_samples()
        .map(|(sample, name)| (name.to_owned(), points.distribution_of(sample)))
        .collect())
}

pub fn calibrations(context: &Context) -> Result<Vec<(String, Calibration)>> {
    let (points, population) = (context.points()?, context.population()?);
    population.require_outcomes()?;
    let probabilities = points.card.probabilities(&points.scored);
    let of = |sample: u8| {
        Calibration::of(
            &points.scored.scores,
            &probabilities,
            &population.sample(sample),
            sample == TRAIN,
            points.distribution_of(sample).unit(),
        )
    };
    Ok(population.filled_samples().map(|(sample, name)| (name.to_owned(), of(sample))).collect())
}

pub fn band_label(band: &Band) -> String {
    Range { low: band.low, high: band.high }.label()
}

pub fn gini_ends(distribution: &ScoreDistribution) -> [Cell; 2] {
    let ends = gini_interval(distribution);
    [ends.map(|(low, _)| low), ends.map(|(_, high)| high)].map(|end| decimal(end, 3))
}

pub fn summary(context: &Context) -> Result<Pane> {
    const MEASURES: [&str; 17] = [
        "Rows",
        "Bad rate",
        "Gini",
        "Gini low 95",
        "Gini high 95",
        "Reading",
        "AUC",
        "AUC low 95",
        "AUC high 95",
        "KS",
        "Divergence",
        "Observed PDO",
        "Mean PD",
        "Brier",
        "Hosmer-Lemeshow",
        "Hosmer-Lemeshow p",
        "PSI against train",
    ];
    let distributions = distributions(context)?;
    let may_leak = context.alerts()?.iter().any(Alert::is_open_leak);
    let cuts = distributions[0].1.equal_cuts(10);
    let spread = |distribution: &ScoreDistribution| {
        distribution.bands(&cuts).iter().map(|band| band.counts.total()).collect::<Vec<_>>()
    };
    let column = |((_, distribution), (_, calibration)): (
        &(String, ScoreDistribution),
        (String, Calibration),
    )|
     -> [Cell; 17] {
        let ([low, high], auc) = (gini_ends(distribution), auc_interval(distribution));
        [
            count(distribution.total.total()),
            percent(distribution.total.bad_rate()),
            decimal(distribution.gini(), 3),
            low,
            high,
            distribution
                .gini()
                .map_or("", |_| if may_leak { "may leak" } else { gini_reading(distribution) })
                .into(),
            decimal(distribution.auc(), 3),
            decimal(auc.map(|(low, _)| low), 3),
            decimal(auc.map(|(_, high)| high), 3),
            decimal(distribution.ks(), 3),
            decimal(distribution.divergence(), 3),
            decimal(observed_pdo(&deciles(distribution)), 1),
            percent(ratio(
                calibration.bands.iter().map(|(_, expected)| expected).sum(),
                distribution.total.total(),
            )),
            decimal(calibration.brier, 4),
            decimal(calibration.hosmer_lemeshow, 1),
            p_value(calibration.p_value),
            decimal(stability_index(&spread(&distributions[0].1), &spread(distribution)), 3),
        ]
    };
    let columns: Vec<_> = distributions.iter().zip(calibrations(context)?).map(column).collect();
    let line = |(index, &measure): (usize, &&str)| {
        row![measure].with(columns.iter().map(|column| column[index].clone()))
    };
    let mut rows: Vec<_> = MEASURES.iter().enumerate().map(line).collect();
    let population = context.population()?;
    if population.is_sampled {
        rows[0].cells[0] = "Weight".into();
        rows.insert(
            0,
            row!["Rows"].with(
                population
                    .filled_samples()
                    .map(|(sample, _)| count(population.rows_in(sample).count() as f64)),
            ),
        );
    }
    Ok(Pane::table(
        "Validation, on known outcomes only",
        columns![measure: "Measure"]
            .into_iter()
            .chain(distributions.iter().map(|(name, _)| Column::named(name))),
        rows,
    )
    .warn(crate::view::meaning_of_bad(&population)))
}
