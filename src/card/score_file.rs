//! Scores a file of any size into another, a few batches at a time.

use std::collections::BTreeSet;
use std::path::Path;

use super::results::Results;
use super::{
    Card, Decided, Feed, InputMarks, InputTally, Intake, NewData, Scored, ScoredBatch, Surprises,
};
use crate::data::{Batch, Output, RowWriter, Wanted};
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::text::{find_name, plural};

#[derive(Clone, Default)]
pub struct ScoreOptions {
    pub keep: Vec<String>,
    pub woe: bool,
    pub points: bool,
    pub reasons: usize,
}

pub struct ScoreSummary {
    pub rows: u64,
    pub warnings: Vec<String>,
}

/// Without `out`, writes CSV to standard output.
pub fn score_file(
    card: &Card,
    data: NewData,
    options: &ScoreOptions,
    out: Option<&Path>,
    progress: &Progress,
) -> Result<ScoreSummary> {
    let in_file = |error: Error| error.at(data.source.path.display());
    let (intake, reader) = Intake::open(card, data, progress).map_err(in_file)?;
    let kept = kept_columns(&options.keep, &reader.names)?;
    let mut wanted = intake.wanted.clone();
    wanted.extend(kept.iter().map(|&column| Wanted { column, verbatim: true }));

    let results = Results::new(card, options);
    let mut names = results.names();
    let mut warnings = Vec::new();
    for (place, &column) in kept.iter().enumerate() {
        let mut name = reader.names[column].clone();
        while names.contains(&name) {
            name += "_input";
            warnings.push(format!("the kept column {} is written as {name}", reader.names[column]));
        }
        names.insert(place, name);
    }

    let mut writer = RowWriter::create(out, names)?;
    let encoder = writer.encoder.clone();
    let work = |Batch { mut columns, lines }| {
        let kept = columns.split_off(intake.wanted.len());
        let ScoredBatch { scored, table, marks, surprises, .. } = intake.score(columns, &lines)?;
        let decided = card.decide(&table, &scored)?;
        let tally = Tally::of(card, &marks, &scored, &decided);
        let kept = kept.into_iter().map(|cells| Output::Kept(cells.into()));
        let outputs = kept.chain(results.columns(&scored, &decided)).collect();
        Ok((encoder.encode(scored.scores.len(), outputs)?, surprises, tally))
    };
    let mut surprises = Surprises::default();
    let mut tally = Tally::default();
    let import = reader.stream(&wanted, true, progress, work, |batches, _| {
        for (encoded, more, more_rows) in batches {
            tally.append(more_rows);
            surprises.append(more);
            writer.write(encoded)?;
        }
        Ok(())
    });
    let import = import.map_err(in_file)?;
    let of_intake = intake.warnings(&surprises)?;
    writer.finish()?;
    let rows = import.lines.data;
    let of_feed = tally.warnings(card, rows);
    let warnings = [warnings, import.notes, of_intake, of_feed].concat();
    Ok(ScoreSummary { rows, warnings })
}

/// Each once, in the order asked for. `*` stands for all, unless a column has that name.
fn kept_columns(typed: &[String], names: &[String]) -> Result<Vec<usize>> {
    let mut kept = Vec::new();
    for name in typed {
        if name == "*" && !names.contains(name) {
            kept.extend(0..names.len());
        } else {
            kept.push(find_name("column", name, names.iter().map(String::as_str))?);
        }
    }
    let mut seen = BTreeSet::new();
    kept.retain(|&column| seen.insert(column));
    Ok(kept)
}

/// The values of each input, and the rows in each slot of each variable.
#[derive(Default)]
struct Tally {
    inputs: Vec<InputTally>,
    slots: Vec<Vec<f64>>,
    /// The rows that each rule cannot be told for.
    untold: Vec<usize>,
    /// The rows that each offer is blank for, though they are not declined.
    without_offer: Vec<usize>,
}

impl Tally {
    fn of(card: &Card, marks: &[InputMarks], scored: &Scored, decided: &Decided) -> Self {
        let count = |codes: &[u8], size: usize| {
            let rows_at = |code| memchr::memchr_iter(code as u8, codes).count() as f64;
            (0..size).map(rows_at).collect()
        };
        let slots = card.variables.iter().zip(&scored.slots);
        Self {
            inputs: marks.iter().map(InputMarks::tally).collect(),
            slots: slots.map(|(variable, slots)| count(slots, variable.slots.len())).collect(),
            untold: decided.untold(),
            without_offer: decided.without_offer(),
        }
    }

    fn append(&mut self, more: Self) {
        if self.slots.is_empty() {
            *self = more;
            return;
        }
        for (sum, more) in self.inputs.iter_mut().zip(&more.inputs) {
            sum.append(more);
        }
        for (sum, more) in self.slots.iter_mut().flatten().zip(more.slots.iter().flatten()) {
            *sum += more;
        }
        let sums = self.untold.iter_mut().chain(&mut self.without_offer);
        for (sum, more) in sums.zip(more.untold.into_iter().chain(more.without_offer)) {
            *sum += more;
        }
    }

    fn warnings(&self, card: &Card, rows: u64) -> Vec<String> {
        let feed = Feed {
            rows: rows as f64,
            inputs: &self.inputs,
            slots: &self.slots,
            part: 1.0,
            is_segment: false,
        };
        let faults = feed.faults(card).into_iter();
        let mut warnings: Vec<_> =
            faults.map(|fault| format!("check the data: {}", fault.text)).collect();
        for (rule, &rows) in card.rules.iter().zip(&self.untold).filter(|(_, rows)| **rows > 0) {
            let (name, rows) = (&rule.name, plural(rows, "row"));
            warnings.push(format!("rule {name}: a blank keeps it from firing for {rows}"));
        }
        for (offer, &rows) in card.offers.iter().zip(&self.without_offer).filter(|it| *it.1 > 0) {
            let (name, rows) = (&offer.name, plural(rows, "row"));
            warnings.push(format!("offer {name}: it is blank for {rows} besides the declined"));
        }
        warnings
    }
}
