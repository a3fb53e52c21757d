//! Known and inferred bad rates, in bands of the accepts-only score.

use super::inference::{inferred, of_rejects, scores};
use crate::analysis::evidence::validation::BANDS;
use crate::error::Result;
use crate::stats::{Band, ScoreDistribution};
use crate::view::pane::{count, percent};
use crate::view::{Context, Pane, Series, Stroke, columns, row};

/// The accepts and the rejects in the same bands of the accepts-only score.
fn bands_of(context: &Context) -> Result<Vec<(Band, Band)>> {
    let inferred = inferred(context)?;
    let (scale, exact) =
        (context.plan.card.points.scaling.scale(), scores(context, &*context.accepts_model()?)?);
    let (scores, cuts): (Vec<_>, Vec<_>) = match &inferred.cuts {
        // A cut in log-odds starts a band, so as a score it ends one.
        Some(cuts) => (exact, cuts.iter().rev().map(|&cut| scale.score(cut).next_up()).collect()),
        None => {
            let scores: Vec<_> = exact.into_iter().map(f64::round).collect();
            let cuts = ScoreDistribution::of(&scores, &inferred.outcomes.rows).equal_cuts(BANDS);
            (scores, cuts)
        }
    };
    let [accepts, rejects] = [&*context.population()?.training, &of_rejects(context, &inferred)?]
        .map(|outcomes| {
            ScoreDistribution::of(&scores, &outcomes.rows).scaled(outcomes.unit).bands(&cuts)
        });
    Ok(accepts.into_iter().zip(rejects).collect())
}

pub fn bands(context: &Context) -> Result<Pane> {
    let rows = bands_of(context)?.into_iter().map(|(accepts, rejects)| {
        let [low, high] =
            [accepts.low, accepts.high].map(|end| end.map(|end| (10.0 * end).ceil() / 10.0));
        let label = crate::view::validate::measures::band_label(&Band { low, high, ..accepts });
        row![
            label,
            count(accepts.counts.total()),
            percent(accepts.counts.bad_rate()),
            count(rejects.counts.total()),
            percent(rejects.counts.bad_rate())
        ]
    });
    Ok(Pane::table(
        "By accepts-only score",
        columns![band: "Band", accepts: "Accepts", known_bad: "Known bad", rejects: "Rejects", inferred_bad: "Inferred bad"],
        rows,
    ))
}

pub fn band_chart(context: &Context) -> Result<Pane> {
    let (accepts, rejects): (Vec<_>, Vec<_>) = bands_of(context)?.into_iter().unzip();
    let series = |name, bands: Vec<Band>| {
        Series::new(
            name,
            Stroke::Line,
            bands
                .iter()
                .filter_map(|band| Some((band.mean_score?, 100.0 * band.counts.bad_rate()?))),
        )
    };
    Ok(Pane::chart(
        "Known and inferred bad rate",
        ["score", "bad %"],
        [series("known", accepts), series("inferred", rejects)],
    ))
}
