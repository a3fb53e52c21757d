//! The evidence that a card ranks and is calibrated, and how it compares with another score.

use crate::analysis::model::fitted::Model;
use crate::analysis::model::variables::Binned;
use crate::analysis::sample::population::Population;
use crate::analysis::scale::points::Points;
use crate::binning::WoeTable;
use crate::stats::fit::ordinal;
use crate::stats::measure::significance::{Z_95, chi_square_p};
use crate::stats::{
    Band, Counts, Outcomes, ScoreDistribution, paired_auc_test, probability, ratio,
};

pub const BANDS: usize = 10;
/// Of the rarer outcome.
pub const FEWEST_TO_JUDGE: f64 = 30.0;

/// By the low end of its interval, so that it praises no more than is known.
pub fn gini_reading(distribution: &ScoreDistribution) -> &'static str {
    match gini_interval(distribution).map_or(0.0, |(low, _)| low) {
        // With so few, the interval is itself in doubt.
        _ if distribution.effective().goods.min(distribution.effective().bads)
            < FEWEST_TO_JUDGE =>
        {
            "too few"
        }
        ..=0.5 if distribution.gini() > Some(0.5) => "uncertain",
        ..=0.5 => "weak",
        ..=0.6 => "adequate",
        ..=0.7 => "good",
        _ => "excellent",
    }
}

/// The 95% interval of the AUC.
pub fn auc_interval(distribution: &ScoreDistribution) -> Option<(f64, f64)> {
    let (auc, margin) = (distribution.auc()?, Z_95 * distribution.auc_error()?);
    Some(((auc - margin).max(0.0), (auc + margin).min(1.0)))
}

pub fn gini_interval(distribution: &ScoreDistribution) -> Option<(f64, f64)> {
    auc_interval(distribution).map(|(low, high)| (2.0 * low - 1.0, 2.0 * high - 1.0))
}

pub fn deciles(distribution: &ScoreDistribution) -> Vec<Band> {
    distribution.bands(&distribution.equal_cuts(BANDS))
}

/// For each band, whether its bad rate is above that of the next lower band that has rows.
pub fn rank_breaks(bands: &[Counts]) -> Vec<bool> {
    let mut previous = None;
    let is_break = |counts: &Counts| {
        counts
            .bad_rate()
            .is_some_and(|rate| previous.replace(rate).is_some_and(|lower| rate > lower))
    };
    bands.iter().map(is_break).collect()
}

/// Each distinct score, with the shares of all rows, of goods and of bads at or below it.
pub fn cumulative_shares(distribution: &ScoreDistribution) -> Vec<(f64, f64, Counts)> {
    let shares = distribution.ascending().map(|(score, here, below)| {
        let reached = here + below;
        (
            score,
            reached.total() / distribution.total.total(),
            Counts::new(
                reached.goods / distribution.total.goods,
                reached.bads / distribution.total.bads,
            ),
        )
    });
    shares.filter(|_| distribution.total.has_both()).collect()
}

pub struct Calibration {
    /// Each band, with the bads that the model expects in it.
    pub bands: Vec<(Band, f64)>,
    pub brier: Option<f64>,
    pub hosmer_lemeshow: f64,
    /// The weight that is worth one observation.
    pub unit: f64,
    pub p_value: Option<f64>,
}

impl Calibration {
    /// On the rows it was fitted to, the test has two degrees of freedom fewer.
    pub fn of(
        scores: &[f64],
        probabilities: &[f64],
        outcomes: &Outcomes,
        was_fitted: bool,
        unit: f64,
    ) -> Self {
        let distribution = ScoreDistribution::of(scores, &outcomes.rows);
        let cuts = distribution.equal_cuts(BANDS);
        let mut bands: Vec<_> =
            distribution.bands(&cuts).into_iter().map(|band| (band, 0.0)).collect();
        let mut squares = 0.0;
        for (row, weight) in outcomes.weights() {
            let (pd, counts) = (probabilities[row], outcomes.rows[row]);
            bands[cuts.partition_point(|&cut| cut <= scores[row])].1 += weight * pd;
            squares += counts.bads * (1.0 - pd).powi(2) + counts.goods * pd * pd;
        }
        let misfit = |(band, expected): &(Band, f64)| {
            ratio(
                (band.counts.bads - expected).powi(2),
                expected * (1.0 - expected / band.counts.total()),
            )
        };
        let hosmer_lemeshow = bands.iter().filter_map(misfit).sum::<f64>() / unit;
        let degrees = bands.len().saturating_sub(if was_fitted { 2 } else { 0 });
        let p_value = (degrees > 0).then(|| chi_square_p(hosmer_lemeshow, degrees as f64));
        Self {
            bands,
            brier: ratio(squares, distribution.total.total()),
            hosmer_lemeshow,
            p_value,
            unit,
        }
    }
}

