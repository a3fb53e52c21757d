//! Compares the scores that another system wrote with the card's own, and looks for the cause of
//! each difference.

mod causes;
mod decisions;
mod examined;
mod finish;
mod pieces;
mod shifts;

use super::links::LinkedFiles;
use super::{Card, Input, Intake, NewData, ScoredBatch, Surprises};
use crate::data::{Batch, Kind, Lines, Numbers, ReadOptions, Reader, Reading, Source};
use crate::error::{Result, input, usage};
use crate::progress::Progress;
pub use causes::{Cause, Part};
pub use decisions::Decisions;
pub use examined::Place;
use examined::{Examined, gap_of};
use finish::Extremes;
pub use finish::Finish;

const SCORE_COLUMN: &str = "score";
/// Further differing rows are only counted.
const MOST_EXAMINED: usize = 20_000;
/// A row that agrees is examined while one of its bins has fewer such rows than this.
const WITNESSES_PER_BIN: usize = 2000;
/// Of the last decimal of the points.
const TOLERANCE: f64 = 0.02;
/// A larger number stands for no score, and sums of its gaps could overflow.
const LARGEST_SCORE: f64 = 1e9;

/// How another system's file is read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct OtherScores {
    /// Its column of scores, if that is not called `score`.
    pub column: Option<String>,
    pub reading: ReadOptions,
    pub links: LinkedFiles,
}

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
    pub decisions: Decisions,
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
        Self {
            card,
            result,
            examined: Examined::new(card),
            extremes: Extremes::NONE,
            witnesses: zeros,
        }
    }

    /// Returns whether each row's score agrees.
    fn add(&mut self, batch: &ScoredBatch, lines: &Lines) -> Result<Vec<bool>> {
        let card = self.card;
        let mut values = Vec::new();
        for variable in &card.variables {
            values.push(&*batch.table.find(&variable.name)?.values);
        }
        let scored = &batch.scored;
        let others = batch.further[0].values.numbers().into_iter().flat_map(Numbers::iter);

        let mut agreement = Vec::new();
        for (row, (&expected, found)) in scored.scores.iter().zip(others).enumerate() {
            let agrees = (found - expected).abs() * card.scale.units_per_point() <= TOLERANCE;
            agreement.push(agrees);
            self.result.rows += 1;
            self.result.differing += usize::from(!agrees);
            self.extremes.include(found);
            if self.result.differences.len() == MOST_EXAMINED {
                continue;
            }

            self.result.searched_rows += 1;
            count_in(&mut self.result.searched_by_bin, scored.slots_of(row));
            if !agrees {
                let gap = (found.abs() < LARGEST_SCORE).then(|| gap_of(card, found - expected));
                self.result.differences.push(Difference {
                    line: lines.line_of(row),
                    expected,
                    found,
                    causes: Vec::new(),
                    row: self.examined.add(card, scored, &values, row, gap),
                });
            } else if self.lacks_witnesses(scored.slots_of(row)) {
                count_in(&mut self.witnesses, scored.slots_of(row));
                self.examined.add(card, scored, &values, row, Some(0));
            }
        }
        Ok(agreement)
    }

    fn lacks_witnesses(&self, slots: impl Iterator<Item = usize>) -> bool {
        self.witnesses.iter().zip(slots).any(|(counts, slot)| counts[slot] < WITNESSES_PER_BIN)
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

/// Counts a row in its slot of each variable.
fn count_in(by_bin: &mut [Vec<usize>], slots: impl Iterator<Item = usize>) {
    for (counts, slot) in by_bin.iter_mut().zip(slots) {
        counts[slot] += 1;
    }
}

/// Opens the file for the card's inputs and the other system's score.
fn open<'a>(
    card: &'a Card,
    source: &Source,
    other: &OtherScores,
    progress: &Progress,
) -> Result<(Intake<'a>, Reader)> {
    const CHOOSE: &str = "name the column of the other system's scores \
         (--score COLUMN, or: verify FILE score COLUMN)";
    let is_an_input =
        |name: &str| card.inputs.iter().any(|one| one.name.eq_ignore_ascii_case(name));
    let name = other.column.as_deref().unwrap_or(SCORE_COLUMN);
    if other.column.is_none() && is_an_input(name) {
        return Err(input!("the card has an input called {name}, so {CHOOSE}"));
    }
    let data = NewData { source, reading: &other.reading, links: &other.links };
    let (mut intake, reader) = Intake::open(card, data, progress)?;
    if other.column.is_none() && reader.has_several(name) {
        return Err(input!("several columns are called {name}; {CHOOSE}"));
    }
    let scores = Input { name: name.into(), reading: Reading::plain(Kind::Numeric) };
    intake.add(&reader, &scores).map_err(|error| usage!("{error}; {CHOOSE}"))?;
    if let Some((scores, inputs)) = intake.wanted.split_last()
        && inputs.iter().any(|input| input.column == scores.column)
    {
        return Err(input!("{name} is an input of the card; {CHOOSE}"));
    }
    Ok((intake, reader))
}

impl Verification {
    pub fn read(
        card: &Card,
        source: &Source,
        other: &OtherScores,
        progress: &Progress,
    ) -> Result<Self> {
        let (mut intake, reader) = open(card, source, other, progress)?;
        let mut comparison = Comparison::new(card);
        let mut decisions = decisions::Comparison::open(card, &mut intake, &reader)?;
        let mut surprises = Surprises::default();
        let work =
            |Batch { columns, lines }| intake.score(columns, &lines).map(|batch| (batch, lines));
        let import = reader.stream(&intake.wanted, false, progress, work, |batches, _| {
            for (batch, lines) in batches {
                let agreement = comparison.add(&batch, &lines)?;
                decisions.add(&batch, &agreement, &lines)?;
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
        result.warnings = [import.notes, intake.warnings(&surprises)?].concat();
        let bins = result.bins_without_rows(card);
        if result.differing == 0 && bins > 0 {
            result.warnings.push(format!(
                "no row is in {bins} of the bins; the export test-rows reaches them"
            ));
        }
        let (decisions, warnings) = decisions.finish();
        result.decisions = decisions;
        result.warnings.extend(warnings);
        Ok(result)
    }

    /// In a score, a decision, a rule or an offer.
    pub fn has_differences(&self) -> bool {
        self.differing + self.decisions.differing > 0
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
