//! Tries every condition on one predictor or two, from the sums of their bands.

use std::ops::Range;

use super::super::bands::Bands;
use super::tally::Tally;
use crate::error::Result;
use crate::ordering::ShortSort;
use crate::parallel::InParallel;
use crate::progress::Progress;
use crate::stats::measure::significance::chi_square_at;

/// Half is spent on the single comparisons, and half on the far more numerous rest.
const CHANCE_OF_A_FALSE_OFFER: f64 = 0.05;
/// No model is exact, so odds of up to so many times the expected ones count as expected.
const ALLOWANCE: f64 = 1.1;
/// With fewer, the chi-square is no guide, and a rule would catch next to nothing.
const FEWEST_BADS: f64 = 10.0;
/// Of the approved. What is true of more belongs in the card.
const LARGEST_SHARE: f64 = 1.0 / 3.0;
/// A second comparison that trims a strong pocket gains a little by luck, so its lead counts less.
const WORTH_OF_TWO: f64 = 0.85;
/// After the first pass, only so many predictors and pairs are looked at again.
const SHORTLIST: usize = 150;

/// A predictor on the rows that are searched.
pub struct Predictor<'a> {
    pub bands: &'a Bands,
    codes: Vec<u8>,
    ranges: usize,
    /// The categories, special codes and blanks that occur.
    others: Vec<usize>,
    /// The bands that each of its comparisons takes in.
    sides: Vec<Range<usize>>,
}

impl<'a> Predictor<'a> {
    pub fn of(bands: &'a Bands, rows: &[usize]) -> Self {
        let of_all_rows = bands.assign();
        let codes: Vec<_> = rows.iter().map(|&row| of_all_rows[row]).collect();
        let ranges = bands.bins.ranges();
        let occurs = |&band: &usize| codes.contains(&(band as u8));
        let others: Vec<_> = (ranges..bands.bins.unseen()).filter(occurs).collect();

        let mut sides: Vec<_> = (1..=ranges).map(|end| 0..end).collect();
        sides.extend((1..ranges).rev().map(|start| start..ranges));
        sides.extend(others.iter().map(|&band| band..band + 1));
        Self { bands, codes, ranges, others, sides }
    }

    /// In the order of `sides`. Nothing is subtracted, so an empty side stays empty.
    fn by_side(&self, of_band: impl Fn(usize) -> Tally) -> Vec<Tally> {
        let running = |sum: &mut Tally, band: usize| {
            *sum += of_band(band);
            Some(*sum)
        };
        let below = (0..self.ranges).scan(Tally::default(), running);
        let above = (1..self.ranges).rev().scan(Tally::default(), running);
        below.chain(above).chain(self.others.iter().map(|&band| of_band(band))).collect()
    }

    /// The stretches of ranges that have a cut at both ends.
    fn stretches(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let ranges = self.ranges;
        (1..ranges).flat_map(move |start| (start + 1..ranges).map(move |end| start..end))
    }
}

/// By their places among the predictors.
#[derive(Clone, Copy)]
enum Trial {
    One(usize),
    Two(usize, usize),
}

/// What a kind of condition must clear.
#[derive(Clone, Copy)]
struct Hurdle {
    chi_square: f64,
    /// Of each unit beyond that.
    worth: f64,
}

impl Hurdle {
    fn among(tried: usize, worth: f64) -> Self {
        // Only too many bads count, so half the chance on one side is the whole of it on two.
        Self { chi_square: chi_square_at(CHANCE_OF_A_FALSE_OFFER / tried.max(1) as f64), worth }
    }
}

/// Rows with more bads than chance allows.
pub struct Pocket {
    /// Each predictor's place, with the bands that the rows are in.
    pub parts: Vec<(usize, Range<usize>)>,
    /// Of those of its rows that no earlier pocket has.
    pub tally: Tally,
    /// How far its chi-square is beyond the one that it needs.
    lead: f64,
}

pub struct Scan<'a> {
    pub predictors: Vec<Predictor<'a>>,
    pub tried: usize,
    /// Of each row. Those of a pocket are emptied, once it is found.
    tallies: Vec<Tally>,
    all: Tally,
    trials: Vec<Trial>,
    /// For conditions of one comparison, and of two.
    for_one: Hurdle,
    for_two: Hurdle,
}

