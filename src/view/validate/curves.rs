//! The curves that take rows from the lowest score up.

use super::measures::distributions;
use crate::analysis::evidence::validation::cumulative_shares;
use crate::error::Result;
use crate::stats::{Counts, ScoreDistribution};
use crate::text::brief;
use crate::view::pane::decimal;
use crate::view::{Chart, Context, Mark, Pane, Series, Stroke};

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
