//! Reject inference: what the rejects would have done, by each of the usual assumptions.

use rayon::prelude::*;

use super::development;
use super::fitted::Model;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::samples::{REJECT, TRAIN};
use crate::analysis::sample::target::find_values;
use crate::card::{Input, Label, OutcomeRule, Scale};
use crate::error::{Result, input, usage};
use crate::math::ln;
use crate::progress::Progress;
use crate::stats::fit::ridge::{self, Prior};
use crate::stats::measure::summary::Distribution;
use crate::stats::{Counts, Design, Outcomes, ScoreDistribution, probability};
use crate::text::{named, percent, plural};

named! {
    Method as "inference method" {
        None = "none",
        Fuzzy = "fuzzy",
        HardCutoff = "hard-cutoff",
        Iterative = "iterative",
        Parcelling = "parcelling",
        Proportional = "proportional",
        AllBad = "all-bad",
        Reweighting = "reweighting",
        Neighbours = "neighbours",
        Outside = "outside",
        Bureau = "bureau",
        Manual = "manual",
    }
}

const BANDS: usize = 10;
const MOST_RECLASSIFICATIONS: usize = 30;

impl Method {
    pub fn assumption(self) -> &'static str {
        match self {
            Self::None => "Rejects take no part: the card knows only the accepted.",
            Self::Fuzzy => {
                "Each reject counts as bad with the accepts-only model's probability, its odds times the uplift."
            }
            Self::HardCutoff => "Rejects below a score are bad, and the others good.",
            Self::Iterative => {
                "Rejects below a score are bad; the model is refitted until the labels settle."
            }
            Self::Parcelling => {
                "Rejects are bad at the accepts' bad rate in their score band, times the uplift."
            }
            Self::Proportional => {
                "Rejects are bad at the accepts' overall bad rate, times the uplift."
            }
            Self::AllBad => "Every reject is bad, which teaches the card the old policy.",
            Self::Reweighting => "Accepts stand in for the rejects of their score band.",
            Self::Neighbours => "Each reject is as bad as the accepts nearest to it in WOE.",
            Self::Outside => "Rejects have the outcome that was seen elsewhere.",
            Self::Bureau => {
                "Rejects are as bad as accepts with the same later bureau score, or change of it."
            }
            Self::Manual => {
                "No outcome is inferred: the analyst overrides WOE values, with a reason."
            }
        }
    }

    pub fn uses_uplift(self) -> bool {
        matches!(
            self,
            Self::Fuzzy
                | Self::Parcelling
                | Self::Proportional
                | Self::HardCutoff
                | Self::Iterative
        )
    }

    pub fn changes_rows(self) -> bool {
        !matches!(self, Self::None | Self::Manual)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Inference {
    pub method: Method,
    /// The outside outcome, or the later and perhaps the earlier bureau score.
    pub columns: Vec<String>,
    /// The outside outcomes that mean bad. By default, the target's.
    pub bad: Vec<String>,
    pub uplift: f64,
    /// The share of all applicants that were rejected.
    pub reject_rate: Option<f64>,
    /// The accepts-only score below which a reject is bad. By default, the one that gives as many
    /// bads as the model expects.
    pub bad_below: Option<f64>,
    pub neighbours: usize,
    /// Keep the accepts-only bins, WOE values and variables, and refit only the coefficients.
    pub holds_bins: bool,
    /// In binning and selection, inferred outcomes count for no more evidence than the known ones have.
    pub is_discounted: bool,
    /// Score bands divide all applicants evenly, and not only the accepts.
    pub bands_rejects: bool,
    /// A fuzzy reject weighs as much as its chance of having been accepted.
    pub weighs_by_acceptance: bool,
    /// Only this share of the rejects take part, from the lowest accepts-only score up.
    pub worst_share: Option<f64>,
}

impl Default for Inference {
    fn default() -> Self {
        Self {
            method: Method::None,
            columns: Vec::new(),
            bad: Vec::new(),
            uplift: 1.0,
            reject_rate: None,
            bad_below: None,
            neighbours: 25,
            holds_bins: false,
            is_discounted: false,
            bands_rejects: false,
            weighs_by_acceptance: false,
            worst_share: None,
        }
    }
}

/// The training rows together with the inferred rejects.
pub struct Inferred {
    pub outcomes: std::sync::Arc<Outcomes>,
    pub notes: Vec<String>,
    /// The accepts-only log-odds at which the bands part, if the method has any.
    pub cuts: Option<Vec<f64>>,
}

struct Applicants<'a> {
    population: &'a Population,
    accepts_only: &'a Model,
    rejects: Vec<usize>,
    weights: Vec<f64>,
    log_odds: Vec<f64>,
    progress: &'a Progress,
    bands_rejects: bool,
}

