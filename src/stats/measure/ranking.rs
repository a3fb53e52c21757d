//! How well a score ranks. Higher scores are safer.

use super::significance::two_sided_p;
use crate::math::ln;
use crate::stats::{Counts, ratio};

/// Goods and bads at each distinct score, lowest first.
#[derive(Clone, Debug, Default)]
pub struct ScoreDistribution {
    pub scores: Vec<(f64, Counts)>,
    pub total: Counts,
    /// Under sampling weights, the sums of their squares at each score. Otherwise empty.
    squares: Vec<Counts>,
}

/// The scores from `low` up to, but not including, `high`.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    pub low: Option<f64>,
    pub high: Option<f64>,
    pub counts: Counts,
    pub mean_score: Option<f64>,
}

impl FromIterator<(f64, Counts)> for ScoreDistribution {
    fn from_iter<I: IntoIterator<Item = (f64, Counts)>>(rows: I) -> Self {
        let mut sums = foldhash::HashMap::<u64, Counts>::default();
        for (score, counts) in rows {
            if counts.total() > 0.0 && !score.is_nan() {
                // Adding zero turns -0 into 0.
                *sums.entry((score + 0.0).to_bits()).or_default() += counts;
            }
        }
        let mut scores: Vec<_> =
            sums.into_iter().map(|(bits, counts)| (f64::from_bits(bits), counts)).collect();
        scores.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        Self { total: scores.iter().map(|(_, counts)| *counts).sum(), scores, squares: Vec::new() }
    }
}

impl ScoreDistribution {
    pub fn of(scores: &[f64], outcomes: &[Counts]) -> Self {
        scores.iter().copied().zip(outcomes.iter().copied()).collect()
    }

    /// Of rows that are each one observation, whatever their weights.
    pub fn sampled(rows: impl Iterator<Item = (f64, Counts)> + Clone) -> Self {
        let (distribution, squares): (Self, Self) = (
            rows.clone().collect(),
            rows.map(|(score, counts)| (score, counts.squared())).collect(),
        );
        Self {
            squares: squares.scores.into_iter().map(|(_, squares)| squares).collect(),
            ..distribution
        }
    }

    /// How many goods and bads it is worth as evidence.
    pub fn effective(&self) -> Counts {
        if self.squares.is_empty() {
            self.total
        } else {
            self.total.effective(self.squares.iter().copied().sum())
        }
    }

    /// The weight that is worth one observation in a test of the bad rate.
    pub fn unit(&self) -> f64 {
        ratio(self.total.information(), self.effective().information()).unwrap_or(1.0)
    }

    pub fn scaled(&self, factor: f64) -> Self {
        self.scores.iter().map(|&(score, counts)| (score, counts.scaled(factor))).collect()
    }

    /// Each score, with its counts and those of all lower scores.
    pub fn ascending(&self) -> impl Iterator<Item = (f64, Counts, Counts)> + '_ {
        self.scores.iter().scan(Counts::default(), |below, &(score, counts)| {
            Some((score, counts, std::mem::replace(below, *below + counts)))
        })
    }

    /// For a good at each score, the share of bads it beats; for a bad, the share of goods that beat it.
    fn placements(&self) -> impl Iterator<Item = (Counts, f64, f64)> + '_ {
        self.ascending().map(|(_, here, below)| {
            let beaten = (below.bads + here.bads / 2.0) / self.total.bads;
            (here, beaten, 1.0 - (below.goods + here.goods / 2.0) / self.total.goods)
        })
    }

    /// Ties count as half.
    pub fn auc(&self) -> Option<f64> {
        let wins =
            self.ascending().map(|(_, here, below)| here.goods * (below.bads + here.bads / 2.0));
        ratio(wins.sum(), self.total.goods * self.total.bads)
    }

    pub fn gini(&self) -> Option<f64> {
        self.auc().map(|auc| 2.0 * auc - 1.0)
    }

    /// DeLong's standard error of the AUC.
    pub fn auc_error(&self) -> Option<f64> {
        let auc = self.auc()?;
        let deviation = |(at, (counts, good, bad))| {
            (self.squares.get(at).copied().unwrap_or(counts), good - auc, bad - auc)
        };
        delong_variance(self.placements().enumerate().map(deviation), self.total, self.effective())
            .map(f64::sqrt)
    }

    pub fn ks(&self) -> Option<f64> {
        let gap = |(_, here, below): (f64, Counts, Counts)| {
            ((below.bads + here.bads) / self.total.bads
                - (below.goods + here.goods) / self.total.goods)
                .abs()
        };
        self.total.has_both().then(|| self.ascending().map(gap).fold(0.0, f64::max))
    }

    fn mean_of(&self, weight: fn(Counts) -> f64, value: impl Fn(f64) -> f64) -> Option<f64> {
        ratio(
            self.scores.iter().map(|&(score, counts)| weight(counts) * value(score)).sum(),
            weight(self.total),
        )
    }

    pub fn mean(&self) -> Option<f64> {
        self.mean_of(Counts::total, |score| score)
    }

    pub fn divergence(&self) -> Option<f64> {
        let moments = |weight: fn(Counts) -> f64| {
            let mean = self.mean_of(weight, |score| score)?;
            Some((mean, self.mean_of(weight, |score| (score - mean).powi(2))?))
        };
        let (goods, bads) = (moments(|counts| counts.goods)?, moments(|counts| counts.bads)?);
        ratio((goods.0 - bads.0).powi(2), goods.1.midpoint(bads.1))
    }

    /// The cuts that give up to `bands` bands of about equal weight. Equal scores stay together.
    pub fn equal_cuts(&self, bands: usize) -> Vec<f64> {
        let band_of = |(score, here, below): (f64, Counts, Counts)| {
            (
                score,
                ((below.total() + here.total() / 2.0) / self.total.total() * bands as f64) as usize,
            )
        };
        let placed: Vec<_> = self.ascending().map(band_of).collect();
        placed
            .windows(2)
            .filter(|pair| pair[0].1 != pair[1].1 && pair[1].1 < bands)
            .map(|pair| pair[1].0)
            .collect()
    }

    pub fn bands(&self, cuts: &[f64]) -> Vec<Band> {
        let mut sums = vec![(Counts::default(), 0.0); cuts.len() + 1];
        for &(score, counts) in &self.scores {
            let sum = &mut sums[cuts.partition_point(|&cut| cut <= score)];
            *sum = (sum.0 + counts, sum.1 + score * counts.total());
        }
        let band = |(index, (counts, scores)): (usize, (Counts, f64))| Band {
            low: index.checked_sub(1).map(|below| cuts[below]),
            high: cuts.get(index).copied(),
            counts,
            mean_score: ratio(scores, counts.total()),
        };
        sums.into_iter().enumerate().map(band).collect()
    }
}

