//! Scores a file of any size into another, a few batches at a time.

use std::path::Path;

use super::{Card, Intake, PolicyColumn, Reasons, Scored, ScoredBatch, Slot, Surprises};
use crate::data::{Batch, Output, ReadOptions, RowWriter, Source, Wanted};
use crate::error::Result;
use crate::progress::Progress;
use crate::text::find_name;

/// The code of a cell that stays empty.
const NO_TEXT: u32 = u32::MAX;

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
    source: &Source,
    reading: &ReadOptions,
    options: &ScoreOptions,
    out: Option<&Path>,
    progress: &Progress,
) -> Result<ScoreSummary> {
    let in_file = |error: crate::error::Error| error.at(source.path.display());
    let (intake, reader) = Intake::open(card, source, reading).map_err(in_file)?;
    let kept = options
        .keep
        .iter()
        .map(|typed| find_name("column", typed, reader.names.iter().map(String::as_str)));
    let kept: Vec<_> = kept.collect::<Result<_>>()?;
    let results = Results::new(card, options);
    let (mut names, mut warnings) = (results.names(), Vec::new());
    for (place, &column) in kept.iter().enumerate() {
        let mut name = reader.names[column].clone();
        while names.contains(&name) {
            name += "_input";
            warnings.push(format!("the kept column {} is written as {name}", reader.names[column]));
        }
        names.insert(place, name);
    }
    let wanted: Vec<_> = intake
        .wanted
        .iter()
        .copied()
        .chain(kept.iter().map(|&column| Wanted { column, verbatim: true }))
        .collect();

    let mut writer = RowWriter::create(out, names)?;
    let encoder = writer.encoder.clone();
    let work = |Batch { mut columns, lines }| {
        let kept = columns.split_off(intake.wanted.len());
        let ScoredBatch { scored, surprises, .. } = intake.score(columns, &lines)?;
        let outputs = kept
            .into_iter()
            .map(|cells| Output::Kept(cells.into()))
            .chain(results.columns(&scored))
            .collect();
        Ok((encoder.encode(scored.scores.len(), outputs)?, surprises))
    };
    let mut surprises = Surprises::default();
    let import = reader.stream(&wanted, true, progress, work, |batches, _| {
        for (encoded, more) in batches {
            surprises.append(more);
            writer.write(encoded)?;
        }
        Ok(())
    });
    let import = import.map_err(in_file)?;
    writer.finish()?;
    Ok(ScoreSummary {
        rows: import.lines.data,
        warnings: [warnings, import.notes, intake.warnings(&surprises)].concat(),
    })
}

/// What is written of a slot.
type Part = fn(&Slot) -> f64;

/// The columns that scoring adds.
struct Results<'a> {
    card: &'a Card,
    options: &'a ScoreOptions,
    reasons: Reasons,
    wordings: Vec<String>,
    policy: Vec<PolicyColumn<'a>>,
    /// For each column of the policy, what each clause gives.
    policy_texts: Vec<Vec<String>>,
}

impl<'a> Results<'a> {
    fn new(card: &'a Card, options: &'a ScoreOptions) -> Self {
        let policy = card.policy();
        let texts = |column: &PolicyColumn| {
            column.clauses.iter().map(|clause| clause.then.to_owned()).collect()
        };
        Self {
            card,
            options,
            reasons: Reasons::of(card),
            wordings: card.variables.iter().map(|variable| variable.reason.clone()).collect(),
            policy_texts: policy.iter().map(texts).collect(),
            policy,
        }
    }

    fn per_variable(&self) -> impl Iterator<Item = (&'static str, Part)> {
        let parts: [(bool, &str, Part); 2] = [
            (self.options.woe, "woe", |slot| slot.woe),
            (self.options.points, "points", |slot| slot.points),
        ];
        parts.into_iter().filter_map(|(is_asked, prefix, part)| is_asked.then_some((prefix, part)))
    }

    fn names(&self) -> Vec<String> {
        let mut names = vec!["score".into()];
        names.extend((!self.card.is_ordinal).then(|| "pd".into()));
        names.extend(self.policy.iter().map(|column| column.name.into()));
        for (prefix, _) in self.per_variable() {
            names.extend(
                self.card.variables.iter().map(|variable| format!("{prefix}_{}", variable.name)),
            );
        }
        names.extend((1..=self.options.reasons).map(|place| format!("reason_{place}")));
        names
    }

    fn columns(&self, scored: &Scored) -> Vec<Output<'_>> {
        let mut columns = vec![Output::Numbers(scored.scores.clone())];
        columns.extend(
            (!self.card.is_ordinal).then(|| Output::Numbers(self.card.probabilities(scored))),
        );
        for (column, texts) in self.policy.iter().zip(&self.policy_texts) {
            let code = |&score: &f64| column.clause_for(score).map_or(NO_TEXT, |at| at as u32);
            columns.push(Output::CodedTexts(scored.scores.iter().map(code).collect(), texts));
        }
        for (_, part) in self.per_variable() {
            let variables = self.card.variables.iter().zip(&scored.slots);
            columns.extend(variables.map(|(variable, slots)| {
                Output::CodedNumbers(slots.to_vec(), variable.slots.iter().map(part).collect())
            }));
        }
        let mut reasons = vec![vec![u32::MAX; scored.scores.len()]; self.options.reasons];
        for row in (0..scored.scores.len()).take_while(|_| self.options.reasons > 0) {
            for (column, variable) in
                reasons.iter_mut().zip(self.reasons.for_row(scored.slots_of(row)))
            {
                column[row] = variable as u32;
            }
        }
        columns.extend(reasons.into_iter().map(|codes| Output::CodedTexts(codes, &self.wordings)));
        columns
    }
}