impl Inference {
    pub fn run(
        &self,
        population: &Population,
        accepts_only: &Model,
        scale: Scale,
        progress: &Progress,
    ) -> Result<Inferred> {
        let rejects: Vec<_> =
            population.rows_in(REJECT).filter(|&row| population.weights[row] > 0.0).collect();
        if rejects.is_empty() {
            return Err(input!(
                "{} inference needs rejects: give a rejects file (--rejects), or a decision column (--decision)",
                self.method
            ));
        }
        progress.report("inferring rejects", None)?;
        let weights = self.weights(population, &rejects);
        let mut applicants = Applicants {
            population,
            accepts_only,
            rejects,
            weights,
            log_odds: accepts_only.predict(&population.training),
            progress,
            bands_rejects: self.bands_rejects,
        };
        let mut notes = Vec::new();
        if let Some(share) = self.worst_share.filter(|_| self.method != Method::Reweighting) {
            let left_out = applicants.keep_worst(share);
            notes.push(format!(
                "only the worst {} of the rejects take part, and {} left out",
                percent(share),
                plural(left_out, "reject")
            ));
        }
        if self.weighs_by_acceptance && self.method == Method::Fuzzy {
            applicants.weigh_by_acceptance()?;
            notes.push("each reject weighs as much as its chance of having been accepted".into());
        }
        if self.holds_bins && accepts_only.shrinkage().is_some() {
            notes.push("hold-bins refits the coefficients without the penalty".into());
        }
        let cuts = matches!(self.method, Method::Parcelling | Method::Reweighting)
            .then(|| applicants.cuts(&applicants.log_odds));
        let shares = match self.method {
            Method::Reweighting => {
                return Ok(Inferred {
                    outcomes: self.discounted(applicants.reweighted(), population),
                    notes,
                    cuts,
                });
            }
            Method::None | Method::Manual => {
                return Ok(Inferred { outcomes: population.training.clone(), notes, cuts });
            }
            Method::Fuzzy => {
                applicants.each(|row| Some(probability(applicants.log_odds[row] + ln(self.uplift))))
            }
            Method::AllBad => applicants.each(|_| Some(1.0)),
            Method::Proportional => applicants
                .each(|_| population.training.total.bad_rate().map(|rate| rate * self.uplift)),
            Method::Parcelling => applicants.by_band(&applicants.log_odds, self.uplift),
            Method::HardCutoff | Method::Iterative => {
                self.classify(&applicants, scale, &mut notes)?
            }
            Method::Neighbours => applicants.by_neighbours(self.neighbours)?,
            Method::Outside => self.outside(&applicants)?,
            Method::Bureau => applicants.by_band(&self.bureau_values(population)?, 1.0),
        };
        match shares.iter().filter(|share| share.is_none()).count() {
            0 => {}
            unknown if unknown == shares.len() => {
                return Err(input!(
                    "no reject has a value in {} that accepts can be compared with",
                    self.columns.join(" and ")
                ));
            }
            unknown => notes.push(format!(
                "{} without a value in {} left out",
                plural(unknown, "reject"),
                self.columns.join(" or ")
            )),
        }
        Ok(Inferred {
            outcomes: self.discounted(applicants.combined(&shares), population),
            notes,
            cuts,
        })
    }

    fn discounted(&self, outcomes: Outcomes, population: &Population) -> std::sync::Arc<Outcomes> {
        let outcomes = Outcomes { unit: population.training.unit, ..outcomes };
        let is_inferred = self.is_discounted && self.method != Method::Outside;
        if is_inferred { outcomes.as_evidence(population.training.total) } else { outcomes }.into()
    }

    /// Only some of the booked rows train, so by default the rejects shrink by the same share.
    fn weights(&self, population: &Population, rejects: &[usize]) -> Vec<f64> {
        let weight_of = |rows: &mut dyn Iterator<Item = usize>| {
            rows.map(|row| population.weights[row]).sum::<f64>()
        };
        let training = population.training.total.total();
        let booked = weight_of(
            &mut (0..population.table.rows)
                .filter(|&row| population.is_in_window[row] && !population.is_rejected[row]),
        );
        let factor = self.reject_rate.map_or(training / booked, |rate| {
            training * rate / (1.0 - rate) / weight_of(&mut rejects.iter().copied())
        });
        rejects.iter().map(|&row| population.weights[row] * factor).collect()
    }

