//! Freezes the counts that monitoring needs once the card decides: by score, and of its inputs.

use rayon::prelude::*;

use super::points::Points;
use crate::analysis::sample::population::Population;
use crate::card::{ByScore, Cutoff, Extent, Input, InputMarks, InputProfile, Stratum};
use crate::data::Values;
use crate::parallel::InParallel;
use crate::stats::{Counts, ScoreDistribution};
use crate::text::significant;

const STRATA: usize = 20;
const NARROW_BANDS: usize = 100;
/// A median is needed only roughly, so it is of about this many rows, evenly spaced.
const ROWS_FOR_A_MEDIAN: usize = 10_000;
/// The range of an input leaves out this share of its numbers at each end.
const TAIL: f64 = 0.005;
/// A number is far outside the range if it is so many times its width away.
const WIDTHS_AWAY: f64 = 2.0;
const LIMIT_DIGITS: usize = 3;

/// The weights of the development rows.
#[derive(Clone, Copy)]
pub(super) struct Weights<'a> {
    pub booked: &'a [f64],
    pub applicants: &'a [f64],
}

/// Of the rows in one slot and one stratum.
#[derive(Clone, Copy, Default)]
struct Cell {
    booked: f64,
    rejects: f64,
    known: Counts,
}

fn merged(mut cuts: Vec<f64>, more: &[f64]) -> Vec<f64> {
    cuts.extend(more);
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    cuts
}

impl Points {
    /// `spread` is of the booked, and `band_cuts` are where the monitoring bands start.
    pub(super) fn by_score(
        &self,
        population: &Population,
        weights: Weights,
        spread: &ScoreDistribution,
        band_cuts: &[f64],
        cutoff: Option<Cutoff>,
    ) -> ByScore {
        let stated = cutoff.into_iter().flat_map(|cutoff| [Some(cutoff.approve), cutoff.refer]);
        let stated: Vec<_> = stated.flatten().collect();
        let cuts = merged(merged(spread.equal_cuts(STRATA), band_cuts), &stated);
        let narrow = spread.bands(&merged(spread.equal_cuts(NARROW_BANDS), &cuts));
        let narrow = narrow.iter().filter_map(|band| Some((band.mean_score?, band.counts.total())));
        let strata = self.strata(population, weights, &cuts);
        ByScore { spread: narrow.collect(), cuts, strata }
    }

    fn strata(&self, population: &Population, weights: Weights, cuts: &[f64]) -> Vec<Stratum> {
        let stratum_of = |score: &f64| cuts.partition_point(|cut| cut <= score) as u8;
        let places: Vec<_> = self.scored.scores.par_iter().map(stratum_of).collect();
        let labels = if population.outcome.is_some() { &population.labels[..] } else { &[] };

        let variables = self.card.variables.iter().zip(&self.scored.slots);
        let tables = variables.map_in_parallel(|(variable, slots)| {
            let mut table = vec![vec![Cell::default(); variable.slots.len()]; cuts.len() + 1];
            for (row, (&place, &slot)) in places.iter().zip(slots.iter()).enumerate() {
                let cell = &mut table[usize::from(place)][usize::from(slot)];
                let booked = weights.booked[row];
                cell.booked += booked;
                cell.rejects += weights.applicants[row] - booked;
                cell.known += labels.get(row).map(|label| label.counts(booked)).unwrap_or_default();
            }
            table
        });

        let has_rejects = weights.booked != weights.applicants;
        let stratum = |place: usize| {
            let by_slot = |part: fn(&Cell) -> f64| -> Vec<Vec<f64>> {
                tables.iter().map(|table| table[place].iter().map(part).collect()).collect()
            };
            Stratum {
                booked: by_slot(|cell| cell.booked),
                goods: by_slot(|cell| cell.known.goods),
                bads: by_slot(|cell| cell.known.bads),
                rejects: if has_rejects { by_slot(|cell| cell.rejects) } else { Vec::new() },
            }
        };
        (0..=cuts.len()).map(stratum).collect()
    }

    /// Of the inputs as the file has them, before any remedy.
    pub(super) fn input_profiles(
        &self,
        population: &Population,
        weights: &[f64],
    ) -> Vec<InputProfile> {
        let profile = |input: &Input| {
            let values = &population.applications.table.find(&input.name).ok()?.values;
            Some(input_profile(values, weights))
        };
        let profiles = self.card.inputs.iter().map_in_parallel(profile);
        profiles.into_iter().collect::<Option<_>>().unwrap_or_default()
    }
}

pub(super) fn input_profile(values: &Values, weights: &[f64]) -> InputProfile {
    let sizes = spread_of(values, weights, |number| Some(number.abs()).filter(|it| it.is_normal()));
    let median = quantile(&sizes, 0.5);
    let limits = limits(&spread_of(values, weights, Some)).filter(|_| median.is_some());
    let extent = limits.map(|limits| Extent { limits, outside: [0.0; 2], common: Vec::new() });
    let mut profile = InputProfile { median, levels: Vec::new(), extent };

    let marks = InputMarks::of(&profile, values);
    let tally = marks.weighed(weights);
    profile.levels = tally.levels();
    if let Some(extent) = &mut profile.extent {
        extent.outside = tally.outside();
        extent.common = tally.repeated();
        extent.common.retain(|(_, weight)| *weight >= Extent::COMMON * tally.total());
    }
    profile
}

/// Of what `taken` makes of the numbers. Dates and categories have none.
fn spread_of(values: &Values, weights: &[f64], taken: fn(f64) -> Option<f64>) -> ScoreDistribution {
    let Values::Numbers(numbers) = values else { return ScoreDistribution::default() };
    let rows = (0..weights.len()).step_by(weights.len().div_ceil(ROWS_FOR_A_MEDIAN).max(1));
    let filled = rows.filter(|&row| numbers.at(row).is_finite());
    let weighed = |row: usize| Some((taken(numbers.at(row))?, Counts::new(weights[row], 0.0)));
    filled.filter_map(weighed).collect()
}

fn quantile(spread: &ScoreDistribution, share: f64) -> Option<f64> {
    let weight = share * spread.total.total();
    let (number, ..) =
        spread.ascending().find(|&(_, here, below)| (below + here).total() >= weight)?;
    Some(number)
}

/// An input that kept to one sign is not expected to change it.
fn limits(numbers: &ScoreDistribution) -> Option<[f64; 2]> {
    let (low, high) = (quantile(numbers, TAIL)?, quantile(numbers, 1.0 - TAIL)?);
    let margin = WIDTHS_AWAY * (high - low);
    // Rounding must not bring a limit into a narrow range.
    let rounded = |limit: f64| {
        let short = significant(limit, LIMIT_DIGITS);
        if (short - limit).abs() < margin / 2.0 { short } else { limit }
    };
    let lowest = if low >= 0.0 { (low - margin).max(0.0) } else { low - margin };
    let highest = if high <= 0.0 && low < 0.0 { (high + margin).min(0.0) } else { high + margin };
    // Adding zero takes the sign off a negative zero.
    let limits = [lowest, highest].map(|limit| rounded(limit) + 0.0);
    limits.iter().all(|limit| limit.is_finite()).then_some(limits)
}
