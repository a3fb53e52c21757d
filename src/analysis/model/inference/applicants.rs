//! The rejects beside the accepts, and the ways in which the accepts lend them an outcome.

use super::neighbours::{Axis, nearest_counts};
use crate::analysis::model::fitted::Model;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::samples::TRAIN;
use crate::error::{Result, input};
use crate::progress::Progress;
use crate::stats::fit::ridge::{self, Prior};
use crate::stats::measure::summary::Distribution;
use crate::stats::{Band, Counts, Design, Outcomes, ScoreDistribution, probability};

const BANDS: usize = 10;

/// A band with fewer has no bad rate to lend, so it joins its neighbour.
const FEWEST_ACCEPTS: f64 = 10.0;
/// Keeps the chance of acceptance finite where a rule declined everyone in a bin.
const WEAK_RIDGE: Prior = Prior::Near { centre: 0.0, strength: 0.01 };

/// For each reject, the share of it that is bad. One without a share takes no part.
pub type BadShares = Vec<Option<f64>>;

pub struct Applicants<'a> {
    pub population: &'a Population,
    pub accepts_only: &'a Model,
    /// The rows of the rejects that take part, and what each of them weighs.
    pub rejects: Vec<usize>,
    pub weights: Vec<f64>,
    /// Of bad, for every row, by the accepts-only model.
    pub log_odds: Vec<f64>,
    pub progress: &'a Progress,
    pub bands_rejects: bool,
}

/// The training accepts in bands of some value.
struct Bands {
    cuts: Vec<f64>,
    accepts: Vec<Counts>,
}

impl Bands {
    fn band_of(&self, value: f64) -> usize {
        self.cuts.partition_point(|&cut| cut <= value)
    }
}

impl Applicants<'_> {
    pub fn each(&self, bad_share: impl Fn(usize) -> Option<f64>) -> BadShares {
        self.rejects.iter().map(|&row| bad_share(row)).collect()
    }

    /// Each reject's row and weight.
    pub fn weighted(&self) -> impl Iterator<Item = (usize, f64)> {
        self.rejects.iter().copied().zip(self.weights.iter().copied())
    }

    /// The outcomes of the training accepts, in every row.
    fn accepts(&self) -> &[Counts] {
        &self.population.training.rows
    }

    /// Rejects that tie with the last one kept all stay. Returns how many are left out.
    pub fn keep_worst(&mut self, share: f64) -> usize {
        let safety = |row: usize| -self.log_odds[row];
        let spread = Distribution::of(self.weighted().map(|(row, weight)| (safety(row), weight)));
        let safest = spread.map_or(0.0, |spread| spread.quantile(share));
        let (rejects, weights) = self.weighted().filter(|&(row, _)| safety(row) <= safest).unzip();

        let before = self.rejects.len();
        self.rejects = rejects;
        self.weights = weights;
        before - self.rejects.len()
    }

    /// The chance comes from a logistic regression of the decision on the card's variables.
    pub fn weigh_by_acceptance(&mut self) -> Result<()> {
        // An accept stands for a good, and a reject for a bad.
        let accepted = |counts: &Counts| Counts::new(counts.total(), 0.0);
        let mut decisions: Vec<_> = self.accepts().iter().map(accepted).collect();
        for (row, weight) in self.weighted() {
            decisions[row] = Counts::new(0.0, weight);
        }
        let terms: Vec<_> =
            self.accepts_only.members.iter().map(|member| member.variable.term()).collect();
        let priors = vec![WEAK_RIDGE; terms.len()];
        let design = Design { terms, outcomes: &decisions.into_iter().collect() };
        let fit = ridge::fit(&design, &priors, self.progress)?
            .ok_or_else(|| input!("the chance of acceptance cannot be estimated"))?;
        let log_odds_of_decline = design.predict(&fit.coefficients);
        for (&row, weight) in self.rejects.iter().zip(&mut self.weights) {
            *weight *= probability(-log_odds_of_decline[row]);
        }
        Ok(())
    }

    /// The training accepts together with the rejects.
    pub fn combined(&self, bad_shares: &[Option<f64>]) -> Outcomes {
        let mut rows = self.accepts().to_vec();
        for ((row, weight), share) in self.weighted().zip(bad_shares) {
            rows[row] = match share {
                Some(share) => Counts::of(share.min(1.0), weight),
                None => Counts::default(),
            };
        }
        rows.into_iter().collect()
    }

    /// Where the bands of a value part.
    pub fn cuts(&self, values: &[f64]) -> Vec<f64> {
        let accepts = ScoreDistribution::of(values, self.accepts());
        if !self.bands_rejects {
            return accepts.equal_cuts(BANDS);
        }
        // Only the weights matter here, so any outcome will do for the rejects.
        let everyone = self.combined(&self.each(|_| Some(0.0)));
        let mut cuts = ScoreDistribution::of(values, &everyone.rows).equal_cuts(BANDS);

        let is_thin = |band: &Band| band.counts.total() < FEWEST_ACCEPTS;
        while !cuts.is_empty()
            && let Some(thin) = accepts.bands(&cuts).iter().position(is_thin)
        {
            cuts.remove(thin.min(cuts.len() - 1));
        }
        cuts
    }

    fn bands(&self, values: &[f64]) -> Bands {
        let cuts = self.cuts(values);
        let bands = ScoreDistribution::of(values, self.accepts()).bands(&cuts);
        Bands { cuts, accepts: bands.iter().map(|band| band.counts).collect() }
    }

    /// Each reject is as bad as the accepts in its band of a value, times the uplift.
    pub fn by_band(&self, values: &[f64], uplift: f64) -> BadShares {
        let bands = self.bands(values);
        self.each(|row| {
            if values[row].is_nan() {
                return None;
            }
            let rate = bands.accepts[bands.band_of(values[row])].bad_rate()?;
            Some(rate * uplift)
        })
    }

    /// The accepts of each score band, with the weight of its rejects added to theirs.
    pub fn reweighted(&self) -> Outcomes {
        let bands = self.bands(&self.log_odds);
        let mut factors = vec![1.0; bands.accepts.len()];
        for (row, weight) in self.weighted() {
            let band = bands.band_of(self.log_odds[row]);
            factors[band] += weight / bands.accepts[band].total();
        }
        let rows = self.accepts().iter().zip(&self.log_odds);
        rows.map(|(counts, &log_odds)| counts.scaled(factors[bands.band_of(log_odds)])).collect()
    }

    pub fn by_neighbours(&self, count: usize) -> Result<BadShares> {
        let accepts = self.population.rows_in(TRAIN).map(|row| (row, self.accepts()[row]));
        let variables = self.accepts_only.members.iter().map(|member| &member.variable);
        let axes: Vec<_> = variables.map(|it| Axis { codes: &it.codes, woe: &it.woe }).collect();
        let accepts: Vec<_> = accepts.collect();
        let near = nearest_counts(&axes, &accepts, &self.rejects, count, self.progress)?;
        Ok(near.into_iter().map(|counts| counts.bad_rate()).collect())
    }
}
