//! Compares the scores that another system wrote with the card's own, and looks for the cause of each difference.

mod causes;
mod examined;
mod finish;
mod pieces;
mod shifts;

use super::{Card, Input, Intake, ScoredBatch, Surprises};
use crate::data::{Batch, Kind, Lines, Numbers, ReadOptions, Reading, Source};
use crate::error::{Result, input};
use crate::progress::Progress;
pub use causes::{Cause, Part};
pub use examined::Place;
use examined::{Examined, gap_of};
use finish::Extremes;
pub use finish::Finish;

pub const SCORE_COLUMN: &str = "score";
/// Further differing rows are only counted.
const MOST_EXAMINED: usize = 20_000;
/// A row that agrees is examined while one of its bins has fewer such rows than this.
const WITNESSES_PER_BIN: usize = 2000;
/// Of the last decimal of the points.
const TOLERANCE: f64 = 0.02;
/// A larger number stands for no score, and sums of its gaps could overflow.
const LARGEST_SCORE: f64 = 1e9;

pub struct Difference {
    pub line: u64,
    pub expected: f64,
    /// NaN where there is none.
    pub found: f64,
    /// Places among the causes, which add up to the difference.
    pub causes: Vec<usize>,
    /// Its place among the examined rows.
    row: usize,
}

#[derive(Default)]
pub struct Verification {
    pub rows: usize,
    pub differing: usize,
    /// The rows up to the last difference that was examined.
    pub searched_rows: usize,
    /// The same, by variable and slot.
    pub searched_by_bin: Vec<Vec<usize>>,
    pub differences: Vec<Difference>,
    /// With one, there are no causes.
    pub finish: Option<Finish>,
    pub causes: Vec<Cause>,
    pub warnings: Vec<String>,
}

struct Comparison<'a> {
    card: &'a Card,
    result: Verification,
    examined: Examined,
    extremes: Extremes,
    /// The examined rows that agree, by variable and slot.
    witnesses: Vec<Vec<usize>>,
}

impl<'a> Comparison<'a> {
    fn new(card: &'a Card) -> Self {
        let zeros: Vec<_> =
            card.variables.iter().map(|variable| vec![0; variable.slots.len()]).collect();
        let result = Verification { searched_by_bin: zeros.clone(), ..Verification::default() };
        let extremes = Extremes { low: f64::INFINITY, high: f64::NEG_INFINITY };
        Self { card, result, examined: Examined::new(card), extremes, witnesses: zeros }
    }

    fn add(&mut self, batch: &ScoredBatch, lines: &Lines) -> Result<()> {
        let Self { card, result, examined, extremes, witnesses } = self;
        let values =
            card.variables.iter().map(|variable| Ok(&*batch.table.find(&variable.name)?.values));
        let values = values.collect::<Result<Vec<_>>>()?;
        let others = batch.further[0].values.numbers().into_iter().flat_map(Numbers::iter);
        for (row, (&expected, found)) in batch.scored.scores.iter().zip(others).enumerate() {
            let agrees = (found - expected).abs() * card.scale.units_per_point() <= TOLERANCE;
            result.rows += 1;
            result.differing += usize::from(!agrees);
            *extremes = Extremes { low: extremes.low.min(found), high: extremes.high.max(found) };
            if result.differences.len() == MOST_EXAMINED {
                continue;
            }
            let slots = || batch.scored.slots_of(row);
            let count_in = |by_bin: &mut [Vec<usize>]| {
                for (counts, slot) in by_bin.iter_mut().zip(slots()) {
                    counts[slot] += 1;
                }
            };
            result.searched_rows += 1;
            count_in(&mut result.searched_by_bin);
            if !agrees {
                let gap = (found.abs() < LARGEST_SCORE).then(|| gap_of(card, found - expected));
                let (line, row) =
                    (lines.line_of(row), examined.add(card, &batch.scored, &values, row, gap));
                result.differences.push(Difference {
                    line,
                    expected,
                    found,
                    causes: Vec::new(),
                    row,
                });
            } else if witnesses
                .iter()
                .zip(slots())
                .any(|(counts, slot)| counts[slot] < WITNESSES_PER_BIN)
            {
                count_in(witnesses);
                examined.add(card, &batch.scored, &values, row, Some(0));
            }
        }
        Ok(())
    }

    fn explained(self, progress: &Progress) -> Result<Verification> {
        let mut result = self.result;
        result.finish = Finish::of(self.card, &result.differences, self.extremes);
        if result.differing > 0 && result.finish.is_none() {
            result.causes = causes::find(self.card, &self.examined, progress)?;
        }
        let mut causes_of = vec![Vec::new(); self.examined.gaps.len()];
        for (at, cause) in result.causes.iter().enumerate() {
            for &row in &cause.rows {
                causes_of[row].push(at);
            }
        }
        for difference in &mut result.differences {
            difference.causes = std::mem::take(&mut causes_of[difference.row]);
        }
        Ok(result)
    }
}

impl Verification {
    pub fn read(
        card: &Card,
        source: &Source,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Self> {
        if card.inputs.iter().any(|input| input.name.eq_ignore_ascii_case(SCORE_COLUMN)) {
            return Err(input!(
                "the card has an input called {SCORE_COLUMN}, so the other system's cannot be told from it"
            ));
        }
        let (mut intake, reader) = Intake::open(card, source, options)?;
        if reader.has_several(SCORE_COLUMN) {
            return Err(input!(
                "several columns are called {SCORE_COLUMN}; rename all but the other system's"
            ));
        }
        let reading =
            options.retyped.get(SCORE_COLUMN).cloned().unwrap_or(Reading::plain(Kind::Numeric));
        intake.add(&reader, &Input { name: SCORE_COLUMN.into(), reading })?;
        let (mut comparison, mut surprises) = (Comparison::new(card), Surprises::default());
        let work =
            |Batch { columns, lines }| intake.score(columns, &lines).map(|batch| (batch, lines));
        let import = reader.stream(&intake.wanted, true, progress, work, |batches, _| {
            for (batch, lines) in batches {
                comparison.add(&batch, &lines)?;
                surprises.append(batch.surprises);
            }
            Ok(())
        })?;
        let mut result = comparison.explained(progress)?;
        if result.rows == 0 {
            return Err(input!("{} has no rows, so it proves nothing", source.path.display()));
        }
        // Unseen values may explain a difference. Where there is none, they have passed the test.
        if result.differing == 0 {
            surprises.forget_unseen();
        }
        result.warnings = [import.notes, intake.warnings(&surprises)].concat();
        if let (0, bins @ 1..) = (result.differing, result.bins_without_rows(card)) {
            result.warnings.push(format!(
                "no row is in {bins} of the bins; the export test-rows reaches them"
            ));
        }
        Ok(result)
    }

    fn bins_without_rows(&self, card: &Card) -> usize {
        let counts = card.variables.iter().zip(&self.searched_by_bin);
        counts
            .flat_map(|(variable, counts)| &counts[..variable.bins.unseen()])
            .filter(|&&rows| rows == 0)
            .count()
    }

    /// The examined differences that have no cause.
    pub fn unexplained(&self) -> impl Iterator<Item = &Difference> {
        self.differences
            .iter()
            .filter(|difference| difference.causes.is_empty() && self.finish.is_none())
    }
}