/// Who is approved by two scores that each approve about the same share.
#[derive(Default)]
pub struct SwapSet {
    pub both: Counts,
    pub only_first: Counts,
    pub only_second: Counts,
    pub neither: Counts,
}

impl SwapSet {
    pub fn of(first: &[f64], second: &[f64], outcomes: &Outcomes, approval_rate: f64) -> Self {
        let cutoffs = [first, second].map(|scores| {
            crate::analysis::scale::strategy::for_approval_rate(
                &ScoreDistribution::of(scores, &outcomes.rows),
                approval_rate,
            )
        });
        let mut set = Self::default();
        for (row, _) in outcomes.weights() {
            *match [(first, cutoffs[0]), (second, cutoffs[1])]
                .map(|(scores, cutoff)| cutoff.is_some_and(|cutoff| scores[row] >= cutoff))
            {
                [true, true] => &mut set.both,
                [true, false] => &mut set.only_first,
                [false, true] => &mut set.only_second,
                [false, false] => &mut set.neither,
            } += outcomes.rows[row];
        }
        set
    }
}

/// Two scores on the rows that have both.
pub struct Comparison {
    pub outcomes: Outcomes,
    pub ginis: [Option<f64>; 2],
    pub p_value: Option<f64>,
    /// The other score, turned round if higher meant riskier.
    pub other: Vec<f64>,
    pub was_turned: bool,
}

impl Comparison {
    pub fn of(scores: &[f64], other: &[f64], outcomes: &Outcomes, is_sampled: bool) -> Self {
        let outcomes = outcomes.only(|row| !other[row].is_nan());
        let was_turned =
            ScoreDistribution::of(other, &outcomes.rows).gini().is_some_and(|gini| gini < 0.0);
        let other: Vec<_> =
            other.iter().map(|score| if was_turned { 0.0 - score } else { *score }).collect();
        let ginis =
            [scores, &other].map(|scores| ScoreDistribution::of(scores, &outcomes.rows).gini());
        let p_value =
            paired_auc_test(scores, &other, &outcomes.rows, is_sampled).map(|(_, p_value)| p_value);
        Self { outcomes, ginis, p_value, other, was_turned }
    }
}

/// For each variable that is out, the IV of what the model fails to predict of its bins.
pub fn marginal_ivs<'a>(model: &'a Model, outcomes: &Outcomes) -> Vec<(&'a Binned, f64)> {
    let predicted = model.predict(outcomes).into_iter().zip(&outcomes.rows);
    let predicted: Outcomes = predicted
        .map(|(log_odds, counts)| Counts::of(probability(log_odds), counts.total()))
        .collect();
    let marginal = |variable: &Binned| {
        let (WoeTable { counts, woe, total, .. }, expected) =
            (variable.evidence_in(outcomes), variable.evidence_in(&predicted));
        (0..counts.len())
            .map(|slot| {
                (counts[slot].goods / total.goods - counts[slot].bads / total.bads)
                    * (woe[slot] - expected.woe[slot])
            })
            .sum()
    };
    let outside = model
        .variables
        .iter()
        .filter(|variable| variable.has_bins() && model.member(&variable.name).is_none());
    outside.map(|variable| (variable.as_ref(), marginal(variable))).collect()
}

/// Of an ordinal outcome, in one sample.
pub fn somers_d(points: &Points, population: &Population, sample: u8) -> Option<f64> {
    ordinal::somers_d(
        &points.scored.scores,
        &population.grades.as_ref()?.rows(&population.sample(sample)),
    )
}
