//! Step 8: ranking and calibration, sample by sample.

use crate::analysis::evidence::alerts::Alert;
use crate::analysis::evidence::validation::{
    Calibration, auc_interval, cumulative_shares, deciles, gini_interval, gini_reading, rank_breaks,
};
use crate::analysis::sample::samples::TRAIN;
use crate::analysis::scale::groups::Groups;
use crate::binning::Range;
use crate::error::{Result, usage};
use crate::stats::measure::significance::{binomial_p, stability_index};
use crate::stats::{Band, Counts, ScoreDistribution, observed_pdo, ratio};
use crate::text::{brief, fixed};
use crate::view::pane::chart::Series;
use crate::view::pane::{count, decimal, p_value, percent, row};
use crate::view::{Cell, Chart, Column, Context, Mark, Pane, Stroke, Tone, columns};

fn distributions(context: &Context) -> Result<Vec<(String, ScoreDistribution)>> {
    let (points, population) = (context.points()?, context.population()?);
    population.require_outcomes()?;
    Ok(population
        .filled_samples()
        .map(|(sample, name)| (name.to_owned(), points.distribution_of(sample)))
        .collect())
}

fn calibrations(context: &Context) -> Result<Vec<(String, Calibration)>> {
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

/// A chart of what lies at or below each score.
pub struct Shares {
    title: &'static str,
    axes: [&'static str; 2],
    guide: [(f64, f64); 2],
    /// From the shares of all rows, and of goods and bads.
    point: fn(f64, Counts) -> (f64, f64),
}

impl Shares {
    pub fn chart(&self, distributions: Vec<(String, ScoreDistribution)>) -> Pane {
        let series = distributions.into_iter().map(|(name, distribution)| {
            let shares = cumulative_shares(&distribution)
                .into_iter()
                .map(|(_, rows, shares)| (self.point)(rows, shares));
            Series::new(
                name,
                Stroke::Line,
                std::iter::once((self.point)(0.0, Counts::default())).chain(shares),
            )
        });
        Pane::chart(
            self.title,
            self.axes,
            series.chain([Series::new("chance", Stroke::Guide, self.guide)]),
        )
    }
}

const DIAGONAL: [(f64, f64); 2] = [(0.0, 0.0), (100.0, 100.0)];
pub const ROC: Shares = Shares {
    title: "ROC",
    axes: ["% of goods", "% of bads"],
    guide: DIAGONAL,
    point: |_, shares| (100.0 * shares.goods, 100.0 * shares.bads),
};
pub const LORENZ: Shares = Shares {
    title: "Lorenz",
    axes: ["% of bads", "% of goods"],
    guide: DIAGONAL,
    point: |_, shares| (100.0 * shares.bads, 100.0 * shares.goods),
};
const CAP: Shares = Shares {
    title: "Gains (CAP)",
    axes: ["% of rows", "% of bads"],
    guide: DIAGONAL,
    point: |rows, shares| (100.0 * rows, 100.0 * shares.bads),
};
/// The lowest few rows alone give a lift that is all noise.
const LIFT: Shares = Shares {
    title: "Lift",
    axes: ["% of rows", "lift"],
    guide: [(0.0, 1.0), (100.0, 1.0)],
    point: |rows, shares| (100.0 * rows, if rows < 0.02 { f64::NAN } else { shares.bads / rows }),
};

pub fn roc(context: &Context) -> Result<Pane> {
    Ok(ROC.chart(distributions(context)?))
}

pub fn lorenz(context: &Context) -> Result<Pane> {
    Ok(LORENZ.chart(distributions(context)?))
}

pub fn cap(context: &Context) -> Result<Pane> {
    Ok(CAP.chart(distributions(context)?))
}

pub fn lift(context: &Context) -> Result<Pane> {
    Ok(LIFT.chart(distributions(context)?))
}

pub fn ks(context: &Context) -> Result<Pane> {
    let population = context.population()?;
    let (sample, name) = population.judging_sample();
    let distribution = context.points()?.distribution_of(sample);
    let shares = cumulative_shares(&distribution);
    let series = |name, part: fn(Counts) -> f64| {
        Series::new(
            name,
            Stroke::Line,
            shares.iter().map(|&(score, _, shares)| (score, 100.0 * part(shares))),
        )
    };
    let mut chart = Chart::new(
        ["score", "cumulative %"],
        [series("good", |shares| shares.goods), series("bad", |shares| shares.bads)],
    );
    let gap = |shares: Counts| (shares.bads - shares.goods).abs();
    let widest = shares.iter().max_by(|a, b| gap(a.2).total_cmp(&gap(b.2)));
    chart.marks.extend(widest.map(|&(x, _, Counts { goods, bads })| Mark {
        x,
        name: "KS".into(),
        span: Some([100.0 * goods.min(bads), 100.0 * goods.max(bads)]),
    }));
    let at = widest.map_or(String::new(), |(score, ..)| format!(" at {}", brief(*score)));
    Ok(Pane::of_chart(format!("KS {}{at}, {name}", decimal(distribution.ks(), 3).text()), chart))
}

pub fn gains(context: &Context) -> Result<Pane> {
    let (mut rows, mut breaks) = (Vec::new(), 0);
    for (name, distribution) in distributions(context)? {
        let bands = deciles(&distribution);
        let mut reached = Counts::default();
        for (band, is_break) in
            bands.iter().zip(rank_breaks(&bands.iter().map(|band| band.counts).collect::<Vec<_>>()))
        {
            reached += band.counts;
            breaks += usize::from(is_break);
            let (goods, bads) = (
                ratio(reached.goods, distribution.total.goods),
                ratio(reached.bads, distribution.total.bads),
            );
            let lift = band
                .counts
                .bad_rate()
                .zip(distribution.total.bad_rate())
                .and_then(|(rate, overall)| ratio(rate, overall));
            let line = row![
                &name,
                band_label(band),
                count(band.counts.total()),
                percent(band.counts.bad_rate()),
                if is_break { "break" } else { "" },
                percent(bads),
                percent(goods),
                decimal(lift, 2)
            ];
            rows.push(line.with([count(band.counts.bads)]).toned(is_break, Tone::Warning));
        }
    }
    let title = format!("Gains table · {}", crate::text::plural(breaks, "rank-order break"));
    Ok(Pane::table(
        title,
        columns![sample: "Sample", band: "Band", rows: "Rows", bad_rate: "Bad rate", order: "Order", cum_bads: "Cum bads", cum_goods: "Cum goods", lift: "Lift", bads: "Bads"],
        rows,
    ).grouped().picturing("bad_rate"))
}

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

pub fn segments(context: &Context) -> Result<Pane> {
    let column = context.focus.arguments.first().or(context.plan.review.segment.as_ref());
    let column =
        column.ok_or_else(|| usage!("no segment is chosen; name a column with: segment COLUMN"))?;
    let (points, population) = (context.points()?, context.population()?);
    let (groups, probabilities) = (
        Groups::of(&population.table.find(column)?.values),
        points.card.probabilities(&points.scored),
    );
    let mut members = std::collections::BTreeMap::<_, Vec<_>>::new();
    for (sample, _) in population.filled_samples() {
        for row in population.rows_in(sample) {
            members.entry((groups.of_row[row], usize::from(sample))).or_default().push(row);
        }
    }
    let rows = members.into_iter().map(|((group, sample), rows)| {
        let distribution = population.distribution(&points.scored.scores, rows.iter().copied());
        let expected: Counts = rows
            .iter()
            .map(|&row| Counts::of(probabilities[row], population.known.rows[row].total()))
            .sum();
        let line = row![
            &groups.names[group],
            &population.sample_names[sample],
            count(distribution.total.total()),
            percent(distribution.total.bad_rate()),
            percent(expected.bad_rate()),
            decimal(distribution.gini(), 3)
        ];
        line.with(gini_ends(&distribution))
            .with([decimal(distribution.ks(), 3), decimal(distribution.divergence(), 2)])
    });
    Ok(Pane::table(
        format!("By {column}"),
        columns![segment: "Segment", sample: "Sample", rows: "Rows", bad_rate: "Bad rate", mean_pd: "Mean PD", gini: "Gini", low_95: "Low 95", high_95: "High 95", ks: "KS", divergence: "Divergence"],
        rows,
    ).picturing("bad_rate"))
}
