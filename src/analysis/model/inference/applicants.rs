//! The rejects beside the accepts, and the ways in which the accepts lend them an outcome.

use rayon::prelude::*;

use crate::analysis::model::fitted::Model;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::samples::TRAIN;
use crate::error::{Result, input};
use crate::progress::Progress;
use crate::stats::fit::ridge::{self, Prior};
use crate::stats::measure::summary::Distribution;
use crate::stats::{Counts, Design, Outcomes, ScoreDistribution, probability};

const BANDS: usize = 10;

pub struct Applicants<'a> {
    pub population: &'a Population,
    pub accepts_only: &'a Model,
    pub rejects: Vec<usize>,
    pub weights: Vec<f64>,
    pub log_odds: Vec<f64>,
    pub progress: &'a Progress,
    pub bands_rejects: bool,
}

impl Applicants<'_> {
    pub fn each(&self, bad_share: impl Fn(usize) -> Option<f64>) -> Vec<Option<f64>> {
        self.rejects.iter().map(|&row| bad_share(row)).collect()
    }

    /// Rejects that tie with the last one kept all stay. Returns how many are left out.
    pub fn keep_worst(&mut self, share: f64) -> usize {
        let weighted: Vec<_> =
            self.rejects.iter().copied().zip(self.weights.iter().copied()).collect();
        let spread =
            Distribution::of(weighted.iter().map(|&(row, weight)| (-self.log_odds[row], weight)));
        let safest = spread.map_or(0.0, |spread| spread.quantile(share));
        (self.rejects, self.weights) =
            weighted.iter().copied().filter(|&(row, _)| -self.log_odds[row] <= safest).unzip();
        weighted.len() - self.rejects.len()
    }

    /// The chance comes from a logistic regression of the decision on the card's variables.
    pub fn weigh_by_acceptance(&mut self) -> Result<()> {
        let mut decisions: Vec<_> = self
            .population
            .training
            .rows
            .iter()
            .map(|counts| Counts::new(counts.total(), 0.0))
            .collect();
        for (&row, &weight) in self.rejects.iter().zip(&self.weights) {
            decisions[row] = Counts::new(0.0, weight);
        }
        let terms: Vec<_> =
            self.accepts_only.members.iter().map(|member| member.variable.term()).collect();
        // A weak ridge keeps it finite where a rule declined everyone in a bin.
        let priors = vec![Prior::Near { centre: 0.0, strength: 0.01 }; terms.len()];
        let design = Design { terms, outcomes: &decisions.into_iter().collect() };
        let fit = ridge::fit(&design, &priors, self.progress)?
            .ok_or_else(|| input!("the chance of acceptance cannot be estimated"))?;
        let log_odds_of_decline = design.predict(&fit.coefficients);
        for (&row, weight) in self.rejects.iter().zip(&mut self.weights) {
            *weight *= probability(-log_odds_of_decline[row]);
        }
        Ok(())
    }

    pub fn combined(&self, bad_shares: &[Option<f64>]) -> Outcomes {
        let mut rows = self.population.training.rows.clone();
        for ((&row, &weight), share) in self.rejects.iter().zip(&self.weights).zip(bad_shares) {
            rows[row] =
                share.map_or_else(Counts::default, |share| Counts::of(share.min(1.0), weight));
        }
        rows.into_iter().collect()
    }

    pub fn cuts(&self, values: &[f64]) -> Vec<f64> {
        const FEWEST_ACCEPTS: f64 = 10.0;
        let accepts = ScoreDistribution::of(values, &self.population.training.rows);
        if !self.bands_rejects {
            return accepts.equal_cuts(BANDS);
        }
        let mut cuts =
            ScoreDistribution::of(values, &self.combined(&self.each(|_| Some(0.0))).rows)
                .equal_cuts(BANDS);
        // A band without accepts has no bad rate to lend, so it joins its neighbour.
        while let Some(thin) =
            accepts.bands(&cuts).iter().position(|band| band.counts.total() < FEWEST_ACCEPTS)
            && !cuts.is_empty()
        {
            cuts.remove(thin.min(cuts.len() - 1));
        }
        cuts
    }

    /// The training accepts' counts in ten bands of a value, and the band of any value.
    fn bands(&self, values: &[f64]) -> (Vec<Counts>, impl Fn(f64) -> usize + use<>) {
        let (accepts, cuts) =
            (ScoreDistribution::of(values, &self.population.training.rows), self.cuts(values));
        (accepts.bands(&cuts).iter().map(|band| band.counts).collect(), move |value| {
            cuts.partition_point(|&cut| cut <= value)
        })
    }

    pub fn by_band(&self, values: &[f64], uplift: f64) -> Vec<Option<f64>> {
        let (bands, band_of) = self.bands(values);
        self.each(|row| {
            bands[band_of(values[row])]
                .bad_rate()
                .filter(|_| !values[row].is_nan())
                .map(|rate| rate * uplift)
        })
    }

    pub fn reweighted(&self) -> Outcomes {
        let (bands, band_of) = self.bands(&self.log_odds);
        let mut factors = vec![1.0; bands.len()];
        for (&row, weight) in self.rejects.iter().zip(&self.weights) {
            let band = band_of(self.log_odds[row]);
            factors[band] += weight / bands[band].total();
        }
        self.population
            .training
            .rows
            .iter()
            .zip(&self.log_odds)
            .map(|(counts, &log_odds)| counts.scaled(factors[band_of(log_odds)]))
            .collect()
    }

    /// Accepts as far off as the k-th all count, so the order of rows does not matter.
    pub fn by_neighbours(&self, count: usize) -> Result<Vec<Option<f64>>> {
        let accepts: Vec<_> = self.population.rows_in(TRAIN).collect();
        let variables: Vec<_> =
            self.accepts_only.members.iter().map(|member| &member.variable).collect();
        let codes: Vec<Vec<u8>> = variables
            .iter()
            .map(|variable| accepts.iter().map(|&row| variable.codes[row]).collect())
            .collect();
        let share = |&reject: &usize| {
            self.progress.check()?;
            let mut distances = vec![0.0; accepts.len()];
            for (variable, codes) in variables.iter().zip(&codes) {
                let own = variable.woe[usize::from(variable.codes[reject])];
                let gaps: Vec<_> = variable.woe.iter().map(|woe| (woe - own).powi(2)).collect();
                for (distance, &code) in distances.iter_mut().zip(codes) {
                    *distance += gaps[usize::from(code)];
                }
            }
            let reach = *distances
                .clone()
                .select_nth_unstable_by(count.min(accepts.len()) - 1, f64::total_cmp)
                .1;
            let near = accepts.iter().zip(distances).filter(|(_, distance)| *distance <= reach);
            Ok(near.map(|(&row, _)| self.population.training.rows[row]).sum::<Counts>().bad_rate())
        };
        self.rejects.par_iter().map(share).collect()
    }
}
