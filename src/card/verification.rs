//! Compares the scores that another system wrote with the card's own, and looks for the cause of each difference.

use std::collections::{BTreeMap, HashSet};

use super::{Card, Input, Intake, ScoredBatch, Surprises};
use crate::data::{Batch, Kind, Numbers, ReadOptions, Reading, Source};
use crate::error::{Result, input};
use crate::progress::Progress;

pub const SCORE_COLUMN: &str = "score";
/// Further differing rows are only counted.
const MOST_EXAMINED: usize = 20_000;
const MOST_CAUSES: usize = 50;
/// Of the last decimal of the points.
const TOLERANCE: f64 = 0.02;

pub struct Difference {
    pub line: u64,
    pub expected: f64,
    /// NaN where there is none.
    pub found: f64,
    /// A place among the causes.
    pub cause: Option<usize>,
    slots: Vec<u8>,
}

/// Rows of one bin that are all off by the same amount.
pub struct Cause {
    /// The variable and its slot. `None` if every row is off so.
    pub bin: Option<(usize, usize)>,
    pub by: f64,
    /// The slot whose points would give that.
    pub as_if: Option<usize>,
    pub rows: usize,
    /// All the rows of the bin.
    pub of_rows: usize,
    /// Other variables that would explain the very same rows.
    pub rivals: Vec<usize>,
}

#[derive(Default)]
pub struct Verification {
    pub rows: usize,
    pub differing: usize,
    pub differences: Vec<Difference>,
    pub causes: Vec<Cause>,
    pub warnings: Vec<String>,
}

impl Verification {
    pub fn read(card: &Card, source: &Source, options: &ReadOptions, progress: &Progress) -> Result<Self> {
        if card.inputs.iter().any(|input| input.name.eq_ignore_ascii_case(SCORE_COLUMN)) {
            return Err(input!(
                "the card has an input called {SCORE_COLUMN}, so the other system's cannot be told from it"
            ));
        }
        let (mut intake, reader) = Intake::open(card, source, options)?;
        let reading = options.retyped.get(SCORE_COLUMN).cloned().unwrap_or(Reading::plain(Kind::Numeric));
        intake.add(&reader, &Input { name: SCORE_COLUMN.into(), reading })?;
        let (mut all, mut surprises) = (Self::default(), Surprises::default());
        // Rows are counted by bin only as far as differences are examined, so that the two compare.
        let mut by_bin: Vec<_> =
            card.variables.iter().map(|variable| vec![0; variable.slots.len()]).collect();
        let work = |Batch { columns, lines }| intake.score(columns, &lines).map(|scored| (scored, lines));
        let import = reader.stream(&intake.wanted, true, progress, work, |batches, _| {
            for (ScoredBatch { scored, further, surprises: more, .. }, lines) in batches {
                surprises.append(more);
                for (row, (&expected, found)) in scored
                    .scores
                    .iter()
                    .zip(further[0].values.numbers().into_iter().flat_map(Numbers::iter))
                    .enumerate()
                {
                    let agrees = (found - expected).abs() * card.scale.units_per_point() <= TOLERANCE;
                    all.rows += 1;
                    all.differing += usize::from(!agrees);
                    if all.differences.len() == MOST_EXAMINED {
                        continue;
                    }
                    for (counts, slot) in by_bin.iter_mut().zip(scored.slots_of(row)) {
                        counts[slot] += 1;
                    }
                    let slots = || scored.slots_of(row).map(|slot| slot as u8).collect();
                    all.differences.extend((!agrees).then(|| Difference {
                        line: lines.line_of(row),
                        expected,
                        found,
                        cause: None,
                        slots: slots(),
                    }));
                }
            }
            Ok(())
        })?;
        if all.rows == 0 {
            return Err(input!("{} has no rows, so it proves nothing", source.path.display()));
        }
        let never_met = card.variables.iter().zip(&by_bin).map(|(variable, counts)| {
            counts[..variable.bins.unseen()].iter().filter(|&&rows| rows == 0).count()
        });
        let untested = Some(never_met.sum::<usize>()).filter(|&bins| bins > 0 && all.differing == 0);
        // Unseen values may explain a difference. Where there is none, they have passed the test.
        if all.differing == 0 {
            surprises.forget_unseen();
        }
        all.warnings = [import.notes, intake.warnings(&surprises)].concat();
        all.warnings.extend(
            untested
                .map(|bins| format!("no row is in {bins} of the bins; the export test-rows reaches them")),
        );
        all.explain(card, &by_bin);
        Ok(all)
    }

    /// A bin explains a difference if all its rows have it, or if another bin's points would give it.
    /// The bin that explains the most rows, and the largest share of its own, is taken first.
    fn explain(&mut self, card: &Card, by_bin: &[Vec<usize>]) {
        let units = card.scale.units_per_point();
        let gap = |difference: &Difference| {
            Some(((difference.found - difference.expected) * units).round())
                .filter(|gap| gap.is_finite())
                .map(|gap| gap as i64)
        };
        let (examined, gaps) =
            (by_bin[0].iter().sum::<usize>(), self.differences.iter().map(gap).collect::<HashSet<_>>());
        if let (Some(Some(gap)), 1, true) =
            (gaps.iter().next(), gaps.len(), self.differences.len() == examined && examined > 1)
        {
            self.causes.push(Cause {
                bin: None,
                by: *gap as f64 / units,
                as_if: None,
                rows: examined,
                of_rows: examined,
                rivals: Vec::new(),
            });
            for difference in &mut self.differences {
                difference.cause = Some(0);
            }
        }
        while self.causes.len() < MOST_CAUSES {
            let mut supports = BTreeMap::<_, Vec<usize>>::new();
            for (at, difference) in
                self.differences.iter().enumerate().filter(|(_, difference)| difference.cause.is_none())
            {
                for (gap, (variable, &slot)) in
                    gap(difference).into_iter().cycle().zip(difference.slots.iter().enumerate())
                {
                    supports.entry((variable, usize::from(slot), gap)).or_default().push(at);
                }
            }
            let as_if = |(variable, slot, gap): (usize, usize, i64)| {
                let slots = &card.variables[variable].slots;
                let others = (0..slots.len()).filter(|&other| {
                    other != slot
                        && ((slots[other].points - slots[slot].points) * units).round() as i64 == gap
                });
                others.min_by_key(|other| other.abs_diff(slot))
            };
            supports.retain(|&key, rows| {
                as_if(key).is_some() || rows.len() == by_bin[key.0][key.1] && rows.len() > 1
            });
            let merit = |&(variable, slot, _): &(usize, usize, i64), rows: &Vec<usize>| {
                (rows.len() as f64).powi(2) / by_bin[variable][slot] as f64
            };
            let Some((&key, rows)) =
                supports.iter().max_by(|a, b| merit(a.0, a.1).total_cmp(&merit(b.0, b.1)))
            else {
                break;
            };
            let (variable, slot, gap) = key;
            let rivals = supports
                .iter()
                .filter(|(other, same)| other.0 != variable && *same == rows)
                .map(|(other, _)| other.0)
                .collect();
            for &at in rows {
                self.differences[at].cause = Some(self.causes.len());
            }
            self.causes.push(Cause {
                bin: Some((variable, slot)),
                by: gap as f64 / units,
                as_if: as_if(key),
                rows: rows.len(),
                of_rows: by_bin[variable][slot],
                rivals,
            });
        }
    }
}