fn delong_variance(
    deviations: impl Iterator<Item = (Counts, f64, f64)>,
    total: Counts,
    effective: Counts,
) -> Option<f64> {
    let squares: Counts = deviations
        .map(|(counts, good, bad)| Counts::new(counts.goods * good * good, counts.bads * bad * bad))
        .sum();
    Some(
        ratio(squares.goods, total.goods * (total.goods - total.goods / effective.goods))?
            + ratio(squares.bads, total.bads * (total.bads - total.bads / effective.bads))?,
    )
}

/// DeLong's test of two scores on the same rows: the first's AUC less the second's, and the p-value.
pub fn paired_auc_test(
    first: &[f64],
    second: &[f64],
    outcomes: &[Counts],
    is_sampled: bool,
) -> Option<(f64, f64)> {
    let distributions = [first, second].map(|scores| ScoreDistribution::of(scores, outcomes));
    let gain = distributions[0].auc()? - distributions[1].auc()?;
    let placements =
        distributions.each_ref().map(|distribution| distribution.placements().collect::<Vec<_>>());
    let place = |which: usize, score: f64| {
        placements[which][distributions[which].scores.partition_point(|(other, _)| *other < score)]
    };
    let deviations = (0..outcomes.len()).filter(|&row| outcomes[row].total() > 0.0).map(|row| {
        let (a, b) = (place(0, first[row]), place(1, second[row]));
        (
            if is_sampled { outcomes[row].squared() } else { outcomes[row] },
            a.1 - b.1 - gain,
            a.2 - b.2 - gain,
        )
    });
    let total = distributions[0].total;
    let effective = if is_sampled {
        total.effective(outcomes.iter().map(|counts| counts.squared()).sum())
    } else {
        total
    };
    let variance = delong_variance(deviations, total, effective)?;
    Some((gain, if gain == 0.0 { 1.0 } else { two_sided_p(gain / variance.sqrt()) }))
}

impl Band {
    /// The mean score and the log of the good:bad odds, if the band has both outcomes.
    pub fn log_odds(&self) -> Option<(f64, f64)> {
        self.mean_score
            .filter(|_| self.counts.has_both())
            .map(|score| (score, ln(self.counts.goods / self.counts.bads)))
    }
}

/// The points that double the odds, by least squares over the bands. `None` unless odds rise with score.
pub fn observed_pdo(bands: &[Band]) -> Option<f64> {
    let points: Vec<_> = bands.iter().filter_map(Band::log_odds).collect();
    let mean = points.iter().map(|(score, _)| score).sum::<f64>() / points.len() as f64;
    let spread = points.iter().map(|(score, _)| (score - mean).powi(2)).sum();
    let slope =
        ratio(points.iter().map(|(score, log_odds)| (score - mean) * log_odds).sum(), spread)?;
    ratio(std::f64::consts::LN_2, slope)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn measures_match_the_worked_example() {
        let bads = [8769, 7261, 3619, 1982, 818, 523, 323, 285, 140, 56].map(f64::from);
        let distribution: ScoreDistribution = (0..10)
            .map(|band| (325.0 + 50.0 * band as f64, Counts::new(1e4 - bads[band], bads[band])))
            .collect();
        assert!((distribution.auc().unwrap() - 0.914407).abs() < 5e-7);
        assert!((distribution.ks().unwrap() - 0.690624).abs() < 5e-7);
        assert!((distribution.divergence().unwrap() - 4.02366).abs() < 5e-6);
        assert!(
            (observed_pdo(&distribution.bands(&distribution.equal_cuts(10))).unwrap() - 46.80)
                .abs()
                < 5e-3
        );
    }

    #[test]
    fn delong_matches_a_hand_calculation() {
        // Goods at 2, 4, 5 beat 1/2, 1, 1 of the bads; bads at 1, 3 lose to 1, 2/3 of the goods.
        let (good, bad) = (Counts::new(1.0, 0.0), Counts::new(0.0, 1.0));
        let (scores, outcomes) = ([1.0, 2.0, 3.0, 4.0, 5.0], [bad, good, bad, good, good]);
        let error = (1.0 / 12.0 / 3.0 + 1.0 / 18.0 / 2.0f64).sqrt();
        assert!(
            (ScoreDistribution::of(&scores, &outcomes).auc_error().unwrap() - error).abs() < 1e-12
        );
        let (gain, p_value) = paired_auc_test(&scores, &[7.0; 5], &outcomes, false).unwrap();
        assert!(
            (gain - 1.0 / 3.0).abs() < 1e-12 && (p_value - two_sided_p(gain / error)).abs() < 1e-12
        );
    }
}
