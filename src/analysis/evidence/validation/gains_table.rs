//! What is caught by taking rows from the lowest score up.

use crate::analysis::evidence::validation::{deciles, rank_breaks};
use crate::stats::{Band, Counts, ScoreDistribution, ratio};

/// The lowest few rows alone give a lift that is all noise.
const LEAST_SHARE_FOR_LIFT: f64 = 0.02;

/// One decile of scores.
pub struct GainsBand {
    pub band: Band,
    /// It is riskier than the band below it.
    pub is_break: bool,
    /// The shares of all goods and of all bads that are in this band or a lower one.
    pub goods_reached: Option<f64>,
    pub bads_reached: Option<f64>,
    /// Its bad rate over the overall one.
    pub lift: Option<f64>,
}

pub fn gains_table(distribution: &ScoreDistribution) -> Vec<GainsBand> {
    let all = distribution.total;
    let bands = deciles(distribution);
    let breaks = breaks_among(&bands);

    let mut table = Vec::new();
    let mut reached = Counts::default();
    for (band, is_break) in bands.into_iter().zip(breaks) {
        reached += band.counts;
        let rates = band.counts.bad_rate().zip(all.bad_rate());
        table.push(GainsBand {
            band,
            is_break,
            goods_reached: ratio(reached.goods, all.goods),
            bads_reached: ratio(reached.bads, all.bads),
            lift: rates.and_then(|(rate, overall)| ratio(rate, overall)),
        });
    }
    table
}

/// For each band, whether it is riskier than the one below.
pub fn breaks_among(bands: &[Band]) -> Vec<bool> {
    let counts: Vec<_> = bands.iter().map(|band| band.counts).collect();
    rank_breaks(&counts)
}

/// From the shares of all rows and of all bads that have been taken.
pub fn cumulative_lift(rows: f64, bads: f64) -> Option<f64> {
    (rows >= LEAST_SHARE_FOR_LIFT).then(|| bads / rows)
}

/// Where the KS statistic is reached.
pub struct WidestGap {
    pub score: f64,
    /// The shares of all goods and of all bads at or below that score.
    pub shares: Counts,
}

impl WidestGap {
    /// Of what `cumulative_shares` gives.
    pub fn among(cumulative: &[(f64, f64, Counts)]) -> Option<Self> {
        let gaps = cumulative.iter().map(|&(score, _, shares)| Self { score, shares });
        gaps.max_by(|a, b| a.width().total_cmp(&b.width()))
    }

    fn width(&self) -> f64 {
        (self.shares.bads - self.shares.goods).abs()
    }
}
