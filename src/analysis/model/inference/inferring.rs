//! Gives the rejects their outcomes, by the chosen method.

use super::applicants::Applicants;
use super::assumptions::{Inference, Method};
use crate::analysis::model::development;
use crate::analysis::model::fitted::Model;
use crate::analysis::sample::population::Population;
use crate::analysis::sample::samples::REJECT;
use crate::analysis::sample::target::find_values;
use crate::card::{Input, Label, OutcomeRule, Scale};
use crate::error::{Result, input, usage};
use crate::math::ln;
use crate::progress::Progress;
use crate::stats::measure::summary::Distribution;
use crate::stats::{Counts, Outcomes, probability};
use crate::text::{percent, plural};

const MOST_RECLASSIFICATIONS: usize = 30;

/// The training rows together with the inferred rejects.
pub struct Inferred {
    pub outcomes: std::sync::Arc<Outcomes>,
    pub notes: Vec<String>,
    /// The accepts-only log-odds at which the bands part, if the method has any.
    pub cuts: Option<Vec<f64>>,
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
