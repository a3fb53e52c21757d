//! How well a score ranks. Higher scores are safer.

use std::f64::consts::LN_2;

use hashbrown::HashMap;

use super::significance::two_sided_p;
use crate::math::ln;
use crate::ordering::join_equal;
use crate::parallel::InParallel;
use crate::stats::{Counts, WeightKind, ratio};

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

/// What a good and a bad at some score add to the AUC, in DeLong's terms.
#[derive(Clone, Copy)]
struct Placement {
    /// The share of bads that a good beats.
    of_good: f64,
    /// The share of goods that beat a bad.
    of_bad: f64,
}

impl Placement {
    /// The squared distances from the mean, for the goods and the bads of these weights.
    fn squares_around(self, mean: f64, weights: Counts) -> Counts {
        let (good, bad) = (self.of_good - mean, self.of_bad - mean);
        Counts::new(weights.goods * good * good, weights.bads * bad * bad)
    }

    fn less(self, other: Self) -> Self {
        Self { of_good: self.of_good - other.of_good, of_bad: self.of_bad - other.of_bad }
    }
}

impl FromIterator<(f64, Counts)> for ScoreDistribution {
    fn from_iter<I: IntoIterator<Item = (f64, Counts)>>(rows: I) -> Self {
        let mut gathered = Gathered::default();
        for (score, counts) in rows {
            gathered.add(score, counts);
        }
        gathered.into_distribution()
    }
}

/// Points have few values, which a table sums. Log-odds have so many that a sort is quicker, so the
/// rows that come once the table is full are only listed.
#[derive(Default)]
struct Gathered {
    by_bits: HashMap<u64, Counts>,
    later_rows: Vec<(f64, Counts)>,
}

impl Gathered {
    const MOST_IN_TABLE: usize = 100_000;

    #[inline]
    fn add(&mut self, score: f64, counts: Counts) {
        let is_counted = counts.total() > 0.0 && !score.is_nan();
        if !is_counted {
            return;
        }
        // Adding zero turns -0 into 0.
        let score = score + 0.0;
        if self.by_bits.len() < Self::MOST_IN_TABLE {
            *self.by_bits.entry(score.to_bits()).or_default() += counts;
        } else {
            self.later_rows.push((score, counts));
        }
    }

    fn into_distribution(self) -> ScoreDistribution {
        let Self { by_bits, later_rows: mut rows } = self;
        rows.splice(..0, by_bits.into_iter().map(|(bits, counts)| (f64::from_bits(bits), counts)));
        let scores = joined_by_score(rows);
        let total = scores.iter().map(|(_, counts)| *counts).sum();
        ScoreDistribution { scores, total, squares: Vec::new() }
    }
}

/// Equal scores are added in the order that they come in.
fn joined_by_score(mut scores: Vec<(f64, Counts)>) -> Vec<(f64, Counts)> {
    /// From here it pays to sort the halves side by side. The last sort then only merges them.
    const MANY: usize = 100_000;
    let sort = |scores: &mut [(f64, Counts)]| scores.sort_by(|a, b| a.0.total_cmp(&b.0));
    if scores.len() >= MANY {
        let half = scores.len().div_ceil(2);
        scores.chunks_mut(half).for_each_in_parallel(sort);
    }
    sort(&mut scores);
    join_equal(scores)
}

impl ScoreDistribution {
    /// Of rows whose weights are of this kind.
    pub fn weighted(kind: WeightKind, rows: impl Iterator<Item = (f64, Counts)> + Clone) -> Self {
        match kind {
            WeightKind::Frequency => rows.collect(),
            WeightKind::Sampling => Self::sampled(rows),
        }
    }

    pub fn of(scores: &[f64], outcomes: &[Counts]) -> Self {
        scores.iter().copied().zip(outcomes.iter().copied()).collect()
    }