impl<'a> Scan<'a> {
    /// Only the first `paired` predictors are tried in pairs.
    pub fn new(predictors: Vec<Predictor<'a>>, paired: usize, tallies: Vec<Tally>) -> Self {
        let mut trials = Vec::new();
        let (mut singles, mut doubles) = (0, 0);
        for (place, predictor) in predictors.iter().enumerate() {
            trials.push(Trial::One(place));
            singles += predictor.sides.len();
            doubles += predictor.stretches().count();
            for other in (0..place).filter(|_| place < paired) {
                trials.push(Trial::Two(other, place));
                doubles += predictor.sides.len() * predictors[other].sides.len();
            }
        }
        Self {
            predictors,
            tried: singles + doubles,
            all: tallies.iter().copied().sum(),
            tallies,
            trials,
            for_one: Hurdle::among(singles, 1.0),
            for_two: Hurdle::among(doubles, WORTH_OF_TWO),
        }
    }

    /// The strongest pocket among the rows that no earlier one has.
    pub fn next_pocket(&mut self, progress: &Progress) -> Result<Option<Pocket>> {
        let try_out = |&trial: &Trial| {
            progress.check()?;
            let best = match trial {
                Trial::One(place) => self.best_of_one(place),
                Trial::Two(first, second) => self.best_of_two(first, second),
            };
            Ok(best.map(|pocket| (trial, pocket)))
        };
        let found = self.trials.iter().try_map_in_parallel(try_out)?;
        let mut found: Vec<_> = found.into_iter().flatten().collect();
        found.order_by(|(_, a), (_, b)| b.lead.total_cmp(&a.lead));
        self.trials = found.iter().take(SHORTLIST).map(|(trial, _)| *trial).collect();

        let Some((_, best)) = found.into_iter().next() else { return Ok(None) };
        for row in 0..self.tallies.len() {
            let holds = |(place, bands): &(usize, Range<usize>)| {
                bands.contains(&self.predictors[*place].codes[row].into())
            };
            if best.parts.iter().all(holds) {
                self.tallies[row] = Tally::default();
            }
        }
        Ok(Some(best))
    }

    /// `None` unless it is beyond chance, and stronger than the best so far.
    fn lead(&self, tally: Tally, hurdle: Hurdle, best: Option<&Pocket>) -> Option<f64> {
        let is_in_scope = tally.known.total() <= LARGEST_SHARE * self.all.known.total()
            && tally.observations().bads >= FEWEST_BADS;
        if !is_in_scope {
            return None;
        }
        let lead = hurdle.worth * (tally.evidence_beyond(ALLOWANCE, self.all) - hurdle.chi_square);
        (lead > best.map_or(0.0, |best| best.lead)).then_some(lead)
    }

    fn best_of_one(&self, place: usize) -> Option<Pocket> {
        let predictor = &self.predictors[place];
        let mut by_band = vec![Tally::default(); predictor.bands.count()];
        for (&code, &tally) in predictor.codes.iter().zip(&self.tallies) {
            by_band[usize::from(code)] += tally;
        }

        let sides = predictor.sides.iter().map(|side| (side.clone(), self.for_one));
        let stretches = predictor.stretches().map(|stretch| (stretch, self.for_two));
        let mut best = None;
        for (bands, hurdle) in sides.chain(stretches) {
            let tally = by_band[bands.clone()].iter().copied().sum();
            if let Some(lead) = self.lead(tally, hurdle, best.as_ref()) {
                best = Some(Pocket { parts: vec![(place, bands)], tally, lead });
            }
        }
        best
    }

    fn best_of_two(&self, first: usize, second: usize) -> Option<Pocket> {
        let (down, across) = (&self.predictors[first], &self.predictors[second]);
        let width = across.bands.count();
        let mut cells = vec![Tally::default(); down.bands.count() * width];
        for ((&row, &column), &tally) in down.codes.iter().zip(&across.codes).zip(&self.tallies) {
            cells[usize::from(row) * width + usize::from(column)] += tally;
        }
        let of_row = |row: &[Tally]| across.by_side(|band| row[band]);
        let rows: Vec<_> = cells.chunks(width).map(of_row).collect();

        let mut best = None;
        for (column, of_second) in across.sides.iter().enumerate() {
            for (tally, of_first) in
                down.by_side(|band| rows[band][column]).into_iter().zip(&down.sides)
            {
                if let Some(lead) = self.lead(tally, self.for_two, best.as_ref()) {
                    let parts = vec![(first, of_first.clone()), (second, of_second.clone())];
                    best = Some(Pocket { parts, tally, lead });
                }
            }
        }
        best
    }
}