    fn classify(
        &self,
        applicants: &Applicants,
        scale: Scale,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Option<f64>>> {
        let weighted = || {
            applicants
                .rejects
                .iter()
                .zip(&applicants.weights)
                .map(|(&row, &weight)| (applicants.log_odds[row], weight))
        };
        let expected: Counts = weighted()
            .map(|(log_odds, weight)| Counts::of(probability(log_odds + ln(self.uplift)), weight))
            .sum();
        let usual = Distribution::of(weighted())
            .map_or(0.0, |spread| spread.quantile(expected.goods / expected.total()));
        let threshold = self.bad_below.map_or(usual, |score| scale.log_odds_of_bad(score));
        notes.push(format!(
            "rejects are bad below an accepts-only score of {:.1}",
            scale.score(threshold)
        ));
        let label = |log_odds: &[f64]| {
            applicants.each(|row| Some(f64::from(u8::from(log_odds[row] > threshold))))
        };
        let mut labels = label(&applicants.log_odds);
        if self.method == Method::HardCutoff {
            return Ok(labels);
        }
        for round in 1..=MOST_RECLASSIFICATIONS {
            let outcomes = applicants.combined(&labels);
            let next = label(
                &development::refit(applicants.accepts_only, &outcomes, applicants.progress)?
                    .predict(&outcomes),
            );
            if next == labels {
                notes.push(format!("the labels settled after {}", plural(round, "refit")));
                return Ok(labels);
            }
            labels = next;
        }
        notes.push(format!(
            "the labels had not settled after {MOST_RECLASSIFICATIONS} refits; the last ones are used"
        ));
        Ok(labels)
    }

    fn outside(&self, applicants: &Applicants) -> Result<Vec<Option<f64>>> {
        let name = self.columns.first().ok_or_else(|| {
            usage!("outside performance needs the column that holds it: infer outside COLUMN [bad VALUE..]")
        })?;
        let column = applicants.population.table.find(name)?;
        let of_target = applicants.population.outcome.as_ref().map_or(&self.bad, |rule| &rule.bad);
        let bad = find_values(column, if self.bad.is_empty() { of_target } else { &self.bad })?;
        let labels =
            OutcomeRule { column: Input::of(column), bad, good: Vec::new() }.labels(&column.values);
        Ok(applicants.each(|row| {
            (labels[row] != Label::Unknown).then(|| f64::from(u8::from(labels[row] == Label::Bad)))
        }))
    }

    fn bureau_values(&self, population: &Population) -> Result<Vec<f64>> {
        let numbers = |name: &String| {
            population
                .table
                .find(name)?
                .values
                .numbers()
                .ok_or_else(|| input!("the bureau score {name} is not numeric"))
        };
        match &self.columns[..] {
            [] => Err(usage!(
                "bureau inference needs the column of the later bureau score: infer bureau LATER [EARLIER]"
            )),
            [later] => Ok(numbers(later)?.to_vec()),
            [later, earlier, ..] => Ok(numbers(later)?
                .iter()
                .zip(numbers(earlier)?.iter())
                .map(|(later, earlier)| later - earlier)
                .collect()),
        }
    }
}

impl Applicants<'_> {
    fn each(&self, bad_share: impl Fn(usize) -> Option<f64>) -> Vec<Option<f64>> {
        self.rejects.iter().map(|&row| bad_share(row)).collect()
    }

    /// Rejects that tie with the last one kept all stay. Returns how many are left out.
    fn keep_worst(&mut self, share: f64) -> usize {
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
    fn weigh_by_acceptance(&mut self) -> Result<()> {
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

    fn combined(&self, bad_shares: &[Option<f64>]) -> Outcomes {
        let mut rows = self.population.training.rows.clone();
        for ((&row, &weight), share) in self.rejects.iter().zip(&self.weights).zip(bad_shares) {
            rows[row] =
                share.map_or_else(Counts::default, |share| Counts::of(share.min(1.0), weight));
        }
        rows.into_iter().collect()
    }

    fn cuts(&self, values: &[f64]) -> Vec<f64> {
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

    fn by_band(&self, values: &[f64], uplift: f64) -> Vec<Option<f64>> {
        let (bands, band_of) = self.bands(values);
        self.each(|row| {
            bands[band_of(values[row])]
                .bad_rate()
                .filter(|_| !values[row].is_nan())
                .map(|rate| rate * uplift)
        })
    }

    fn reweighted(&self) -> Outcomes {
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
    fn by_neighbours(&self, count: usize) -> Result<Vec<Option<f64>>> {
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