    /// Of rows that are each one observation, whatever their weights.
    pub fn sampled(rows: impl Iterator<Item = (f64, Counts)> + Clone) -> Self {
        let distribution: Self = rows.clone().collect();
        let squared: Self = rows.map(|(score, counts)| (score, counts.squared())).collect();
        let squares = squared.scores.into_iter().map(|(_, squares)| squares).collect();
        Self { squares, ..distribution }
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

    /// For each score.
    fn placements(&self) -> impl Iterator<Item = Placement> + '_ {
        self.ascending().map(|(_, here, below)| Placement {
            of_good: (below.bads + here.bads / 2.0) / self.total.bads,
            of_bad: 1.0 - (below.goods + here.goods / 2.0) / self.total.goods,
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
        let squares = self.placements().enumerate().map(|(at, placement)| {
            let (_, counts) = self.scores[at];
            placement.squares_around(auc, self.squares.get(at).copied().unwrap_or(counts))
        });
        delong_variance(squares.sum(), self.total, self.effective()).map(f64::sqrt)
    }

    pub fn ks(&self) -> Option<f64> {
        let gap = |(_, here, below): (f64, Counts, Counts)| {
            let up_to = below + here;
            (up_to.bads / self.total.bads - up_to.goods / self.total.goods).abs()
        };
        self.total.has_both().then(|| self.ascending().map(gap).fold(0.0, f64::max))
    }

    fn mean_of(&self, weight: fn(Counts) -> f64, value: impl Fn(f64) -> f64) -> Option<f64> {
        let sum = self.scores.iter().map(|&(score, counts)| weight(counts) * value(score)).sum();
        ratio(sum, weight(self.total))
    }

    pub fn mean(&self) -> Option<f64> {
        self.mean_of(Counts::total, |score| score)
    }

    /// The squared gap between the mean scores of goods and bads, over their mean variance.
    pub fn divergence(&self) -> Option<f64> {
        let mean_and_variance = |weight: fn(Counts) -> f64| {
            let mean = self.mean_of(weight, |score| score)?;
            Some((mean, self.mean_of(weight, |score| (score - mean).powi(2))?))
        };
        let (good_mean, good_variance) = mean_and_variance(|counts| counts.goods)?;
        let (bad_mean, bad_variance) = mean_and_variance(|counts| counts.bads)?;
        ratio((good_mean - bad_mean).powi(2), good_variance.midpoint(bad_variance))
    }

    /// The cuts that give up to `bands` bands of about equal weight. Equal scores stay together.
    pub fn equal_cuts(&self, bands: usize) -> Vec<f64> {
        let mut cuts = Vec::new();
        let mut previous = None;
        for (score, here, below) in self.ascending() {
            // A score goes to the band in which the middle of its weight lies.
            let middle = (below.total() + here.total() / 2.0) / self.total.total();
            let band = (middle * bands as f64) as usize;
            if previous.is_some_and(|previous| previous != band) && band < bands {
                cuts.push(score);
            }
            previous = Some(band);
        }
        cuts
    }

    pub fn bands(&self, cuts: &[f64]) -> Vec<Band> {
        let mut sums = vec![(Counts::default(), 0.0); cuts.len() + 1];
        for &(score, counts) in &self.scores {
            let (in_band, scores) = &mut sums[cuts.partition_point(|&cut| cut <= score)];
            *in_band += counts;
            *scores += score * counts.total();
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

/// From the placements' squared distances from their mean.
fn delong_variance(squares: Counts, total: Counts, effective: Counts) -> Option<f64> {
    let of_goods =
        ratio(squares.goods, total.goods * (total.goods - total.goods / effective.goods))?;
    let of_bads = ratio(squares.bads, total.bads * (total.bads - total.bads / effective.bads))?;
    Some(of_goods + of_bads)
}

/// DeLong's test of two scores on the same rows: the first's AUC less the second's, and the
/// p-value.
pub fn paired_auc_test(
    first: &[f64],
    second: &[f64],
    outcomes: &[Counts],
    weight_kind: WeightKind,
) -> Option<(f64, f64)> {
    let distributions = [first, second].map(|scores| ScoreDistribution::of(scores, outcomes));
    let gain = distributions[0].auc()? - distributions[1].auc()?;
    let placements =
        distributions.each_ref().map(|distribution| distribution.placements().collect::<Vec<_>>());
    let place = |which: usize, score: f64| {
        placements[which][distributions[which].scores.partition_point(|(other, _)| *other < score)]
    };
    let squares = (0..outcomes.len()).filter(|&row| outcomes[row].total() > 0.0).map(|row| {
        let weights = match weight_kind {
            WeightKind::Frequency => outcomes[row],
            WeightKind::Sampling => outcomes[row].squared(),
        };
        place(0, first[row]).less(place(1, second[row])).squares_around(gain, weights)
    });

    let total = distributions[0].total;
    let effective = match weight_kind {
        WeightKind::Frequency => total,
        WeightKind::Sampling => {
            total.effective(outcomes.iter().map(|counts| counts.squared()).sum())
        }
    };
    let variance = delong_variance(squares.sum(), total, effective)?;
    Some((gain, if gain == 0.0 { 1.0 } else { two_sided_p(gain / variance.sqrt()) }))
}

impl Band {
    /// The mean score and the log of the good:bad odds, if the band has both outcomes.
    pub fn log_odds(&self) -> Option<(f64, f64)> {
        let score = self.mean_score?;
        self.counts.has_both().then(|| (score, ln(self.counts.goods / self.counts.bads)))
    }
}

/// The points that double the odds, by least squares over the bands. `None` unless odds rise with
/// score.
pub fn observed_pdo(bands: &[Band]) -> Option<f64> {
    let points: Vec<_> = bands.iter().filter_map(Band::log_odds).collect();
    let mean = points.iter().map(|(score, _)| score).sum::<f64>() / points.len() as f64;
    let spread = points.iter().map(|(score, _)| (score - mean).powi(2)).sum();
    let rise = points.iter().map(|(score, log_odds)| (score - mean) * log_odds).sum();
    let slope = ratio(rise, spread)?;
    ratio(LN_2, slope)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_distinct_scores_are_in_order_with_their_counts() {
        const SCORES: usize = 120_000;
        // Each score comes three times, once with no weight.
        let row = |row: usize| ((row * 7 % SCORES) as f64, Counts::new((row / SCORES) as f64, 0.0));
        let distribution: ScoreDistribution = (0..3 * SCORES).map(row).collect();
        let expected = (0..SCORES).map(|score| (score as f64, Counts::new(3.0, 0.0)));
        assert!(distribution.scores.into_iter().eq(expected));
    }

    #[test]
    fn measures_match_the_worked_example() {
        let bads = [8769, 7261, 3619, 1982, 818, 523, 323, 285, 140, 56].map(f64::from);
        let distribution: ScoreDistribution = (0..10)
            .map(|band| (325.0 + 50.0 * band as f64, Counts::new(1e4 - bads[band], bads[band])))
            .collect();
        assert!((distribution.auc().unwrap() - 0.914407).abs() < 5e-7);
        assert!((distribution.ks().unwrap() - 0.690624).abs() < 5e-7);
        assert!((distribution.divergence().unwrap() - 4.02366).abs() < 5e-6);
        let bands = distribution.bands(&distribution.equal_cuts(10));
        assert!((observed_pdo(&bands).unwrap() - 46.80).abs() < 5e-3);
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
        let (gain, p_value) =
            paired_auc_test(&scores, &[7.0; 5], &outcomes, WeightKind::Frequency).unwrap();
        assert!(
            (gain - 1.0 / 3.0).abs() < 1e-12 && (p_value - two_sided_p(gain / error)).abs() < 1e-12
        );
    }
}
